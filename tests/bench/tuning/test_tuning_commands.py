"""afebench-cli calibrate and profile, as their users run them."""

import json
import codecs
import signal
import subprocess

import numpy as np
import pytest

CHIPS = {"lm98501": 10, "lm98503": 10, "lm98513": 10, "lm9810": 10, "lm9820": 12, "xrd98l23": 8}
HEAD = "[profile]\nformat = 1\nchip = xrd98l23\n[settings]\n"


def board(chip, device="virtual"):
    return ["--chip", chip, "--device", device]


def registers(profile):
    return {entry["address"]: entry["value"] for entry in profile["registers"]}


def read(cli, text):
    (cli.folder / "p.profile").write_bytes(text if isinstance(text, bytes) else text.encode())
    return registers(cli.json("profile", "export", "p.profile"))


def run_c(cli, header, body):
    (cli.folder / "main.c").write_text(
        f'#include "{header}"\n#include "{header}"\n#include <stdio.h>\n'
        f"int main(void) {{ {body} return 0; }}\n")
    subprocess.run(["cc", "-std=c99", "-trigraphs", "-Wall", "-Wextra", "-pedantic", "-Werror",
                    "main.c", "-o", "main"], cwd=cli.folder, check=True)
    return subprocess.run([cli.folder / "main"], capture_output=True, check=True).stdout.decode()


def compiled_table(cli, header, name):
    lines = run_c(cli, header, f"for (int i = 0; i < {name.upper()}_REGISTER_COUNT; i++) "
                  f'printf("%d %d\\n", {name}_registers[i].address, {name}_registers[i].value);')
    return [tuple(map(int, line.split())) for line in lines.splitlines()]


@pytest.mark.parametrize("chip", CHIPS)
def test_calibrate_saves_what_it_reports(cli, chip):
    result = cli.json("calibrate", *board(chip), "--black", "5%", "--white", "75%",
                      "-o", "a.profile")
    full_scale = 2 ** CHIPS[chip]
    assert result["reached"] and result["simulated"] and result["captures"] <= 8
    assert result["black_target"] == round(0.05 * full_scale)
    assert result["white_target"] == 0.75 * full_scale
    text = (cli.folder / "a.profile").read_text()
    assert "simulated = true" in text
    for channel in result["channels"]:
        for trim in (channel["gain"], channel["offset"]):
            assert f"\n{trim['field']} = {trim['code']}\n" in text


def test_calibrate_uses_the_virtual_boards_light(cli):
    def gains(light):
        result = cli.json("calibrate", *board("ad9826", f"virtual:light={light}"))
        return np.array([channel["gain"]["value"] for channel in result["channels"]])
    assert gains(0.75) == pytest.approx(gains(1) / 0.75, rel=0.05)
    cli("calibrate", *board("ad9826", "virtual:light=0.1"), code=1)
    assert "no brighter" in cli("calibrate", *board("ad9826", "virtual:light=0"), code=4).stderr


def test_profile_gives_the_levels_in_a_later_capture(cli):
    device = board("lm9820", "virtual:seed=3")
    result = cli.json("calibrate", *device, "--black", "200", "-o", "a.profile")
    cli("capture", *device, "--profile", "a.profile", "--lines", 33, "--pixels", 1024,
        "-o", "a.npy")
    black_pixels = np.load(cli.folder / "a.npy")[:, :36]
    # The default mode takes one colour a line.
    for index, channel in enumerate(result["channels"]):
        assert black_pixels[index::3].mean() == pytest.approx(channel["black"], abs=2)
        # The datasheet's largest offset step is 26 LSB, and the PGA's gain is at most 3.
        assert black_pixels[index::3].mean() == pytest.approx(200, abs=26 * 3 / 2)


def test_mode_comes_from_profile_and_settings(cli):
    (cli.folder / "p.profile").write_text(HEAD + "channel_mode = pixel\n")
    assert len(cli.json("calibrate", *board("xrd98l23"))["channels"]) == 1
    result = cli.json("calibrate", *board("xrd98l23"), "--profile", "p.profile",
                      "--set", "offset_range=symmetric", "-o", "p.profile")
    assert [channel["channel"] for channel in result["channels"]] == ["red", "green", "blue"]
    assert "offset_range = symmetric" in (cli.folder / "p.profile").read_text()


def test_white_as_a_voltage(cli):
    result = cli.json("calibrate", *board("xrd98l23"), "--white-volts", "400mV")
    # 230 − 8 of 256 codes, on a full scale of 1.87 V; the datasheet allows 5 % of gain error.
    assert result["channels"][0]["gain"]["value"] == pytest.approx(222 / 256 * 1.87 / 0.4, rel=0.1)


def test_out_of_reach_is_said(cli):
    done = cli("calibrate", *board("lm9810"), "--black", "600", code=1)
    assert "MISSED" in done.stdout and "Black 600 is out of range" in done.stdout
    dead = cli.json("calibrate", *board("lm9810", "virtual:fault=dead-channel"), code=1)
    assert dead["channels"][2]["white"] is None and not dead["channels"][2]["reached"]


@pytest.mark.parametrize("arguments", [
    ["--black", "dark"], ["--white", "101%"], ["--black", "1,5"], ["--lines", "0"],
    ["--pixels", "-4"], ["--white-volts", "0"], ["--white-volts", "9"], ["--set", "nothing=1"],
    ["--generator", "scpi:"], ["--profile", "absent.profile"], ["extra"]])
def test_bad_arguments(cli, arguments):
    cli("calibrate", *board("xrd98l23"), *arguments, "-o", "a.profile", code=2)
    assert not (cli.folder / "a.profile").exists()


