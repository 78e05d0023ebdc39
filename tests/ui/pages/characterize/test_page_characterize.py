"""The Characterize page of the real window."""

import html

import pytest
from harness import wait_for
from page_tools import HOSTILE, row, rows, save, unnamed_controls, write_plan


def test_a_faulty_part_fails_with_its_diagnosis_and_a_row_opens_its_plot(launch, cli):
    window = launch("--chip", "lm9810", "--device", "virtual:fault=missing-code")
    window.act("page", "characterize")
    window.find("Serial number", "text box").text = HOSTILE
    window.find("Characterize", "button").press()
    window.find(f"LM9810 · {HOSTILE} · Run 1")
    logged = cli.json("runs", "show", 1)
    assert (logged["serial"], logged["verdict"]) == (HOSTILE, "fail")
    wait_for(lambda: rows(window, "Measurements")[-1:] == [["Offset, not judged"]])
    assert rows(window, "Measurements")[:2] == [
        ["What decided the verdict"], ["Missing codes", "✗ 1", "✗ 1", "✗ 1", "", "≤ 0", "Fail"]]

    names = {widget.name for widget in window.all()}
    assert {"✗ Fail", "Plot: Differential nonlinearity", "Plot: Integral nonlinearity"} <= names
    assert any(name.startswith("Code ") and name.endswith(" missing.") for name in names)
    shown = row(window, "Measurements", "INL, highest").name.split("; ")[2].split(" ± ")
    stored, = [m for m in logged["measurements"]
               if (m["name"], m["channel"]) == ("inl_max", "green")]
    assert [float(n) for n in shown] == pytest.approx([stored["value"], stored["uncertainty"]],
                                                      abs=0.006)

    gain = row(window, "Measurements", "Gain, highest")
    window.find("Measurements", "list").call("Selection", "SelectChild", "i",
                                             gain.parent.children.index(gain))
    window.find_text("Plot: Gain")
    assert unnamed_controls(window) == []
    assert HOSTILE in html.unescape(save(window, "Report…", "Save Report", "report.html"))


def test_groups_fold_and_headings_sort(launch):
    def titles():
        return [cells[0] for cells in rows(window, "Measurements")]

    window = launch("--chip", "lm9810", "--device", "virtual")
    window.act("page", "characterize")
    window.find("Characterize", "button").press()
    wait_for(lambda: "Offset, not judged" in titles())
    assert titles()[1] not in ("Noise", "Linearity") and "Offset, lowest" not in titles()
    window.find("Closest to a limit", "list item").click(0.1)
    wait_for(lambda: titles()[1] in ("Noise", "Linearity"))
    window.keys("End", "Return")
    wait_for(lambda: "Offset, lowest" in titles())

    for order in (["DNL, highest", "DNL, lowest"], ["DNL, lowest", "DNL, highest"]):
        window.find("Sort by “Measurement”", "button").press()
        wait_for(lambda: [title for title in titles() if title.startswith("DNL")] == order)


def test_cancelling_a_faulty_plan_and_a_sweep(launch, cli, tmp_path):
    write_plan(tmp_path, "production", "[test noise]\nsamples = 100000000\n")
    window = launch("--chip", "lm9810")
    window.act("page", "characterize")
    window.find("Characterize", "button").press()
    window.find_text("channel red")
    window.find("Cancel", "button").press()
    window.find("■ Aborted")
    assert cli.json("runs", "show", 1)["verdict"] == "aborted"

    write_plan(tmp_path, "production", "[test noise]\nsampels = 4096\n")
    window.keys("F5")
    window.find("No Result")
    window.find_text("sampels")

    # A generator that is set by hand asks first, and giving up is logged too.
    write_plan(tmp_path, "production", "[test noise]\n")
    window.find("Generator", "combo box").choose(1)
    window.keys("F5")
    window.find("Set Up the Bench")
    window.act("cancel")
    window.find("LM9810 · Run 2")
    window.focus()
    window.find("Generator", "combo box").choose(0)

    window.find("Sweep").press()
    for name, text in {"From": "1V/V", "To": "16", "Step": "many"}.items():
        window.find(name, "text box").text = text
    window.find("Start Sweep", "button").press()
    window.find_text("not “many”")
    window.find("Step", "text box").text = "5"
    window.find("Start Sweep", "button").press()
    window.find("Plot: Sweep")
    wait_for(lambda: [cells[0] for cells in rows(window, "Points")] == ["1", "6", "11", "16"])
    assert [(run["plan"], run["verdict"]) for run in cli.json("runs", "list")] == [
        ("sweep", "none"), ("production", "aborted"), ("production", "aborted")]
    assert unnamed_controls(window) == []
