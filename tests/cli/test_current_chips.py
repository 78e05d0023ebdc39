"""The AD9826, WM8196 and AD9945 on the virtual board, and the mechanisms that they brought."""

import configparser
import re
from pathlib import Path

import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[2]
CAUGHT_BY = {
    "missing-code": "missing_codes", "stuck-bit": "faulty_bits", "noisy": "noise_rms",
    "gain": "gain_error", "bowed": "inl_max", "dead-channel": "offset_response",
    "non-monotonic": "code_reversals", "sparkle": "sparkle_rate", "hysteresis": "hysteresis",
}


def run(cli, chip, keys, plan="production", code=0):
    return cli.json("run", "--chip", chip, "--device", f"virtual:{keys}", "--plan", plan,
                    "--serial", "A", code=code)


def with_verdict(found, verdict):
    return {row["name"] for row in found["measurements"] if row["verdict"] == verdict}


def value(found, name):
    return next(row["value"] for row in found["measurements"] if row["name"] == name)


def plan(cli, text):
    (cli.folder / "mine.plan").write_text("[plan]\nformat=2\n" + text)
    return "mine.plan"


def edited(cli, chip, *changes):
    text = (SOURCE / f"data/chips/{chip}.chip").read_text()
    for old, new in changes:
        text, count = re.subn(old, new, text)
        assert count, old
    (cli.folder / "mine.chip").write_text(text)
    return "mine.chip"


def capture(cli, chip, keys, *settings):
    sets = [word for setting in settings for word in ("--set", setting)]
    cli("capture", "--chip", chip, "--device", f"virtual:{keys}", *sets, "--lines", 1, "--pixels",
        300, "-o", "a.npy")
    return np.load(cli.folder / "a.npy")[0]


@pytest.mark.long
@pytest.mark.parametrize("lab", ["ideal", "typical"])
@pytest.mark.parametrize("chip, top_gain, offset_mv", [("ad9826", 6, 300), ("wm8196", 7.43, 260)])
def test_a_typical_part_passes(cli, chip, top_gain, offset_mv, lab):
    found = run(cli, chip, f"lab={lab}")
    assert value(found, "gain_max") == pytest.approx(top_gain, rel=0.025)
    assert value(found, "offset_min") == pytest.approx(-offset_mv, rel=0.025)
    assert found["message"] is None
    assert ("missing_codes" in with_verdict(found, "pass")) == (chip == "ad9826")


@pytest.mark.long
@pytest.mark.parametrize("chip", ["ad9826", "wm8196"])
@pytest.mark.parametrize("fault", [*CAUGHT_BY, "bent-input"])
def test_a_fault_is_caught_at_16_bits(cli, chip, fault):
    found = run(cli, chip, f"lab=typical,fault={fault}", code=None)
    if fault == "bent-input":
        assert "inl_max" in with_verdict(found, "inconclusive")
    elif (chip, fault) == ("wm8196", "missing-code"):
        assert "dnl_max" in with_verdict(found, "fail")
        assert "missing_codes" in with_verdict(found, "none")
    else:
        assert CAUGHT_BY[fault] in with_verdict(found, "fail")


def test_a_waived_limit_spares_a_part_unless_the_plan_insists(cli):
    chip = edited(cli, "wm8196", (r"\[limit dnl_max\][^[]*", ""))
    text = "[test linearity]\nchannels=red\nmost_samples=8000000\n[limit missing_codes]\nhigh=0\n"
    found = run(cli, chip, "fault=missing-code", plan(cli, text + "fallback=true\n"))
    assert value(found, "missing_codes") >= 1
    assert run(cli, chip, "fault=missing-code", plan(cli, text), code=None)["verdict"] != "pass"


@pytest.mark.parametrize("name", ["production", "full"])
def test_what_the_ad9945_cannot_take_is_left_out_with_the_reason(cli, name):
    found = run(cli, "ad9945", "lab=typical", name)
    assert with_verdict(found, "pass") == {"noise_rms"}
    assert value(found, "offset_response") == pytest.approx(255, abs=3)
    warnings = "\n".join(found["warnings"])
    assert "“linearity” was left out. The chip’s input cancels" in warnings
    assert "“offset” was left out. The chip has no offset DAC." in warnings
    assert "does not cover: Linearity, Missing codes, " in found["message"]
    assert "Gain" in found["message"] and "Noise" not in found["message"]


