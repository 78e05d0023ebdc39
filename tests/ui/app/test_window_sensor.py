"""The sensor bar of the real window."""

import math

import pytest
from harness import wait_for

FLAT = ["--device", "virtual:scene=flat"]


def test_a_sensor_is_chosen_refused_and_remembered(launch):
    window = launch("--chip", "lm98513")
    window.find("Sensor", "combo box").choose(3)
    window.find_text("polarity is wrong")
    window.find("Sensor", "combo box").choose(4)
    window.find_text("3694 pixels")
    window.close()
    launch().find_text("3694 pixels")


def test_the_trace_follows_the_exposure(launch):
    window = launch("--chip", "lm98503", *FLAT, "--sensor", "ilx511", "--exposure", "4ms")
    mean = window.figure("Channel 0", "Mean")
    time = window.find("Exposure time", "text box")
    assert time.text == "4 ms"
    short = wait_for(lambda: mean() > 100 and mean())
    window.find("Exposure", "slider").value = math.log10(8)
    wait_for(lambda: time.text == "8 ms")
    # The black-level loop holds black at 32.
    wait_for(lambda: mean() - 32 == pytest.approx(2 * (short - 32), rel=0.03))

    time.enter("1s")
    full = wait_for(lambda: mean() > 3 * (short - 32) and mean())
    window.find("Automatic exposure", "button").press()
    wait_for(lambda: mean() - 32 == pytest.approx(0.8 * (full - 32), rel=0.05))
    assert time.text.endswith(" ms")


def test_the_sweep_mends_a_wrong_instant(launch):
    window = launch("--chip", "lm98503", *FLAT, "--sensor", "ilx511")
    mean = window.figure("Channel 0", "Mean")
    wait_for(lambda: mean() > 400)
    window.find("Video instant", "spin button").value = 50
    wait_for(lambda: mean() < 50)
    window.find("Sweep the sampling instants", "button").press()
    window.find_text("Best: the reset level at")
    window.find("Use the Best", "button").press()
    wait_for(lambda: mean() > 400)
    assert 70 <= window.find("Video instant", "spin button").value <= 95
