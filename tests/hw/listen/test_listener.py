"""fpga:listen in co-simulation. No board's clock here is a simple fraction of the FPGA's 60 MHz."""

import json

import numpy as np
import pytest
from icebreaker import Icebreaker
from running_board import CLOCK, LINE, RunningBoard, line, period
from standin import generator, sequence

# The LM98501's channels 0 to 3 in turn; or 0, 1 in one line and 2, 3 in the next.
FOUR_COLOURS = {8: 0xe4, 9: 0xe4, 10: 0x0f}
BAYER = {8: 0x04, 9: 0x0e, 10: 0x05}


def assume(registers):
    return "--assume", ",".join(f"{address}={value}" for address, value in registers.items())


def capture(board, *args):
    answer = json.loads(board("capture", "-o", "lines.npy", "--json", *args).stdout)
    return np.atleast_2d(np.load(board.cli.folder / "lines.npy")), answer


def expected(chip, channels, pixels):
    return [sequence(chip, channels[i % len(channels)], i) for i in range(pixels)]


def refusal(board, *args):
    message = board("capture", "-o", "lines.npy", *args, code=3, strict=False).stderr
    assert not (board.cli.folder / "lines.npy").exists()
    return message


@pytest.mark.parametrize("chip, mhz, registers, channels, rate_mhz", [
    ("lm98501", 26.3, FOUR_COLOURS, [0, 1, 2, 3], 26.3),
    ("lm98513", 24.7, {}, [0, 1], 49.4),
    ("lm9820", 17.3, {0: 0x01, 7: 0}, [0, 1, 2], 17.3 / 4),
    ("xrd98l23", 6.1, {6: 0x00, 7: 0x80}, [0], 6.1),
])
def test_whole_lines_come_out_pixel_for_pixel(cli, chip, mhz, registers, channels, rate_mhz):
    board = RunningBoard(cli, chip, line(chip, mhz, 120), registers)
    lines, answer = capture(board, "--lines", 5, *(assume(registers) if registers else ()))
    assert lines.tolist() == [expected(chip, channels, 120)] * 5
    assert answer["sample_rate_hz"] == pytest.approx(rate_mhz * 1e6, rel=0.01)
    assert "margin" not in str(answer["warnings"])
    assert board.chip_state().writes == 0


