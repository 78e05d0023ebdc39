"""afebench-cli through libftdi1, the stand-in FT2232H and the Verilated bridge to pin-level chips.

What the bridge shares with the other back ends is in test_bridge_suite.py.
"""

import json
import re
import signal
import subprocess
import time

import numpy as np
import pytest

from icebreaker import CLOCK_MHZ, FILL, LOAD, PORTS, READ, STATUS, Icebreaker, row_of
from backend_suite import EXAMPLE_A, capture, channel_map, reg, values
from standin import CHIPS, sequence

# The writes that select a pattern of one line, and its channels.
ONE_LINE = {
    "lm98501": (["0x0c=0x46"], [0]), "lm98503": (["0x0c=0x46"], [0]),
    "lm98513": (["0x05=0x52"], [0, 1]), "lm9810": (["0=1"], [0, 1, 2]),
    "lm9820": (["0=1"], [0, 1, 2]), "xrd98l23": (["6=2"], [0, 1, 2]),
}
SAMPLES_PER_CLOCK = {"lm98513": 2, "lm9810": 0.25, "lm9820": 0.25}


@pytest.fixture
def connect(cli):
    def connect(chip):
        board = Icebreaker(cli, chip)
        board.set_input("sequence")
        return board
    return connect


def take(board, *args, lines=2, pixels=300, **options):
    sets = [word for write in ONE_LINE[board.chip][0] for word in ("--set", write)]
    sets += ["--set", "clamp_mode=ungated"] if board.chip == "lm98513" else []
    return board("capture", "--lines", lines, "--pixels", pixels, *sets, "--json",
                 "-o", "lines.npy", *args, **options)


def is_right(board):
    samples = np.load(board.cli.folder / "lines.npy").astype(int)
    if board.chip == "lm98513":  # It has no line pin, so only the order is known.
        samples = samples & 0x300 | (samples - samples[:, :1]) % 256
    channels = channel_map([ONE_LINE[board.chip][1]], *samples.shape)
    return (samples == sequence(board.chip, channels, np.arange(samples.shape[1]))).all()


def refusal(board, *args, code=3, **options):
    done = take(board, *args, code=code, **options)
    assert not (board.cli.folder / "lines.npy").exists()
    return done.stderr


def assert_clock(board, mhz):
    """Every period since the bridge first drove the pin."""
    probe = board.probe(board.pmod["P1B10"])
    assert probe.shortest_period_ns == pytest.approx(1e3 / mhz, abs=1e-3)
    assert probe.longest_period_ns == pytest.approx(1e3 / mhz, abs=1e-3)


@pytest.mark.parametrize("chip", CHIPS)
def test_the_clock_is_the_recorded_one_and_never_breaks(connect, chip):
    board = connect(chip)
    reg(board, "1=4")
    result = json.loads(take(board).stdout)
    assert is_right(board)
    assert_clock(board, CLOCK_MHZ[chip])
    assert result["sample_rate_hz"] == CLOCK_MHZ[chip] * 1e6 * SAMPLES_PER_CLOCK.get(chip, 1)
    assert not result["simulated"]
    assert len(result["warnings"]) == (chip == "xrd98l23")
    assert board.adapter_state().outputs == 0
    assert board.ever_driven() <= set(board.pmod.values())


def test_lines_run_on_during_register_access(connect):
    board = connect("lm98501")
    board.fpga["usb_wait_us"] = 1e6
    reg(board, "0=1", "1=2")
    reg(board)
    # A frame takes under 5 µs, and only some follow each other in one blank.
    assert board.probe("BOL").longest_period_ns < 50e3
    assert board.probe("BOL").rises > board.simulated_seconds() / 10e-6


@pytest.mark.parametrize("chip, bitstream, wanted, mhz, warning", [
    ("lm98501", 54, "1MHz", 1, None),
    ("lm98501", 54, "20MHz", 13.5, "bridge-39.75.bin would give 19.875 MHz"),
    ("lm98513", 39.75, "10MHz", 9.9375, None),
    ("lm9820", 50.25, "24MHz", 12.5625, "bridge-48.bin"),
    ("xrd98l23", 39.75, "6.625MHz", 6.625, None),
])
def test_a_lower_clock(connect, chip, bitstream, wanted, mhz, warning):
    board = connect(chip)
    board.fpga.update(clock_mhz=bitstream, delay_ns=4)
    warnings = json.loads(take(board, "--clock", wanted, pixels=40).stdout)["warnings"]
    assert is_right(board)
    assert_clock(board, mhz)
    assert [warning in text for text in warnings] == ([True] if warning else [])


@pytest.mark.parametrize("chip, wanted", [
    ("lm98513", "27.1MHz"), ("lm9810", "25MHz"), ("lm98503", "0.9MHz"), ("xrd98l23", "10kHz")])
def test_a_clock_out_of_range_is_refused(connect, chip, wanted):
    assert "MHz" in refusal(connect(chip), "--clock", wanted, code=2)


