"""A run through the Verilated bridge finds the noise and the DNL that the chip's model has."""

import json
import math

import pytest

from icebreaker import Icebreaker
from standin import generator

NOISE_LSB = 0.7
# Code 300 is this much too wide, and so code 301 as much too narrow.
DNL_LSB = 0.6

PLAN = """
[plan]
format = 1
retries = 0

[test linearity]
samples = 524288

[test noise]
samples = 65536
"""


def test_noise_and_dnl_of_an_lm98513(cli):
    board = Icebreaker(cli, "lm98513")
    board.board.update(noise_lsb=NOISE_LSB, dnl=f"300:{DNL_LSB}")
    (cli.folder / "short.plan").write_text(PLAN)
    with generator(board) as name:
        run = json.loads(board("run", "--serial", "A1", "--plan", "short.plan", "--json",
                               "--generator", name).stdout)
    assert (run["verdict"], run["simulated"], run["clock_hz"]) == ("pass", False, 25.125e6)

    for channel in "even", "odd":
        found = {item["name"]: item["value"] for item in run["measurements"]
                 if item["channel"] == channel}
        assert found["noise_analog"] == pytest.approx(NOISE_LSB, rel=0.03)
        assert found["noise_rms"] == pytest.approx(math.sqrt(NOISE_LSB**2 + 1 / 12), rel=0.03)
        # The two codes get about 570 and 140 samples: this is three times their counting error.
        assert found["dnl_max"] == pytest.approx(DNL_LSB, abs=0.2)
        assert found["dnl_min"] == pytest.approx(-DNL_LSB, abs=0.1)
        assert found["missing_codes"] == 0
