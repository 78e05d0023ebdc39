"""Starting, choosing chips, losing the device, and what the window remembers."""

import subprocess

import pytest
from harness import BUILD, HERE, wait_for

import standin

CHIPS = sorted(path.stem.upper() for path in (HERE.parents[1] / "data/chips").iterdir())
CONTROLS = {"button", "toggle button", "slider", "spin button", "text box", "combo box", "switch",
            "checkbox", "tab"}


def unnamed_controls(widgets):
    """GTK names a widget after its class when nobody else does."""
    return [(w, w.parent) for w in widgets
            if w.role in CONTROLS and (not w.name or w.name.startswith(("Gtk", "Adw", "Afe")))]


@pytest.mark.long
def test_every_chip_comes_up_while_live_with_named_controls(launch):
    window = launch("--chip", "xrd98l23")
    chips = {"LM9810": "Blue", "LM9820": "Blue", "LM98501": "Channel 0", "LM98503": "Channel 0",
             "LM98513": "Odd", "XRD98L23": "Red"}
    for chip, channel in chips.items():
        window.find("Chip", "combo box").choose(CHIPS.index(chip))
        window.focus(f"^{chip} .simulated.")
        wait_for(lambda: window.figure(channel, "Mean")() > 0)
        widgets = window.all()
        sliders = {w.name for w in widgets if w.role == "slider"}
        assert {f"{channel} gain", f"{channel} offset"} <= sliders
        assert unnamed_controls(widgets) == []

    window.act("running")
    for action in ("raw", "cursors", "waterfall"):
        window.act(action)
    for page in ("scope", "histogram", "spectrum"):
        window.act("page", page)
        assert unnamed_controls(window.all()) == []
    window.act("show-help-overlay")
    window.find_text("Run or stop")


def test_a_lost_virtual_chip_comes_back_and_undo_restores_its_settings(launch):
    window = launch("--chip", "lm98513")
    slider = window.find("Odd gain", "slider")
    wait_for(lambda: slider.sensitive)
    slider.value = 77
    window.find("Odd gain value").click()
    window.find("Simulated fault", "combo box").choose(7)
    window.find("Device: Not connected")
    assert not slider.sensitive

    window.find("Reconnect", "button").press()
    window.find_text("Undo restores your settings")
    window.act("undo")
    wait_for(lambda: slider.value == 77)
    window.find_text("Running")


def test_a_cable_pulled_in_mid_capture(launch, cli):
    bench = standin.module(cli, "xrd98l23")
    bench.adapters[0].update(fault="unplugged", fault_after=300000)
    bench.describe()
    window = launch("--chip", "xrd98l23", "--device", "ftdi", env=bench.env)
    window.find("Reconnect", "button").press()
    window.find("Device: ftdi:FT01")
    window.find_text("Running")
    window.find("Shadow")
    window.find("Red gain", "slider").value = 33
    wait_for(lambda: 33 << 2 in bench.chip_state().registers)

    # Another chip's protocol must not go out on these wires unasked.
    window.find("Chip", "combo box").choose(CHIPS.index("LM9810"))
    window.find_text("is wired for the LM9810")
    window.find("Device: Not connected")
    assert bench.violations() == []


def test_the_operator_is_prompted_and_closing_ends_the_job(launch, cli):
    bench = standin.module(cli, "xrd98l23")
    bench.describe()
    window = launch("--chip", "xrd98l23", "--device", "ftdi", env=bench.env)
    window.act("running")
    for answer in ("Cancel", None):
        window.act("calibrate")
        window.find("Calibrate", "button").press()
        window.find("Set Up the Bench")
        assert not window.enabled("reset")
        if answer:
            window.find(answer, "button").press()
    window.close()
    assert bench.adapter_state().outputs == 0


@pytest.mark.long
def test_settings_are_remembered_and_damage_is_survived(launch, tmp_path):
    first = launch("--chip", "lm9820", "--device", "virtual:seed=7")
    first.figure("Red", "Mean")
    for action in ("waterfall", "hold", "cursors"):
        first.act(action)
    first.find("Cursor B", "spin button").value = 3001
    first.find("Average", "combo box").choose(1)
    first.find("Measure over", "combo box").choose(4)
    first.close()

    second = launch()
    second.find("LM9820 (simulated) – afebench")
    second.find("Waterfall", "group")
    second.find_text("average of 2")
    assert second.find("Cursor B", "spin button").value == 3001
    assert second.actions("Describe", "s", "hold") == (True, "", [True])
    second.close()

    settings = tmp_path / "config" / "afebench" / "window.ini"
    text = settings.read_text()
    assert "format=1" in text and "name=virtual:seed=7" in text and "span=4" in text
    settings.write_text(text.replace("lm9820", "gone").replace("virtual:seed=7", "ftdi")
                        + "[live]\npixels=-4\n[window]\nwidth=99999999\n")
    launch().find_text("Running · 4096 pixels")


@pytest.mark.parametrize("args, words", [
    (["--chip", "lm9999"], "lm9999"),
    (["--clock", "fast"], "fast"),
    (["--address", "-3"], "address"),
    (["a.csv", "b.csv"], "one capture file"),
    ([], "afebench-cli"),
])
def test_bad_arguments_and_no_display(cli, args, words):
    env = {key: value for key, value in cli.env.items() if "DISPLAY" not in key}
    env["LSAN_OPTIONS"] = f"suppressions={HERE / 'leaks.txt'}:print_suppressions=0"
    done = subprocess.run([BUILD / "afebench", *args], env=env, capture_output=True, text=True)
    assert done.returncode == 2 and words in done.stderr, done.stderr
