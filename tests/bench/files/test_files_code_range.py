"""A ramp that stops short of the rails, and `analyze --codes`."""

import numpy as np
import pytest
from scipy.signal import lfilter

CODES = 1024
N = 1 << 19
TURNS = 0.13 + np.arange(N) * 0.00133331


def converter():
    """Code k starts at levels[k - 1]. Code 511 is wide and code 512 narrow."""
    x = np.linspace(-1, 1, CODES - 1)
    levels = np.arange(1, CODES) + 0.8 * np.sin(5 * x)
    levels += np.random.default_rng(5).uniform(-0.05, 0.05, CODES - 1)
    levels[511] += 0.6
    return levels


def triangle(turns, low=60, high=960):
    return low + (high - low) * 2 * np.abs(turns % 1 - 0.5)


def through(*corners):
    """Straight from each to the next, all at one speed."""
    path = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    return np.interp(np.linspace(0, path[-1], N), path, corners)


def analyze(cli, wave, *more, levels=None, noise=0.5, test="ramp", code=0, about=("--bits", 10)):
    levels = converter() if levels is None else levels
    wave = wave + np.random.default_rng(1).normal(0, noise, np.shape(wave))
    np.save(cli.folder / "a.npy", np.searchsorted(levels, wave).astype("u2"))
    run = cli.json("analyze", "a.npy", "--test", test, *about, *more, code=code)
    return {m["name"]: m for m in run["measurements"]} | {"warnings": " ".join(run["warnings"])}


def assert_true(found, lowest, highest):
    """The figures are those of the codes named, which reach `lowest` and `highest`."""
    first, last = (int(found[name]["value"]) for name in ("first_code", "last_code"))
    assert first <= lowest and last >= highest
    assert f"codes {first} to {last}" in found["warnings"]
    edges = converter()[first - 1:last + 1]
    k = np.arange(len(edges))
    edges = edges / np.diff(edges).mean()
    dnl, inl = np.diff(edges) - 1, edges - np.polyval(np.polyfit(k, edges, 1), k)
    for name, truth in (("dnl_min", dnl.min()), ("dnl_max", dnl.max()), ("inl_min", inl.min()),
                        ("inl_max", inl.max())):
        assert abs(found[name]["value"] - truth) <= min(found[name]["uncertainty"], 0.15), name
    assert found["missing_codes"]["value"] == 0


SHORT = {
    "triangle": (lambda: triangle(TURNS), 75, 945),
    "one pass": (lambda: through(60, 960), 75, 945),
    "falling": (lambda: through(960, 60), 75, 945),
    "saw": (lambda: 60 + 900 * (TURNS % 1), 75, 945),
    "rests at both ends": (lambda: np.clip(through(-300, 1400), 60, 960), 75, 945),
    "rests next to the rails": (lambda: np.clip(through(-30, 1060), 3.5, 1020.5), 20, 1005),
    "reaches one rail": (lambda: triangle(TURNS, -40, 700), 1, 685),
    "only noise reaches the rails": (lambda: through(1.8, 1022.2), 20, 1005),
    "a tenth of the range": (lambda: through(460, 560), 470, 550),
    "rounded corners": (lambda: lfilter([0.4], [1, -0.6], triangle(TURNS))[100:], 100, 920),
    "drifting amplitude": (
        lambda: 510 + (triangle(TURNS) - 510) * np.linspace(1, 0.96, N), 100, 920),
    "turns back early": (lambda: through(60, 960, 200, 900, 60), 215, 885),
    "empty start": (lambda: np.append([0] * 3000, through(60, 960)), 75, 945),
    "a pass in each line": (lambda: np.tile(np.linspace(60, 960, 8191), (64, 1)), 75, 945),
}


@pytest.mark.parametrize("name", SHORT)
def test_a_short_ramp_gives_the_codes_that_it_covers(cli, name):
    wave, lowest, highest = SHORT[name]
    assert_true(analyze(cli, wave()), lowest, highest)


@pytest.mark.parametrize("noise", [0, 3])
def test_noise_does_not_blur_the_ends_into_it(cli, noise):
    found = analyze(cli, through(60, 960), noise=noise)
    assert 60 + 4 * noise < found["first_code"]["value"] < 100
    assert found["dnl_min"]["value"] == pytest.approx(-0.6, abs=0.15)


