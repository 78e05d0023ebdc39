"""The File page: a capture file's preview, its options and its analysis."""

import math
import re

import numpy as np
import pytest
from camera import Camera
from harness import wait_for
from page_tools import row, unnamed_controls
from test_files_logic import lm98501, named_csv
from test_files_writes import BRIGHT, DARK, LINE_ROWS, PINS, with_writes


def flags(window):
    return [w for w in window.all() if re.search("--[a-z]", w.name + w.description)]


def option(window, name):
    """The entry of an option that is folded away."""
    if not window.all("text box"):
        window.find("Options").press()
    return window.find(name, "text box")


def test_a_bare_file_is_drawn_and_analysed_by_one_key(launch, cli, tmp_path):
    # 40 hits for each code, but code 300 has 60 and the next 20: a DNL of ±0.5.
    hits = np.full(1024, 40)
    hits[300:302] = 60, 20
    np.savetxt(tmp_path / "ramp.txt", np.repeat(np.arange(1024), hits), "%d")
    window = launch("--chip", "lm9810")
    window.keys("ctrl+o")
    window.choose_file("Open Capture File", tmp_path / "ramp.txt")
    window.find("The data looks like a ramp.")
    window.find("How many bits does the converter have?")
    window.find("Bits, guessed")
    assert window.all("text box") == []
    wait_for(lambda: window.find("Analyse as 10 Bits", "button").has("focused"))
    window.keys("Return")
    window.find("Not logged")
    window.find_text("DNL")
    window.keys("Return")
    window.find("Analyse", "button")
    assert option(window, "Bits").text == "10"


def test_a_guess_that_the_rest_of_the_file_refutes_is_asked_again(launch, cli, tmp_path):
    level = np.random.default_rng(1).normal(900, 2, 1 << 20)
    level[300000:] += np.linspace(0, 2000, len(level) - 300000)
    np.save(tmp_path / "late.npy", level.round().astype("u2"))
    window = launch("--chip", "lm9810", tmp_path / "late.npy")
    option(window, "Serial number").text = "F-2"
    window.find("Analyse as 10 Bits", "button").press()
    window.find_text("out of range for 10 bits")
    assert flags(window) == [] and cli.json("runs", "list") == []
    window.find("Bits: 12", "button").press()
    wait_for(lambda: not any("out of range" in w.name for w in window.all()))
    window.find("Analyse", "button").press()
    window.find("F-2 · Run 1")
    window.find_text("“Pixels per line”")
    assert flags(window) == []


def test_a_warnings_advice_is_a_button(launch, tmp_path):
    signed = np.round(300 * np.sin(0.0861 * np.arange(8192))).astype(int)
    np.savetxt(tmp_path / "wraps.txt", signed % 4096, "%d")
    window = launch("--chip", "lm9810", tmp_path / "wraps.txt")
    window.find("Coding: Two’s complement", "button").press()
    window.find("Two’s complement", "label")
    window.find("Analyse as 12 Bits", "button").press()
    window.find_text("SINAD")


def test_an_ambiguous_file_is_settled_analysed_logged_and_shown(launch, cli, tmp_path):
    # Column 2 has the mean 101 and the rms 1, and column 3 the mean 502 and the rms 2.
    path = tmp_path / "<b>two & more.csv"
    signs = np.random.default_rng(1).permutation([1, -1] * 2048)
    path.write_text("n;left;<i>right\n" + "".join(
        f"{i};{101 + sign};{502 + 2 * sign}\n" for i, sign in enumerate(signs)))
    window = launch("--chip", "lm9810", path)
    window.find(path.name)
    window.find("Which column holds the samples?")
    assert not window.find("Analyse as 8 Bits", "button").sensitive
    window.find("Column: 3 “<i>right”", "button").press()
    window.find("Change “Bits”…", "button").press()
    wait_for(lambda: window.find("Bits", "text box").sensitive)
    window.find("Bits", "text box").text = "ten"
    window.find_text("not “ten”")
    window.find("Bits", "text box").text = "10"
    window.find("3 “<i>right”, of 3")
    assert unnamed_controls(window) == [] and flags(window) == []

    window.find("Analyse", "button").press()
    window.find("Not logged")

    def value(name):
        return float(row(window, "Measurements", name).name.split("; ")[1].split()[0])
    assert value("Mean") == pytest.approx(502, abs=0.01)
    assert value("Noise, rms") == pytest.approx(2 * math.sqrt(4096 / 4095), abs=0.01)
    assert cli.json("runs", "list") == []

    window.find("← Preview and Options", "button").press()
    window.find("Serial number", "text box").text = "F-1"
    window.find("Analyse", "button").press()
    window.find("F-1 · Run 1")
    assert cli.json("runs", "show", 1)["device"] == f"file:{path}"

    window.find("Show in Scope", "button").press()
    window.find("Back to the Device")
    assert window.figure("Samples", "Mean")() == pytest.approx(502, abs=0.01)
    window.act("cursors")
    cursors = [window.find(f"Cursor {name}", "spin button") for name in "AB"]
    cursors[0].value, cursors[1].value = 1000, 3000

    # The next file starts from no options and no serial number; our own needs none.
    cli("capture", "--chip", "lm98513", "--device", "virtual", "--lines", 4, "--pixels", 64,
        "-o", "own.csv")
    window.act("open")
    window.choose_file("Open Capture File", tmp_path / "own.csv")
    window.find("4 × 64")
    assert [window.find(name, "text box").text for name in ("Column", "Serial number")] == ["", ""]
    window.find("Analyse", "button").press()
    window.find("LM98513 · Not logged")

    # Lines that end before the cursors do not move them.
    window.find("Show in Scope", "button").press()
    window.find_text("File · 64 pixels")
    assert math.isnan(window.figure("Even", "At A")())
    window.act("close-file")
    wait_for(lambda: window.figure("Red", "At B")() > 0)
    assert [cursor.value for cursor in cursors] == [1000, 3000]


