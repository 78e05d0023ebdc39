"""Lag, from steps whose source may be slow or ring."""

import numpy as np
import pytest
from pytest import approx

from converter import Converter, analyse

PERIOD = 61.8034


def square(edge=lambda t: 0 * t, period=PERIOD, count=30000):
    """From -1 to 1. `edge` gives the share of a step that is left, so many samples after it."""
    halves = 2 * np.arange(count) / period + 0.1
    return np.where(halves % 2 < 1, 1, -1) * (1 - 2 * edge(halves % 1 * period / 2))


def measure(wave, share=0, falling=None, swing=0.8, bits=12, noise=0.7, **options):
    held = wave.astype(float)
    for n in range(1, len(held)):
        step = held[n - 1] - held[n]
        held[n] += step * (share if step < 0 or falling is None else falling)
    codes = Converter(bits, noise=noise).convert(2 ** (bits - 1) * (1 + swing * held))
    return analyse("lag", codes, bits=bits, **options).lag


@pytest.mark.parametrize("percent", [0, 0.5, 2, 5, 20])
@pytest.mark.parametrize("wave", [
    square(), square(period=24), square(period=5000),
    square(lambda t: np.clip(1 - t / 0.4, 0, 1)),
    square(lambda t: np.exp(-8 * t) * np.cos(7 * t)),
], ids=["sharp", "short", "few", "sloped", "ringing"])
def test_a_fast_edge_gives_the_lag(wave, percent):
    lag = measure(wave, percent / 100)
    assert lag.value == approx(percent, abs=0.1 + percent / 50)
    assert lag.holds(percent) and lag.uncertainty < 0.3 + percent / 5


@pytest.mark.parametrize("percent", [0, 5])
def test_a_quiet_converter_of_eight_bits(percent):
    lag = measure(square(), percent / 100, bits=8, noise=0)
    assert lag.holds(percent) and lag.uncertainty < 0.9


def test_the_worse_direction_counts():
    assert measure(square(), 0, falling=0.06).value == approx(6, abs=0.1)


@pytest.mark.parametrize("wave", [
    *(square(lambda t, tau=tau: np.exp(-t / tau)) for tau in (0.25, 0.33, 0.5, 1, 2)),
    square(lambda t: np.clip(1 - t / 1.6, 0, 1)),
    np.convolve(square(period=40), [0.06, 0.88, 0.06], "valid"),
], ids=["pole-0.25", "pole-0.33", "pole-0.5", "pole-1", "pole-2", "slewing", "blurred"])
def test_a_slow_source_is_not_taken_for_lag(wave):
    lag = measure(wave)
    assert lag.value > 1 and lag.holds(0) and "has not settled" in lag.note


def test_an_overshoot_that_hides_lag_is_in_the_uncertainty():
    lag = measure(square(lambda t: -0.05 * (t < 1), period=40), 0.02)
    assert lag.value < 0 and lag.value + lag.uncertainty > 1 and "overshoots" in lag.note


def test_a_droop_is_in_the_uncertainty():
    lag = measure(square(lambda t: -t / 1000))
    assert lag.value > 1 and lag.holds(0)


def test_records_are_not_joined():
    levels = np.repeat([-1, 1] * 10, 100)
    assert measure(levels).value == approx(0, abs=0.1)
    assert measure(levels, record=100).verdict == "inconclusive"


@pytest.mark.parametrize("wave, swing", [
    (square(), 1.1), (square(), 0.03), (square(period=6), 0.8), (np.zeros(1), 0),
    *((np.sin(2 * np.pi * np.arange(9000) / period), 0.8) for period in (7.3, 5000)),
], ids=["clipped", "small", "fast", "one-sample", "fast-sine", "slow-sine"])
def test_no_step_no_figure(wave, swing):
    lag = measure(wave, 0.05, swing=swing)
    assert lag.verdict == "inconclusive" and "no step" in lag.note
