"""The History page, on a log that plain SQL wrote."""

import csv
import io
import sqlite3
import statistics

from harness import wait_for
from logbook import DAY_US, Logbook, measured
from page_tools import HOSTILE, row, rows, save, unnamed_controls

VALUES = [0.4, 0.5, 0.6, 1.2]


def write_log(path):
    """Runs 1–60 are old ones of another chip; 61–65 are lot L1, and 66 is simulated."""
    log = Logbook(path)
    for number in range(60):
        log.add(f"OLD-{number}", chip="lm9810", lot="L0")
    log.clock_us += DAY_US

    def add(serial, value, **columns):
        verdict = "pass" if value <= 1 else "fail"
        run = log.add(serial, verdict, [measured("dnl_max", value, verdict, high=1)], **columns)
        log.add_curve(run, "dnl", [0, value, -0.1], title="DNL")
    add(HOSTILE, 1.1)
    for serial, value in zip([HOSTILE, "B", "C", "D"], VALUES):
        add(serial, value)
    add("SIM", 5, simulated=1)


def open_history(launch, tmp_path):
    write_log(tmp_path / "log.db")
    window = launch("--db", "log.db")
    window.act("page", "history")
    window.find("1–50 of 66")
    return window


def lists(window, ids):
    wait_for(lambda: [cells[0] for cells in rows(window, "Runs")] == list(map(str, ids)), ids)


def chosen(window):
    """What the filters of chip and lot show."""
    return [next(w.name for w in window.tree(window.find(name, "combo box")).walk()
                 if w.role == "label" and w.name != "(None)")
            for name in ("Filter by chip", "Filter by lot")]


def test_filters_pages_and_export(launch, tmp_path):
    window = open_history(launch, tmp_path)
    window.find("Older runs", "button").press()
    lists(window, range(16, 0, -1))

    window.find("From", "text box").text = "2026-01"
    window.find("Complete the Date")
    window.find("From", "text box").text = "2026-01-02"
    lists(window, range(66, 60, -1))
    assert chosen(window) == ["All chips", "All lots"]
    assert [cells[0] for cells in rows(window, "Runs") if "simulated" in cells] == ["66"]
    window.find("Filter by verdict", "combo box").choose(3)
    lists(window, [66, 65, 61])
    window.find("Filter by source", "combo box").choose(1)
    lists(window, [65, 61])
    window.find("Search the runs").text = "&_1'%"
    lists(window, [61])
    assert rows(window, "Runs")[0][3] == HOSTILE
    assert unnamed_controls(window) == []
    exported = csv.DictReader(io.StringIO(save(window, "Export All…", "Export Runs", "out.csv")))
    assert [line["serial"] for line in exported] == [HOSTILE]

    window.find("Filter by lot", "combo box").choose(2)
    window.find("Show All Runs", "button").press()
    window.find("1–50 of 66")
    window.find("Filter by chip", "combo box").choose(2)
    window.find("1–50 of 60")


def test_a_lot_a_run_and_two_overlaid(launch, tmp_path):
    window = open_history(launch, tmp_path)
    window.find("Lot Summary").press()
    window.find_text("not all the same chip")
    window.find("Filter by lot", "combo box").choose(1)
    window.find("LM98501 · Lot L1")
    names = {widget.name for widget in window.all()}
    assert {"First-pass yield: 50.0 %", "Final yield: 75.0 %", "Parts: 4", "Retested: 1",
            "Plot: DNL, highest", "⚠ 1 Warning"} <= names
    assert chosen(window) == ["LM98501", "L1"]
    cpk = (1 - statistics.mean(VALUES)) / (3 * statistics.stdev(VALUES))
    assert 0 <= cpk - float(row(window, "Measurements", "DNL, highest").name.split("; ")[-1]) < 0.01
    window.find("Pareto of Failures", "tab").click()
    row(window, "Pareto of Failures", "DNL, highest", "2", "50.0 %", "1")
    window.find("To Pull", "tab").click()
    assert "DNL, highest: 1.200 LSB, limit ≤ 1" in row(window, "To Pull", "D").name
    assert "75.0 %" in save(window, "Lot Report…", "Save Report", "lot.html")

    window.find("Runs").press()
    lists(window, range(66, 60, -1))
    row(window, "Runs", "66").click()
    window.find("LM98501 · SIM · Run 66")
    assert {"Simulated", "✗ Fail", "Plot: DNL"} <= {widget.name for widget in window.all()}

    window.find("← Back to the Runs", "button").press()
    window.find("Select 61").click()
    window.find("Select 62").click()
    window.find("Overlay", "button").press()
    cells = row(window, "Differences", "DNL, highest").name.split("; ")
    assert [float(cells[i]) for i in (3, 5, 7)] == [1.1, 0.4, -0.7]


