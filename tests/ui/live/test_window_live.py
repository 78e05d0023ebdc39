"""The live pages of the real window."""

import csv
import math

import numpy
import pytest
from harness import wait_for


def read_table(path):
    wait_for(path.exists)
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.reader(lines))


def test_the_figures_are_those_of_the_saved_capture(launch, tmp_path):
    window = launch("--chip", "lm98513")
    window.act("waterfall")
    window.act("cursors")
    window.act("single")
    window.find_text("Stopped")
    window.find("Cursor A", "spin button").value = 1000
    window.find("Cursor B", "spin button").value = 2999
    window.find("Measure over", "combo box").choose(4)
    window.act("save-capture")
    window.choose_file("Save Capture", tmp_path / "line.npy")
    wait_for((tmp_path / "line.npy").exists)

    line = numpy.load(tmp_path / "line.npy")[0].astype(float)
    even = line[1000:3000:2]
    expected = {"Mean": even.mean(), "AC RMS": even.std(ddof=1), "Peak-to-peak": even.ptp(),
                "At A": line[1000]}
    for column, value in expected.items():
        figure = window.figure("Even", column)
        wait_for(lambda: figure() == pytest.approx(value, abs=0.0051), column)
    assert window.figure("Odd", "At B")() == line[2999]

    # The waterfall's top row is this line, and each column the mean of the pixels around its own.
    window.find("Waterfall", "group").act("plot.save-data")
    window.choose_file("Save Data", tmp_path / "waterfall.csv")
    heading, newest = read_table(tmp_path / "waterfall.csv")[:2]
    middles = [float(title.split()[1]) for title in heading[1:]]
    step = round(middles[1] - middles[0])
    columns = line[:step * len(middles)].reshape(-1, step)
    assert (heading[0], newest[0], middles[0]) == ("Lines ago", "0", (step - 1) / 2)
    assert [float(cell) for cell in newest[1:]] == pytest.approx(columns.mean(axis=1), abs=1e-3)

    window.find("Waterfall", "group").act("plot.save-picture")
    window.choose_file("Save Picture", tmp_path / "waterfall.svg")
    wait_for((tmp_path / "waterfall.svg").exists)
    assert "<image" in (tmp_path / "waterfall.svg").read_text()

    # Zoomed in as far as it goes, the scope's view is a few pixels.
    window.find("Measure over", "combo box").choose(3)
    scope = window.find("Line scope")
    scope.point(across=0.2)
    window.xdotool("click", "--repeat", 30, "--delay", 1, 4)
    spread = window.figure("Even", "Peak-to-peak")
    wait_for(lambda: spread() < 30)
    scope.click()
    window.keys("Home")
    wait_for(lambda: spread() == line[::2].ptp())

    window.find("Show Odd").click()
    wait_for(lambda: math.isnan(window.figure("Odd", "Mean")()))
    scope.act("plot.save-data")
    window.choose_file("Save Data", tmp_path / "trace.csv")
    rows = read_table(tmp_path / "trace.csv")
    assert [float(row[1]) for row in rows[1:]] == list(line[::2])
    scope.act("plot.save-picture")
    window.choose_file("Save Picture", tmp_path / "trace.svg")
    wait_for((tmp_path / "trace.svg").exists)
    assert "Line scope" in (tmp_path / "trace.svg").read_text()


def test_histogram_and_spectrum_follow_the_virtual_board(launch):
    window = launch("--chip", "lm98501")
    window.act("page", "histogram")
    samples = window.figure("Channel 0", "Samples")
    wait_for(lambda: samples() > 20000, "the counts to accumulate")

    # The scope is not zoomed, so its view grows with the line although it is not on show.
    window.find("Measure over", "combo box").choose(3)
    window.act("accumulate-histogram")
    wait_for(lambda: samples() == 4096)
    window.find("Capture settings").click()
    window.find("Pixels per line", "spin button").value = 10800
    window.keys("Escape")
    wait_for(lambda: samples() == 10800, "the longer line to be counted")

    window.act("page", "spectrum")
    window.find("Simulated input", "combo box").choose(3)
    window.find("Sample the Input Directly").press()
    window.find("kHz", "spin button").value = 1234.5
    wait_for(lambda: abs(window.figure("Channel 0", "Tone")() - 1234.5) < 1)
    sinad = window.figure("Channel 0", "SINAD (dB)")
    healthy = sinad()
    assert 40 < healthy < 6.02 * 10 + 1.76
    window.find("Simulated fault", "combo box").choose(4)
    wait_for(lambda: sinad() < healthy - 3, "the noisy part to show")

    window.find("Power down", "switch").press()
    window.find_text("powered down")


def test_the_noise_page_names_the_hum(launch):
    window = launch("--chip", "lm98513", "--device", "virtual:input=dc,hum=1.2")
    window.act("page", "noise")
    window.find_text("a 50 Hz tone of")
    for column, truth in {"Frequency": 50, "Strongest tone": 1.2, "Row noise": 1.2}.items():
        figure = window.figure("Odd", column)
        wait_for(lambda: figure() == pytest.approx(truth, rel=0.1), column)
    assert window.figure("Odd", "Pixel noise")() < 0.55