def test_a_marginal_pass_also_says_what_it_does_not_cover(cli):
    mine = plan(cli, "[test noise]\n[test gain]\n[limit noise_rms]\nguard=2\n")
    lines = cli("run", "--chip", "ad9945", "--device", "virtual", "--plan", mine, "--serial",
                "A").stdout.splitlines()
    assert "marginal" in lines[-2] and lines[-1].endswith("does not cover: Gain.")


@pytest.mark.parametrize("name", ["inl_max", "gain_error", "offset_max"])
def test_a_chips_own_limit_is_not_dropped_with_its_test(cli, name):
    chip = edited(cli, "ad9945", (r"\[model", f"[limit {name}]\nhigh=1\norigin=derived\n[model"))
    rows = run(cli, chip, "", code=4)["measurements"]
    notes = [row["note"] for row in rows if row["verdict"] == "inconclusive"]
    assert len(notes) == 1 and "out_of_reach" in notes[0]


@pytest.mark.parametrize("chip", ["ad9826", "wm8196", "ad9945"])
def test_a_typical_figure_is_doubled_and_only_one_limit_is_guaranteed(chip):
    sections = configparser.ConfigParser(interpolation=None)
    sections.read(SOURCE / f"data/chips/{chip}.chip", "utf-8")
    for name, keys in sections.items():
        assert keys.get("origin") != "guaranteed" or name == "limit missing_codes"
        if re.match("limit (dnl|inl|noise)", name) and "origin" in keys:
            assert float(keys.get("high", keys.get("low"))) == 2 * float(keys["typical"])


@pytest.mark.parametrize("key", ["reset", "0x04", "all_gains"])
def test_a_profile_cannot_carry_out_an_action(cli, key):
    (cli.folder / "a.profile").write_text(
        f"[profile]\nformat=1\nchip=wm8196\n[settings]\n{key}=1\n")
    done = cli("profile", "load", "a.profile", "--chip", "wm8196", "--device", "virtual", code=2)
    assert "is an action" in done.stderr


def test_a_limit_that_names_the_chip_is_not_dropped_with_its_test(cli):
    text = "[test noise]\n[test linearity]\n[limit dnl_max]\nchips=ad9945\nhigh=1\n"
    found = run(cli, "ad9945", "", plan(cli, text), code=4)
    assert with_verdict(found, "inconclusive") == {"dnl_max"}


@pytest.mark.parametrize("fault", ["dead-channel", "noisy"])
def test_the_ad9945_fails(cli, fault):
    assert CAUGHT_BY[fault] in with_verdict(run(cli, "ad9945", f"fault={fault}", code=1), "fail")


@pytest.mark.long
def test_every_bit_of_the_ad9945_is_found_stuck_either_way(cli):
    seen = set()
    for seed in range(1, 400):
        keys = f"seed={seed},fault=stuck-bit"
        codes = np.concatenate([
            capture(cli, "ad9945", keys + ",input=sensor", f"gain={gain}") for gain in (0, 150)])
        high, low = np.bitwise_and.reduce(codes), ~np.bitwise_or.reduce(codes) & 4095
        if (high, low) in seen:
            continue
        seen.add((high, low))
        rows = run(cli, "ad9945", keys, code=1)["measurements"]
        note = next(row["note"] for row in rows if row["name"] == "faulty_bits")
        assert note == f"These data bits are stuck: {int(high | low).bit_length() - 1}."
        if len(seen) == 24:
            return
    pytest.fail(f"only {len(seen)} of the 24 faults came up")


@pytest.mark.parametrize("settings, code", [
    (["pgafs=bipolar"], 32767), (["pgafs=positive", "red_offset=200mV"], 0.2 * 65536 / 3),
    (["pgafs=negative", "red_offset=-200mV"], 65535 - 0.2 * 65536 / 3),
    (["pgafs=negative", "invert=on", "red_offset=-200mV"], 0.2 * 65536 / 3),
])
def test_fields_move_the_zero_and_the_polarity(cli, settings, code):
    samples = capture(cli, "wm8196", "input=grounded", "red_gain=1V/V", *settings)
    assert samples[::3].mean() == pytest.approx(code, abs=250)


