"""Finding an adapter, its faults, and the state that it is left in."""

import json
import signal
import subprocess
import time

import numpy as np
import pytest

from backend_suite import capture, reg, selftest, values
from standin import CHIPS, module, sequence, wires

LONG_CAPTURE = ["capture", "--lines", 400, "--pixels", 16384, "-o", "lines.npy"]


@pytest.fixture
def board(cli):
    return module(cli, "xrd98l23")


def devices(board):
    board.describe()
    return {entry["name"]: entry for entry in board.cli.json("devices", env=board.env)}


def fails(board, words, *args):
    done = board(*(args or ["reg"]), code=3)
    assert words in done.stderr
    assert done.stdout == "" and not (board.cli.folder / "lines.npy").exists()


def assert_safe(board):
    state = board.adapter_state()
    assert (state.outputs, state.driver_detached) == (0, 0)


def start_long_capture(board):
    """Returns the process once it is in the middle of a line."""
    reg(board)
    lines = board.chip_state().lines
    board.adapters[0]["write_us"] = 2000
    process = subprocess.Popen([board.cli.program, *board.arguments(*LONG_CAPTURE)],
                               cwd=board.cli.folder, env={**board.cli.env, **board.env})
    while board.chip_state().lines == lines:
        assert process.poll() is None
        time.sleep(0.005)
    return process


def test_devices_lists_adapters_by_serial_number(board):
    board.adapters = [{"type": "FT2232H", "serial": "B2"}, {"type": "FT232H", "serial": "A1"},
                      {"type": "FT232R", "serial": "C3"}, {"type": "FT232H"}]
    found = devices(board)
    assert list(found) == ["virtual", "ftdi:@1-13", "ftdi:A1", "ftdi:B2", "fpga:B2", "ftdi:C3"]
    assert found["ftdi:A1"]["type"] == "FT232H" and found["ftdi:A1"]["problem"] is None
    assert "unsuitable" in found["ftdi:C3"]["problem"]
    assert not (board.folder / "chip0").exists(), "listing touched the pins"


def test_devices_says_when_there_is_no_adapter(board):
    board.describe()
    assert board.cli("devices", env=board.env).stderr == ""
    board.adapters = []
    board.describe()
    assert "No FTDI adapter is plugged in" in board.cli("devices", env=board.env).stderr


def test_a_missing_bridge_is_called_a_bridge(board):
    board.adapters = []
    board.device = "fpga"
    fails(board, "No FPGA bridge is plugged in")


def test_twins_are_told_apart_by_place(board):
    board.adapters = [{"type": "FT232H", "serial": "A"}, {"type": "FT232H", "serial": "A"}]
    assert list(devices(board)) == ["virtual", "ftdi:@1-10", "ftdi:@1-11"]
    board.device = "ftdi:@1-11"
    reg(board)
    assert board.adapter_state(0).transfers == 0 < board.adapter_state(1).transfers


def test_an_adapter_is_never_guessed(board):
    board.adapters.append({"type": "FT2232H", "serial": "FT02"})
    fails(board, "ftdi:FT01 (FT232H), ftdi:FT02 (FT2232H)")
    board.device = "ftdi:FT0"
    fails(board, "No FTDI adapter is named “FT0”")


def test_a_serial_cable_beside_the_module_is_ignored(board):
    board.adapters.insert(0, {"type": "FT232R", "serial": "CABLE"})
    assert values(board, "1=7") == [7]


def test_each_adapter_has_its_own_shadow(board):
    reg(board, "1=7")
    board.adapters[0]["serial"] = "../other"
    assert values(board, "1", "1=9") == [0x40, 9]
    board.adapters[0]["serial"] = "FT01"
    assert values(board, "1") == [7]


def test_a_damaged_shadow_is_not_written_to_the_chip(board):
    reg(board, "1=7")
    shadow, = (board.cli.folder / "data/afebench/shadows").iterdir()
    shadow.write_text(shadow.read_text()[:40])
    fails(board, shadow.name)
    assert board.chip_state().registers[1] == 7
    assert values(board, "--reset", "1") == [0x40]


