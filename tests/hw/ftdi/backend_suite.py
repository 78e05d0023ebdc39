"""What every back end must do. A subclass named Test… supplies the fixture `connect`.

`connect(chip)` gives a board with no signal at its inputs, which is called like a Bench.
Expected values are the datasheets'.
"""

import json

import numpy as np
import pytest

from standin import CHIPS, FOUR_WIRE, WRITE_ONLY, sequence

CAMERA_DEFAULTS = dict(enumerate([0] * 11 + [32, 0x4E, 0, 0xAA, 0x5A]))
DEFAULTS = {
    "lm98501": CAMERA_DEFAULTS,
    "lm98503": CAMERA_DEFAULTS,
    "lm98513": {0: 0, 1: 0, 4: 32, 5: 0x53, 6: 0, 8: 128, 9: 128, 10: 0, 11: 0, 12: 0xAA, 13: 0x5A},
    "xrd98l23": dict(enumerate([0, 0x40, 0, 0x40, 0, 0x40, 0, 0x80])),
}

R, G, B = range(3)
SCANNER_MODES = {
    0: [[R], [G], [B]], 1: [[R, G, B]], 3: [[R]], 4: [[G]], 5: [[B]],
    6: [[G, R], [B, G]], 7: [[R, G, B, G], [B, G, R, G]],
}
XRD_MODES = {0: [[R]], 1: [[R, G, B]], 2: [[R, G, B]], 3: [[R], [G], [B]]}
# The LM98501's Example A, with the black-level loop off.
EXAMPLE_A = (["0x0c=0x46", "0x08=0x06", "0x09=0xc3", "0x0a=0x0d"], [[2, 1], [3, 0, 0, 3]])

# Each is a chip, the writes that select a pattern, and its channels, line by line.
PATTERNS = [
    *[("lm9820", [f"0x00={mode}"], lines) for mode, lines in SCANNER_MODES.items()],
    ("lm9810", ["0x00=7"], SCANNER_MODES[7]),
    *[("xrd98l23", [f"0x06={mode}"], lines) for mode, lines in XRD_MODES.items()],
    ("lm98501", *EXAMPLE_A),
    ("lm98503", *EXAMPLE_A),
    ("lm98513", ["0x05=0x52"], [[0, 1]]),
]

# Offsets that put the channels' codes well apart, in rising order.
SCANNER_STAIRS = ["0x01=10", "0x02=20", "0x03=30"]
CAMERA_STAIRS = ["0x04=31", "0x05=63", "0x06=95", "0x07=127"]
STAIRS = {
    "lm9810": SCANNER_STAIRS, "lm9820": SCANNER_STAIRS,
    "xrd98l23": ["0x00=0x70", "0x02=0x70", "0x04=0x70", "0x01=40", "0x03=20", "0x05=0"],
    "lm98501": CAMERA_STAIRS, "lm98503": CAMERA_STAIRS, "lm98513": ["0x08=50", "0x09=120"],
}

patterns = pytest.mark.parametrize(
    "chip, writes, lines", PATTERNS, ids=[f"{p[0]}-{p[1][0]}" for p in PATTERNS])


def reg(board, *args, **options):
    return json.loads(board("reg", "--json", *args, **options).stdout)


def values(board, *args):
    return [entry["value"] for entry in reg(board, *args)]


def capture(board, lines, pixels, writes=(), *args):
    sets = [word for write in writes for word in ("--set", write)]
    board("capture", "--lines", lines, "--pixels", pixels, *sets, "-o", "lines.npy", *args)
    return np.load(board.cli.folder / "lines.npy")


def channel_map(lines, n_lines, pixels):
    return np.array([np.resize(lines[line % len(lines)], pixels) for line in range(n_lines)])


