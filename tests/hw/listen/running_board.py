"""The Verilated listener on a board with a timing generator of its own, after the datasheets."""

import pytest
from icebreaker import wiring_of
from standin import Bench

PINS = {
    "lm98501": ["CLK", "BOL", "ACLP", "BLKCLP", "SCLK", "SI", "RESET"],
    "lm98513": ["MCLK", "CLPIN", "BLKCLP", "SCLK", "SDI"],
    "lm9820": ["MCLK", "NewLine", "SampCLK"],
    "xrd98l23": ["ADCCLK", "SYNCH", "CLAMP"],
    "wm8196": ["MCLK", "VSMP", "SCK", "SDI", "SEN"],
    "ad9826": ["ADCCLK", "CDSCLK2", "CDSCLK1", "SCLK", "SDATA"],
    "ad9945": ["DATACLK", "SHP", "SHD", "SCK", "SDATA"],
}
CLOCK, LINE, SAMPCLK = 1, 2, 4
# Between an edge of the clock and a change of the generator's other outputs.
SKEW_NS = 3


def period(ns, rest):
    """A period of an LM985xx's clock, as (ns, levels) steps. `rest` comes just before it falls."""
    return [(SKEW_NS, rest | CLOCK), (ns / 2, rest), (ns / 2 - SKEW_NS, rest | CLOCK)]


def late_period(ns, before, rest, first=0):
    """The other pins go from `before` to `rest` just after the clock has gone to `first`."""
    return [(SKEW_NS, before | first), (ns / 2 - SKEW_NS, rest | first),
            (ns / 2, rest | first ^ CLOCK)]


def lm9820_line(ns, pixels):
    def cycle(before, new_line, late):
        levels = [before | SAMPCLK, new_line, new_line, new_line | SAMPCLK, late | SAMPCLK]
        return [step for pair in zip(levels, levels[1:]) for step in late_period(ns, *pair)]
    return [(9, cycle(LINE, LINE, LINE)), (1, cycle(LINE, LINE, 0)), (pixels + 9, cycle(0, 0, 0)),
            (1, cycle(0, LINE, LINE))]


def line(chip, mhz, pixels):
    """A blank and a line, as (repeats, steps) blocks."""
    ns = 1000 / mhz
    if chip == "lm9820":
        return lm9820_line(ns, pixels)
    if chip == "lm98501":
        return [(30, period(ns, 0)), (pixels, period(ns, LINE))]
    if chip == "lm98513":
        return [(12, period(ns, LINE)), (pixels // 2, period(ns, 0))]
    return [(count, late_period(ns, before, synch, CLOCK)) for count, before, synch in (
        (11, LINE, LINE), (1, LINE, 0), (pixels + 7, 0, 0), (1, 0, LINE))]


class RunningBoard(Bench):
    def __init__(self, cli, chip, blocks, registers=None):
        library = cli.program.parent / "tests/hw/listen"
        if not (library / "libusb-1.0.so.0").exists():
            pytest.skip("the build was configured without Verilator or a C++ compiler")
        super().__init__(cli, library, "fpga:listen", chip, adapter="FT2232H")
        self.pmod = self.sections["pmod"] = wiring_of(chip)
        self.sections["fpga"] = {"clock_mhz": 60}
        self.sections["generator"] = {
            "pins": ";".join(PINS[chip]),
            "blocks": ";".join(f"{repeats} " + " ".join(f"{ns}:{levels}" for ns, levels in steps)
                               for repeats, steps in blocks),
            "registers": " ".join(f"{key}:{value}" for key, value in (registers or {}).items()),
        }
        self.set_input("sequence")

    def add_module(self):
        """An FT232H takes the serial port over from the board's controller, but not RESET."""
        del self.wires["ADBUS4"]
        self.adapters.append({"type": "FT232H", "serial": "FT02", "second": 1})
        self.sections["generator"]["pins"] = ";".join(
            pin for pin in PINS[self.chip] if pin not in self.wires.values())
