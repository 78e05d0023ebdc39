"""A bench with the Verilated capture bridge, flashed as docs/fpga.md says."""

import struct
from collections import namedtuple
from pathlib import Path

import pytest
from standin import WIRES, Bench

SOURCE = Path(__file__).resolve().parents[3]
PORTS = [f"{pmod}{pin}" for pmod in ("P1A", "P1B", "P2_") for pin in (1, 2, 3, 4, 7, 8, 9, 10)]
STATUS, READ, LOAD, FILL, STOP = range(1, 6)

# The default wiring, which boards in use rely on: the pins of P1A, P1B and P2 in turn.
PMODS = {
    "lm98501": ("D0 D1 D2 D3 D4 D5 D6 D7", "D8 D9 SI SCLK ACLP BLKCLP BOL CLK", "SO CE RESET"),
    "lm98503": ("D0 D1 D2 D3 D4 D5 D6 D7", "D8 D9 SI SCLK ACLP BLKCLP BOL CLK", "SO CE RESET"),
    "lm98513": ("DOUT0 DOUT1 DOUT2 DOUT3 DOUT4 DOUT5 DOUT6 DOUT7",
                "DOUT8 DOUT9 SDO SDI SCLK BLKCLP CLPIN MCLK", "SEN RESET"),
    "lm9810": ("D0 D1 D2 D3 D4 D5 - -", "- - - - - NewLine SampCLK MCLK"),
    "lm9820": ("D0 D1 D2 D3 D4 D5 - -", "- - - - - NewLine SampCLK MCLK"),
    "xrd98l23": ("DB0 DB1 DB2 DB3 DB4 DB5 DB6 DB7", "- - - - - SYNCH CLAMP ADCCLK"),
    "ad9826": ("D0 D1 D2 D3 D4 D5 D6 D7", "- - SLOAD SDATA SCLK CDSCLK2 CDSCLK1 ADCCLK"),
    "wm8196": ("OP0 OP1 OP2 OP3 OP4 OP5 OP6 OP7", "- - - SEN SDI SCK VSMP MCLK"),
    "ad9945": ("D0 D1 D2 D3 D4 D5 D6 D7", "D8 D9 D10 D11 CLPOB SHD SHP DATACLK",
               "PBLK SCK SDATA SL"),
}
# The same for a sensor's clocks, by device, chip and sensor.
SENSOR_WIRES = {
    ("fpga", "lm9820", "tcd1304"): "FM P1B7, SH P1B4, ICG P1B3",
    ("fpga", "lm9820", "ilx511"): "CLK P1B7, ROG P1B4",
    ("fpga", "lm9820", "s11639"): "CLK P1B7, ST P1B4",
    ("fpga", "lm9820", "tcd2905d"): "F1 P1B7, F2 P1B4, SH P1B3, RS P1B2, CP P1B1",
    ("fpga", "lm98503", "ilx511"): "CLK P2_4, ROG P2_7, SHP P2_8, SHD P2_9",
    ("fpga", "xrd98l23", "cis"): "CLK P1B7, SI P1B4",
    ("fpga", "lm98513", "ilx511"): "CLK P2_3, ROG P2_4",
    ("fpga", "ad9826", "cis"): "CLK P1B2, SI P1B1",
    ("fpga", "wm8196", "tcd1304"): "FM P1B3, SH P1B2, ICG P1B1",
    ("fpga", "ad9945", "ilx511"): "CLK P2_7, ROG P2_8",
    ("ftdi", "xrd98l23", "cis"): "CLK ADBUS0, SI ADBUS1",
}

Probe = namedtuple("Probe", "rises last_rise_ns shortest_period_ns longest_period_ns")


def documented(*heading):
    """The rows of the table in docs/fpga.md whose heading starts with these cells."""
    for block in (SOURCE / "docs/fpga.md").read_text().split("\n\n"):
        rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in block.splitlines()]
        if rows and tuple(rows[0][:len(heading)]) == heading:
            return [dict(zip(rows[0], row)) for row in rows[2:]]
    raise LookupError(heading)


def names(chip, text):
    return chip.upper() in text.split(", ")


def row_of(chip, *heading):
    return next(row for row in documented("Chip", *heading) if names(chip, row["Chip"]))


def wiring_of(chip):
    return {port: pin for port, pin in zip(PORTS, " ".join(PMODS[chip]).split()) if pin != "-"}


def sensor_wiring_of(*bench):
    return dict(wire.split()[::-1] for wire in SENSOR_WIRES[bench].split(", "))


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
