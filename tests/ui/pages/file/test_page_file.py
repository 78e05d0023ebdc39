"""The File page: a capture file's preview, its options and its analysis."""

import math

import numpy as np
import pytest
from camera import Camera
from harness import wait_for
from page_tools import row, unnamed_controls
from test_files_logic import lm98501, named_csv
from test_files_writes import BRIGHT, DARK, LINE_ROWS, PINS, with_writes


def test_an_ambiguous_file_is_settled_analysed_logged_and_shown(launch, cli, tmp_path):
    # Column 2 has the mean 101 and the rms 1, and column 3 the mean 502 and the rms 2.
    path = tmp_path / "<b>two & more.csv"
    signs = [1 if bin(i).count("1") % 2 else -1 for i in range(4096)]
    path.write_text("n;left;<i>right\n" + "".join(
        f"{i};{101 + sign};{502 + 2 * sign}\n" for i, sign in enumerate(signs)))
    window = launch("--chip", "lm9810", path)
    window.find(path.name)
    window.find_text("--column")
    assert not window.find("Analyse", "button").sensitive
    window.find("Read Column 3", "button").press()
    window.find("Change “Bits”", "button")
    window.find("Bits", "text box").text = "ten"
    window.find_text("not “ten”")
    window.find("Bits", "text box").text = "10"
    window.find("3 “<i>right”, of 3")
    assert unnamed_controls(window) == []

    window.find("Analyse", "button").press()
    window.find("Not logged")

    def value(name):
        return float(row(window, "Measurements", name).name.split("; ")[1].split()[0])
    window.find("Level, not judged", "list item").click(0.1)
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
    window.find_text("--array")
    window.find("2 “dark” (20 × 100)", "button").press()
    window.find("Change “Bits”", "button")
    window.find("Bits", "text box").text = "16"
    window.find_text("--byte-order big")
    window.find("--byte-order big", "button").press()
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
    window.find("Bits", "text box").text = "8"
    window.find("Test", "combo box").choose(2)
    window.find("Shifted capture", "text box").text = str(tmp_path / "b.npy")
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
    window.find("Pins", "text box").text = "CLK=CLK"
    window.find_text("logic analyser’s recording")
    window.find("Read as LM98501", "button").press()
    window.find_text("gain0 = 12.000 dB")
    window.find("6 × 40")
    window.find("Section", "text box").text = "2"
    window.find("4 × 40")


def test_a_refusal_offers_its_answers(launch, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("channel,volts\n" + "".join(
        f"ch{i % 2},{(300 + 200 * (i % 2) + i * i % 11) / 1024}\n" for i in range(200)))
    window = launch("--chip", "lm9810", path)
    window.find("Bits", "text box").text = "10"
    window.find("--lsb 0.0009765625", "button").press()
    window.find("ch1", "button").press()
    window.find("2 “volts”, of 2")
    assert window.find("Rows", "text box").text == "1=ch1"