@pytest.mark.parametrize("chip, bits, step_ns, steps, channels", [
    ("wm8196", 16, 23.3, [2, 3] + [0, 1] * 5, 3),
    ("ad9826", 16, 21.7, [1, 1, 0, 0, 5, 5, 0, 0, 1, 1, 0, 2], 3),
    ("ad9945", 12, 27.1, [5, 2], 1),
])
def test_chips_without_a_line_pin(cli, chip, bits, step_ns, steps, channels):
    """In `steps`, bit 0 is the clock and the next two are the sampling pulses."""
    board = RunningBoard(cli, chip, [(1, [(step_ns, levels) for levels in steps])])
    lines, _ = capture(board, "--lines", 3, "--pixels", 100)
    low_bits = bits - 2
    assert (lines >> low_bits).tolist() == [[i % channels for i in range(100)]] * 3
    pixels = (lines[:, :1].astype(int) + 37 * (np.arange(100) // channels)) % (1 << low_bits)
    assert np.array_equal(lines % (1 << low_bits), pixels)


def test_gated_clock_keeps_the_colours_of_lines_in_turn(cli):
    """Its pause takes each line in a burst of its own, and hides the short line pulse."""
    ns = 1000 / 13.7
    blocks = [(1, [(400, CLOCK), (70, CLOCK | LINE), (400, CLOCK)]), (100, period(ns, 0))]
    board = RunningBoard(cli, "lm98501", blocks, BAYER)
    lines, answer = capture(board, "--lines", 7, "--pixels", 80, *assume(BAYER))
    rows = [expected("lm98501", channels, 80) for channels in ([0, 1], [2, 3])]
    assert lines.tolist() in ((rows * 4)[:7], (rows * 4)[1:])
    assert answer["sample_rate_hz"] == pytest.approx(13.7e6, rel=0.01)
    assert "mixed up" in str(answer["warnings"])


def test_pause_within_a_line_leaves_the_samples_right_and_the_rate_open(cli):
    blocks = line("lm98501", 13.7, 60) + [(1, [(500, CLOCK | LINE)]), (60, period(73, LINE))]
    lines, answer = capture(RunningBoard(cli, "lm98501", blocks))
    assert lines.tolist() == [expected("lm98501", [0], 120)]
    assert answer["sample_rate_hz"] is None


def test_pins_moves_a_wire(cli):
    board = RunningBoard(cli, "lm98501", line("lm98501", 13.7, 64))
    board.pmod["P2_9"] = board.pmod.pop("P1B10")
    assert "CLK on P1B10: There is no clock" in refusal(board)
    assert capture(board, "--pins", "CLK=P2_9")[0].tolist() == [expected("lm98501", [0], 64)]


def test_no_line_pulse_is_named(cli):
    board = RunningBoard(cli, "lm98501", [(1, period(73, 0))])
    assert "BOL on P1B9: No line pulse" in refusal(board)
    lines, _ = capture(board, "--pins", "BOL=none", "--pixels", 300, "--lines", 2)
    assert lines.shape == (2, 300) and set(np.diff(lines.astype(int)).flat) == {37, 37 - 256}


def test_clock_that_stops_within_a_line_is_named(cli):
    running = [(1, [(3e6, 0)])] + line("lm98501", 13.7, 64)
    board = RunningBoard(cli, "lm98501", running * 2 + [(1, [(1e12, LINE)])])
    assert "CLK on P1B10: There is no clock, or it has stopped" in refusal(board)


@pytest.mark.parametrize("mhz, width_ns", [(4.3, 25), (19.1, 9)])
def test_glitch_on_the_clock_is_refused(cli, mhz, width_ns):
    ns = 1000 / mhz
    low = (ns / 2 - width_ns) / 2
    glitch = [(low, LINE), (width_ns, LINE | CLOCK), (low, LINE), (ns / 2, LINE | CLOCK)]
    blocks = line("lm98501", mhz, 40) + [(1, glitch), (40, period(ns, LINE))]
    assert "CLK on P1B10: The clock " in refusal(RunningBoard(cli, "lm98501", blocks), "--lines", 8)


@pytest.mark.parametrize("pixels", [90, 12])
def test_glitch_on_the_line_pin_is_refused(cli, pixels):
    ns = 1000 / 13.7
    broken = line("lm98501", 13.7, 30) + [(1, [(20, CLOCK)])] + [(70, period(ns, LINE))]
    board = RunningBoard(cli, "lm98501", line("lm98501", 13.7, 100) * 30 + broken)
    assert "BOL on P1B9: A line ended" in refusal(board, "--lines", 70, "--pixels", pixels)


def test_long_blank_is_no_part_of_a_line(cli):
    blocks = [(900, period(1000 / 13.7, 0))] + line("lm98501", 13.7, 100)
    lines, _ = capture(RunningBoard(cli, "lm98501", blocks), "--lines", 3)
    assert lines.tolist() == [expected("lm98501", [0], 100)] * 3


@pytest.mark.parametrize("mhz", [33.1, 71.3])
def test_clock_beyond_a_quarter_of_the_sample_rate_is_refused(cli, mhz):
    board = RunningBoard(cli, "lm98501", line("lm98501", mhz, 120))
    assert "CLK on P1B10: The clock is too fast" in refusal(board)


def test_thin_margin_is_refused_until_the_clock_is_confirmed(cli):
    """Half a period is 18.6 ns, a sample takes 8.3 ns, and the output 11 ns."""
    board = RunningBoard(cli, "lm98513", line("lm98513", 26.9, 400))
    assert "may not be valid yet" in refusal(board)
    _, answer = capture(board, "--clock", "27MHz")
    assert "the margin is -0." in str(answer["warnings"])


def test_registers_are_out_of_reach(cli):
    board = RunningBoard(cli, "lm98501", line("lm98501", 13.7, 64))
    for command in ["reg"], ["capture", "--set", "0=9", "-o", "lines.npy"]:
        assert "--control" in board(*command, code=2).stderr
    assert "only listens" in cli("reg", "--chip", "lm98501", "--device", "fpga", code=3,
                                 env=board.env).stderr


@pytest.mark.parametrize("device, control", [("fpga:listen", "ftdi"),
                                             ("fpga:FT01:listen", "ftdi:FT02")])
def test_module_reads_and_writes_the_registers_of_a_running_board(cli, device, control):
    board = RunningBoard(cli, "lm98501", line("lm98501", 13.7, 120), FOUR_COLOURS)
    board.device = device
    board.add_module()
    lines, answer = capture(board, "--control", control, "--set", "0=0x55", "--lines", 2)
    assert lines.tolist() == [expected("lm98501", [0, 1, 2, 3], 120)] * 2
    assert board.chip_state().registers[0] == 0x55
    assert not answer["warnings"]


def test_capture_bridge_is_not_taken_for_the_listener(cli):
    bridge = Icebreaker(cli, "lm98501")
    bridge.device = "fpga:FT01:listen"
    assert "cannot listen" in refusal(bridge)
    assert not bridge.ever_driven()


def run_plan(board, text, *args, code):
    (board.cli.folder / "own.plan").write_text("[plan]\nformat = 2\n" + text)
    done = board("run", "--serial", "A1", "--plan", "own.plan", "--json", *args, code=code)
    return {m["name"]: m for m in json.loads(done.stdout)["measurements"]}


def test_noise_is_judged_by_a_plan_made_for_listening(cli):
    registers = {12: 0x44}
    board = RunningBoard(cli, "lm98501", line("lm98501", 26.3, 200), registers)
    board.board["noise_lsb"] = 2
    board.set_input("dc", 1.2)
    noise = "[test noise]\nsamples = 6400\n[limit noise_rms]\nhigh = 1\n"
    figures = run_plan(board, noise, *assume(registers), code=1)
    assert figures["noise_rms"]["value"] == pytest.approx((2**2 + 1 / 12)**0.5, rel=0.05)

    figures = run_plan(board, noise + "[test offset]\n", *assume(registers), code=4)
    assert figures["noise_rms"]["verdict"] == "none"
    assert any("“offset” was left out" in (m["note"] or "") for m in figures.values())
    assert board.chip_state().writes == 0


@pytest.mark.long
def test_linearity_finds_a_wide_code(cli):
    registers = {7: 0x80}
    board = RunningBoard(cli, "xrd98l23", line("xrd98l23", 8.3, 8000), registers)
    board.board.update(dnl="100:0.6", noise_lsb=0.2)
    plan = "[test linearity]\nsamples = 56000\n[limit dnl_max]\nhigh = 0.25\n"
    with generator(board) as name:
        figures = run_plan(board, plan, "--generator", name, *assume(registers), code=1)
    assert figures["dnl_max"]["value"] == pytest.approx(0.6, abs=0.15)
    assert board.chip_state().writes == 0


def test_spectrum_and_lag_of_a_generator_on_a_running_board(cli):
    """The model rounds to 8 bits, adds noise, and has no lag."""
    registers = {7: 0x80}
    board = RunningBoard(cli, "xrd98l23", line("xrd98l23", 8.3, 8300), registers)
    board.board["noise_lsb"] = 0.5
    plan = "[test spectrum]\nsamples = 8192\n[test lag]\nsamples = 8192\n[limit lag]\nhigh = 1\n"
    with generator(board) as name:
        figures = run_plan(board, plan, "--generator", name, *assume(registers), code=0)
    assert figures["enob"]["value"] == pytest.approx(8 - np.log2(1 + 12 * 0.5**2) / 2, abs=0.15)
    assert figures["lag"]["value"] == pytest.approx(0, abs=0.3)
    assert board.chip_state().writes == 0


def test_late_pause_of_the_clock_gives_no_spectrum(cli):
    registers = {7: 0x80}
    *start, (_, pixel), end = line("xrd98l23", 8.3, 0)
    blocks = start + [(6000, pixel), (1, [(900, 0)]), (2400, pixel), end]
    board = RunningBoard(cli, "xrd98l23", blocks, registers)
    plan = "[test spectrum]\nsamples = 8192\n[limit enob]\nlow = 7\n"
    with generator(board) as name:
        figures = run_plan(board, plan, "--generator", name, *assume(registers), code=4)
    assert all(figure["value"] is None for figure in figures.values())
