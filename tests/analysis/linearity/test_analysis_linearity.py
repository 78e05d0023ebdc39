"""DNL and INL of good and bad parts, under a good stimulus."""

import numpy as np
import pytest
from pytest import approx

from converter import GOLDEN, Converter, analyse, arduino_codes, best_fit


def with_numpy(test, codes, bits):
    share = np.cumsum(np.bincount(codes, minlength=2 ** bits))[:-1] / len(codes)
    levels = -np.cos(np.pi * share) if test == "sine" else share
    levels = (levels - levels[0]) / np.diff(levels).mean()
    return np.diff(levels) - 1, best_fit(levels), levels - np.arange(len(levels))


def stimulate(part, test, count):
    return part.sine(count) if test == "sine" else part.ramp(count)


@pytest.fixture(scope="module", params=["sine", "ramp"])
def good(request):
    return request.param, stimulate(Converter(dnl=0.4, bow=1, noise=0.4), request.param, 80000)


@pytest.mark.parametrize("test", ["sine", "ramp"])
@pytest.mark.parametrize("bits", [2, 5, 8, 11, 14, 16])
def test_matches_numpy(test, bits):
    part = Converter(bits, bits, dnl=0.3, noise=0.3)
    codes = stimulate(part, test, max(16 << bits, 20000))
    dnl, inl, end_point = with_numpy(test, codes, bits)
    result = analyse(test, codes, bits=bits, chunk=part.rng.integers(100, 30000))
    assert np.abs(result.curves["dnl"].y[1:-1] - dnl).max() < 1e-6
    assert np.abs(result.curves["inl"].y[1:] - inl).max() < 1e-6
    assert np.isnan([*result.curves["dnl"].y[[0, -1]], result.curves["inl"].y[0]]).all()
    assert (result.dnl_min.value, result.dnl_max.value) == approx((dnl.min(), dnl.max()))
    marked = [inl[int(code) - 1] for code in result.curves["inl"].marks]
    assert marked == approx([inl.min(), inl.max()])
    assert np.array_equal(result.curves["histogram"].y, np.bincount(codes))
    assert result.faulty_bits.value == 0
    result = analyse(test, codes, bits=bits, end_point=1)
    assert np.abs(result.curves["inl"].y[1:] - end_point).max() < 1e-6


def test_chunks_and_kernels_make_no_difference(good):
    test, codes = good
    whole = analyse(test, codes, chunk=len(codes))
    for result in (analyse(test, codes, chunk=7), analyse(test, codes, {"AFEBENCH_PORTABLE": "1"})):
        assert (result.dnl_max, result.inl_min) == (whole.dnl_max, whole.inl_min)


def test_a_ready_made_histogram_is_less_certain(good):
    timed, counted = analyse(*good), analyse(*good, as_counts=1)
    assert counted.inl_max.value == timed.inl_max.value
    assert counted.dnl_min.value == timed.dnl_min.value
    assert counted.inl_max.uncertainty > timed.inl_max.uncertainty


@pytest.mark.parametrize("count, length", [(4, 65536), (256, 1024)])
def test_records_need_not_follow_each_other(count, length):
    part = Converter(dnl=0.5, bow=2, noise=0.4)
    result = analyse("sine", part.records(count, length, GOLDEN), record=length)
    for name, truth in part.extremes().items():
        assert getattr(result, name).holds(truth) and getattr(result, name).uncertainty < 0.4


@pytest.mark.parametrize("test", ["sine", "ramp"])
def test_missing_codes_are_named_and_certain(test):
    part = Converter(8, dnl=0.3, noise=0.5, missing=(1, 127, 130, 131, 254))
    result = analyse(test, stimulate(part, test, 60000), bits=8)
    assert result.missing_codes == (5, 0, "none", "Codes 1, 127, 130–131, 254 missing.")
    assert result.dnl_min.value == -1
    assert result.dnl_max.holds(part.dnl.max())


@pytest.mark.parametrize("width, missing, narrow", [(0.002, 1, 1), (0.07, 0, 1), (0.15, 0, 0)])
def test_a_narrow_code_is_not_missing(width, missing, narrow):
    part = Converter(8, dnl=0.1, noise=0.5)
    part.transitions[100] = part.transitions[99] + width
    result = analyse("sine", part.sine(1 << 20), bits=8)
    assert result.missing_codes[:3] == (missing, 0, "none")
    assert result.narrow_codes[:3] == (narrow, 0, "none")


