"""Noise of a record, of lines, and within a code."""

import numpy as np
import pytest
from pytest import approx

from accuracy import stepped_noise
from converter import Converter, analyse, arduino_codes, capture


@pytest.mark.parametrize("seed", range(8))
def test_a_record_matches_numpy(seed):
    rng = np.random.default_rng(seed)
    bits = rng.integers(6, 17)
    codes = Converter(bits, seed, noise=2 ** bits / 50).convert(
        np.full(rng.integers(20, 50000), 2 ** bits * 0.4))
    result = analyse("noise", codes, bits=bits, chunk=rng.integers(1, 5000))
    assert result.problem == "none" and result.noise_rms.verdict == "none"
    assert result.samples.value == len(codes)
    assert result.mean.value == approx(codes.mean())
    assert result.noise_rms.value == approx(codes.std(ddof=1))
    assert result.noise_floor.value == approx(20 * np.log10(codes.std(ddof=1) / 2 ** bits))
    assert (result.min.value, result.min_position.value) == (codes.min(), codes.argmin())
    assert (result.max.value, result.max_position.value) == (codes.max(), codes.argmax())
    curve = result.curves["noise_histogram"]
    assert list(curve.y) == list(np.bincount(codes, minlength=2 ** bits)[curve.x.astype(int)])
    assert curve.y.sum() == len(codes)


@pytest.mark.parametrize("chunk", [1, 77, 300, 100000])
def test_lines_match_numpy_and_a_partial_line_is_left_out(chunk):
    part = Converter(16, noise=30)
    lines = part.convert(np.tile(part.rng.normal(60000, 100, 300), (21, 1)))
    result = analyse("noise", lines.ravel()[:-5], bits=16, pixels=300, chunk=chunk)
    temporal = lines[:20].var(axis=0, ddof=1).mean()
    means = lines[:20].mean(axis=0)
    assert result.noise_rms.value == approx(np.sqrt(temporal))
    assert result.fixed_pattern_rms.value == approx(np.sqrt(means.var(ddof=1) - temporal / 20))
    assert result.curves["fixed_pattern"].y == approx(means)


def test_one_line_is_a_record():
    codes = Converter(noise=2).convert(np.full(100, 50))
    for pixels in (100, 2 ** 31 - 1):
        result = analyse("noise", codes, pixels=pixels)
        assert result.noise_rms.value == approx(codes.std(ddof=1))
        assert not hasattr(result, "fixed_pattern_rms")


def test_a_ready_made_histogram_has_no_positions():
    codes = Converter(noise=2).convert(np.full(1000, 50))
    result = analyse("noise", codes, as_counts=1)
    assert result.noise_rms.value == approx(codes.std(ddof=1))
    assert result.mean.value == approx(codes.mean())
    assert np.isnan(result.min_position.value)


def test_drift_widens_the_uncertainty():
    part = Converter(noise=1)
    steady = analyse("noise", part.convert(np.full(65536, 500)))
    wandering = analyse("noise", part.convert(500 + np.repeat(part.rng.normal(0, 1, 16), 4096)))
    assert wandering.mean.uncertainty > 20 * steady.mean.uncertainty
    assert wandering.noise_rms.uncertainty > 5 * steady.noise_rms.uncertainty
    assert "drift of 1 LSB" in wandering.noise_rms.note and not steady.noise_rms.note


