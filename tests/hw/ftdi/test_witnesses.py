"""Outside witnesses: sigrok-cli reads our traces, and pyftdi talks to the stand-in."""

import subprocess
import sys
import textwrap

import pytest

from backend_suite import capture, reg
from standin import module, sequence


def sigrok(board, *args):
    """Meson puts the stand-in on the library path, but sigrok-cli needs the real libusb to load."""
    return subprocess.run(["sigrok-cli", "-i", board.cli.folder / "pins.vcd", *args], check=True,
                          env={**board.cli.env, "LD_LIBRARY_PATH": ""}, capture_output=True,
                          text=True).stdout.splitlines()


def spi(board, pins, bits, direction="mosi"):
    lines = sigrok(board, "-I", "vcd", "-P", f"spi:{pins}:wordsize={bits}",
                   "-A", f"spi={direction}-data")
    return [int(line.split()[-1], 16) for line in lines]


@pytest.mark.parametrize("chip", ["lm98501", "lm98503"])
def test_sigrok_finds_13_bit_frames(cli, chip):
    board = module(cli, chip)
    reg(board, "--trace", "pins.vcd", "0x0b=0xa5")
    pins = "clk=SCLK:mosi=SI:miso=SO:cs=CE"
    frames = [word & 0x1FFF for word in spi(board, pins, 15)]
    assert [frame for frame in frames if not frame >> 12] == [0b0_1011_10100101]

    replies = [word >> 7 for word in spi(board, pins, 15, "miso")]
    after_a_read = [reply for frame, reply in zip(frames, replies[1:]) if frame >> 8 == 0b1_1011]
    assert after_a_read[0] == 32 and after_a_read[-1] == 0xA5


def test_sigrok_finds_15_bit_frames(cli):
    board = module(cli, "lm98513")
    board.board["addresses"] = "2"
    reg(board, "--trace", "pins.vcd", "--address", 2, "0x04=0xc3")
    frames = spi(board, "clk=SCLK:mosi=SDI:miso=SDO:cs=SEN", 15)
    assert [frame for frame in frames if not frame >> 14] == [0b0_10_0100_11000011]
    assert {frame >> 8 & 0xF for frame in frames} == {0, 1, 4, 5, 6, 8, 9, 10, 11, 12, 13}


@pytest.mark.parametrize("chip, pins, bits, write, last", [
    ("lm9810", "clk=D2:mosi=D0:cs=D1", 9, "5=0x2b", 0b101_101011),
    ("lm9820", "clk=D2:mosi=D0:cs=D1", 9, "3=0x31", 0b011_110001),
    ("xrd98l23", "clk=DB5:mosi=DB6:cs=DB7", 11, "5=0x96", 0b101_10010110),
])
def test_sigrok_finds_frames_on_the_data_bus(cli, chip, pins, bits, write, last):
    board = module(cli, chip)
    reg(board, "--trace", "pins.vcd", write)
    frames = spi(board, pins, bits)
    assert frames[-1] == last
    assert len(frames) == board.chip_state().writes
    held = {frame >> bits - 3: frame & (1 << bits - 3) - 1 for frame in frames}
    assert held == dict(enumerate(board.chip_state().registers[:8]))


def test_sigrok_finds_the_samples_in_a_trace(cli):
    board = module(cli, "xrd98l23")
    board.set_input("sequence")
    capture(board, 1, 12, [], "--trace", "pins.vcd")
    rows = sigrok(board, "-I", "vcd:downsample=50", "-O", "csv:header=false:label=off")
    steps = [[int(level) for level in row.split(",")] for row in rows if row.count(",") == 10]
    codes = [sum(bit << i for i, bit in enumerate(step[:8]))
             for step in steps if not step[8] and not step[10]]
    assert codes[8:] == [sequence("xrd98l23", 0, pixel) for pixel in range(12)]


def pyftdi(board, script):
    """In a process of its own, which loads the stand-in."""
    board.describe()
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], text=True,
                          env={**board.cli.env, **board.env}, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_pyftdi_shares_a_chip_with_afebench(cli):
    board = module(cli, "lm98513")
    del board.wires["ADBUS4"]
    reg(board, "1=0xb7")
    printed = pyftdi(board, """
        from pyftdi.spi import SpiController
        controller = SpiController()
        controller.configure("ftdi://ftdi:232h:FT01/1")
        port = controller.get_port(0, freq=1e6, mode=0)
        def frame(word):
            return port.exchange(word.to_bytes(2, "big"), duplex=True)[0]
        frame(0b1_00_0001_00000000)
        print(frame(0b0_00_0100_01101001), frame(0b1_00_0000_00000000))
        controller.close()
    """)
    assert printed == [str(0xB7), str(0x69)]
    board.violations()  # pyftdi knows nothing of this chip's times.
    assert reg(board, "4")[0]["value"] == 0x69


def test_a_fight_on_the_bus_and_a_fast_clock_are_seen(cli):
    board = module(cli, "lm9820")
    pyftdi(board, """
        from pyftdi.ftdi import Ftdi
        ftdi = Ftdi()
        ftdi.open_mpsse_from_url("ftdi://ftdi:232h:FT01/1")
        ftdi.write_data(bytes([0x80, 0x70, 0x70, 0x82, 0, 0x01, 0x80, 0x30, 0x70]))
        ftdi.close()
    """)
    assert any("fight on D0" in line for line in board.violations())

    board = module(cli, "lm98503")
    board.cycle_power()
    pyftdi(board, """
        from pyftdi.ftdi import Ftdi
        ftdi = Ftdi()
        ftdi.open_mpsse_from_url("ftdi://ftdi:232h:FT01/1", frequency=30e6)
        ftdi.write_data(bytes([0x80, 0x08, 0x1b, 0x80, 0, 0x1b, 0x11, 1, 0, 0xff, 0xff]))
        ftdi.close()
    """)
    assert any("SCLK: 33.3 ns" in line for line in board.violations())
