"""Any converter's parallel bus, with no chip file."""

import numpy as np
import pytest
from capture_files import noise, sine
from test_files_logic import sigrok

CODES = noise(400, level=128, rms=2)
QUIET = noise(3000, level=100, rms=0.4)
NAMES = [f"B{bit}" for bit in range(8)]


def levels(codes, *more):
    return np.column_stack([np.asarray(codes)[:, None] >> np.arange(8) & 1, *more])


def csv(rows, names=None, times=None, unit="Time [s]"):
    lines = [",".join(map(str, row)) for row in rows]
    if times is not None:
        lines = [f"{time:.9f},{line}" for time, line in zip(times, lines)]
    head = [",".join([unit] * (times is not None) + names)] if names else []
    return "\n".join(head + lines) + "\n"


def strobed(codes):
    """The bus is valid from before the strobe's rise until before its fall."""
    data = np.column_stack([codes ^ 0x55, codes, codes, codes, codes ^ 0x33, codes ^ 0x33]).ravel()
    return levels(data, np.tile([0, 0, 1, 1, 1, 0], len(codes)))


def changes(codes):
    at = np.flatnonzero(np.diff(codes, prepend=-1))
    return levels(codes[at]), at


def test_one_row_a_sample(files):
    files.expect(csv(levels(CODES)), CODES, bits=8, pins="data=#1..#8,CLK=none")
    files.expect(csv(levels(CODES)[:, ::-1]), CODES, bits=8, pins="data=#8..#1,CLK=none")
    files.expect(csv(levels(QUIET), NAMES), QUIET, bits=8, pins="CLK=none")
    files.expect(csv(levels(CODES), NAMES), CODES.reshape(4, -1), bits=8, pins="CLK=none",
                 pixels=100)
    uneven = np.cumsum(np.random.default_rng(1).uniform(1, 3, len(QUIET)))
    files.expect(csv(levels(QUIET), NAMES, uneven), QUIET, bits=8, pins="CLK=none")


def test_the_question_is_asked(files, cli):
    table = csv(strobed(CODES))
    files.refuse(table, "pins", "data=FIRST..LAST", bits=8)
    files.refuse(table, "bits", "--chip", "--bits", bits="")
    files.refuse(table, "pins", "8 probes", "9 pins", bits=9, pins="data=#1..#8,CLK=#9")
    refusal = cli.json("analyze", files.path(table, "a.csv"), "--test=noise", "--bits=8", code=2)
    assert "data=#1..#8,CLK=#9" in str(refusal)


@pytest.mark.parametrize("output", ["csv", "vcd", "srzip"])
def test_a_strobe_in_files_that_sigrok_wrote(files, output):
    rows = strobed(CODES)
    files.expect(sigrok(files, rows, output), CODES, bits=8, pins="data=0..7,CLK=8")
    rows[:, 8] ^= 1
    files.expect(sigrok(files, rows, output), CODES, bits=8, pins="data=0..7,CLK=8:falling")


def test_a_strobe_gives_the_rate(files, cli):
    wave = sine(4096, bits=8)
    table = csv(strobed(wave), NAMES + ["DONE"], np.arange(6 * len(wave)) * 50.0, "t (ns)")
    run = cli.json("analyze", files.path(table, "a.csv"), "--test=spectrum", "--bits=8",
                   "--pins=data=B0..B7,CLK=DONE")
    tone = next(m for m in run["measurements"] if m["name"] == "tone_frequency")
    assert tone["value"] == pytest.approx(0.01237 / 300e-9, rel=1e-3)


def test_an_enable_picks_the_clocks(files):
    valid = np.arange(len(CODES)) % 3 == 1
    table = csv(np.column_stack([strobed(CODES), np.repeat(valid, 6)]), NAMES + ["CLK", "OK"])
    files.expect(table, CODES[valid], bits=8, pins="EN=OK")
    files.expect(table, CODES[~valid], bits=8, pins="EN=OK:low")


def test_data_that_changes_with_the_strobe(files):
    table = csv(levels(np.repeat(CODES, 2), np.tile([1, 0], len(CODES))), NAMES + ["CLK"])
    files.expect(table, CODES[:-1], "other edge", bits=8)
    files.expect(table, CODES, bits=8, pins="CLK=CLK:falling")


def test_bits_in_the_wrong_order(files):
    files.refuse(csv(levels(noise(400, level=100, rms=2))), "pins", "reverse order", bits=8,
                 pins="data=#8..#1,CLK=none")


@pytest.mark.parametrize("codes", [QUIET, noise(3000, level=100, rms=6)], ids=["quiet", "noisy"])
def test_rows_only_at_changes(files, codes):
    rows, at = changes(codes)
    timed = csv(rows, NAMES, at * 1.00003e-7)
    for table in (timed, csv(rows, NAMES)):
        files.refuse(table, "pins", "repeated codes are lost", bits=8, pins="CLK=none")
    files.expect(timed, codes[:at[-1] + 1], bits=8, pins="CLK=10MHz")
    files.expect(timed, codes[at], bits=8, pins="CLK=none", layout="stream")
    files.refuse(csv(rows, NAMES), "pins", "no time in seconds", bits=8, pins="CLK=10MHz")
    files.refuse(timed, "pins", "stands still", bits=8, pins="CLK=1e15Hz")


@pytest.mark.parametrize("output", ["csv", "vcd", "srzip"])
def test_an_analyser_faster_than_the_converter(files, output):
    rows = levels(np.repeat(QUIET, 5))
    path = sigrok(files, rows, output)
    files.refuse(path, "pins", "CLK=10MHz", bits=8, pins="data=0..7,CLK=none")
    # Bit 0 is one sample late, which makes a false code at each carry.
    rows[1:, 0] = rows[:-1, 0]
    files.expect(sigrok(files, rows, output), QUIET, bits=8, pins="data=0..7,CLK=2MHz")


def test_probes_out_of_order(files):
    codes = noise(200, 2048, 3)
    for order in sorted(range(12), key=str), [0, 2, 1, *range(3, 12)]:
        cells = [[f"Q{bit}" for bit in order], *(codes[:, None] >> order & 1)]
        text = "".join(",".join(map(str, row)) + "\n" for row in cells)
        files.expect(text, codes, bits=12, pins="data=Q0..Q11,CLK=none")
