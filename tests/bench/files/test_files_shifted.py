"""`analyze --shifted`: two captures of a bent source give the converter's own INL."""

import numpy as np
import pytest

CODES = 1024
N = 1 << 19
X = np.linspace(-1, 1, CODES - 1)
LEVELS = np.arange(1, CODES) + 1.5 * X * X + 0.6 * np.sin(5 * X)


def off_line(values):
    k = np.arange(len(values))
    return values - np.polyval(np.polyfit(k, values, 1), k)


def bent(wave, h2=10 ** (-52 / 20), h3=10 ** (-56 / 20)):
    return wave + h2 * (2 * wave ** 2 - 1) + h3 * (4 * wave ** 3 - 3 * wave)


def record(cli, name, shift, test="sine", reach=1.08, count=N, drift=0, frequency=None):
    rng = np.random.default_rng(ord(name[0]))
    frequency = frequency or (0.0155317 if test == "sine" else 0.00133331)
    turns = rng.random() + np.arange(count) * frequency
    wave = np.sin(2 * np.pi * turns) if test == "sine" else 4 * np.abs(turns % 1 - 0.5) - 1
    reach = reach * (1 + drift * np.arange(count) / count)
    level = CODES / 2 * (1 + reach * bent(wave)) + shift + rng.normal(0, 0.5, count)
    np.save(cli.folder / name, np.searchsorted(LEVELS, level).astype("u2"))


def analyze(cli, *more, test="sine", code=0):
    run = cli.json("analyze", "a.npy", "--test", test, "--bits", 10, *more, code=code)
    return {m["name"]: m for m in run["measurements"]}


def assert_true_inl(found):
    for name, truth in (("inl_min", off_line(LEVELS).min()), ("inl_max", off_line(LEVELS).max())):
        assert abs(found[name]["value"] - truth) <= min(found[name]["uncertainty"], 0.25)


@pytest.mark.parametrize("test", ["sine", "ramp"])
@pytest.mark.parametrize("shift", [-6, 20])
def test_the_source_drops_out(cli, test, shift):
    record(cli, "a.npy", -shift, test)
    record(cli, "b.npy", shift, test)
    alone = analyze(cli, test=test)
    assert abs(alone["inl_min"]["value"] - off_line(LEVELS).min()) > 0.5
    assert "distortion is included" in alone["inl_max"]["note"] and "generator_inl" not in alone

    found = analyze(cli, "--shifted", "b.npy", test=test)
    assert_true_inl(found)
    bend = np.abs(off_line(CODES / 2 * 1.08 * bent(X / 1.08))).max()
    assert found["generator_inl"]["value"] == pytest.approx(bend, abs=0.3)
    assert found["samples"]["value"] == 2 * N and found["code_reversals"]["value"] == 0


def test_unfinished_cycles_drop_out(cli):
    """Of 40.3 cycles, which one file alone is refused for."""
    for name, shift in (("a.npy", -20), ("b.npy", 20)):
        record(cli, name, shift, frequency=40.3 / N)
    assert "unfinished" in analyze(cli, code=4)["inl_max"]["note"]
    assert_true_inl(analyze(cli, "--shifted", "b.npy"))


def test_one_pass_must_be_alike_in_both(cli):
    level = CODES / 2 * (1 + 1.1 * bent(np.linspace(-1, 1, N)))
    for name, codes in (("a", level - 20), ("b", level + 20), ("cut", level[500:] + 20)):
        np.save(cli.folder / name, np.searchsorted(LEVELS, codes).astype("u2"))
    assert_true_inl(analyze(cli, "--shifted", "b.npy", test="ramp"))
    cut = analyze(cli, "--shifted", "cut.npy", test="ramp", code=4)
    assert "differ in length" in cut["inl_max"]["note"]


def test_histograms_serve_too(cli):
    for name, shift in (("a", -20), ("b", 20)):
        wave = -np.cos(np.linspace(0, np.pi, 100001))
        below = np.interp(LEVELS, CODES / 2 * (1 + 1.08 * bent(wave)) + shift, np.arange(100001))
        counts = np.diff(np.round(1e4 * np.r_[0, below, 100000]))
        np.savetxt(cli.folder / (name + ".csv"), np.c_[np.arange(CODES), counts], "%d", ",")
    run = cli.json("analyze", "a.csv", "--shifted", "b.csv", "--test", "sine", "--bits", 10,
                   "--format", "histogram")
    assert_true_inl({m["name"]: m for m in run["measurements"]})


@pytest.mark.parametrize("first, second, cause", [
    (dict(shift=0), dict(shift=0), "must be 1 to 5 %"),
    (dict(shift=-10), dict(shift=60), "In the shifted record"),
    (dict(shift=-10), dict(shift=10, reach=1.085), "amplitude seems to differ"),
    (dict(shift=-10, drift=5e-4), dict(shift=10, reach=1.0805, drift=5e-4), "drifts"),
])
def test_a_poor_pair_is_inconclusive(cli, first, second, cause):
    record(cli, "a.npy", **first)
    record(cli, "b.npy", **second)
    inl = analyze(cli, "--shifted", "b.npy", code=4)["inl_max"]
    assert inl["value"] is None and cause in inl["note"]


def test_usage(cli):
    record(cli, "a.npy", 0, count=4096)
    command = ("analyze", "a.npy", "--bits", 10, "--shifted")
    assert "sine or ramp" in cli(*command, "a.npy", "--test", "noise", code=2).stderr
    assert "b.npy" in cli(*command, "b.npy", "--test", "sine", code=2).stderr
    record(cli, "b.npy", 0, count=4096)
    assert "replace" in cli(*command, "b.npy", "--test", "sine", "--plot", "b.npy", code=2).stderr
    for chip in ("lm9810", "lm9820"):
        cli("capture", "--chip", chip, "--device", "virtual", "--pixels", 63, "-o", chip + ".npy")
    refused = cli("analyze", "lm9810.npy", "--shifted", "lm9820.npy", "--test", "sine", code=2)
    assert "same chip" in refused.stderr
