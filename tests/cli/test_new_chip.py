"""A chip that no C file knows, from its file to its verdict. Expected values are the file's."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

CHIP = Path(__file__).with_name("quill14.chip")
CHANNELS = ["cyan", "magenta", "yellow"]
CODES_PER_MV = 2**14 / 3000


def board(keys=""):
    return ["--chip", CHIP, "--device", "virtual" + keys]


def values(run, name):
    found = {row["channel"]: row["value"] for row in run["measurements"] if row["name"] == name}
    assert list(found) == CHANNELS
    return list(found.values())


def edited(cli, old, new):
    text = CHIP.read_text()
    assert old in text
    (cli.folder / CHIP.name).write_text(text.replace(old, new), encoding="utf-8")
    return CHIP.name


def test_registers_of_ten_bits(cli):
    found = cli.json("reg", *board(), "cyan_offset=-12mV", "yellow_gain=4V/V", "mode")
    assert [(row["address"], row["value"]) for row in found] == [
        (24, 1024 - 20), (18, 3 * 128 << 1), (0, 0x200)]


@pytest.mark.parametrize("plan", ["production", "full"])
@pytest.mark.long
def test_a_typical_part_passes_with_the_files_figures(cli, plan):
    run = cli.json("run", *board(), "--serial", "Q1", "--plan", plan)
    assert run["verdict"] == "pass"
    expected = {"codes_per_volt": 1000 * CODES_PER_MV, "gain_max": 1 + 511 / 128,
                "offset_min": -512 * 0.6, "offset_max": 511 * 0.6,
                "noise_analog": np.hypot(1.3, 0.15 * CODES_PER_MV)}
    if plan == "full":
        expected["crosstalk"] = -70
        assert values(run, "clamp_error") == pytest.approx([0] * 3, abs=1)
    for name, value in expected.items():
        assert values(run, name) == pytest.approx([value] * 3, rel=0.05), name


@pytest.mark.parametrize("fault, name", [
    ("missing-code", "missing_codes"), ("stuck-bit", "faulty_bits"), ("bowed", "inl_max"),
    ("noisy", "noise_rms"), ("gain", "gain_error"), ("dead-channel", "offset_response")])
@pytest.mark.long
def test_each_fault_fails_its_own_figure(cli, fault, name):
    run = cli.json("run", *board(f":fault={fault}"), "--serial", "Q2", code=1)
    assert name in {row["name"] for row in run["measurements"] if row["verdict"] == "fail"}


@pytest.mark.parametrize("loop", ["off", "on"])
def test_a_calibrated_capture_has_the_black_level(cli, loop):
    cli("calibrate", *board(), "--set", f"loop={loop}", "--black", 600, "-o", "q.profile")
    cli("capture", *board(), "--profile", "q.profile", "--lines", 32, "--pixels", 96, "-o", "q.npy")
    black = np.load(cli.folder / "q.npy")[:, :24].reshape(-1, 3).mean(axis=0)
    # One offset step, at a gain of less than 3.
    assert black == pytest.approx([600] * 3, abs=3 * 0.6 * CODES_PER_MV)


def test_a_capture_is_analysed_by_channel(cli):
    cli("capture", *board(":input=dc,noise=3"), "--converter", "--lines", 16, "--pixels", 1536,
        "-o", "dc.npy")
    run = cli.json("analyze", "dc.npy", "--test", "noise", "--chip", CHIP)
    assert values(run, "noise_rms") == pytest.approx([3] * 3, rel=0.05)


def test_the_c_header_holds_ten_bits(cli):
    (cli.folder / "q.profile").write_text(
        "[profile]\nformat=1\nchip=quill14\n[settings]\npedestal=1023\n")
    assert "--chip" in cli("profile", "export", "q.profile", code=2).stderr
    assert "q.h" in cli("profile", "export", "q.profile", "--chip", CHIP, "-o", "q.h").stdout
    (cli.folder / "q.c").write_text(
        '#include "q.h"\nint main(void) { int found = 0;\n'
        "for (int i = 0; i < Q_REGISTER_COUNT; i++)\n"
        "found += q_registers[i].address == 1 && q_registers[i].value == 1023;\n"
        "return found != 1; }\n")
    subprocess.run("cc -Werror q.c && ./a.out", shell=True, cwd=cli.folder, check=True)


@pytest.mark.parametrize("old, new, words", [
    ("limit dnl_max", "limit dnl_mx", r"\[limit dnl_mx\].*“dnl_max”"),
    ("limit dnl_max", "LIMIT DNL_MX", r"\[limit DNL_MX\].*“dnl_max”"),
    ("limit noise_rms", "limit aperture_delay", r"No measurement is called “aperture_delay”"),
    ("setup black-loop", "setup blackloop", r"\[setup blackloop\].*black-loop"),
    ("hold;loop=off", "hold;loop=on", r"\[setup converter\] set: .*loop"),
    ("set=sampling=hold;", "set=", r"\[setup converter\] set: .*“sampled”"),
    ("yellow_gain=1V/V", "yellow_gain=2V/V", r"\[setup converter\] set: .*yellow_gain"),
    ("when=scan=cyan\n", "", r"\[sequence cyan\] when"),
    ("when=sampling=hold\n", "", r"\[path hold\] when")])
def test_a_slip_that_would_go_unnoticed_is_refused(cli, old, new, words):
    assert re.search(words, cli("chips", edited(cli, old, new), code=2).stderr)


@pytest.mark.parametrize("old, new", [
    ("\nbits=14\n", "\n\u00a0bits\u00a0=\u202f14\u00a0\n"), (";", ";\u00a0"),
    ("[register ", "[register\u00a0"), ("\n\n", "\n\u00a0\n")])
def test_a_no_break_space_is_a_space(cli, old, new):
    assert cli.json("chips", edited(cli, old, new)) == cli.json("chips", CHIP)


def test_a_stray_byte_spoils_no_other_letter(cli):
    mixed = CHIP.read_bytes().replace(b"test chip", "10 µs, ".encode() + "25 °C".encode("cp1252"))
    (cli.folder / "mixed.chip").write_bytes(mixed)
    assert cli.json("chips", "mixed.chip")["summary"].endswith("10 µs, 25 °C")


def test_a_factory_register_is_marked(cli):
    assert re.search(r"factory +never touched", cli("chips", CHIP).stdout)


def test_the_manuals_example_passes(cli, source_dir):
    page = (source_dir / "docs/adding-a-chip.md").read_text()
    (cli.folder / "tiny.chip").write_text(re.search(r"```ini\n(.*?)```", page, re.S)[1])
    assert cli("chips", "tiny.chip").stdout.startswith("TINY12\n")
    cli("run", "--chip", "tiny.chip", "--device", "virtual", "--serial", "T")
