"""The register panel of the real window."""

import pytest
from harness import wait_for

import standin


def shows(window, name, text):
    entry = window.find(name)
    wait_for(lambda: entry.text == text, f"{name} to show {text}")


def test_sliders_move_their_channels_and_can_be_undone(launch):
    window = launch("--chip", "lm9810")
    red, green = window.figure("Red", "Peak-to-peak"), window.figure("Green", "Peak-to-peak")
    red_before, green_before = red(), green()

    # The datasheet's gain is 0.933 + 0.0667 n, and the default is n = 1.
    window.find("Red gain", "slider").value = 15.6
    shows(window, "Red gain code", "16")
    shows(window, "Red gain value", "2.000 V/V")
    wait_for(lambda: 1.85 < red() / red_before < 2.15)
    assert green() == pytest.approx(green_before, rel=0.05)
    window.find("Differs from the default")

    window.act("running")
    window.act("link")
    window.find("Green gain value").enter("1,2")
    shows(window, "Green gain code", "4")
    shows(window, "Red gain code", "19")
    window.find_text("Stopped before the last change")
    window.keys("ctrl+z")
    shows(window, "Red gain code", "16")
    window.act("link")

    # Sign and magnitude: the code 0x22 is two steps down.
    window.find("Blue offset code").enter("0x22")
    wait_for(lambda: window.find("Blue offset", "slider").value == -2)
    window.find("Blue gain value").enter("loud")
    window.find_text("loud")
    shows(window, "Blue gain value", "1.000 V/V")

    window.act("reset")
    shows(window, "Red gain code", "1")
    window.act("undo")
    shows(window, "Red gain code", "16")
    window.act("redo")
    shows(window, "Red gain code", "1")


def test_calibration_profiles_and_presets(launch, cli, tmp_path):
    window = launch("--chip", "lm98501")
    offset = window.find("Channel 0 offset", "slider")
    assert not offset.sensitive
    wait_for(lambda: offset.value != 0, "the slider to follow the black-level loop")
    window.act("preset", "bayer")
    window.figure("Channel 3", "Mean")
    window.act("running")
    window.find("Unlock").press()
    wait_for(lambda: offset.sensitive)

    # White is taken at the light that is set, and not at the white reference.
    window.find("Simulated light", "slider").value = 0.8
    window.act("calibrate")
    window.find("White level (code)", "spin button").value = 800
    window.find("Calibrate", "button").press()
    window.find_text("every channel reached")
    window.act("single")
    # The chart's white is the calibration's white, less the shading at the line's ends.
    for channel in range(4):
        top = window.figure(f"Channel {channel}", "Max")
        wait_for(lambda: 780 < top() < 900)
    gain = window.find("Channel 2 gain code").text

    window.act("save-profile")
    window.choose_file("Save Profile", tmp_path / "board.profile")
    window.act("export-header")
    window.choose_file("Export C Header", tmp_path / "board.h")
    wait_for((tmp_path / "board.h").exists)
    assert "#define" in (tmp_path / "board.h").read_text()
    window.act("undo")
    shows(window, "Channel 2 gain code", "0")
    window.act("load-profile")
    window.choose_file("Load Profile", tmp_path / "board.profile")
    shows(window, "Channel 2 gain code", gain)


def test_a_wired_chip_gets_the_writes_and_a_bad_bit_is_marked(launch, cli):
    bench = standin.module(cli, "lm98501")
    bench.board["dead_bits"] = 1
    bench.describe()
    window = launch("--chip", "lm98501", "--device", "ftdi", env=bench.env)
    window.find_text("fpga")
    assert not window.enabled("calibrate")

    window.find("Channel 0 gain", "slider").value = 48
    wait_for(lambda: bench.chip_state().registers[0] == 48)
    window.act("raw")
    window.find("Register 0x00, bit 2").press()
    wait_for(lambda: bench.chip_state().registers[0] == 52)

    window.find("Register 0x00, bit 0").press()
    window.find("Read-back failed")
    window.find_text("Read-back mismatch")
    shows(window, "Register 0x00", "0x34")
    window.find("Register 0x00").enter("20")
    wait_for(lambda: bench.chip_state().registers[0] == 0x20)
    wait_for(lambda: "Read-back failed" not in [w.name for w in window.all()], "the mark to go")

    window.act("selftest")
    window.find("Self-Test Failed")