@pytest.mark.parametrize("chip", ["lm98513", "lm9820", "xrd98l23"])
def test_a_whole_burst_in_the_documented_time(connect, chip):
    board = connect(chip)
    lines = 2 if chip == "xrd98l23" else 1
    ends = []
    for pixels in 2, 2, 65536:
        take(board, lines=lines, pixels=pixels)
        ends.append(board.simulated_seconds())
    connecting, whole = np.diff(ends)
    assert is_right(board)
    documented = float(row_of(chip, "2,048 pixels")["65,536 pixels"])
    assert lines / (whole - connecting) == pytest.approx(documented, rel=0.1)


def test_a_longer_line_is_refused(connect):
    assert "at most 65536 pixels" in refusal(connect("lm9820"), pixels=65537, code=2)


@pytest.mark.parametrize("chip, writes, pattern, lines, pixels", [
    ("lm98501", *EXAMPLE_A, 4, 16385),  # three lines a burst
    ("xrd98l23", ["6=3"], [[0], [1], [2]], 5, 26215),  # four
])
def test_patterns_keep_their_phase_between_bursts(connect, chip, writes, pattern, lines, pixels):
    board = connect(chip)
    board.fpga["usb_wait_us"] = 130
    expected = sequence(chip, channel_map(pattern, lines, pixels), np.arange(pixels))
    assert (capture(board, lines, pixels, writes) == expected).all()


def test_a_pattern_without_a_restart_needs_the_reset_pin(connect):
    board = connect("lm98503")
    (board.cli.folder / "my.wiring").write_text("[wiring fpga]\nRESET=none\n")
    sets = [word for write in EXAMPLE_A[0] for word in ("--set", write)]
    done = board("capture", "--wiring", "my.wiring", *sets, "-o", "lines.npy", code=2)
    assert "reset pin" in done.stderr
    same = ["--set", "0x08=0x06", "--set", "0x09=0x06", "--set", "0x0a=0x05"]
    samples = capture(board, 3, 8, [], "--wiring", "my.wiring", *same)
    assert (samples == sequence("lm98503", channel_map([[2, 1]], 3, 8), np.arange(8))).all()


def test_finding_the_first_line_keeps_the_registers(connect):
    board = connect("lm98501")
    reg(board, *EXAMPLE_A[0], "0=9", "5=0x85")
    before = board.chip_state().registers
    capture(board, 2, 8)
    assert board.probe("RESET").rises == 1
    assert board.chip_state().registers == before


@pytest.mark.parametrize("keys, words", [
    ({"design": "none"}, "has no bitstream"),
    ({"design": "other"}, "does not answer"),
    ({"fault": "forged", "fault_command": STATUS, "fault_bit": 110}, "of version 3"),
    ({"clock_mhz": 54}, "Flash bridge-50.25.bin"),
    ({"clock_mhz": 48}, "asking for a clock of 24 MHz"),
    ({"clock_mhz": 100.5}, "runs at 100.5 MHz"),
    ({"fault": "forged", "fault_command": READ, "fault_bit": 200}, "memory test"),
    ({"fault": "miso", "fault_command": READ, "fault_bit": 200, "fault_times": 99}, "corrupt"),
    ({"fault": "mosi", "fault_command": LOAD, "fault_bit": 300, "fault_times": 99}, "corrupt"),
])
def test_a_bad_bridge_is_refused_before_it_drives_a_pin(connect, keys, words):
    board = connect("lm98513")
    board.fpga.update(keys)
    assert words in refusal(board)
    assert not board.ever_driven()


def test_an_overclocked_bitstream_is_refused_at_any_clock(connect):
    board = connect("lm98501")
    board.fpga["clock_mhz"] = 60
    assert "runs at 60 MHz" in refusal(board, "--clock", "15MHz")


@pytest.mark.parametrize("fault, command, count, bit", [
    ("miso", READ, 200, 1000), ("sck", READ, 200, 1000), ("mosi", LOAD, 200, 500),
    ("sck", LOAD, 200, 500),
])
def test_a_corrupt_block_is_reported_and_sent_again(connect, fault, command, count, bit):
    board = connect("lm9820")
    board.fpga.update(fault=fault, fault_command=command, fault_count=count, fault_bit=bit,
                      fault_times=3)
    done = take(board)
    assert is_right(board)
    assert re.findall(r"corrupt, and is sent again at (\d+) MHz", done.stderr) == ["30", "15", "10"]


@pytest.mark.parametrize("fault, command, bit", [
    ("mosi", READ, 20), ("mosi", READ, 44), ("mosi", FILL, 60), ("miso", STATUS, 150)])
def test_corrupt_headers_and_status_do_no_harm(connect, fault, command, bit):
    board = connect("lm9820")
    board.fpga.update(fault=fault, fault_command=command, fault_bit=bit, fault_times=2)
    take(board)
    assert is_right(board)


def test_a_block_that_stays_corrupt_never_becomes_data(connect):
    board = connect("xrd98l23")
    board.fpga.update(fault="miso", fault_command=READ, fault_count=129, fault_bit=1000,
                      fault_times=99)
    assert "stay corrupt, even at 1 MHz" in refusal(board)


