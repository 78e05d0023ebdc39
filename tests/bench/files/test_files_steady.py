"""A noise test on data that is no steady level is inconclusive, and on good data it is not."""

import numpy as np
import pytest

RNG = np.random.default_rng(5)
N = np.arange(6000)


def noise(shape=6000, rms=2):
    return RNG.normal(0, rms, shape)


SIGNALS = {
    "sine": 1500 * np.sin(N * 0.9) + noise(),
    "slow-ramp": N / 20 + noise(),
    "staircase": N // 1200 * 100 + noise(),
    "one-step": (N > 5000) * 60 + noise(),
    "two-channels": N % 2 * 40 + noise(),
    "three-channels": N % 3 * 300 + noise(),
    "shuffled-levels": RNG.integers(0, 4, 6000) * 200 + noise(),
    "garbage": RNG.uniform(-1900, 1900, 6000),
    "level-in-each-row": np.arange(5)[:, None] * 200 + noise((5, 100)),
}

STEADY = {
    "white": noise(),
    "quiet": noise(rms=0.3) + 0.4,
    "wide": noise(rms=300),
    "wide-and-short": noise(60, 200),
    "filtered": np.convolve(noise(rms=20), np.ones(30) / 30, "valid"),
    "idle-low-bits": np.round(noise(rms=0.4)) * 16,
    "hum": 40 * np.sin(N / 20) + noise(),
    "drift": N / 400 + noise(),
    "odd-and-even": N % 2 * 5 + noise(),
    "sparkle": (N % 500 == 250) * 400 + noise(),
    "fixed-pattern": RNG.uniform(-1500, 1500, 200) + noise((30, 200)),
    "banding": noise((30, 1), 6) + noise((30, 200)),
}


def noise_rms(cli, values, code):
    path = cli.folder / "codes.npy"
    np.save(path, np.round(2048 + values).astype("u2"))
    run = cli.json("analyze", path, "--test", "noise", "--bits", 12, code=code)
    return next(m for m in run["measurements"] if m["name"] == "noise_rms")


@pytest.mark.parametrize("name", SIGNALS)
def test_no_steady_level(cli, name):
    rms = noise_rms(cli, SIGNALS[name], 4)
    assert rms["verdict"] == "inconclusive" and "no steady level" in rms["note"]


@pytest.mark.parametrize("name", STEADY)
def test_steady_level(cli, name):
    codes = np.round(2048 + STEADY[name])
    expected = np.sqrt(codes.var(axis=0, ddof=1).mean())
    assert noise_rms(cli, STEADY[name], 0)["value"] == pytest.approx(expected)