@pytest.mark.parametrize("answers, prompts, words", [
    ("", 1, "input ended"), ("\n", 2, "input ended"), (" Q\n", 1, "Stopped by the operator"),
    ("\n\n", 2, "no brighter than dark")])
def test_operator(cli, answers, prompts, words):
    # Nobody changes the virtual board's light here.
    done = cli("calibrate", *board("lm9810"), "--generator", "manual", "--json",
               stdin=answers, code=4)
    assert done.stderr.count("Press Enter") == prompts and words in done.stderr
    assert json.loads(done.stdout)["exit_code"] == 4 and "channels" not in done.stdout


def test_ctrl_c_at_the_prompt(cli):
    with subprocess.Popen([cli.program, "calibrate", *board("lm9810"), "--generator", "manual"],
                          env=cli.env, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"Darken" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 4


def test_quantity_takes_the_scale_that_a_later_line_selects(cli):
    # 128 steps of 1.88 mV above −240.64 mV; gain code 7 is 2 V/V, in bits 7 to 2.
    found = read(cli, HEAD + "red_offset = 0mV\nred_gain = 2V/V\noffset_range = symmetric\n")
    assert (found[0], found[1], found[3], found[7]) == (7 << 2, 128, 0x40, 0x80 | 1 << 5)


@pytest.mark.parametrize("mark, encoding", [
    (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "cp1252")])
def test_windows_editors(cli, mark, encoding):
    text = "# 25 °C\n" + HEAD + "0x01 = 0x21\n"
    assert read(cli, mark + text.replace("\n", "\r\n").encode(encoding))[1] == 0x21


@pytest.mark.parametrize("text, words", [
    (HEAD + "red_gian = 1\n", "p.profile:5"),
    (HEAD + "red_gain = 64\n", "p.profile:5"),
    (HEAD + "red_gain =\n", "p.profile:5"),
    (HEAD + "red_gain = 1\nred_pga = 8\n", "same bits"),
    (HEAD + "reset = on\n", "resets the chip"),
    (HEAD + "mode_test = 0\n", "bus_control"),
    (HEAD.replace("= 1", "= 2"), "format"),
    (HEAD.replace("xrd98l23", "lm9810"), "is for the chip"),
    (HEAD.replace("[settings]", "nte = x\n[settings]"), "nte"),
    (HEAD.replace("[settings]\n", ""), "settings"),
    ("", "profile")])
def test_faulty_profiles(cli, text, words):
    (cli.folder / "p.profile").write_text(text)
    assert words in cli("profile", "load", "p.profile", *board("xrd98l23"), code=2).stderr


def test_save_and_load(cli):
    saved = cli.json("profile", "save", *board("lm98513"), "--note", "Lot 7 ✓", "-o", "p.profile")
    assert cli.json("profile", "load", "p.profile", *board("lm98513")) == saved
    assert saved["note"] == "Lot 7 ✓"
    printed = cli("profile", "save", *board("lm98513"), "--note", "Lot 7 ✓").stdout
    assert printed == (cli.folder / "p.profile").read_text()


@pytest.mark.parametrize("arguments", [
    [], ["keep"], ["load"], ["save", "p.profile"], ["export", "p.profile", "-o", "p.profile"]])
def test_profile_usage(cli, arguments):
    (cli.folder / "p.profile").write_text(HEAD)
    cli("profile", *arguments, "--chip", "xrd98l23", code=2)
    assert (cli.folder / "p.profile").read_text() == HEAD


def test_header_has_every_register_of_a_write_only_chip(cli):
    (cli.folder / "p.profile").write_text(HEAD + "blue_gain = 10V/V\nchannel_mode = pixel\n")
    cli("profile", "export", "p.profile", "-o", "scan-head.h")
    assert compiled_table(cli, "scan-head.h", "scan_head") == [
        (0, 0), (1, 0x40), (2, 0), (3, 0x40), (4, 63 << 2), (5, 0x40), (6, 2), (7, 0x80)]


@pytest.mark.parametrize("loop", ["on", "off"])
def test_header_unlocks_offsets_before_writing_them(cli, loop):
    (cli.folder / "p.profile").write_text(
        HEAD.replace("xrd98l23", "lm98501") + f"offset2 = 9\nauto_calibration = {loop}\n")
    cli("profile", "export", "p.profile", "--name", "afe", "-o", "a.h")
    table = compiled_table(cli, "a.h", "afe")
    addresses = [address for address, _ in table]
    if loop == "on":
        assert not {4, 5, 6, 7} & set(addresses)
    else:
        assert table.index((6, 9)) > addresses.index(0x0c)


def test_header_leaves_factory_registers_alone(cli):
    cli("calibrate", *board("lm98513"), "-o", "afe.h")
    addresses = {address for address, _ in compiled_table(cli, "afe.h", "afe")}
    assert addresses and not addresses & {2, 3, 7, 0xe, 0xf}
    assert "SIMULATED" in (cli.folder / "afe.h").read_text()


def test_users_text_stays_text_in_the_header(cli, source_dir):
    note = '*/ "quoted" ??/ 25 °C %s \\0 /* \\'
    name = "A*/ #error /* ??/"
    chip = (source_dir / "data/chips/lm9810.chip").read_text()
    (cli.folder / "own.chip").write_text(chip.replace("name=LM9810", "name=" + name))
    cli("profile", "save", *board("./own.chip"), "--note", note, "-o", "p.profile")
    cli("profile", "export", "p.profile", "--chip", "./own.chip", "--name", "2nd Prüfling; */",
        "-o", "a.h")
    assert run_c(cli, "a.h", "puts(PROFILE_2ND_PRUFLING_NOTE); puts(PROFILE_2ND_PRUFLING_CHIP);"
                 ) == f"{note}\n{name}\n"
