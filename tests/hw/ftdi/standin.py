"""The bench behind the stand-in libusb: describes it, and reads what happened at the pins."""

import re
import struct
import subprocess
from collections import namedtuple
from contextlib import contextmanager
from pathlib import Path

FOUR_WIRE = ["lm98501", "lm98503", "lm98513"]
WRITE_ONLY = ["lm9810", "lm9820", "xrd98l23"]
CHIPS = FOUR_WIRE + WRITE_ONLY
BITS = {"lm98501": 10, "lm98503": 10, "lm98513": 10, "lm9810": 10, "lm9820": 12, "xrd98l23": 8}


def wires(low, high=""):
    ports = {f"ADBUS{i}": pin for i, pin in enumerate(low.split()) if pin != "-"}
    return {**ports, **{f"ACBUS{i}": pin for i, pin in enumerate(high.split())}}


# The default wiring, which boards in use rely on.
WIRES = {
    "lm98501": wires("SCLK SI SO CE RESET"),
    "lm98503": wires("SCLK SI SO CE RESET"),
    "lm98513": wires("SCLK SDI SDO SEN RESET"),
    "lm9810": wires("- - - - MCLK SampCLK NewLine", "D0 D1 D2 D3 D4 D5"),
    "lm9820": wires("- - - - MCLK SampCLK NewLine", "D0 D1 D2 D3 D4 D5"),
    "xrd98l23": wires("- - - - ADCCLK CLAMP SYNCH", "DB0 DB1 DB2 DB3 DB4 DB5 DB6 DB7"),
    "ad9826": wires("SCLK SDATA SDATA SLOAD"),
    "wm8196": wires("SCK SDI - SEN - OP7"),
    "ad9945": wires("SCK SDATA - SL"),
}

ChipState = namedtuple("ChipState", "registers writes lines")
AdapterState = namedtuple("AdapterState", "mode outputs levels driver_detached transfers")


def sequence(chip, channel, pixel):
    """The code that the input "sequence" gives."""
    low_bits = BITS[chip] - 2
    return channel << low_bits | 37 * pixel % (1 << low_bits)


class Bench:
    """Change `board`, `adapters`, `wires` or `sections` at will: the next command sees it.

    The keys are listed in standin/board.c, standin/devices.c and standin/analog.h.
    """

    def __init__(self, cli, library, device, chip, adapter="FT232H"):
        self.cli = cli
        self.device = device
        self.chip = chip
        self.folder = cli.folder / "bench"
        self.folder.mkdir(exist_ok=True)
        self.env = {"LD_LIBRARY_PATH": str(library), "AFE_STANDIN": str(self.folder)}
        self.board = {"chip": chip}
        self.adapters = [{"type": adapter, "serial": "FT01"}]
        self.wires = dict(WIRES[chip])
        self.sections = {}

    def describe(self):
        sections = {"board": self.board, "wires": self.wires, **self.sections}
        sections.update({f"adapter{i}": keys for i, keys in enumerate(self.adapters)})
        (self.folder / "bench.ini").write_text("".join(
            f"[{name}]\n" + "".join(f"{key}={value}\n" for key, value in keys.items())
            for name, keys in sections.items()))

    def arguments(self, command, *args):
        self.describe()
        return [command, "--chip", self.chip, "--device", self.device, *map(str, args)]

    def __call__(self, command, *args, code=0, strict=True):
        """Runs a command on the board. With `strict`, it may break no rule of a datasheet."""
        done = self.cli(*self.arguments(command, *args), code=code, env=self.env)
        broken = self.violations()
        assert not (strict and broken), "\n".join(broken)
        return done

    def set_input(self, kind, level=0, amplitude=0, frequency=0, spread=0):
        draft = self.folder / "input.new"
        draft.write_text(f"{kind} {level} {amplitude} {frequency} {spread}\n")
        draft.replace(self.folder / "input")

    def violations(self):
        """The rules broken since the last call."""
        log = self.folder / "violations"
        lines = log.read_text().splitlines() if log.exists() else []
        log.unlink(missing_ok=True)
        return lines

    def chip_state(self, address=0):
        data = (self.folder / f"chip{address}").read_bytes()
        return ChipState(list(data[:16]), *struct.unpack_from("=2I", data, 16))

    def chip_words(self):
        return struct.unpack_from("=64H", (self.folder / "chip0").read_bytes(), 24)

    def adapter_state(self, index=0):
        data = (self.folder / f"adapter{index}").read_bytes()
        return AdapterState(*struct.unpack_from("=5I", data))

    def cycle_power(self):
        for state in self.folder.glob("chip?"):
            state.unlink()


def module(cli, chip):
    """An FT232H, wired to the chip."""
    return Bench(cli, cli.program.parent / "tests/hw/ftdi/standin", "ftdi", chip)


@contextmanager
def generator(bench):
    """A SCPI generator on the loopback interface that feeds the chip. Gives its name."""
    # It settles at once, which a user's copy of its file can say.
    shipped = Path(__file__).resolve().parents[3] / "data/generators/keysight-33500.generator"
    own = bench.cli.folder / "data/afebench/generators" / shipped.name
    own.parent.mkdir(parents=True, exist_ok=True)
    own.write_text(re.sub(r"settle_ms = \d+", "settle_ms = 0", shipped.read_text()))

    program = bench.cli.program.parent / "tests/hw/ftdi/generator"
    with subprocess.Popen([program, bench.folder / "input"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().strip()
