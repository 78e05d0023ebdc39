"""A bad stimulus gives no DNL or INL, and says why. A good one is not refused."""

import numpy as np
import pytest

from converter import Converter, analyse, arduino_codes

N = 1 << 17

SLOW = 0.03137


def stale(codes, line, first, count):
    lines = codes.reshape(-1, line)
    lines[first:first + count] = lines[first]
    return lines.ravel()


def bursts(c, shape, period, length, jitter=1):
    """Joined end to end. Each starts within `jitter` samples of one phase."""
    starts = c.rng.integers(jitter, size=(N // length, 1))
    return c.wave(shape, 0.1 + (starts + np.arange(length)).ravel() / period)


def sine_lsb():
    return 512 + 560 * np.sin(2 * np.pi * SLOW * np.arange(N))


def staircase_lsb(step):
    return np.round(np.linspace(-50, 1074, N) / step) * step


BAD = {
    "bursts from one phase": ("sine", lambda c: bursts(c, "sine", 199.7, 2047, 4), "unsteady",
                              "joined end to end"),
    "bursts of 1.2 cycles": ("ramp", lambda c: bursts(c, "triangle", 1560.8, 1873, 12), "unsteady",
                             "joined end to end"),
    "each block's end lost": ("sine", lambda c: c.sine(N, 1 / 256.317)[np.arange(N) % 1025 < 950],
                              "unsteady", "lost or repeated"),
    "a slow ramp loses samples": ("ramp", lambda c: np.delete(c.ramp(N), slice(40000, 41000)),
                                  "unsteady", "jumps at code 29"),
    "stale lines": ("sine", lambda c: stale(c.sine(N, 0.00937), 256, 300, 100), "unsteady",
                    "Look for"),
    "stale lines of whole cycles": (
        "sine", lambda c: stale(c.sine(8 * N, 18 / 2048.1), 2048, 22, 232), "unsteady", "stale"),
    "empty start": ("sine", lambda c: np.append([0] * 1000, c.sine(N)), "unsteady", "empty data"),
    "empty end": ("sine", lambda c: np.append(c.sine(N), [0] * 1000), "unsteady", "empty data"),
    "wild start of 20.3 saws": ("ramp", lambda c: np.append(
        [0, 0], c.wave("saw", 0.7 + np.arange(N) * 20.3 / N)), "few-cycles", "part of the way"),
    "swapped pairs": ("sine", lambda c: c.sine(N, 1 / 57.513, swing=1.05).reshape(-1, 2)[:, ::-1],
                      "misses-rail", "out of order"),
    "staircase": ("ramp", lambda c: c.convert(staircase_lsb(1.7)), "locked",
                  "finer steps"),
    "small sine": ("sine", lambda c: c.sine(N, swing=0.9), "misses-rail", "neither rail"),
    "high sine": ("sine", lambda c: c.sine(N, level=0.07), "misses-rail", "bottom rail"),
    "low ramp": ("ramp", lambda c: c.ramp(N, level=-0.06), "misses-rail", "top rail"),
    "lower half": ("ramp", lambda c: np.arange(N) * 512 // N, "misses-rail", "code is 511"),
    "glitches on the rails": ("sine", lambda c: np.append(c.sine(N, swing=0.95), [0, 1023]),
                              "misses-rail", "neither rail"),
    "clipped early": ("sine", lambda c: np.minimum(c.sine(N), 900), "misses-rail", "code 900"),
    "fs/64": ("sine", lambda c: c.sine(N, 1 / 64), "locked", "every 64 samples"),
    "7 fs/243": ("sine", lambda c: c.sine(N, 7 / 243), "locked", "every 243 samples"),
    "fs/1000": ("sine", lambda c: c.sine(N, 1 / 1000), "locked", "every 1000 samples"),
    "drifting lock": ("sine", lambda c: c.sine(N, 1 / 64 + 0.8 / 64 / N), "locked", "locked"),
    "locked saw": ("ramp", lambda c: c.wave("saw", np.arange(N) / 200), "locked", "every 200"),
    "coarse generator": ("ramp", lambda c: c.convert(np.arange(N) * 150 // N * 7.1 - 9), "locked",
                         "finer steps"),
    "10.25 cycles": ("sine", lambda c: c.sine(N, 10.25 / N), "few-cycles", "10.25 cycles"),
    "1.3 cycles": ("sine", lambda c: c.sine(N, 1.3 / N), "few-cycles", "cycles"),
    "2.3 passes": ("ramp", lambda c: c.ramp(N, 2.3), "few-cycles", "part of the way"),
    "late start": ("sine", lambda c: np.append([300] * 300, c.sine(N)), "unsteady", "Code 300"),
    "long pause": ("sine", lambda c: np.insert(c.sine(N), 999, [700] * 4000), "unsteady", "700"),
    "sine as ramp": ("ramp", lambda c: c.sine(N), "wrong-shape", "as a sine"),
    "ramp as sine": ("sine", lambda c: c.ramp(N), "wrong-shape", "as a ramp"),
    "noise": ("ramp", lambda c: c.convert(c.rng.normal(512, 300, N)), "wrong-shape", "waveform"),
    "square": ("sine", lambda c: (c.sine(N) > 511) * 1023, "too-few", "between the rails"),
    "short": ("sine", lambda c: c.sine(3000), "too-few", "too few"),
    "empty": ("ramp", lambda c: [], "too-few", "too few"),
    "dead": ("sine", lambda c: [1023] * 1000, "dead", "code 1023"),
}

GOOD = {
    "a lost sample": ("sine", lambda c: np.delete(c.sine(N, SLOW), 50000)),
    "samples lost at random": ("sine", lambda c: c.sine(N, SLOW)[c.rng.random(N) > 0.0001]),
    "samples repeated at random": ("sine", lambda c: np.repeat(
        c.sine(N, SLOW), 1 + (c.rng.random(N) < 0.0001))),
    "swapped lines of a fast sine": ("sine", lambda c: c.sine(N).reshape(-1, 2, 4096)[:, ::-1]),
    "wild first samples": ("sine", lambda c: np.append([0, 1023, 300], c.sine(N, SLOW))),
    "a ramp that rests on a rail": ("ramp", lambda c: np.append([0] * N, c.ramp(N, 101))),
    "just overdriven": ("sine", lambda c: c.sine(N, swing=1.003)),
    "far overdriven": ("sine", lambda c: c.sine(N, swing=2)),
    "10 whole cycles": ("sine", lambda c: c.sine(N, 10 / N)),
    "127 whole cycles": ("sine", lambda c: c.sine(N, 127 / N)),
    "1000.3 cycles": ("sine", lambda c: c.sine(N, 1000.3 / N)),
    "three passes": ("ramp", lambda c: c.ramp(N, 3)),
    "whole saws from mid-scale": ("ramp", lambda c: c.wave("saw", 0.4 + np.arange(N) * 3 / N)),
    "fast triangle": ("ramp", lambda c: c.wave("triangle", np.arange(N) * 0.0381966)),
}


def assert_refused(result, problem, words):
    assert result.problem == problem
    for figure in (result.dnl_min, result.dnl_max, result.inl_min, result.inl_max,
                   result.missing_codes):
        assert np.isnan(figure.value) and figure.verdict == "inconclusive" and words in figure.note
    assert np.isnan(result.faulty_bits.value)
    assert list(result.curves) == ["histogram"]


@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize("name", BAD)
def test_refused(name, noise):
    test, stimulus, problem, words = BAD[name]
    assert_refused(analyse(test, stimulus(Converter(dnl=0.3, noise=noise))), problem, words)


@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize("name", GOOD)
def test_accepted(name, noise):
    test, stimulus = GOOD[name]
    part = Converter(dnl=0.3, bow=1, noise=noise)
    result = analyse(test, stimulus(part))
    for figure, truth in part.extremes().items():
        assert getattr(result, figure).holds(truth) and getattr(result, figure).uncertainty < 0.8


@pytest.mark.parametrize("test", ["sine", "ramp"])
def test_a_wide_code_is_no_pause(test):
    part = Converter(noise=0.3, missing=range(400, 412))
    result = analyse(test, part.sine(N) if test == "sine" else part.ramp(N, 40))
    assert result.dnl_max.value == pytest.approx(12, abs=0.7)


@pytest.mark.parametrize("ceiling", [1022.3, 1021, 1000])
def test_a_ceiling_short_of_the_rail(ceiling):
    """Noise and wild samples still reach the rail."""
    codes = Converter(dnl=0.3, noise=0.7).convert(np.minimum(sine_lsb(), ceiling))
    assert_refused(analyse("sine", np.append([1023] * 3, codes)), "misses-rail", "rail")


def test_stale_lines_are_no_swapped_bits():
    part = Converter(12, noise=1)
    for phase in np.arange(8) / 8:
        codes = stale(part.wave("saw", phase + np.arange(8 * N) / 6167), 2048, 0, 114)
        result = analyse("ramp", codes, bits=12)
        assert result.problem != "none" and not result.faulty_bits.value > 0


@pytest.mark.parametrize("shape, cycles, share", [
    ("triangle", 13, 0.3), ("saw", 40, 0.3), ("triangle", 4, 0.3), ("sine", 3, 0.7),
])
@pytest.mark.parametrize("size", [128, 512])
def test_many_stale_blocks_of_a_slow_wave(shape, cycles, share, size):
    part = Converter(12, dnl=0.4, noise=0.6)
    blocks = part.wave(shape, 0.1 + np.arange(8 * N) * cycles / (8 * N)).reshape(-1, size)
    for block in np.flatnonzero(part.rng.random(len(blocks)) < share)[1:]:
        blocks[block] = blocks[block - 1]
    result = analyse("sine" if shape == "sine" else "ramp", blocks.ravel(), bits=12)
    assert np.isnan(result.inl_max.value) and result.inl_max.verdict == "inconclusive"


def test_codes_reversed_all_along_the_range_are_no_stale_blocks():
    codes = Converter(noise=0.3).ramp(4 * N, 12)
    result = analyse("ramp", np.where(codes % 64 // 16 == 1, codes ^ 15, codes))
    assert result.problem == "none"


@pytest.mark.parametrize("shape, cycles", [("saw", 5), ("triangle", 21), ("triangle", 120)])
@pytest.mark.parametrize("bit", [5, 9])
def test_sparkle_is_no_unfinished_cycle(shape, cycles, bit):
    part = Converter(dnl=0.3, noise=0.5)
    codes = part.wave(shape, 0.3 + np.arange(2 * N) * cycles / (2 * N))
    codes[100::397] ^= 1 << bit
    assert analyse("ramp", codes).problem == "none"


def test_noise_smooths_fine_steps():
    part = Converter(dnl=0.3, noise=0.5)
    result = analyse("ramp", part.convert(staircase_lsb(0.27)))
    assert all(getattr(result, name).holds(truth) for name, truth in part.extremes().items())


@pytest.mark.parametrize("seed", [156, 3556])
def test_random_dnl_is_no_staircase(seed):
    """Its spectrum rises toward a period of two codes, and these parts have a chance peak there."""
    assert analyse("ramp", Converter(8, seed, dnl=0.8).ramp(1 << 14), bits=8).problem == "none"


def test_a_converters_own_jump_is_no_break():
    part = Converter(noise=0.3, missing=range(300, 360))
    result = analyse("ramp", part.ramp(N, 60))
    assert result.problem == "none" and result.missing_codes.value == 60


def test_a_lock_shows_within_a_record():
    codes = Converter(noise=0.5).records(4, N // 4, 1 / 64)
    assert_refused(analyse("sine", codes, record=N // 4), "locked", "every 64 samples")


def test_a_drift_is_seen_though_a_third_of_the_samples_clip():
    """10/81 is 0.12345679, and the thinned waveform keeps every 27th sample."""
    codes = Converter(8).sine(1 << 20, 0.1234567, phase=0.048, swing=1.5)
    result = analyse("sine", codes, bits=8)
    assert result.problem == "none" and result.dnl_max.holds(0)


def test_copies_of_a_coherent_record_are_no_more_certain_than_one():
    codes = np.tile(Converter(12).sine(65536, 1021 / 65536), 16)
    result = analyse("sine", codes, bits=12)
    assert result.dnl_min.holds(0) and result.dnl_max.holds(0)


def test_a_short_coherent_record_is_not_bunched():
    part = Converter(dnl=0.2)
    result = analyse("sine", part.sine(16384, 127 / 16384, swing=1.02))
    assert result.problem == "none"
    assert all(getattr(result, name).holds(truth) for name, truth in part.extremes().items())


def test_even_levels_in_random_order_are_a_ramp():
    part = Converter(dnl=0.5)
    result = analyse("ramp", part.convert(part.rng.uniform(0, 1024, 1 << 20)))
    assert result.problem == "none" and result.dnl_max.holds(part.dnl.max())


def test_triggered_records_do_not_average_out():
    part = Converter(noise=0.5)
    codes = np.concatenate([part.sine(8192, 10.25 / 8192) for _ in range(40)])
    assert_refused(analyse("sine", codes, record=8192), "few-cycles", "10.25 cycles")


def test_one_bit_has_no_codes_to_measure():
    assert_refused(analyse("ramp", [0, 1] * 100, bits=1), "too-few", "between the rails")


def test_measured_locked_sine():
    result = analyse("sine", arduino_codes("arduino_locked_sine.csv"))
    assert_refused(result, "locked", "every 10 samples")
    assert "rail" in result.dnl_max.note