def selftest(board, code):
    """The checks that do not pass, as one text."""
    result = json.loads(board("selftest", "--json", code=code, strict=code == 0).stdout)
    assert result["verdict"] == {0: "pass", 3: "fail", 4: "inconclusive"}[code]
    return "\n".join(f"{check['name']}: {check['detail']}" for check in result["checks"]
                     if check["verdict"] not in ("pass", "none"))


class BackendSuite:
    captures = CHIPS

    def refuses_capture(self, board):
        """Checks the explanation, for a chip that this back end cannot capture from."""
        if board.chip in self.captures:
            return False
        done = board("capture", "--lines", 1, "--pixels", 8, "-o", "lines.npy", code=3)
        assert "fpga" in done.stderr and "capture file" in done.stderr
        assert board("calibrate", code=3).stderr == done.stderr
        return True

    @pytest.mark.parametrize("chip", DEFAULTS)
    def test_a_dump_shows_the_power_up_state(self, connect, chip):
        dump = reg(connect(chip))
        assert {entry["address"]: entry["value"] for entry in dump} == DEFAULTS[chip]
        assert {entry["source"] for entry in dump} == {"chip" if chip in FOUR_WIRE else "shadow"}

    @pytest.mark.parametrize("chip", CHIPS)
    def test_arguments_run_in_order(self, connect, chip):
        assert values(connect(chip), "1=0x2c", "0x01", "1=0b10100", "1") == [44, 44, 20, 20]

    def test_a_field_leaves_its_neighbours_alone(self, connect):
        assert values(connect("lm9820"), "0x00=0x17", "sampling=single") == [0x17, 0x37]

    @pytest.mark.parametrize("chip, offset", [("lm98501", "0x04"), ("lm98513", "0x08")])
    def test_offsets_are_locked_while_the_loop_runs(self, connect, chip, offset):
        board = connect(chip)
        assert "auto_calibration" in board("reg", f"{offset}=5", code=2).stderr
        assert values(board, "auto_calibration=off", f"{offset}=5")[1] == 5

    def test_factory_registers_are_refused(self, connect):
        assert "factory" in connect("lm98513")("reg", "0x02=1", code=2).stderr

    def test_a_digital_reset_keeps_the_bus_on(self, connect):
        assert values(connect("xrd98l23"), "0=0xfc", "6=0x40", "0", "7") == [0xFC, 0, 0, 0x80]

    def test_without_serial_output_values_are_a_shadow(self, connect):
        entries = reg(connect("lm98501"), "0x0c=0x0e", "0=9", "0x0c=0x4e", "0")
        assert [entry["source"] for entry in entries] == ["shadow", "shadow", "chip", "chip"]
        assert entries[3]["value"] == 9

    @patterns
    def test_each_sample_comes_from_its_channel(self, connect, chip, writes, lines):
        board = connect(chip)
        if self.refuses_capture(board):
            return
        samples = capture(board, 5, 61, writes + STAIRS[chip])
        channels = channel_map(lines, 5, 61)
        groups = [samples[channels == channel] for channel in np.unique(channels)]
        assert groups[0].min() > 0
        for lower, higher in zip(groups, groups[1:]):
            assert lower.max() < higher.min()

    def test_an_offset_step_is_the_datasheets(self, connect):
        board = connect("lm9820")
        means = [capture(board, 1, 200, ["0=3", "4=1", f"1={code}"]).mean() for code in (10, 30)]
        assert 14 <= (means[1] - means[0]) / 20 <= 26

    @pytest.mark.parametrize("chip", CHIPS)
    def test_the_selftest_passes_on_a_good_board(self, connect, chip):
        assert selftest(connect(chip), 0) == ""


