"""Where a dark record's noise comes from, and dark records that mislead."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.signal import periodogram

from converter import Converter, analyse

BITS = 12
LEVEL = 900.3


def dark(shape, noise=2.0, pattern=0.0, signal=0.0, seed=0):
    part = Converter(BITS, seed, noise=noise)
    fixed = pattern * part.rng.standard_normal(np.atleast_1d(shape)[-1])
    return part.convert(np.full(shape, LEVEL) + fixed + signal)


def measure(codes):
    return analyse("noise", codes, bits=BITS, pixels=codes.shape[1] if codes.ndim == 2 else 0)


def tone(shape, rms, cycles_per_sample):
    turns = cycles_per_sample * np.arange(np.prod(shape)).reshape(shape)
    return rms * np.sqrt(2) * np.sin(2 * np.pi * turns + 1)


def temporal(codes):
    return np.sqrt(codes.var(axis=0, ddof=1).mean())


def stated_floor_error(result, noise):
    stated = -int(re.search(r"the floor is −(\d+) dB", result.noise_rms.note)[1])
    return abs(stated - 10 * np.log10((noise ** 2 + 1 / 12) / 4 ** BITS))


@pytest.mark.parametrize("shape, frequency", [
    (30000, 0.00011), (30000, 0.0123), (700000, 0.00002), (700000, 0.31),
    ((100, 700), 0.00013), ((100, 700), 0.00347), ((100, 700), 0.2345), ((40, 100), 0.1234),
])
def test_a_tone_is_named(shape, frequency):
    result = measure(dark(shape, 1, 4 * (np.ndim(shape) > 0), tone(shape, 2.5, frequency)))
    assert result.problem == "none"
    assert result.spur_rms.value == approx(2.5, rel=0.04)
    assert result.spur_frequency.value == approx(frequency, rel=0.01)
    assert "a tone of 2.5 LSB" in result.noise_rms.note and stated_floor_error(result, 1) < 1
    marks = [mark for curve in result.curves.values() for mark in curve.marks.values()]
    assert marks == [approx((frequency, 20 * np.log10(2.5 / 2 ** BITS)), rel=0.01)]


@pytest.mark.parametrize("noise", [0.15, 1])
def test_a_tone_at_half_the_rate_counts_in_full(noise):
    codes = dark(20000, noise, signal=3 * (-1.0) ** np.arange(20000))
    result = measure(codes)
    assert result.problem == "none" and result.noise_rms.value == approx(codes.std(ddof=1))
    assert result.spur_frequency.value == approx(0.5)
    assert result.spur_rms.value == approx(3, rel=0.03)


def test_the_spectrum_matches_scipy():
    codes = dark((400, 512), pattern=9)
    curve = measure(codes).curves["dark_spectrum"]
    frequency, power = periodogram(codes - codes.mean(axis=0), window="hann", scaling="spectrum")
    assert curve.x == approx(frequency[1:])
    assert curve.y == approx(10 * np.log10(power.sum(axis=0)[1:] / 399 / 4 ** BITS), abs=0.01)


@pytest.mark.parametrize("rms", [0.2, 1, 12])
def test_banding_is_row_noise(rms):
    rows = rms * np.random.default_rng(1).standard_normal((300, 1))
    result = measure(dark((300, 600), 0.8, 5, rows))
    assert result.problem == "none" and not hasattr(result, "spur_rms")
    assert result.row_noise_rms.value == approx(rows.std(ddof=1), rel=0.03)
    assert result.pixel_noise_rms.value == approx(np.sqrt(0.64 + 1 / 12), rel=0.01)
    assert np.hypot(result.row_noise_rms.value, result.pixel_noise_rms.value) == approx(
        result.noise_rms.value)
    assert rms < 1 or ("banding" in result.noise_rms.note and stated_floor_error(result, 0.8) < 1)


def test_drift_is_not_a_tone():
    result = measure(dark((200, 300), 1, signal=np.linspace(0, 12, 200)[:, None]))
    assert "drift of 3.5 LSB" in result.noise_rms.note and not hasattr(result, "spur_rms")


@pytest.mark.parametrize("noise", [0.2, 0.4, 3])
@pytest.mark.parametrize("shape, pattern", [
    (600, 0), (100000, 0), ((6, 1500), 0), ((200, 40), 3), ((50, 800), 0.3), ((50, 800), 25),
])
def test_a_good_record_has_no_problem_and_no_tone(shape, pattern, noise):
    result = measure(dark(shape, noise, pattern, seed=3))
    assert result.problem == "none" and not result.warnings
    assert not hasattr(result, "spur_rms") and "includes" not in result.noise_rms.note


def test_sparkle_and_a_dead_pixel_are_the_part_s_own():
    codes = dark((64, 2000), 1, 5)
    codes[:, 77] = 0
    codes[np.random.default_rng(2).random(codes.shape) < 3e-4] += 256
    result = measure(codes)
    assert result.problem == "none" and result.noise_rms.value == approx(temporal(codes))


def relined(stream, pixels=600):
    return stream[:len(stream) // pixels * pixels].reshape(-1, pixels)


def replaced(codes, where, values):
    codes = codes.copy()
    codes[where] = values
    return codes


SPOILED_LINES = {
    "each line twice": ("repeated", lambda c: np.repeat(c, 2, axis=0)),
    "a ring of three lines": ("repeated", lambda c: c[np.arange(len(c)) % 3]),
    "stale line ends": ("repeated", lambda c: replaced(c, np.s_[:, 400:], c[0, 400:])),
    "padded lines": ("never change", lambda c: replaced(c, np.s_[:, 500:], 901)),
    "a lost sample": ("line 20", lambda c: relined(np.delete(c, 20 * 600))),
    "an extra sample": ("line 31", lambda c: relined(np.insert(c, 31 * 600, 900))),
    "one line out of step": ("pattern moves", lambda c: replaced(c, 9, np.roll(c[9], 1))),
    "pairs swapped in some lines": ("pattern moves", lambda c: replaced(
        c, np.s_[5::7], c[5::7, np.arange(600) ^ 1])),
    "every other line mirrored": ("every 2 lines", lambda c: replaced(
        c, np.s_[::2], c[::2, ::-1])),
    "half the true line length": ("every 2 lines", lambda c: c.reshape(-1, 300)),
    "a gap filled with zeros": ("12 samples jump to code 0", lambda c: replaced(
        c, np.s_[30, 100:112], 0)),
    "a floor": ("code 899, short of the bottom", lambda c: np.maximum(c, 899)),
}


@pytest.mark.parametrize("kind", SPOILED_LINES)
def test_spoiled_lines_give_the_cause(kind):
    words, spoil = SPOILED_LINES[kind]
    result = measure(spoil(dark((48, 600), 2, 5)))
    for figure in (result.noise_rms, result.noise_floor, result.pixel_noise_rms):
        assert figure.verdict == "inconclusive" and words in figure.note


SPOILED_RECORDS = {
    "a block again and again": ("repeated", lambda c: np.tile(c[:777], 40)),
    "each sample twice": ("repeat the one before", lambda c: np.repeat(c, 2)),
    "a ceiling at the level": ("code 900, short of the top", lambda c: np.minimum(c, 900)),
    "a ceiling in the tail": ("code 902, short of the top", lambda c: np.minimum(c, 902)),
    "a ceiling far below": ("code 895, short of the top", lambda c: np.minimum(c, 895)),
}


@pytest.mark.parametrize("kind", SPOILED_RECORDS)
def test_a_spoiled_record_gives_the_cause(kind):
    words, spoil = SPOILED_RECORDS[kind]
    figure = measure(spoil(dark(40000))).noise_rms
    assert figure.verdict == "inconclusive" and words in figure.note


@pytest.mark.parametrize("shape, noise, cut", [
    ((400, 128), 0.8, 1), ((64, 1000), 0.6, -1), ((64, 1000), 0.6, 2), ((30, 500), 0.7, 0),
])
def test_a_floor_under_a_pattern_that_is_wider_than_the_noise(shape, noise, cut):
    codes = dark(shape, noise, 3 * noise)
    assert measure(codes).problem == "none"
    assert measure(np.maximum(codes, 900 + cut)).noise_rms.verdict == "inconclusive"


def test_quiet_pixels_at_the_lowest_code_are_no_floor():
    codes = dark((64, 1000), 0.1, signal=np.repeat([0.2, 5.7], 500))
    assert (codes[:, :500] == codes.min()).mean() > 0.99
    assert measure(codes).problem == "none"


def test_a_ceiling_beside_a_narrow_code():
    transitions = np.arange(1.0, 2 ** BITS)
    transitions[901] += 0.85
    codes = np.searchsorted(transitions, np.random.default_rng(0).normal(LEVEL, 2.6, 200000))
    assert measure(codes).problem == "none"
    assert "code 903, short of the top" in measure(np.minimum(codes, 903)).noise_rms.note


def test_lost_samples_move_a_pattern_that_is_weaker_than_the_noise():
    codes = dark((16, 3000), 12, 6)
    assert measure(codes).problem == "none"
    spoiled = relined(np.delete(codes, [11000, 24500, 35000]), 3000)
    assert temporal(spoiled) > 1.05 * temporal(codes)
    assert "pattern moves" in measure(spoiled).noise_rms.note


def test_faults_that_change_no_figure_leave_it_conclusive():
    flat, patterned = dark((48, 600)), dark((48, 600), pattern=5)
    for codes in (relined(np.delete(flat, 9000)), np.delete(patterned, 7, axis=0),
                  patterned[:, np.arange(600) ^ 1]):
        result = measure(codes)
        assert result.problem == "none"
        assert result.noise_rms.value == approx(np.sqrt(4 + 1 / 12), rel=0.02)


@pytest.mark.parametrize("start", [[0], [4095] * 5, [77, 3100, 8, 1500], [1400, 1100, 980, 930]])
def test_a_wild_start_is_left_out(start):
    codes = dark(5000)
    result = measure(np.concatenate([start, codes]))
    assert result.problem == "none" and "wild" in result.warnings[0]
    assert result.noise_rms.value == approx(codes.std(ddof=1))
    assert result.samples.value == len(start) + len(codes)

    lines = dark((30, 400), pattern=5)
    result = measure(replaced(lines, np.s_[0, :len(start)], start))
    assert result.problem == "none" and "first line" in result.warnings[0]
    assert result.noise_rms.value == approx(temporal(lines[1:]))