def test_an_array_and_its_byte_order_are_chosen_by_buttons(launch, tmp_path):
    dark = np.random.default_rng(1).normal(3000, 2, (20, 100)).round().astype("u2")
    np.savez(tmp_path / "frames.npz", lit=dark + 999, dark=dark.byteswap())
    window = launch("--chip", "lm9810", tmp_path / "frames.npz")
    window.find("Array or sheet: 2 “dark” (20 × 100)", "button").press()
    window.find("Byte order: High byte first (as drawn)", "button").press()
    window.find("Bits: 16", "button").press()
    wait_for(lambda: window.find("Analyse", "button").sensitive)
    window.find("Analyse", "button").press()
    mean = float(row(window, "Measurements", "Mean").name.split("; ")[1].split()[0])
    assert mean == pytest.approx(dark.mean(), abs=0.01)


def test_a_shifted_capture_takes_the_sources_bow_out(launch, tmp_path):
    # The second harmonic's parabola ends 2/3 · 2 · 0.002 · 128 / 1.1 = 0.31 LSB from its line.
    angle = 2 * np.pi * 0.0155317 * np.arange(1 << 18)
    for name, shift in (("a.npy", -4), ("b.npy", 4)):
        level = 128 * (1 + 1.1 * (np.cos(angle) + 0.002 * np.cos(2 * angle))) + shift
        np.save(tmp_path / name, np.clip(level, 0, 255).astype("u1"))
    window = launch("--chip", "lm9810", tmp_path / "a.npy")
    window.find("Bits: 8 (as drawn)", "button").press()
    window.find("The data looks like a sine that covers all codes.")
    option(window, "Shifted capture").text = str(tmp_path / "b.npy")
    wait_for(lambda: window.find("Analyse", "button").sensitive)
    window.find("Analyse", "button").press()
    bend = row(window, "Measurements", "Bend of the source").name.split("; ")[1]
    assert float(bend.split()[0]) == pytest.approx(0.31, abs=0.05)


def test_a_descriptor_selects_photon_transfer(launch, tmp_path):
    camera = Camera(stack=0, one_dark=True)
    camera.write(tmp_path)
    window = launch("--chip", "lm9810", tmp_path / "data.txt")
    window.find("96 × 128")
    wait_for(lambda: window.find("Analyse", "button").sensitive)
    window.find("Analyse", "button").press()
    gain = row(window, "Measurements", "System gain").name.split("; ")[1]
    assert float(gain.split()[0]) == pytest.approx(camera.gain, rel=0.02)


def test_a_recordings_register_writes_are_listed(launch, tmp_path):
    path = tmp_path / "wave.csv"
    wave = with_writes(lm98501([*DARK, *BRIGHT]), {6 * LINE_ROWS - 40: 0x060})
    path.write_text(named_csv(wave, 10, PINS))
    window = launch("--chip", "lm98501", path)
    window.find("Chip: LM98501", "button").press()
    window.find_text("gain0 = 12.000 dB")
    window.find("6 × 40")
    option(window, "Section").text = "2"
    window.find("4 × 40")


def test_a_refusal_offers_its_answers(launch, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("channel,volts\n" + "".join(
        f"ch{i % 2},{(300 + 200 * (i % 2) + i * i % 11) / 1024}\n" for i in range(200)))
    window = launch("--chip", "lm9810", path)
    window.find("Size of a code: 0.0009765625 (as drawn)", "button").press()
    window.find("Rows: ch1", "button").press()
    window.find("Bits: 10 (as drawn)", "button")
    window.find("2 “volts”, of 2")
    assert option(window, "Rows").text == "1=ch1"
