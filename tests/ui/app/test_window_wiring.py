"""The wiring dialog, before an adapter is plugged in and on one with a broken wire."""

import re

from harness import wait_for
from page_tools import unnamed_controls
from standin import module


def shows(window, *lines):
    """Waits for the diagram, as a screen reader gets it, to have these lines. Returns them all."""
    def look():
        views = [w for w in window.all() if w.name == "Wiring diagram"]
        found = views[0].description.splitlines() if views else []
        return set(lines) <= set(found) and found
    return wait_for(look, lines)


def suspects(window):
    return re.findall(r"(\w+), 220 Ω, suspect", "\n".join(shows(window)))


def open_from_the_chooser(window):
    window.find("Device: Simulated").click()
    window.find("Wiring…", "button").press()
    window.find("Wiring diagram")
    window.focus("^Wiring$")


def test_people_wire_before_they_plug_in(launch, cli, tmp_path):
    bench = module(cli, "lm9820")
    bench.adapters = []
    bench.describe()
    window = launch("--chip", "lm9820", "--sensor", "tcd1304", env=bench.env)
    open_from_the_chooser(window)
    shows(window, "iCEBreaker P1A7 to LM9820 D4, bus switch.", "iCEBreaker GND to TCD1304 GND.",
          "iCEBreaker P1B4 to TCD1304 SH, 33 Ω.")
    window.find_text("would destroy the FPGA")
    assert unnamed_controls(window) == []

    (tmp_path / "own.wiring").write_text("[wiring fpga tcd1304]\ninverted=SH\nSH=P2_1\n")
    window.find("Wiring file", "text box").text = "own.wiring"
    shows(window, "iCEBreaker P2_1 to TCD1304 SH, inverter.")
    window.find("Save Picture…", "button").press()
    window.choose_file("Save Picture", tmp_path / "wiring.svg")
    wait_for((tmp_path / "wiring.svg").exists)

    window.find("Run Self-Test", "button").press()
    window.find_text("No FPGA bridge is plugged in")
    window.find("Wiring file", "text box").text = ""
    window.find("Device", "text box").text = "ftdi"
    window.find_text("too slow and uneven")
    assert not window.find("Run Self-Test", "button").sensitive
    window.find("Device", "text box").text = "sigrok:fx2lafw"
    shows(window, "Logic analyzer D6 to LM9820 MCLK.")

    window.focus("^Wiring$")
    window.keys("Escape")
    wait_for(lambda: "Wiring diagram" not in [w.name for w in window.all()], "the dialog to close")
    window.find("Device: Simulated")


def test_a_misplaced_wire_is_marked_and_a_wiring_file_mends_it(launch, cli):
    bench = module(cli, "xrd98l23")
    bench.wires["ADBUS3"] = bench.wires.pop("ACBUS3")
    bench.describe()
    window = launch("--chip", "xrd98l23", env=bench.env)
    open_from_the_chooser(window)
    assert suspects(window) == []
    window.keys("alt+t")
    window.find("Self-Test Failed")
    window.find_text("Stuck high: DB3")
    assert suspects(window) == ["DB3"]

    (cli.folder / "own.wiring").write_text("[wiring ftdi]\nDB3=ADBUS3\n")
    window.find("Wiring file", "text box").text = "own.wiring"
    shows(window, "FTDI module ADBUS3 to XRD98L23 DB3, 220 Ω.")
    window.find("Run Self-Test", "button").press()
    window.find("Self-Test Passed")
    assert suspects(window) == []
    window.find("Connect", "button").press()
    window.find("Device: ftdi:FT01")

    # The open device has the old file's wires, so a changed file needs a connection of its own.
    window.act("selftest")
    window.find("Self-Test Passed")
    (cli.folder / "own.wiring").write_text("[wiring ftdi]\nDB3=ADBUS2\n")
    window.find("Run Self-Test", "button").press()
    window.find("Self-Test Failed")
    shows(window, "FTDI module ADBUS2 to XRD98L23 DB3, 220 Ω, suspect.")
