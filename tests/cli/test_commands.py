"""What all commands share, and the commands `chips` and `capture`."""

import re
import subprocess

import numpy as np
import pytest

BITS = {"lm98501": 10, "lm98503": 10, "lm98513": 10, "ad9826": 16, "ad9945": 12, "wm8196": 16,
        "lm9810": 10, "lm9820": 12, "xrd98l23": 8}


def test_every_command_has_help_and_refuses_an_unknown_option(cli):
    commands = re.findall(r"^  ([a-z]+) ", cli("--help").stdout, re.M)
    assert {"chips", "devices", "reg", "capture", "calibrate", "run", "analyze", "runs"} <= set(
        commands)
    for command in commands:
        assert "Usage" in cli(command, "--help").stdout
        refused = cli(command, *(["list"] if command == "runs" else []), "--no-such-option", code=2)
        assert refused.stdout == "" and "no-such-option" in refused.stderr


def test_unknown_or_missing_command(cli):
    assert "bogus" in cli("bogus", code=2).stderr
    assert "Usage" in cli(code=2).stderr


def test_a_full_disk_on_standard_output_is_an_error(cli):
    with open("/dev/full", "w") as full:
        done = subprocess.run([cli.program, "chips"], stdout=full, stderr=subprocess.PIPE,
                              env=cli.env)
    assert done.returncode == 3


def test_chips_are_listed(cli):
    assert {chip["id"]: chip["bits"] for chip in cli.json("chips")} == BITS


def test_a_chip_shows_its_limits_with_their_origin(cli):
    limits = {limit["name"]: limit for limit in cli.json("chips", "XRD98L23")["limits"]}
    assert (limits["dnl_max"]["low"], limits["dnl_max"]["high"]) == (None, 2)
    assert limits["dnl_max"]["origin"] == "guaranteed"
    assert re.search(r"inl_max .*≤ 12 .*derived", cli("chips", "xrd98l23").stdout)


def test_a_users_broken_chip_hides_no_other(cli):
    folder = cli.folder / "data/afebench/chips"
    folder.mkdir(parents=True)
    (folder / "broken.chip").write_text("[chip]\nformat=1\n")
    done = cli("chips")
    assert "broken.chip:1: [chip] name" in done.stderr
    assert len(done.stdout.splitlines()) == len(BITS)
    cli("chips", "broken", code=2)


def capture(cli, chip, *options, device="virtual", code=0):
    done = cli("capture", "--chip", chip, "--device", device, "-o", "out.npy", *options, code=code)
    return np.load(cli.folder / "out.npy") if code == 0 else done.stderr


@pytest.mark.parametrize("chip", BITS)
def test_capture_shape(cli, chip):
    lines = capture(cli, chip, "--lines", 3, "--pixels", 500)
    assert lines.dtype == np.uint16 and lines.shape == (3, 500)
    assert lines.min() < lines.max() < 2 ** BITS[chip]


def test_capture_waits_for_the_black_loop(cli):
    line = capture(cli, "lm98501", "--set", "black_level=50", "--set", "integration=div16")[0]
    assert line[:32].mean() == pytest.approx(50, abs=1)


def test_capture_sets_one_channels_gain(cli):
    before = capture(cli, "lm98513")[0, 88:] - 32.0
    after = capture(cli, "lm98513", "--set", "odd_gain=6dB")[0, 88:] - 32.0
    assert after[0::2].mean() / before[0::2].mean() == pytest.approx(1, rel=0.01)
    assert after[1::2].mean() / before[1::2].mean() == pytest.approx(10 ** (6 / 20), rel=0.03)


def test_a_generator_shows_only_on_the_converter_path(cli):
    assert np.ptp(capture(cli, "lm98503", device="virtual:input=ramp")[0]) < 20
    assert np.ptp(capture(cli, "lm98503", "--converter", "--pixels", 6000,
                          device="virtual:input=ramp")[0]) > 800


@pytest.mark.parametrize("options, cause", [
    (["--set", "offset0=5"], "auto_calibration"),
    (["--set", "gian0=5"], "gain0"),
    (["--set", "gain0=40dB"], "range"),
    (["--lines", "0"], "at least one"),
    (["--lines", "2000000000", "--pixels", "1000000"], "at most"),
    (["--clock", "100MHz"], "30 MHz"),
    (["--address", "1"], "address"),
])
def test_capture_refuses_and_keeps_the_old_file(cli, options, cause):
    (cli.folder / "out.npy").write_text("old")
    assert cause in capture(cli, "lm98501", *options, code=2)
    assert (cli.folder / "out.npy").read_text() == "old"


def test_the_device_must_be_named(cli):
    assert "--device" in cli("capture", "--chip", "lm9810", "-o", "out.npy", code=2).stderr


@pytest.mark.parametrize("chip", ["lm98501", "lm9810"])
def test_no_chip_is_a_device_error(cli, chip):
    assert "No chip" in capture(cli, chip, device="virtual:fault=no-chip", code=3)
