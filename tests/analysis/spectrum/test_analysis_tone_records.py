"""A misleading record of a tone gives the right figure, or is refused with the cause."""

import numpy as np
import pytest
from pytest import approx

from converter import Converter, analyse
from tone_records import MISLEADING, SOUND, Tone, depth, overwrite, repeat, stairs

SEEDS = (0, 1, 3)


@pytest.mark.parametrize("kind", MISLEADING)
def test_a_misleading_record_is_right_or_refused(kind):
    for seed in SEEDS:
        tone = Tone(seed)
        codes, sinad = MISLEADING[kind](tone)
        found = analyse("spectrum", codes, bits=tone.bits).sinad
        assert found.verdict == "inconclusive" or found.value == approx(sinad, abs=0.5), seed


@pytest.mark.parametrize("kind", SOUND)
def test_a_sound_record_is_right(kind):
    for seed in SEEDS:
        codes, sinad = SOUND[kind](seed)
        result = analyse("spectrum", codes, bits=Tone(seed).bits)
        assert result.problem == "none", seed
        assert result.sinad.value == approx(sinad, abs=0.5), seed


@pytest.mark.parametrize("part", [dict(bits=6), dict(dnl=0.95), dict(dnl=0.95, walks=True)])
@pytest.mark.parametrize("frequency", [0.00071, 0.0041])
def test_the_steps_of_a_quiet_converter_are_no_errors_of_timing(part, frequency):
    part = Converter(**{"bits": 8, **part})
    result = analyse("spectrum", part.sine(65536, frequency * 1.0137, swing=0.5), bits=part.bits)
    assert result.problem == "none"


@pytest.mark.parametrize("words, spoil", [
    ("dropped or repeated", lambda t: t.with_path(lambda c: repeat(c, 30000, 1))),
    ("jumps at sample 7 ", lambda t: t.with_path(lambda c: overwrite(c, 7, [4095]))),
    ("swapped in pairs", MISLEADING["swapped pairs"]),
    ("out of order", MISLEADING["every sample twice"]),
    ("short of the rail, at code 3000", lambda t: t.with_path(lambda c: np.minimum(c, 3000))),
    ("short of the rail", lambda t: t.with_stimulus(np.maximum(t.wave, depth(t) - t.amplitude))),
    ("in steps of", stairs),
    ("hum or drift", MISLEADING["hum under DC"]),
    ("sidebands", MISLEADING["amplitude modulation"]),
])
@pytest.mark.parametrize("env", [{}, {"AFEBENCH_PORTABLE": "1"}])
def test_the_cause_is_named(words, spoil, env):
    tone = Tone(6)
    assert (tone.bits, tone.count) == (12, 65536)
    assert words in analyse("spectrum", spoil(tone)[0], env, bits=12).enob.note


@pytest.mark.parametrize("length, cycles", [
    (256, 0.24), (1000, 0.66), (256, 1.04), (1000, 4.97), (256, 11.96), (256, 40.06), (256, 84.74),
])
def test_bursts_from_one_phase_are_refused(length, cycles):
    part = Converter(12, noise=0.7)
    burst = 2048 + 1900 * np.sin(2 * np.pi * cycles / length * np.arange(length) + 0.4)
    result = analyse("spectrum", part.convert(np.resize(burst, 65536)), bits=12)
    assert result.sinad.verdict == "inconclusive"


def test_bursts_of_whole_cycles_are_a_tone():
    part = Converter(12, noise=0.7, dnl=0.5)
    result = analyse("spectrum", part.sine(65536, 41 / 1024, swing=0.9), bits=12)
    assert result.problem == "none"


def test_a_bow_in_a_short_coherent_record_is_no_staircase():
    for cycles in range(151, 191, 2):
        wave = np.sin(2 * np.pi * cycles / 4096 * np.arange(4096) + cycles)
        codes = Converter(14, noise=0.4).convert(8192 + 7600 * wave + 11 * wave ** 2)
        assert analyse("spectrum", codes, bits=14).problem == "none", cycles


@pytest.mark.parametrize("count", [65536, 10007])
def test_a_line_at_half_the_rate_has_the_power_of_its_square(count):
    part = Converter(12, noise=0.5)
    n = np.arange(count)
    codes = part.convert(2048 + 1900 * np.sin(0.2371 * n) + 3 * (-1) ** n)
    result = analyse("spectrum", codes, bits=12)
    assert result.problem == "none"
    assert result.sfdr.value == approx(10 * np.log10(1900 ** 2 / 2 / 9), abs=0.1)
    assert result.sinad.value == approx(10 * np.log10(1900 ** 2 / 2 / (9 + 1 / 3)), abs=0.1)
    assert result.sinad.uncertainty < 0.2
    assert "includes the source’s distortion" in result.sinad.note
