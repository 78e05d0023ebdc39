"""The suite that every back end must pass, through the Verilated bridge."""

import pytest

from icebreaker import Icebreaker
from backend_suite import PinSuite


class TestBridge(PinSuite):
    @pytest.fixture
    def connect(self, cli):
        return lambda chip: Icebreaker(cli, chip)
