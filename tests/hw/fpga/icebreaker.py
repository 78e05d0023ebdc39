"""A bench with the Verilated capture bridge, flashed and wired as docs/fpga.md says."""

import struct
from collections import namedtuple
from pathlib import Path

import pytest
from standin import WIRES, Bench

SOURCE = Path(__file__).resolve().parents[3]
PORTS = [f"{pmod}{pin}" for pmod in ("P1A", "P1B", "P2_") for pin in (1, 2, 3, 4, 7, 8, 9, 10)]
STATUS, READ, LOAD, FILL, STOP = range(1, 6)

Probe = namedtuple("Probe", "rises last_rise_ns shortest_period_ns longest_period_ns")


def documented(*heading, page="fpga.md"):
    """The rows of the table in a page of docs/ whose heading starts with these cells."""
    for block in (SOURCE / "docs" / page).read_text().split("\n\n"):
        rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in block.splitlines()]
        if rows and tuple(rows[0][:len(heading)]) == heading:
            return [dict(zip(rows[0], row)) for row in rows[2:]]
    raise LookupError(heading)


def names(chip, text):
    return chip.upper() in text.split(", ")


def row_of(chip, *heading):
    return next(row for row in documented("Chip", *heading) if names(chip, row["Chip"]))


def wiring_of(chip):
    return {row["PMOD pin"]: pin for row in documented("PMOD pin")
            for chips, pin in row.items() if pin and names(chip, chips)}


BRIDGE_MHZ = {chip: float(row_of(chip, "Bitstream")["Bitstream"][7:-4]) for chip in WIRES}
CLOCK_MHZ = {chip: float(row_of(chip, "Bitstream")["Clock, MHz"]) for chip in WIRES}


class Icebreaker(Bench):
    """`fpga` has the keys of icebreaker.c, wires.h and faults.h; `pmod` has the wires."""

    def __init__(self, cli, chip):
        library = cli.program.parent / "tests/hw/fpga"
        if not (library / "libusb-1.0.so.0").exists():
            pytest.skip("the build was configured without Verilator or a C++ compiler")
        super().__init__(cli, library, "fpga", chip, adapter="FT2232H")
        self.fpga = self.sections["fpga"] = {"clock_mhz": BRIDGE_MHZ[chip]}
        self.pmod = self.sections["pmod"] = wiring_of(chip)
        if chip == "xrd98l23":
            # Its model keeps to the datasheet's worst case, which is valid for 0.3 ns at the
            # rated clock. Wires of just this delay put the bridge's sample point there.
            self.fpga["delay_ns"] = 5.7

    def probe(self, pin):
        port = next(port for port, name in self.pmod.items() if name == pin)
        data = (self.folder / "pmod").read_bytes()
        return Probe(*struct.unpack_from("=4d", data, 32 * PORTS.index(port)))

    def _pins_at(self, offset):
        mask, = struct.unpack_from("=I", (self.folder / "pmod").read_bytes(), offset)
        return {self.pmod.get(port, port) for i, port in enumerate(PORTS) if mask >> i & 1}

    def driven(self):
        return self._pins_at(32 * len(PORTS))

    def ever_driven(self):
        return self._pins_at(32 * len(PORTS) + 4)

    def simulated_seconds(self):
        return struct.unpack_from("=d", (self.folder / "fpga.pins").read_bytes(), -8)[0] * 1e-9

    def cycle_power(self):
        super().cycle_power()
        for name in "fpga.state", "fpga.pins", "pmod":
            (self.folder / name).unlink()

    def has_played(self, line_ns):
        """Whether a line of this length has passed on BOL. Works while a command runs."""
        probes = self.folder / "pmod"
        ready = probes.exists() and probes.stat().st_size > 0
        return ready and self.probe("BOL").longest_period_ns > line_ns
