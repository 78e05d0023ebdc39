"""`analyze --test photon-transfer` on a simulated camera, whose figures are known."""

import numpy as np
import pytest
from camera import Camera
from test_files_binary import magick

FIGURES = ("system_gain", "read_noise", "saturation_capacity", "dynamic_range", "linearity_error",
           "dsnu", "prnu")


def analyze(cli, *options, code=0):
    run = cli.json("analyze", "data.txt", "--test", "photon-transfer", *options, code=code)
    return {m["name"]: m for m in run["measurements"]}


def refusal(cli, *options):
    return cli("analyze", "data.txt", "--test", "photon-transfer", *options, code=2).stderr


@pytest.mark.parametrize("changes", [
    {}, {"one_dark": True}, {"shading": 0.03}, {"gain": 0.33}, {"gain": 0.04},
    {"shape": (1, 12000)}, {"shift": 4}], ids=str)
def test_the_figures_are_the_cameras(cli, changes):
    camera = Camera(**changes)
    camera.write(cli.folder)
    got = analyze(cli, *(["--justify", "left"] if camera.shift else []))
    # The mean at which 0.15 % of the pixels clip, in the well or at the last code.
    ceiling = min(camera.well, (4094.5 - camera.black) / camera.gain)
    levels = np.linspace(0.85, 1.05, 200) * ceiling
    clipped = [np.mean(camera.rng.poisson(level * camera.response) >= ceiling) for level in levels]
    capacity = levels[np.searchsorted(np.maximum.accumulate(clipped), 0.0015)]
    capacity *= camera.response.mean()
    floor = np.sqrt(camera.read_noise ** 2 + 1 / 12 / camera.gain ** 2 + 0.25) + 0.5
    assert got["system_gain"]["value"] == pytest.approx(camera.gain, rel=0.02)
    for name, truth in (("read_noise", camera.read_noise), ("saturation_capacity", capacity),
                        ("dsnu", camera.dsnu), ("prnu", 100 * camera.prnu)):
        assert got[name]["value"] == pytest.approx(truth, rel=0.05), name
        assert abs(got[name]["value"] - truth) < 1.5 * got[name]["uncertainty"] < 0.15 * truth, name
    assert got["dynamic_range"]["value"] == pytest.approx(20 * np.log10(capacity / floor), abs=0.3)
    assert got["linearity_error"]["value"] < 0.05
    note = got["saturation_capacity"]["note"] or ""
    assert ("converter clips" in note) == (ceiling < camera.well)


@pytest.mark.parametrize("stuck", [0, 4095])
def test_stuck_pixels_do_not_move_saturation(cli, stuck):
    camera = Camera(stuck=stuck, stack=0, one_dark=True)
    camera.write(cli.folder)
    spread = np.sqrt(camera.well + (camera.prnu * camera.well) ** 2)
    assert analyze(cli)["saturation_capacity"]["value"] == pytest.approx(
        camera.well - 2.968 * spread, rel=0.03)


def test_linearity_error_is_the_standards(cli):
    camera = Camera(bend=0.03, stack=0)
    camera.write(cli.folder)
    got = analyze(cli)
    signal = camera.light * (1 - camera.bend * camera.light / camera.well)
    top = 0.957 * camera.well * (1 - camera.bend)
    kept = (signal > 0.05 * top) & (signal < 0.95 * top)
    light, signal = camera.light[kept], signal[kept]
    line = np.polyval(np.polyfit(light, signal, 1, w=1 / signal), light)
    assert got["linearity_error"]["value"] == pytest.approx(
        100 * np.mean(abs(signal / line - 1)), rel=0.05)
    assert "dsnu" not in got and "prnu" not in got


@pytest.mark.parametrize("changes, cause, doubted", [
    ({"flicker": 0.01}, "flickers", FIGURES),
    ({"flicker": 0.01, "lamp_period": 24}, "flickers", FIGURES),
    ({"smoothing": 0.05}, "Neighbouring pixels", FIGURES),
    ({"black": 2}, "dark level is clipped", FIGURES),
    ({"reach": 0}, "no brighter", FIGURES),
    ({"reach": 0.8}, "never saturates", FIGURES[2:5]),
    ({"gain": 0.012}, "under one code", ("read_noise", "dynamic_range", "dsnu")),
], ids=str)
def test_a_misleading_series_is_inconclusive(cli, changes, cause, doubted):
    camera = Camera(**changes)
    camera.write(cli.folder)
    got = analyze(cli, code=4)
    if "system_gain" not in doubted:
        assert got["system_gain"]["value"] == pytest.approx(camera.gain, rel=0.02)
    for name in FIGURES:
        assert (got[name]["verdict"] == "inconclusive") == (name in doubted), name
        assert name not in doubted or cause in got[name]["note"]


def test_other_spellings_and_tiff_give_the_same(cli):
    camera = Camera(shape=(40, 64), stack=0, one_dark=True)
    lines = camera.write(cli.folder, steps=12)
    wanted = analyze(cli, "--plot", "transfer.svg")
    assert "Temporal variance" in (cli.folder / "transfer.svg").read_text()
    magick(cli.folder / "images/3.png", cli.folder / "images/3 b.tif")
    lines[3] = 'i "IMAGES/3 b.tif"'
    lines[2] = lines[2].replace(".", ",").replace(" ", "\t") + "  # the first step"
    (cli.folder / "data.txt").write_text("\r\n\r\n".join(["# Kamera ä"] + lines), encoding="utf-16")
    assert analyze(cli) == wanted


def test_a_bad_descriptor_is_refused_with_its_line(cli):
    lines = Camera(shape=(8, 8), stack=0).write(cli.folder, steps=3)
    assert "photon-transfer" in cli("analyze", "data.txt", "--test", "noise", code=2).stderr
    assert "--chip" in refusal(cli, "--chip", "lm9820")
    assert "12 bits" in refusal(cli, "--bits", 10)
    for at, line, named, words in (
            (1, "n 12 8", 2, "n BITS"), (1, "n 12 4 16", 4, "4 pixels wide"),
            (1, "n 12 8 9", 4, "9 high"), (2, "b 1000", 3, "b EXPOSURE"),
            (3, "i gone.png", 4, "gone.png"), (4, lines[3], 5, "same image"),
            (4, "", 3, "two images"), (5, "x 1", 6, "“x”")):
        (cli.folder / "data.txt").write_text("\n".join(lines[:at] + [line] + lines[at + 1:]))
        message = refusal(cli)
        assert f"data.txt:{named}:" in message and words in message, message
