"""The back-end suite on the virtual board and on an FTDI module."""

import re

import pytest

from backend_suite import BackendSuite, PinSuite, selftest, values
from standin import CHIPS, WRITE_ONLY, module


class VirtualBoard:
    def __init__(self, cli, chip):
        self.cli = cli
        self.chip = chip
        self.device = "virtual:input=grounded"

    def __call__(self, command, *args, code=0, strict=True):
        return self.cli(command, "--chip", self.chip, "--device", self.device, *args, code=code)


class TestVirtual(BackendSuite):
    @pytest.fixture
    def connect(self, cli):
        return lambda chip: VirtualBoard(cli, chip)

    @pytest.mark.parametrize("chip", CHIPS)
    def test_the_selftest_finds_a_stuck_bit(self, connect, chip):
        board = connect(chip)
        board.device = "virtual:fault=stuck-bit"
        assert "Stuck" in selftest(board, 3)

    def test_a_chip_may_power_up_with_all_zeros(self, cli, source_dir):
        text = (source_dir / "data/chips/lm98513.chip").read_text()
        (cli.folder / "zeros.chip").write_text(re.sub(r"(?m)^reset=(0x\w+|\d+)$", "reset=0", text))
        assert set(values(VirtualBoard(cli, "./zeros.chip"))) == {0}


class TestModule(PinSuite):
    captures = WRITE_ONLY

    @pytest.fixture
    def connect(self, cli):
        return lambda chip: module(cli, chip)
