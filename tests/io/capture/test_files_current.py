"""Recordings of the AD9826, WM8196 and AD9945, which have no line pin.

The pulses lie where a board may put them, and not where the chip files do.
"""

import numpy as np
import pytest
from test_files_logic import RUBBISH, half, named_csv, probes, sigrok

CODES = np.random.default_rng(1).integers(0, 1 << 16, 60)


def ad9826(codes, channels, late):
    """CDSCLK2 rises after ADCCLK's fall. It falls before ADCCLK rises or, if `late`, just after."""
    wave = []
    for clock in range(len(codes) + 3):
        code = codes[clock - 3] if clock >= 3 else RUBBISH
        rows = half(code >> 8, ADCCLK=1) + half(code & 255, ADCCLK=0)
        pulse = [0] if late and clock % channels == 0 else []
        if (clock + 1) % channels == 0:
            pulse += [6, 7] if late else [5]
        wave += [dict(row, CDSCLK2=int(i in pulse)) for i, row in enumerate(rows)]
    return wave


def wm8196(codes, channels, clocks, nibbles):
    """Edges count from a falling one. VSMP is seen on edge 1 and the video is taken on edge 3."""
    bus = {}
    for n, code in enumerate(codes):
        first = n // channels * 2 * clocks + 3 + 33 + n % channels * 4
        parts = [code >> 8, code >> 8, code & 255, code & 255]
        if nibbles:
            parts = [(code >> shift & 15) << 4 | 5 for shift in (12, 8, 4, 0)]
        bus.update(enumerate(parts, first))
    wave = []
    for edge in range(max(bus) + 1):
        wave += half(bus.get(edge, RUBBISH), MCLK=edge % 2)
    return [dict(row, VSMP=int(2 <= i % (8 * clocks) < 6)) for i, row in enumerate(wave)]


def ad9945(codes):
    return [row for code in codes for row in half(code, DATACLK=1) + half(code, DATACLK=0)]


AD, WM = ["ADCCLK", "CDSCLK2"], ["MCLK", "VSMP"]


@pytest.mark.parametrize("chip, settings, wave, controls, samples_per_clock", [
    ("ad9826", "order=rgb", ad9826(CODES, 3, False), AD, 1),
    ("ad9826", "order=rgb", ad9826(CODES, 3, True), AD, 1),
    ("ad9826", "1=0xe0 0=0xd8", ad9826(CODES, 2, True), AD, 1),
    ("ad9826", "channels=selected", ad9826(CODES, 1, False), AD, 1),
    ("wm8196", "cds=on", wm8196(CODES, 3, 6, False), WM, 1 / 2),
    ("wm8196", "output=nibbles", wm8196(CODES, 3, 6, True), WM, 1 / 2),
    ("wm8196", "mono=mono", wm8196(CODES, 1, 6, False), WM, 1 / 6),
    ("wm8196", "1=0x45", wm8196(CODES, 1, 2, False), WM, 1 / 2),
    ("ad9945", "gain=0", ad9945(CODES >> 4), ["DATACLK"], 1),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_recording_ends_with_its_codes(files, chip, settings, wave, controls, samples_per_clock):
    width = 12 if chip == "ad9945" else 8
    codes = CODES >> 4 if chip == "ad9945" else CODES
    path = sigrok(files, probes(wave, width, controls), "srzip")
    pins = [f"data=0..{width - 1}"] + [f"{pin}={width + i}" for i, pin in enumerate(controls)]
    got = files.read(path, chip=chip, set=settings, pins=",".join(pins))
    assert got["error"] is None
    assert got["samples"][-54:] == codes[-54:].tolist()
    assert got["rate"] == pytest.approx(10**7 / 8 * samples_per_clock)


@pytest.mark.parametrize("skipped", [0, 9, 17, 30])
@pytest.mark.parametrize("chip", ["ad9826", "wm8196"])
def test_the_channels_are_found_wherever_a_recording_starts(cli, chip, skipped):
    levels = {"red": 10000, "green": 20000, "blue": 30000}
    codes = np.tile(list(levels.values()), 400) + np.random.default_rng(2).integers(-9, 10, 1200)
    wave, controls = (ad9826(codes, 3, True), AD) if chip == "ad9826" else (
        wm8196(codes, 3, 6, False), WM)
    (cli.folder / "a.csv").write_text(named_csv(wave[240 + skipped:], 8, controls))
    run = cli.json("analyze", "a.csv", "--chip", chip, "--test", "noise", code=None)
    means = {m["channel"]: m["value"] for m in run["measurements"] if m["name"] == "mean"}
    assert means == pytest.approx(levels, abs=2)


def test_a_mode_that_cannot_be_read_is_refused(files):
    text = named_csv(ad9945(CODES >> 4), 12, ["DATACLK"])
    got = files.read(text, chip="ad9945", set="gray_code=on")
    assert "gray_code=on" in got["error"]
