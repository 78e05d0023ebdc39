"""The registers of the AD9826, WM8196 and AD9945 on an FTDI module."""

import pytest

from current_suite import RegisterSuite, dump, POWER_UP
from standin import module


class TestModule(RegisterSuite):
    @pytest.fixture
    def connect(self, cli):
        return lambda chip: module(cli, chip)


def test_a_two_way_pin_is_read_on_its_second_wire(cli):
    board = module(cli, "ad9826")
    del board.wires["ADBUS2"]
    assert "No AD9826 answers" in board("reg", code=3).stderr
    (cli.folder / "one.wiring").write_text("[wiring ftdi]\nSDATA=ADBUS1\n")
    assert dump(board, "--wiring", "one.wiring") == POWER_UP["ad9826"]


@pytest.mark.parametrize("chip", POWER_UP)
def test_a_capture_is_left_to_the_bridge(cli, chip):
    done = module(cli, chip)("capture", "--lines", 1, "--pixels", 8, "-o", "a.npy", code=3)
    assert "fpga" in done.stderr