@pytest.mark.parametrize("problem, words, codes, pixels", [
    ("too-few", "at least 16", [], 0),
    ("too-few", "at least 16", [5], 0),
    ("dead", "code 0", [0] * 1000, 0),
    ("dead", "code 341", [341] * 1000, 100),
    ("dead", "line is the same", list(range(100, 200)) * 10, 100),
    ("dead", "code 100, and none", [7] + [100] * 5000, 0),
    ("dead", "code 96, and none", Converter(noise=6).convert(np.full(5000, 112)) & ~31, 0),
    ("dead", "frozen at code 9", [*Converter(noise=1).convert(np.full(500, 9)), *[9] * 5000], 0),
    ("clipped", "clipped", Converter(noise=1).convert(np.full(1000, 2)), 0),
    ("clipped", "clipped", Converter(noise=1).convert(np.full(1000, 1024)), 100),
])
def test_what_only_looks_quiet_is_inconclusive(problem, words, codes, pixels):
    result = analyse("noise", codes, pixels=pixels)
    assert result.problem == problem
    for figure in (result.noise_rms, result.noise_floor):
        assert figure.verdict == "inconclusive" and words in figure.note


def test_a_quiet_part_is_not_taken_for_a_frozen_one():
    for noise in (0.15, 0.2, 0.35):
        codes = Converter(noise=noise).convert(np.full(20000, 100.5))
        assert analyse("noise", codes).problem == "none"


@pytest.mark.parametrize("noise", [0.15, 0.3, 0.6])
def test_stepped_levels_average_the_variance(noise):
    levels = 100 + np.arange(80) * 0.1
    codes = Converter(noise=noise).convert(np.repeat(levels, 2000))
    result = analyse("subcode", codes, record=2000)
    variances = codes.reshape(80, -1).var(axis=1, ddof=1)
    assert result.noise_rms.value == approx(np.sqrt(variances.mean()))
    assert result.noise_analog.value == approx(noise, rel=0.05)


@pytest.mark.parametrize("noise", [0.15, 0.4, 1])
def test_dnl_that_adds_up_needs_a_wide_span(noise):
    result = stepped_noise(Converter(dnl=0.5, noise=noise, walks=True), span=500)
    assert result.noise_analog.value == approx(noise, rel=0.05)
    assert result.noise_analog.holds(noise)


def test_coarse_unknown_steps():
    codes = Converter(noise=0.2).convert(np.repeat(100 + 4.87 * np.arange(32), 32768))
    assert analyse("subcode", codes, record=32768).noise_analog.value == approx(0.2, rel=0.05)


def test_hum_counts_by_its_rms():
    levels = np.repeat(100 + 0.3 * np.arange(64), 2048)
    codes = Converter(noise=0.3).convert(levels + 2 * np.sin(0.1 * np.arange(len(levels))))
    result = analyse("subcode", codes, record=2048, settings=",".join(map(str, range(64))))
    assert result.noise_analog.value == approx(np.sqrt(2.09), rel=0.03)


def test_one_level_cannot_show_noise_within_a_code():
    result = analyse("subcode", Converter(noise=0.15).convert(np.full(9000, 100.0)), record=9000)
    assert result.noise_analog.verdict == "inconclusive" and np.isnan(result.noise_analog.value)
    assert result.noise_rms.value == approx(0.5, abs=0.01)


@pytest.mark.parametrize("code, problem", [(0, "clipped"), (1023, "clipped"), (341, "dead")])
def test_stepping_does_not_pass_a_dead_bus(code, problem):
    result = analyse("subcode", [code] * 6400, record=100)
    assert result.problem == problem
    assert result.noise_floor.verdict == result.noise_analog.verdict == "inconclusive"


def test_measured_record():
    result = analyse("noise", arduino_codes("arduino_dc_noise.csv"))
    assert result.mean.value == approx(556.835, abs=5e-4)
    assert result.noise_rms.value == approx(0.588, abs=5e-4)


def test_measured_dark_frame():
    codes = np.fromfile(capture("lm983x_fine-dark.raw"), ">u2")[2 * 2540:]
    result = analyse("noise", codes, bits=16, pixels=2540)
    assert result.problem == "none"
    assert result.mean.value == approx(769.85, abs=5e-3)
    assert result.noise_rms.value == approx(38.57, abs=5e-3)
    assert result.fixed_pattern_rms.value == approx(113.0, abs=5e-2)