def test_a_slow_link_is_found_on_connecting(connect):
    board = connect("lm9820")
    board.fpga["link_mhz"] = 12
    assert "corrupt" not in take(board).stderr
    assert is_right(board)


@pytest.mark.parametrize("fault, command", [
    ("button", LOAD), ("button", READ), ("restart", LOAD), ("restart", READ)])
def test_a_bridge_that_lets_go_gives_no_data_and_stays_so(connect, fault, command):
    board = connect("xrd98l23")
    board.fpga.update(fault=fault, fault_command=command, fault_count=200, fault_bit=500)
    assert "released its pins" in refusal(board, strict=False)
    assert not board.driven()
    del board.fpga["fault"]
    take(board, strict=False)
    assert is_right(board)


def test_ctrl_c_leaves_the_chip_clocked(connect):
    board = connect("lm98503")
    arguments = board.arguments("capture", "--lines", 9999, "--pixels", 30000, "-o", "lines.npy")
    with subprocess.Popen([board.cli.program, *arguments], cwd=board.cli.folder, text=True,
                          env={**board.cli.env, **board.env}, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not board.has_played(line_ns=1e6):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 4, process.stderr.read()
    assert not (board.cli.folder / "lines.npy").exists()
    take(board)
    assert is_right(board)
    assert_clock(board, 18)


@pytest.mark.parametrize("chip, delay_ns", [("lm98501", 22), ("lm98513", 14), ("lm9820", 40)])
def test_the_sample_point_moves(connect, chip, delay_ns):
    board = connect(chip)
    board.fpga["delay_ns"] = delay_ns
    take(board)
    assert not is_right(board)
    board.device = f"fpga:FT01,delay={delay_ns}"
    take(board)
    assert is_right(board)


@pytest.mark.parametrize("chip", [chip for chip in CHIPS if chip not in ("lm9810", "xrd98l23")])
@pytest.mark.parametrize("side, sign", [("Setup margin", 1), ("Hold margin", -1)])
def test_the_documented_margins_hold(connect, chip, side, sign):
    board = connect(chip)
    margin_ns = float(row_of(chip, "Setup margin")[side]) - 0.2
    # The pads take 7 ns, and no round trip takes less than nothing.
    board.fpga["delay_ns"] = max(4 + sign * margin_ns, -6.9)
    take(board, pixels=40)
    assert is_right(board)


@pytest.mark.parametrize("device", ["fpga:delay=x", "fpga:delay=101", "fpga:FT01,speed=1",
                                    "fpga:FT01,", "fpga:delay=3us"])
def test_bad_options_are_refused(connect, device):
    board = connect("lm9810")
    board.device = device
    assert "delay" in refusal(board, code=2)


@pytest.mark.parametrize("chip", ["lm98513", "lm9820"])
def test_a_wiring_file_moves_any_pin(connect, chip):
    board = connect(chip)
    moved = {PORTS[(7 * i + 5) % 24]: pin for i, pin in enumerate(board.pmod.values())}
    board.pmod.clear()
    board.pmod.update(moved)
    (board.cli.folder / "my.wiring").write_text(
        "[wiring fpga]\n" + "".join(f"{pin}={port}\n" for port, pin in moved.items()))
    take(board, "--wiring", "my.wiring")
    assert is_right(board)


def test_a_board_with_its_own_clock_has_registers_only(connect):
    board = connect("lm98501")
    board.fpga.update(own_clock=1, clock_mhz=36)
    (board.cli.folder / "my.wiring").write_text("[wiring fpga]\nCLK=none\n")
    assert values(board, "--wiring", "my.wiring", "2=77") == [77]
    assert board.chip_state().registers[2] == 77
    assert "needs these pins too: CLK" in refusal(board, "--wiring", "my.wiring")
    assert board.ever_driven() == {"SCLK", "SI", "CE", "RESET"}


def test_a_chip_of_14_bits_is_wired_by_the_rule(connect, source_dir):
    """The LM98501's model plays its upper ten bits."""
    board = connect("lm98501")
    text = (source_dir / "data/chips/lm98501.chip").read_text()
    for old, new in [("\nbits=10\n", "\nbits=14\n"), ("data=D0;", "data=L0;L1;L2;L3;D0;"),
                     ("sample0=1 9:0 9:0", "sample0=1 13:0 13:0")]:
        assert old in text
        text = text.replace(old, new)
    (board.cli.folder / "wide.chip").write_text(text)
    board.chip = "./wide.chip"
    pins = [f"D{bit}" for bit in range(10)] + "BOL CLK BLKCLP ACLP SCLK SI SO CE RESET".split()
    board.pmod.clear()
    board.pmod.update(zip(PORTS[4:], pins))
    assert (capture(board, 1, 99)[0] == sequence("lm98501", 0, np.arange(99)) << 4).all()


def test_the_trace_holds_the_frames_and_the_lines(connect):
    board = connect("lm9820")
    take(board, "--trace", "pins.vcd", lines=3, pixels=20)
    trace = (board.cli.folder / "pins.vcd").read_text()
    new_line = re.search(r"\$var wire 1 (\S+) NewLine", trace)[1]
    assert trace.splitlines().count(f"0{new_line}") == 3