@pytest.mark.parametrize("adapters, words", [
    ([], "No FTDI adapter is plugged in"),
    ([{"type": "FT232R", "serial": "A"}], "FT232R is unsuitable"),
    ([{"type": "FT2232D", "serial": "A"}], "FT2232D is unsuitable"),
    ([{"type": "FT4232H", "serial": "A"}], "no ACBUS pins"),
    ([{"type": "FT232H", "serial": "A", "fault": "silent"}], "does not answer"),
    ([{"type": "FT232H", "serial": "A", "fault": "dead"}], "does not answer"),
])
def test_an_unusable_adapter_is_explained(board, adapters, words):
    board.adapters = adapters
    fails(board, words)


@pytest.mark.parametrize("device", ["ftdi", "ftdi:FT01"])
def test_no_permission_names_the_shipped_rule(board, source_dir, device):
    board.adapters[0]["forbidden"] = 1
    board.device = device
    rule, = (source_dir / "data/udev").iterdir()
    fails(board, rule.name)


@pytest.mark.parametrize("fault, words", [
    ("unplugged", "was disconnected"), ("silent", "does not answer"), ("dead", "does not answer"),
    ("lost-byte", "Short read"), ("extra-byte", "out of sync"),
])
def test_a_fault_in_mid_capture_gives_no_samples(board, fault, words):
    board.adapters[0].update(fault=fault, fault_after=50000)
    fails(board, words, *LONG_CAPTURE)
    if fault not in ("unplugged", "dead"):
        assert_safe(board)

    board.adapters[0]["fault"] = "none"
    board.set_input("sequence")
    board("reg", strict=False)
    assert capture(board, 1, 50)[0].tolist() == sequence("xrd98l23", 0, np.arange(50)).tolist()