def test_a_quiet_ramp_proves_a_missing_code_with_few_hits():
    result = analyse("ramp", Converter(missing=(511,)).ramp(18000))
    assert result.missing_codes == (1, 0, "none", "Code 511 missing.")


@pytest.mark.long
def test_few_hits_prove_no_missing_code():
    seen = 0
    for seed in range(20):
        part = Converter(10, seed, dnl=0.7, noise=1)
        missing = analyse("ramp", part.ramp(6000)).missing_codes
        seen += missing.value
        assert missing.value == 0 or missing.verdict == "inconclusive"
        assert missing.holds(0)
    assert seen > 20


def test_a_part_that_cannot_give_its_top_code(good):
    test, codes = good
    result = analyse(test, np.minimum(codes, 1022))
    assert result.missing_codes == (1, 0, "none", "Code 1023 missing.")
    assert result.dnl_max.value < 1


@pytest.mark.parametrize("bit", range(10))
def test_stuck_bit(good, bit):
    test, codes = good
    for way, stuck in (("low", codes & ~(1 << bit)), ("high", codes | 1 << bit)):
        result = analyse(test, stuck)
        assert result.problem == "none" and result.faulty_bits.value == 1
        assert result.missing_codes[:3] == (512, 0, "none")
        assert result.missing_codes.note.startswith(f"Bit {bit} stuck {way}.")


def test_a_stuck_bit_is_named_under_a_poor_stimulus():
    result = analyse("sine", Converter(noise=0.4).sine(30000, swing=0.7) | 8)
    assert result.problem == "misses-rail"
    assert result.faulty_bits == (1, 0, "none", "Bit 3 stuck high.")


@pytest.mark.parametrize("low, high", [(0, 1), (1, 2), (3, 4), (2, 7), (0, 9), (8, 9)])
def test_swapped_and_shorted_bits(good, low, high):
    test, codes = good
    pair = 1 << low | 1 << high
    differ = (codes >> low ^ codes >> high) & 1
    result = analyse(test, codes ^ differ * pair)
    assert result.faulty_bits == (2, 0, "none", f"Bits {low} and {high} swapped.")
    assert result.inl_max.value == approx(2 ** high - 2 ** low, abs=1.5)
    result = analyse(test, codes & ~(differ * pair))
    assert result.faulty_bits == (2, 0, "none", f"Bits {low} and {high} shorted together.")
    assert result.missing_codes.value == 512


@pytest.mark.parametrize("test", ["sine", "ramp"])
@pytest.mark.parametrize("bow", [-4, 25])
def test_a_bow_is_the_parts_fault(test, bow):
    part = Converter(8, dnl=0.2, bow=bow, noise=0.3)
    result = analyse(test, stimulate(part, test, 65536), bits=8)
    assert result.inl_max.holds(part.inl.max()) and result.inl_max.uncertainty < 1
    assert "bowed" in result.inl_max.note


@pytest.mark.long
def test_a_good_part_is_never_accused():
    rng = np.random.default_rng(1)
    for seed in range(150):
        part = Converter(8, seed, dnl=0.5, bow=rng.uniform(-5, 5), noise=rng.choice([0, 0.3, 2]))
        shape, records = rng.choice(["sine", "sine", "saw", "triangle"]), rng.choice([1, 4, 32])
        frequency = (1 + 10 ** rng.uniform(-7, -1)) / rng.integers(3, 10 ** rng.integers(1, 5))
        turns = rng.random((records, 1)) + frequency * np.arange(32768 // records)
        codes = part.wave(shape, turns.ravel(), swing=rng.choice([0.5, 1, 1.1, 2]))
        result = analyse("sine" if shape == "sine" else "ramp", codes, bits=8,
                         record=32768 // records)
        assert not result.faulty_bits.value > 0, seed
        assert not result.missing_codes.value > result.missing_codes.uncertainty, seed


def test_measured_ramp():
    codes = arduino_codes("arduino_ramp.csv")
    result, end_point = analyse("ramp", codes), analyse("ramp", codes, end_point=1)
    figures = (result.dnl_min, result.dnl_max, result.inl_min, result.inl_max, end_point.inl_min,
               end_point.inl_max)
    assert [figure.value for figure in figures] == approx(
        [-0.625, 1.498, -0.811, 1.133, -0.925, 1.148], abs=5e-4)
    assert all(figure.verdict == "none" and figure.uncertainty > 0.5 for figure in figures)
    assert result.missing_codes.value == 0
    assert result.hits_per_code.value == approx(8, abs=0.01)
