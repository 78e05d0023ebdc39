"""The stand-in's checks can fail: each mistake in a chip file is caught at the pins."""

import numpy as np
import pytest

from backend_suite import capture
from standin import module, sequence


def with_mistake(cli, source_dir, chip, right, wrong):
    text = (source_dir / f"data/chips/{chip}.chip").read_text()
    assert right in text
    (cli.folder / f"{chip}.chip").write_text(text.replace(right, wrong))
    board = module(cli, chip)
    board.chip = f"./{chip}.chip"
    return board


@pytest.mark.parametrize("chip, right, wrong, rule", [
    ("lm98501", "min_clocks=15", "min_clocks=13", "tDCE"),
    ("lm98501", "select_high_clocks=2", "select_high_clocks=0", "tCEW"),
    ("lm98513", "read:1;chip:2;address:4", "read:1;address:4;chip:2", None),
    ("lm9820", "NewLine=11111100", "NewLine=11000000", "tSCNL"),
    ("lm9820", "trailing_clocks=3", "trailing_clocks=2", None),
    ("lm9820", "SampCLK=00001111\nNewLine=11111100", "SampCLK=10001111\nNewLine=1", "tSampSU"),
    ("xrd98l23", "ADCCLK=10", "ADCCLK=01", "tsa"),
    ("xrd98l23", "select_idle=high", "select_idle=high\nmin_clocks=16", None),
])
def test_a_wrong_frame_or_line_is_caught(cli, source_dir, chip, right, wrong, rule):
    board = with_mistake(cli, source_dir, chip, right, wrong)
    for command in ["reg", "1=20"], ["capture", "--lines", 1, "--pixels", 4, "-o", "lines.npy"]:
        cli(*board.arguments(*command), code=None, env=board.env)
    if rule:
        assert any(rule in line for line in board.violations())
    else:
        assert board.chip_state().writes == 0 or board.chip_state().registers[1] != 20


@pytest.mark.parametrize("chip, right, wrong", [
    ("lm9820", "latency=8", "latency=7"),
    ("lm9820", "sample0=5 5:0 11:6;9 5:0 5:0", "sample0=9 5:0 11:6;13 5:0 5:0"),
    ("xrd98l23", "sample0=1 ", "sample0=0 "),
])
def test_a_wrong_sample_point_gives_wrong_codes(cli, source_dir, chip, right, wrong):
    board = with_mistake(cli, source_dir, chip, right, wrong)
    board.set_input("sequence")
    assert (capture(board, 1, 40)[0] != sequence(chip, 0, np.arange(40))).mean() > 0.9