def test_an_empty_log_and_a_foreign_one(launch, tmp_path):
    window = launch()
    window.act("page", "history")
    window.find("No Runs Yet")
    log = tmp_path / "data" / "afebench" / "runs.db"
    log.parent.mkdir(parents=True, exist_ok=True)
    log.write_text("This is no database, but it is long enough to be taken for one.\n" * 9)
    window.find("Read the log again", "button").press()
    window.find("The Log Cannot Be Read")
    window.find_text("runs.db")


def test_a_cancelled_export_leaves_no_file(launch, tmp_path):
    window = open_history(launch, tmp_path)
    window.find("Export All…", "button").press()
    # The export waits for as long as the log is held.
    other = sqlite3.connect(tmp_path / "log.db", isolation_level=None)
    other.execute("BEGIN EXCLUSIVE")
    window.choose_file("Export Runs", tmp_path / "out.csv")
    window.find("Saving “out.csv”…")
    window.find("Cancel", "button").press()
    wait_for(lambda: "Saving “out.csv”…" not in {widget.name for widget in window.all()})
    other.close()
    window.find("Cancelled: “out.csv” was not saved")
    assert list(tmp_path.glob("*out.csv*")) == []


def test_a_gauge_study(launch, tmp_path):
    """Each part reads 0.1 either side of its own value, so the variance is 0.02."""
    log = Logbook(tmp_path / "log.db")
    for part in range(10):
        for error in (-0.1, 0.1):
            log.add(str(part), measurements=[measured("dnl_max", part + error, low=-1, high=19)])
    window = launch("--db", "log.db")
    window.act("page", "history")
    window.find("Gauge R&R").press()
    assert f"{6 * 0.02 ** 0.5 / 20 * 100:.1f} %" in row(window, "By Operator", "DNL, highest").name
    window.find("Search the runs").enter("none")
    window.find("No Gauge Study")


def test_parts_a_superseded_pass_and_a_waiver(launch, cli, tmp_path):
    log = Logbook(tmp_path / "log.db")
    log.add("A", "pass")
    log.add("A", "fail", [measured("dnl_max", 2, "fail", high=1)], retest=1)
    for number in range(55):
        log.add("a" if number == 0 else f"P{number}")
    window = launch("--db", "log.db")
    window.act("page", "history")
    window.find("Parts", "button").press()
    window.find("1–50 of 56")
    window.find_text("“A” / “a”")
    window.find_text("Failed production in run 2: dnl_max")
    table = list(csv.DictReader(io.StringIO(save(window, "Export All…", "Export Parts", "p.csv"))))
    assert [part["verdict"] for part in table] == ["fail"] + ["pass"] * 55

    row(window, "Parts", "A").click()
    window.find("Waive…", "button").press()
    window.find("Your name", "text box").text = "Ito"
    assert not window.find("Log Waiver", "button").sensitive
    window.find("Reason", "text box").text = "NCR 12"
    window.find("Log Waiver", "button").press()
    window.find_text("waived by Ito")
    assert "Waive…" not in {widget.name for widget in window.all("button")}
    assert "waived by Ito: NCR 12" in cli.json("runs", "parts", "--db", "log.db")[0]["reason"]

    window.find("← Back to the Runs", "button").press()
    wait_for(lambda: rows(window, "Parts")[0][-1] == "Pass (waived)")
    window.find("Runs", "button").press()
    window.find("1–50 of 57")
    window.find("Older runs", "button").press()
    row(window, "Runs", "1").click()
    window.find_text("This pass was superseded by a later run")


def test_a_report_heeds_a_failure_that_came_while_its_pass_was_on_show(launch, tmp_path):
    log = Logbook(tmp_path / "log.db")
    log.add("A", "pass")
    window = launch("--db", "log.db")
    window.act("page", "history")
    row(window, "Runs", "1").click()
    window.find("Report…", "button")
    log.add("A", "fail")
    assert "Pass superseded: Fail" in save(window, "Report…", "Save Report", "r.html")
