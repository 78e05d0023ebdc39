"""Dark files under a chip's limits."""

import numpy as np
import pytest
from pytest import approx
from test_files_analyze import find, save

RNG = np.random.default_rng(5)
# The XRD98L23's 256 codes span 1.87 V.
MV_PER_LSB = 1870 / 256


def dark(shape, noise, signal=0.0):
    return np.floor(RNG.normal(100.3, noise, shape) + signal)


def analyze(cli, codes, chip, *options, code):
    return cli.json("analyze", save(cli, codes), "--test", "noise", "--chip", chip, *options,
                    code=code)


def test_only_the_noise_without_a_tone_can_fail_a_part(cli):
    hum = 1.5 * np.sqrt(2) * np.sin(2 * np.pi * 50 / 20000 * np.arange(40000))
    options = ["--channel", "even", "--rate", "20kHz"]
    run = analyze(cli, dark(40000, 0.29, hum), "lm98513", *options, code=4)
    assert "a 50 Hz tone of 1.5 LSB rms; without it the floor is −68 dB" in find(
        run, "noise_floor", "even")["note"]
    frequency = find(run, "spur_frequency", "even")
    assert (frequency["value"], frequency["unit"]) == (approx(50, abs=0.05), "Hz")
    analyze(cli, dark(40000, 1.0, hum), "lm98513", *options, code=1)
    analyze(cli, dark(40000, 0.29, hum / 5), "lm98513", *options, code=0)


@pytest.mark.parametrize("pattern", [0, 2])
@pytest.mark.parametrize("noise, code", [(0.2, 0), (0.3, 0), (0.7, 1), (3, 1)])
def test_input_noise_is_judged(cli, noise, code, pattern):
    codes = dark((64, 512), noise, RNG.normal(0, pattern, 512))
    run = analyze(cli, codes, "xrd98l23", "--channel", "red", code=code)
    figure = find(run, "input_noise", "red")
    assert figure["verdict"] == ("fail" if code else "pass")
    assert figure["value"] == approx(noise * MV_PER_LSB, abs=figure["uncertainty"])


def test_input_noise_is_judged_by_the_limit_for_its_gain(cli):
    def at_gain(gain, noise, code):
        return analyze(cli, dark(30000, noise), "xrd98l23", "--channel", "red", "--set",
                       f"red_gain={gain}", code=code)

    assert find(at_gain(63, 0.7, 0), "input_noise_max_gain", "red")["verdict"] == "pass"
    assert find(at_gain(63, 2, 1), "input_noise_max_gain", "red")["verdict"] == "fail"
    assert "gain" in find(at_gain(30, 0.7, 4), "input_noise", "red")["note"]


def test_a_limit_that_the_file_cannot_show_is_inconclusive(cli, source_dir):
    text = (source_dir / "data/chips/lm98513.chip").read_text()
    limits = "".join(f"\n[limit {name}]\nhigh=1\norigin=guaranteed\nsource=Made up\n"
                     for name in ("row_noise_rms", "spur_rms"))
    (cli.folder / "own.chip").write_text(text + limits)
    run = analyze(cli, dark(8000, 0.3), "./own.chip", code=4)
    assert "cannot show" in find(run, "row_noise_rms")["note"]
    analyze(cli, dark((20, 400), 0.3), "./own.chip", code=0)


def test_a_lost_sample_that_swaps_the_channels_is_inconclusive(cli):
    codes = dark(40000, 0.3, np.tile([0, 6], 20000))
    analyze(cli, codes, "lm98513", code=0)
    run = analyze(cli, np.delete(codes, 25001), "lm98513", code=4)
    assert "change places" in find(run, "noise_floor", "odd")["note"]