@pytest.mark.parametrize("chip", ["lm9820", "xrd98l23"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_pins_safe(cli, chip, number):
    board = module(cli, chip)
    with start_long_capture(board) as process:
        process.send_signal(number)
    assert process.returncode == 4
    assert_safe(board)
    assert board.violations() == []


def test_the_next_command_recovers_from_a_kill(board):
    with start_long_capture(board) as process:
        process.kill()
    board.adapters[0]["write_us"] = 0
    board.set_input("sequence")
    assert capture(board, 1, 50)[0].tolist() == sequence("xrd98l23", 0, np.arange(50)).tolist()


def test_a_second_program_finds_the_adapter_busy(board):
    with start_long_capture(board) as process:
        try:
            fails(board, "is busy")
        finally:
            process.terminate()


@pytest.mark.parametrize("chip", CHIPS)
def test_the_pins_are_left_safe_after_an_error(cli, chip):
    board = module(cli, chip)
    board("reg", "0=1000", code=2)
    assert_safe(board)


def test_a_mistake_in_the_last_argument_writes_nothing(cli):
    board = module(cli, "lm98501")
    board("reg", "0=1", "1=256", code=2)
    board("reg", "0=1", "offset0=1", code=2)
    assert board.chip_state().writes == 0


@pytest.mark.parametrize("fault", [{"noisy": "SO"}, {"reply_shift": 1}, {"clock_stopped": 1}])
def test_connecting_refuses_bad_replies_without_writing(cli, fault):
    board = module(cli, "lm98501")
    board.board.update(fault)
    fails(board, "LM98501", "reg", "0=1")
    assert board.chip_state().writes == 0


def test_an_ft4232h_serves_a_four_wire_port(cli):
    board = module(cli, "lm98513")
    board.adapters[0]["type"] = "FT4232H"
    assert values(board, "0=3") == [3]


@pytest.mark.parametrize("adapter", [{"type": "FT2232H"}, {"set_pins_ns": 333}, {"short_reads": 0}])
def test_other_adapters_capture_alike(cli, adapter):
    board = module(cli, "lm9820")
    board.adapters[0].update(adapter)
    board.set_input("sequence")
    assert (capture(board, 1, 9000, ["0=4"]) == sequence("lm9820", 1, np.arange(9000))).all()


def test_a_sequence_that_nothing_restarts_is_played_to_its_end(cli, source_dir):
    text = (source_dir / "data/chips/lm9820.chip").read_text()
    (cli.folder / "own.chip").write_text(text.replace("restart=mode", ""))
    board = module(cli, "lm9820")
    board.chip = "./own.chip"
    assert capture(board, 7, 8).shape == (7, 8)
    assert board.chip_state().lines == 12  # It has sequences of two lines and of three.


def test_a_capture_carries_its_caveat(board):
    done = board("capture", "--lines", 1, "--pixels", 8, "-o", "lines.npy")
    assert "outside the datasheet" in done.stderr


def test_a_chip_that_is_powered_down_gives_no_samples(board):
    reg(board, "power_down=on")
    assert "powered down" in board(*LONG_CAPTURE, code=2).stderr


class TestWiring:
    def test_a_file_moves_pins_across_both_bytes(self, board):
        board.wires = wires("DB7 - DB5 DB0 ADCCLK CLAMP SYNCH DB3", "DB6 DB4 DB2 DB1")
        moved = "".join(f"{pin}={port}\n" for port, pin in board.wires.items() if "DB" in pin)
        text = f"[wiring fpga]\nDB0=P1A1\n[wiring ftdi]\n{moved}"
        (board.cli.folder / "my.wiring").write_text(text)
        board.set_input("sequence")
        pixels = np.arange(999)
        samples = capture(board, 2, 999, ["6=2"], "--wiring", "my.wiring")
        assert (samples == sequence("xrd98l23", pixels % 3, pixels)).all()

    def test_a_file_in_the_data_folder_is_found(self, cli):
        board = module(cli, "lm98501")
        board.wires = wires("- SI SO CE - - - SCLK")
        fails(board, "No LM98501 answers")
        folder = cli.folder / "data/afebench/wiring"
        folder.mkdir(parents=True)
        (folder / "lm98501.wiring").write_text("[wiring ftdi]\nsclk=adbus7\nRESET=none\n")
        assert values(board, "0=5") == [5]
        assert values(board, "--reset", "0") == [0]

    @pytest.mark.parametrize("chip, first, second", [
        ("xrd98l23", 2, 3), ("xrd98l23", 0, 4), ("lm9820", 3, 4)])
    def test_the_selftest_suspects_swapped_lines(self, cli, chip, first, second):
        board = module(cli, chip)
        one, other = f"ACBUS{first}", f"ACBUS{second}"
        board.wires[one], board.wires[other] = board.wires[other], board.wires[one]
        assert "swapped" in selftest(board, 4)

    def test_three_data_lines_are_enough_for_the_registers(self, board):
        (board.cli.folder / "w").write_text("[wiring ftdi]\nDB0=none\nDB1=none\n")
        assert values(board, "--wiring", "w", "1=3") == [3]
        fails(board, "DB0, DB1", *LONG_CAPTURE, "--wiring", "w")
        checks = json.loads(board("selftest", "--json", "--wiring", "w", code=4).stdout)["checks"]
        assert [check["verdict"] for check in checks].count("pass") == 1

    @pytest.mark.parametrize("text, words", [
        ("[wiring ftdi]\nDB9=ACBUS0", "no such pin"),
        ("[wiring ftdi]\nDB0=BDBUS0", "no pin “BDBUS0”"),
        ("[wiring ftdi]\nDB0=ACBUS1", "DB0 and DB1 are both wired to ACBUS1"),
        ("[wiring ftdi]\nSYNCH=none", "without these pins: SYNCH"),
        ("[wiring fdti]\nDB0=ADBUS0", "wiring fdti"),
        ("", "no section [wiring ftdi]"),
    ])
    def test_a_bad_file_is_refused_before_any_pin_moves(self, board, text, words):
        (board.cli.folder / "w").write_text(text)
        assert words in board("reg", "--wiring", "w", code=2).stderr
        assert not (board.folder / "chip0").exists()