class PinSuite(BackendSuite):
    """For the back ends that reach the pin-level chips. `connect` gives a Bench."""

    @pytest.mark.parametrize("chip, writes", [
        ("lm98501", {12: 0x46, 0: 0xA5, 3: 0x01, 7: 0x80, 15: 0xFF}),
        ("lm98503", {12: 0x46, 1: 0x5A, 4: 0xFF, 11: 0x00, 14: 0x81}),
        ("lm98513", {5: 0x12, 0: 0xA5, 1: 0x80, 9: 0x01, 13: 0xFF}),
        ("lm9810", {0: 0x35, 1: 0x2A, 3: 0x01, 4: 0x20, 6: 0x3F}),
        ("lm9820", {0: 0x06, 2: 0x15, 5: 0x3F, 7: 0x01}),
        ("xrd98l23", {0: 0xA4, 1: 0x01, 4: 0xFC, 5: 0x80, 6: 0x0A, 7: 0xA0}),
    ])
    def test_writes_reach_the_chip_and_last(self, connect, chip, writes):
        board = connect(chip)
        reg(board, *[f"{address}={value}" for address, value in writes.items()])
        assert {address: board.chip_state().registers[address] for address in writes} == writes
        dump = {entry["address"]: entry["value"] for entry in reg(board)}
        assert dump == {address: board.chip_state().registers[address] for address in dump}
        assert writes.items() <= dump.items()

    @pytest.mark.parametrize("chip", FOUR_WIRE)
    def test_connecting_does_not_disturb_a_tuned_chip(self, connect, chip):
        board = connect(chip)
        reg(board, "0=77")
        before = board.chip_state()
        assert values(board, "0") == [77]
        assert board.chip_state()[:2] == before[:2]

    @pytest.mark.parametrize("chip", ["lm98501", "lm98513", "xrd98l23"])
    def test_reset_restores_the_defaults(self, connect, chip):
        board = connect(chip)
        reg(board, "0=0x44")
        assert values(board, "--reset") == list(DEFAULTS[chip].values())
        assert board.chip_state().registers[0] == 0
        assert values(board, "0") == [0]

    def test_the_shadow_keeps_a_field_and_outlasts_a_power_cut(self, connect):
        board = connect("lm9810")
        reg(board, "0x00=0x17")
        board.cycle_power()
        reg(board, "sampling=single")
        assert board.chip_state().registers[0] == 0x37
        assert board.chip_state().registers[7] == 0

    def test_the_mode_is_rewritten_after_a_power_down(self, connect):
        board = connect("xrd98l23")
        reg(board, "6=0x0a", "power_down=on")
        reg(board, "power_down=off")
        assert board.chip_state().registers[6] == 0x0A

    def test_a_chip_whose_output_we_switched_off_is_found_again(self, connect):
        board = connect("lm98501")
        reg(board, "1=9", "serial_output=off")
        assert [(e["value"], e["source"]) for e in reg(board, "1")] == [(9, "shadow")]
        reg(board, "serial_output=on")
        board.board["addresses"] = ""
        assert "No LM98501 answers" in board("reg", code=3).stderr

    def test_four_chips_share_a_bus(self, connect):
        board = connect("lm98513")
        board.board["addresses"] = "0123"
        for address in range(4):
            reg(board, "--address", address, f"1={10 + address}")
        assert [board.chip_state(address).registers[1] for address in range(4)] == [10, 11, 12, 13]
        assert [values(board, "--address", a, "1")[0] for a in range(4)] == [10, 11, 12, 13]
        reg(board, "--address", 2, "--reset")
        assert [board.chip_state(address).registers[1] for address in range(4)] == [10, 11, 0, 13]

    def test_an_empty_bus_address_is_named(self, connect):
        board = connect("lm98513")
        board.board["addresses"] = "02"
        assert "bus address 1" in board("reg", "--address", 1, "0=1", code=3).stderr
        assert board.chip_state(0).writes == board.chip_state(2).writes == 0

    @patterns
    def test_each_sample_is_its_own_pixel(self, connect, chip, writes, lines):
        board = connect(chip)
        if self.refuses_capture(board):
            return
        board.set_input("sequence")
        for n_lines, pixels in (4, 37), (1, 1):
            samples = capture(board, n_lines, pixels, writes).astype(int)
            expected = sequence(chip, channel_map(lines, n_lines, pixels), np.arange(pixels))
            if chip == "lm98513":  # It has no line pin, so only the order is known.
                samples = samples & 0x300 | (samples - samples[:, :1]) % 256
            assert samples.tolist() == expected.tolist()

    @pytest.mark.parametrize("chip, write", [
        ("lm9810", "0=1"), ("lm9820", "0=1"), ("xrd98l23", "6=2")])
    def test_a_long_line_loses_nothing(self, connect, chip, write):
        board = connect(chip)
        board.set_input("sequence")
        pixels = np.arange(16385)
        assert (capture(board, 2, 16385, [write]) == sequence(chip, pixels % 3, pixels)).all()

    @pytest.mark.parametrize("chip", FOUR_WIRE)
    def test_no_chip_is_a_device_error(self, connect, chip):
        board = connect(chip)
        board.board["addresses"] = ""
        assert f"No {chip.upper()} answers" in board("reg", code=3).stderr
        assert "No reply" in selftest(board, 3)

    @pytest.mark.parametrize("chip", WRITE_ONLY)
    def test_an_empty_socket_gives_no_samples(self, connect, chip):
        board = connect(chip)
        board.board["addresses"] = ""
        done = board("capture", "--lines", 1, "--pixels", 9, "-o", "lines.npy", code=3)
        assert f"No {chip.upper()} answers" in done.stderr
        assert not (board.cli.folder / "lines.npy").exists()

    @pytest.mark.parametrize("chip, mode, volts, top", [
        ("lm9820", "0=0x23", 0, 4095), ("xrd98l23", "6=0", 3, 255)])
    def test_an_overdriven_chip_is_no_empty_socket(self, connect, chip, mode, volts, top):
        board = connect(chip)
        board.set_input("dc", volts)
        reg(board, mode, "2=8")
        before = board.chip_state().registers
        assert (capture(board, 1, 9) == top).all()
        assert board.chip_state().registers == before

    def test_a_read_back_mismatch_is_a_device_error(self, connect):
        board = connect("lm98503")
        board.board["dead_bits"] = 0x10
        assert "written 0x1f and reads 0x0f" in board("reg", "0=0x1f", code=3).stderr
        assert "read_back" in selftest(board, 3)

    @pytest.mark.parametrize("chip", ["lm98501", "lm98513"])
    @pytest.mark.parametrize("shift, words", [(1, "1 bit late"), (-2, "2 bits early")])
    def test_the_selftest_finds_a_shifted_read_back(self, connect, chip, shift, words):
        board = connect(chip)
        board.board["reply_shift"] = shift
        assert words in selftest(board, 3)

    @pytest.mark.parametrize("chip, fault, pins, words", [
        ("xrd98l23", "stuck_low", "DB0", "Stuck low: DB0."),
        ("xrd98l23", "stuck_high", "DB4", "Stuck high: DB4."),
        ("xrd98l23", "bridged", "DB1;DB2", "same level: DB1, DB2."),
        ("xrd98l23", "stuck_low", "DB6", "stay low: DB6."),
        ("lm9820", "stuck_low", "D5", "Stuck low: D5."),
        ("lm9810", "stuck_high", "D3", "Stuck high: D3."),
        ("lm9810", "stuck_low", "D2", "D2"),
        ("lm98501", "stuck_low", "SO", "SO stays low"),
        ("lm98513", "stuck_high", "SCLK", "SDO stays high"),
    ])
    def test_the_selftest_names_a_bad_line(self, connect, chip, fault, pins, words):
        board = connect(chip)
        board.board[fault] = pins
        assert words in selftest(board, 3)

    @pytest.mark.parametrize("chip", CHIPS)
    def test_the_selftest_puts_the_registers_back(self, connect, chip):
        board = connect(chip)
        reg(board, "0=4", "1=12")
        before = board.chip_state().registers
        selftest(board, 0)
        assert board.chip_state().registers == before