@pytest.mark.parametrize("chip, settings, codes_per_volt, top_mv", [
    ("ad9826", "input_range=2V", 32768, 300),
    ("wm8196", "pgafs=negative; invert=on; clamp_level=14", 65536 / 3, 260),
    ("wm8196", "pgafs=negative; clamp_level=14", 65536 / 3, 260),
    ("wm8196", "pgafs=positive; clamp_range=narrow; clamp_level=2", 65536 / 3, 260),
])
def test_the_tests_follow_the_range(cli, chip, settings, codes_per_volt, top_mv):
    text = "".join(f"[test {name}]\nchannels=red\nset={settings}\nsuffix=none\n"
                   for name in ("gain", "offset", "vos", "noise"))
    found = run(cli, chip, "", plan(cli, text))
    assert not found["warnings"]
    assert value(found, "codes_per_volt") == pytest.approx(codes_per_volt, rel=0.01)
    assert value(found, "gain_error") < 2
    assert value(found, "offset_max") == pytest.approx(top_mv, rel=0.01)
    assert abs(value(found, "vos3")) < 150


@pytest.mark.parametrize("chip", ["ad9826", "wm8196", "ad9945"])
def test_calibration_reaches_its_targets(cli, chip):
    found = cli.json("calibrate", "--chip", chip, "--device", "virtual")
    full_scale = 4096 if chip == "ad9945" else 65536
    for channel in found["channels"]:
        assert channel["black"] == pytest.approx(full_scale / 32, abs=full_scale / 1000)
        assert channel["white"] == pytest.approx(0.9 * full_scale, rel=0.025)


def test_a_mode_that_cannot_be_read_is_refused(cli):
    done = cli("capture", "--chip", "ad9826", "--device", "virtual", "--set", "output=one-byte",
               "-o", "a.npy", code=2)
    assert "output=one-byte" in done.stderr and not (cli.folder / "a.npy").exists()


def test_a_table_of_gains_and_no_offset_at_all(cli):
    gains = [1, 1.5, 2.5, 4]
    chip = edited(cli, "ad9826", ("reciprocal=.*", "table=" + ";".join(map(str, gains))),
                  ("bits=5:0", "bits=1:0"), (r"(?m)^offset=.*\n", ""),
                  (r"\[limit (offset|noise_max).*\][^[]*", ""))
    found = cli.json("reg", "--chip", chip, "--device", "virtual", "red_gain=2.4V/V")
    assert found[0]["value"] == 2
    text = "[test noise]\nchannels=red\n[test gain]\ncodes=all\n[test offset]\n"
    found = run(cli, chip, "", plan(cli, text))
    assert value(found, "gain_max") == pytest.approx(4, rel=0.015)
    assert value(found, "noise_rms") == pytest.approx(3, rel=0.15)
    assert "no offset DAC" in found["warnings"][0]
    assert "has no offset" in cli("selftest", "--chip", chip, "--device", "virtual").stdout


@pytest.mark.parametrize("chip, old, new, words", [
    ("ad9826", "378;378;5", "378;300;5", "above 0 up to code 63"),
    ("ad9826", "reciprocal=.*", "table=1;2;3", "3 values, and the field has 64"),
    ("ad9826", "reciprocal=.*", "table=1;3;2", "falls from code 1"),
    ("ad9826", "reply=same-frame", "", "already assigned"),
    ("ad9826", "ADCCLK=1100\n", "", "[timing one-channel] ADCCLK"),
    ("wm8196", "read_bit=4", "read_bit=5", "0 in every address"),
    ("wm8196", "targets=red_dac", "targets=rot_dac", "[register rot_dac]"),
    ("wm8196", "set=mono=mono", "set=mono=mono|colour", "is not a value of mono"),
    ("ad9945", "level=clamp_level", "level=gain", "a scale in LSB"),
])
def test_a_faulty_file_is_refused(cli, chip, old, new, words):
    assert words in cli("chips", edited(cli, chip, (old, new)), code=2).stderr
