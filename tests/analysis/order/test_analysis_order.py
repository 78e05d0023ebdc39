"""Reversed codes, sparkle and hysteresis, under stimuli as a real bench gives them."""

import numpy as np
import pytest
from pytest import approx

from converter import GOLDEN, Converter, analyse

COUNT = 1 << 19
SPARKLE = 4e-4


def record(bits=10, count=COUNT, frequency=0.0155317, shape="sine", noise=0.5, swing=1.06, seed=0,
           distortion=0, hum=0, drift=0, jitter=0, wobble=0, delay=0, burst=0, shift=0, dropped=0,
           bow=2, wide=0, hysteresis=0, remembers=False, reversed_codes=0, fold=0, sparkle=0):
    part = Converter(bits, seed, dnl=0.5, bow=bow, noise=noise)
    part.transitions[part.codes // 2:] += wide
    rng, n = part.rng, np.arange(count)
    turns = frequency * (n + jitter * rng.standard_normal(count)) + wobble * np.sin(2e-5 * n)
    bursts = n // (burst or count)
    if frequency * count > 1:
        turns += rng.random(bursts[-1] + 1)[bursts]
    angle = 2 * np.pi * turns
    if shape == "sine":
        unit = np.sin(angle - 2 * np.pi * frequency * delay)
        for order in range(2, 7) if distortion else ():
            unit += distortion / 2 ** (order - 2) * np.sin(order * angle + rng.uniform(0, 7))
    else:
        unit = 2 * (turns % 1) - 1 if shape == "saw" else 1 - 4 * np.abs(turns % 1 - 0.5)
        unit += 2 * distortion * unit ** 2
    lsb = part.codes / 2 * (1 + swing * unit * (1 + drift * n / count) + shift * (-1) ** bursts)
    lsb -= hysteresis / 2 * np.sign(np.diff(lsb, prepend=0) if remembers else np.cos(angle))
    order, first = np.arange(part.codes), part.codes // 3
    order[first:first + reversed_codes] = order[first:first + reversed_codes][::-1].copy()
    order[first:] -= fold
    codes = order[part.convert(lsb + hum * 2 ** 0.5 * np.sin(n / 3733))]
    codes[rng.random(count) < sparkle] ^= part.codes // 16
    return np.delete(codes, rng.integers(0, count, dropped))


def check(told=0, **options):
    test = "order-sine" if options.get("shape", "sine") == "sine" else "order-ramp"
    return analyse(test, record(**options), bits=options.get("bits", 10), record=told)


def named(cases):
    return pytest.mark.parametrize("options", cases.values(), ids=cases.keys())


SINES = {
    "plain": {},
    "8 bits, quiet": dict(bits=8, noise=0.1),
    "12 bits, poor source": dict(bits=12, bow=8, distortion=3e-3, drift=3e-4, hum=1),
    "fast": dict(frequency=GOLDEN),
    "fast, turning at the sample before": dict(frequency=GOLDEN, remembers=True),
    "near half the rate": dict(frequency=0.491317),
    "three cycles": dict(frequency=3.2 / COUNT),
    "short of the rails": dict(swing=0.9),
    "delayed": dict(delay=0.37),
    "jitter": dict(jitter=0.02),
    "wandering frequency": dict(wobble=0.3),
    "bursts at two offsets": dict(burst=13000, told=13000, shift=0.04),
    "short lines": dict(burst=500, told=500),
    "gaps that nobody declared": dict(burst=5000),
    "short bursts": dict(burst=190, frequency=0.0301317),
    "dropped samples": dict(dropped=100),
    "a wide code": dict(wide=10),
}
RAMPS = {
    "bent triangle": dict(shape="triangle", frequency=1.7333e-4, distortion=3e-3),
    "short passes": dict(shape="triangle", frequency=0.0155317),
    "a few samples per cycle": dict(shape="triangle", frequency=0.155317),
    "sawtooth short of the rails": dict(shape="saw", frequency=3.69651e-4, swing=0.9, hum=1),
    "one pass": dict(shape="saw", frequency=1 / COUNT),
    "gaps": dict(shape="triangle", frequency=0.0022341, burst=7000, dropped=100),
}


@named({**SINES, **RAMPS, "16 bits": dict(bits=16, noise=3, bow=20, distortion=1e-3)})
def test_a_good_part_raises_no_alarm(options):
    result = check(**options)
    assert result.code_reversals.value == 0
    assert result.sparkle_rate.value == 0 and result.sparkle_rate.uncertainty < 1e-5
    if "shape" in options:
        assert np.isnan(result.hysteresis.value) and "like a delay" in result.hysteresis.note
    else:
        assert abs(result.hysteresis.value) < 1.5 * result.hysteresis.uncertainty
        assert result.hysteresis.uncertainty < max(2 ** options.get("bits", 10) / 2000, 0.25)


@named({**SINES, **RAMPS})
def test_all_three_faults_at_once(options):
    size = max(2 ** options.get("bits", 10) / 1000, 1)
    result = check(**options, seed=1, hysteresis=size, reversed_codes=3, sparkle=SPARKLE)
    assert result.code_reversals.value in (1, 2)
    assert result.sparkle_rate.value == approx(SPARKLE, rel=0.3)
    if "shape" not in options:
        assert result.hysteresis.value == approx(size, rel=0.15)


@pytest.mark.parametrize("stimulus", [{}, RAMPS["bent triangle"]])
@pytest.mark.parametrize("fault, places", [
    (dict(reversed_codes=2), 1), (dict(reversed_codes=16), 15), (dict(reversed_codes=100), 99),
    (dict(fold=8), 1), (dict(fold=64), 1)])
def test_reversals_are_counted_and_are_not_sparkle(stimulus, fault, places):
    result = check(**stimulus, **fault)
    found = result.code_reversals
    assert found.value > found.uncertainty
    assert found.value == approx(places, abs=found.uncertainty + 0.05 * places)
    assert result.sparkle_rate.value == 0


def test_samples_out_of_place_are_not_sparkle():
    codes, places = record(), np.arange(1000, COUNT - 1000, 5003)
    codes[places], codes[places + 1] = codes[places + 1], codes[places]
    codes[places + 2000] = codes[places + 1999]
    assert analyse("order-sine", codes).sparkle_rate.value == 0


def test_a_pass_too_long_to_keep_says_how_much_was_checked():
    result = check(shape="saw", count=5 << 19, frequency=1 / (5 << 19), reversed_codes=4,
                   sparkle=1e-4)
    assert result.code_reversals.value == 3
    assert result.sparkle_rate.value == approx(1e-4, rel=0.3)
    assert f"of the {5 << 19} samples were checked" in result.sparkle_rate.note


def test_the_uncertainty_of_hysteresis_holds_the_truth():
    rng = np.random.default_rng(2)
    found = [check(seed=seed, count=1 << 17, frequency=10 ** rng.uniform(-3.5, -0.4),
                   hum=seed % 2, distortion=2e-3, hysteresis=2).hysteresis
             for seed in range(30)]
    held = [figure.holds(2) for figure in found if not np.isnan(figure.value)]
    assert len(held) >= 20 and np.mean(held) >= 0.9


@pytest.mark.parametrize("words, names, codes", [
    ("could be fitted", "code_reversals sparkle_rate hysteresis",
     lambda: np.random.default_rng(0).permutation(record(count=1 << 16))),
    ("could be fitted", "code_reversals sparkle_rate hysteresis", lambda: np.full(5000, 7)),
    ("locked", "code_reversals hysteresis", lambda: record(count=1 << 16, frequency=1 / 64)),
])
def test_what_a_record_cannot_support(words, names, codes):
    result = analyse("order-sine", codes())
    for figure in (getattr(result, name) for name in names.split()):
        assert np.isnan(figure.value) and figure.verdict == "none" and words in figure.note


def test_the_portable_loops_find_the_same_faults():
    codes = record(hysteresis=3, reversed_codes=4, sparkle=SPARKLE)
    result = analyse("order-sine", codes, {"AFEBENCH_PORTABLE": "1"})
    assert result.code_reversals.value == 3
    assert abs(result.hysteresis.value / 3 - 1) < 0.15
    assert abs(result.sparkle_rate.value / SPARKLE - 1) < 0.3
