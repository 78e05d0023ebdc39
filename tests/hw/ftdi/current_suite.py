"""The AD9826, WM8196 and AD9945, on every back end that reaches their pins.

A subclass named Test… supplies the fixture `connect`, which gives a Bench.
"""

import pytest

from backend_suite import reg, selftest, values

POWER_UP = {
    "ad9826": {0: 0x0F8, 1: 0x0C0, **dict.fromkeys(range(2, 8), 0)},
    "wm8196": {1: 0x03, 2: 0x20, 3: 0x1F, 6: 0, 8: 0, 9: 0, 0x20: 0x80, 0x21: 0x80, 0x22: 0x80,
               0x28: 0, 0x29: 0, 0x2A: 0},
    "ad9945": {0: 0, 1: 0, 2: 128, 3: 0, 0xD: 0x838},
}
READABLE = ["ad9826", "wm8196"]


def dump(board, *args):
    return {entry["address"]: entry["value"] for entry in reg(board, *args)}


def held(board, addresses):
    words = board.chip_words()
    return {address: words[address] for address in addresses}


class RegisterSuite:
    @pytest.mark.parametrize("chip, writes", [
        ("ad9826", {0: 0x0C8, 1: 0x020, 2: 0x2A, 4: 0x01, 5: 0x1A5, 7: 0x100}),
        ("wm8196", {1: 0x23, 2: 0x24, 3: 0x2F, 0x20: 0xA5, 0x22: 0x01, 0x29: 0x80, 0x2A: 0xFF}),
        ("ad9945", {0: 0x008, 1: 0x41, 2: 0x01, 3: 0x2A5}),
    ])
    def test_writes_reach_the_chip_and_last(self, connect, chip, writes):
        board = connect(chip)
        assert dump(board) == POWER_UP[chip]
        reg(board, *[f"{address}={value}" for address, value in writes.items()])
        wanted = {**POWER_UP[chip], **writes}
        assert held(board, wanted) == wanted == dump(board)
        assert dump(board, "--reset") == POWER_UP[chip] == held(board, wanted)

    @pytest.mark.parametrize("chip", READABLE)
    def test_connecting_only_reads(self, connect, chip):
        board = connect(chip)
        reg(board, "green_gain=2V/V")
        writes = board.chip_state().writes
        entry, = reg(board, "green_gain")
        assert (entry["value"], entry["source"]) == ({"ad9826": 38, "wm8196": 179}[chip], "chip")
        assert board.chip_state().writes == writes == 1

    def test_an_action_is_written_only_when_named(self, connect):
        board = connect("wm8196")
        # The reset lies between these registers and the later ones, and would undo them.
        reg(board, "--reset", "1=0x23", "all_gains=1V/V")
        assert held(board, [1, 0x28, 0x29, 0x2A]) == {1: 0x23, 0x28: 75, 0x29: 75, 0x2A: 75}
        assert values(board, "reset=0", "1", "0x29")[1:] == [0x03, 0]
        assert "is an action" in board("reg", "reset", code=2).stderr

    def test_the_start_up_word_follows_a_reset(self, connect):
        board = connect("ad9945")
        reg(board, "gain=20dB", "reset=on")
        assert held(board, POWER_UP["ad9945"]) == POWER_UP["ad9945"]

    @pytest.mark.parametrize("chip", READABLE)
    def test_the_selftest_tells_a_chip_from_none(self, connect, chip):
        board = connect(chip)
        assert selftest(board, 0) == ""
        board.board["addresses"] = ""
        assert f"No {chip.upper()} answers" in board("reg", code=3).stderr