BAD = {
    "stops part of the way": lambda: through(400, 960, 60, 960, 60, 700),
    "a sine": lambda: 510 + 450 * np.sin(2 * np.pi * TURNS),
    "a steady level": lambda: np.full(N, 500.0),
    "wide noise": lambda: np.random.default_rng(2).normal(500, 100, N),
    "a little wide noise": lambda: np.random.default_rng(2).normal(500, 60, 20000),
    "a random walk": lambda: 500 + np.cumsum(np.random.default_rng(2).normal(0, 0.3, N)),
    "locked": lambda: triangle(np.arange(N) / 200),
    "a staircase": lambda: np.round(through(60, 960) / 2.7) * 2.7,
    "lost samples": lambda: np.delete(through(60, 960), slice(200000, 205000)),
    "a pause": lambda: np.insert(triangle(TURNS), 999, [700] * 4000),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_short_stimulus_gives_no_figure(cli, name):
    found = analyze(cli, BAD[name](), code=4)
    assert found["dnl_max"]["value"] is None and found["inl_max"]["value"] is None


@pytest.mark.parametrize("test, wave", [
    ("ramp", triangle(TURNS)), ("ramp", triangle(TURNS, -40, 1060)),
    ("sine", 510 + 450 * np.sin(2 * np.pi * 11.649 * TURNS)),
    ("sine", 510 + 550 * np.sin(2 * np.pi * 11.649 * TURNS))], ids=range(4))
def test_codes_picks_the_range(cli, test, wave):
    found = analyze(cli, wave, "--codes", "80..940", test=test)
    assert (found["first_code"]["value"], found["last_code"]["value"]) == (80, 940)
    assert_true(found, 80, 940)


def test_codes_leaves_out_the_others(cli):
    found = analyze(cli, triangle(TURNS), "--codes", "600..1023")
    assert found["first_code"]["value"] == 600 and 940 < found["last_code"]["value"] < 960
    assert_true(found, 600, 940)
    found = analyze(cli, triangle(TURNS), "--codes", "970..1000", code=4)
    assert "covers only codes" in found["dnl_max"]["note"]


def test_a_whole_ramp_stays_whole(cli):
    for more in ((), ("--codes", "0..1023")):
        assert "first_code" not in analyze(cli, triangle(TURNS, -40, 1060), *more)


def test_no_limit_is_passed_but_one_can_be_failed(cli):
    about = ("--chip", "lm9810", "--channel", "red")
    levels = np.arange(1.0, CODES)
    whole = analyze(cli, triangle(TURNS, -40, 1060), levels=levels, about=about)
    judged = [name for name, m in whole.items() if name != "warnings" and m["verdict"] == "pass"]
    assert {"inl_max", "missing_codes"} <= set(judged)
    found = analyze(cli, triangle(TURNS), levels=levels, about=about, code=4)
    assert {found[name]["verdict"] for name in judged} == {"inconclusive"}
    assert "for all codes" in found["inl_max"]["note"]

    levels[300] = levels[299]
    found = analyze(cli, triangle(TURNS), levels=levels, about=about, code=1)
    assert found["missing_codes"]["value"] == 1 and "300" in found["missing_codes"]["note"]


def test_swapped_bits_are_named(cli):
    codes = np.floor(triangle(TURNS)).astype(int)
    swapped = codes ^ (((codes >> 3 ^ codes >> 4) & 1) * 0b11000)
    found = analyze(cli, swapped + 0.5, levels=np.arange(1.0, CODES), noise=0, code=4)
    assert "Bits 3 and 4 swapped" in found["faulty_bits"]["note"]


@pytest.mark.parametrize("words", ["--codes 80", "--codes 900..80", "--codes 80..1024",
                                   "--codes 80..940 --test noise", "--codes=-1..500",
                                   "--codes 80..940 --shifted a.npy"])
def test_a_range_that_cannot_be(cli, words):
    np.save(cli.folder / "a.npy", np.arange(1024, dtype="u2"))
    done = cli("analyze", "a.npy", "--test", "ramp", "--bits", 10, *words.split(), code=2)
    assert "--codes" in done.stderr
