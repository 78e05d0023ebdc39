"""The dynamic figures, and a known tone's amplitude."""

import numpy as np
import pytest
from pytest import approx

from converter import Converter, analyse

FIGURES = ("snr", "sinad", "thd", "sfdr", "enob")


def tones(count, *lines):
    """Each line is (cycles a sample, amplitude)."""
    return sum(amplitude * np.sin(2 * np.pi * frequency * np.arange(count) + i)
               for i, (frequency, amplitude) in enumerate(lines))


def db(power_ratio):
    return 10 * np.log10(power_ratio)


@pytest.mark.parametrize("count", [4096, 10007, 65536, 3 * 65536 + 5])
def test_known_lines(count):
    f = 0.30137
    lsb = 2048 + tones(count, (f, 1024), (2 * f, 4), (5 * f, 3), (0.0417, 6))
    result = analyse("spectrum", Converter(12, noise=1).convert(lsb), bits=12, frequency=1e6)
    tone, harmonics, noise = 1024 ** 2 / 2, 12.5, 18 + 1 + 1 / 12
    slack = 15 / np.sqrt(count)
    assert result.snr.value == approx(db(tone / noise), abs=slack)
    assert result.sinad.value == approx(db(tone / (noise + harmonics)), abs=slack)
    assert result.thd.value == approx(db(harmonics / tone), abs=slack)
    assert result.sfdr.value == approx(db(tone / 18), abs=slack)
    assert result.snr.uncertainty < slack
    assert result.enob.value == approx((result.sinad.value - 1.76) / 6.02)
    assert result.tone_level.value == approx(-6.0206, abs=0.002)
    for name in ("snr", "sinad", "sfdr"):
        gain = getattr(result, name + "_full_scale").value - getattr(result, name).value
        assert gain == approx(6.0206, abs=0.002)
    assert result.enob_full_scale.value - result.enob.value == approx(1, abs=0.001)
    assert result.tone_frequency.value == approx(301370, abs=0.1)

    marks = result.curves["spectrum"].marks
    for name, hz, amplitude in (("H1", 301370, 1024), ("H2", 397260, 4), ("H5", 493150, 3)):
        assert marks[name][0] == approx(hz, abs=1e6 / min(count, 65536))
        assert marks[name][1] == approx(20 * np.log10(amplitude / 2048), abs=0.7)


@pytest.mark.parametrize("seed", range(6))
def test_sinad_matches_a_sine_fit(seed):
    part = Converter(8 + seed, seed, dnl=0.5, bow=seed, noise=0.1 * seed)
    frequency = part.rng.uniform(0.01, 0.49)
    codes = part.sine(65536, frequency, swing=0.8)
    angle = 2 * np.pi * frequency * np.arange(len(codes))
    basis = np.column_stack([np.cos(angle), np.sin(angle), np.ones(len(codes))])
    (a, b, _), (squares,), *_ = np.linalg.lstsq(basis, codes, rcond=None)
    for env in ({}, {"AFEBENCH_PORTABLE": "1"}):
        result = analyse("spectrum", codes, env, bits=part.bits)
        assert result.sinad.value == approx(db((a * a + b * b) / 2 * len(codes) / squares), abs=0.1)


def test_records_are_not_joined():
    part = Converter(14, noise=1)
    turns = part.rng.random((6, 1)) + 0.1137 * np.arange(5000)
    result = analyse("spectrum", part.wave("sine", turns.ravel(), swing=0.9), bits=14, record=5000)
    assert len(result.curves["spectrum"].x) == 2501
    assert result.snr.value == approx(db((0.9 * 8192) ** 2 / 2 / (1 + 1 / 12)), abs=0.2)


@pytest.mark.parametrize("env", [{}, {"AFEBENCH_PORTABLE": "1"}])
def test_noise_that_the_window_hides_is_seen(env):
    """In the last sixth, which fills no block, the variance is 55 for 1: a tenfold mean."""
    part = Converter(16)
    count = 65536 * 6 // 5
    sigma = np.where(np.arange(count) < 65536, 1, np.sqrt(55)) * 10
    codes = part.convert(32768 + tones(count, (0.4137, 32000)) + part.rng.normal(0, sigma))
    result = analyse("spectrum", codes, env, bits=16)
    assert result.problem == "unsteady" and "about 10 dB" in result.snr.note


def test_hum_under_the_lobe_of_dc_is_told_from_an_unfinished_cycle():
    for hum, cycles in ((0, 20.5), (0, 900.5), (3, 900.5)):
        lsb = 512 + tones(65536, (cycles / 65536, 450), (3.3 / 65536, hum))
        result = analyse("spectrum", Converter(noise=0.3).convert(lsb))
        assert result.problem == ("unsteady" if hum else "none")
        assert ("hum" in result.sinad.note) == (hum > 0)


def test_what_the_noise_hides_is_a_bound():
    result = analyse("spectrum", Converter(noise=2).sine(65536, swing=0.9))
    assert "this or lower" in result.thd.note and result.thd.value < -result.snr.value - 20
    assert "this or higher" in result.sfdr.note and result.sfdr.value > result.snr.value + 20


@pytest.mark.parametrize("bits", [8, 12, 16])
def test_a_tone_may_fill_the_range(bits):
    result = analyse("spectrum", Converter(bits).sine(65536, swing=1), bits=bits)
    assert result.problem == "none"
    assert result.enob.value == approx(bits, abs=0.03)


@pytest.mark.parametrize("problem, words, noise, stimulus", [
    ("clipped", "clipped", 0.5, lambda c: c.sine(8192, swing=1.004)),
    ("clipped", "clipped", 0.5, lambda c: c.sine(8192, swing=0.5, level=-0.26)),
    ("no-tone", "No tone", 2, lambda c: c.sine(8192, swing=0)),
    ("dead", "code 512", 0, lambda c: c.sine(8192, swing=0)),
    ("too-few", "512", 0.5, lambda c: c.sine(511, swing=0.9)),
    ("bad-tone", "near DC", 0.5, lambda c: c.sine(8192, 3.3 / 8192, swing=0.9)),
    ("bad-tone", "half the sample rate", 0.5, lambda c: c.sine(8192, 0.4997, swing=0.9)),
    ("bad-tone", "harmonic", 0.5, lambda c: c.sine(8192, 1 / 3 + 1e-4, swing=0.9)),
    ("locked", "every 8 samples", 0.5, lambda c: c.sine(8192, 1 / 8, swing=0.9)),
    ("locked", "every 64 samples", 0, lambda c: c.sine(8192, 5 / 64, swing=0.9)),
    ("unsteady", "not steady", 0.5, lambda c: np.append([512] * 500, c.sine(8192, swing=0.9))),
])
def test_inconclusive(problem, words, noise, stimulus):
    result = analyse("spectrum", stimulus(Converter(noise=noise)))
    assert result.problem == problem
    for name in FIGURES:
        assert getattr(result, name).verdict == "inconclusive"
        assert words in getattr(result, name).note
