"""The AD9826, WM8196 and AD9945 through the Verilated bridge."""

import numpy as np
import pytest

from backend_suite import capture, reg
from current_suite import RegisterSuite
from icebreaker import Icebreaker

R, G, B = range(3)
# The blank before a line, in pixels. The AD9826 converts what it took in the cycle before.
BLANK = 16


class TestBridge(RegisterSuite):
    @pytest.fixture
    def connect(self, cli):
        return lambda chip: Icebreaker(cli, chip)


@pytest.mark.parametrize("chip, writes, channels, first", [
    ("ad9826", [], [R, G, B], BLANK - 1),
    ("ad9826", ["1=0x040"], [B, G, R], BLANK - 1),
    ("ad9826", ["0=0x0d8", "1=0x0a0"], [G], BLANK - 1),
    ("ad9826", ["0=0x0d8", "1=0x0d0"], [R, B], BLANK - 1),
    ("ad9826", ["0=0x0d8", "1=0x030"], [B, G], BLANK - 1),
    ("ad9826", ["0=0x0e8"], [R, G, B], None),
    ("wm8196", [], [R, G, B], None),
    ("wm8196", ["2=0x22"], [R, G, B], None),
    ("wm8196", ["1=0x07", "3=0x9f"], [B], None),
    ("wm8196", ["1=0x07", "2=0x22", "3=0x5f"], [G], None),
    ("wm8196", ["1=0x45", "3=0x5f"], [G], BLANK),
    ("wm8196", ["1=0x45", "2=0x22"], [R], BLANK),
    ("ad9945", [], [0], 0),
])
def test_each_sample_is_its_own_pixel(cli, chip, writes, channels, first):
    board = Icebreaker(cli, chip)
    board.set_input("sequence")
    low_bits = 10 if chip == "ad9945" else 14
    samples = capture(board, 2, 100, writes).astype(int)
    assert (samples >> low_bits == np.resize(channels, 100)).all()
    counts = samples % (1 << low_bits)
    start = counts[:, :1] if first is None else 37 * first
    assert ((counts - start - 37 * (np.arange(100) // len(channels))) % (1 << low_bits) == 0).all()


@pytest.mark.parametrize("chip, volts, writes, codes", [
    ("ad9826", 1.0, ["sampling=sha", "green_gain=2V/V", "blue_offset=-200mV"],
     np.array([1, 378 / 188, 0.8]) * 16384),
    ("ad9826", 1.0, ["sampling=sha", "input_range=2V"], [32768] * 3),
    ("wm8196", 2.0, ["cds=off", "pgafs=negative", "invert=on", "red_gain=75", "green_offset=0"],
     np.array([0.499, 0.76 * 208 / 283, 0.499 * 208 / 283]) * 65536 / 3),
    ("ad9945", 1.5, ["clamp_level=200", "gain=20dB"], [200]),
])
def test_levels_follow_the_laws(cli, chip, volts, writes, codes):
    board = Icebreaker(cli, chip)
    board.set_input("dc", volts)
    samples = capture(board, 1, 60, writes)
    assert samples.reshape(-1, len(codes)).mean(axis=0) == pytest.approx(codes, abs=2)


def test_connecting_does_not_clamp_a_sample_and_hold_input(cli):
    board = Icebreaker(cli, "ad9826")
    reg(board, "sampling=sha")
    pulses = board.probe("CDSCLK1").rises
    capture(board, 1, 30)
    assert board.probe("CDSCLK1").rises == pulses


def test_one_channel_has_a_lower_top_rate(cli):
    board = Icebreaker(cli, "ad9826")
    board.fpga["clock_mhz"] = 54
    capture(board, 1, 30, [], "--clock", "13.5MHz")
    done = board("capture", "--clock", "13.5MHz", "--set", "channels=selected", "-o", "a.npy",
                 code=2, strict=False)
    assert "at most 12.5 MHz" in done.stderr
