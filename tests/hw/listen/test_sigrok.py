"""sigrok:DRIVER through the real libsigrok. Its demo driver's Gray code makes a board: D1 is a
clock of eight samples, D2 to D11 change between its edges, and D12 frames lines."""

import json

import numpy as np
import pytest
from standin import module

PINS = "data=D2..D11,CLK=D1,BOL=D12"
LATENCY = 7


def demo(pattern="graycode", rate="80m"):
    return f"sigrok:demo:logic_channels=16,pattern={pattern},samplerate={rate}"


def gray(n):
    return n ^ n >> 1


# D12 rises at sample 4096. The LM98501's bus is read before the clock falls, at 6 modulo 8.
LINE = [gray(4096 + 8 * (pixel + LATENCY) + 5) >> 2 & 0x3ff for pixel in range(1024)]


@pytest.fixture(autouse=True)
def needs_libsigrok(cli):
    # meson puts the stand-in for libusb there.
    cli.env.pop("LD_LIBRARY_PATH", None)
    done = cli("reg", "--chip", "lm98501", "--device", "sigrok:none", code=2)
    if "built without libsigrok" in done.stderr:
        pytest.skip("the build was configured without libsigrok")


def capture(cli, device, pins, *args, code=0, chip="lm98501"):
    return cli("capture", "--chip", chip, "--device", device, "--pins", pins, "-o", "lines.npy",
               "--json", *args, code=code)


def test_whole_lines_come_out_pixel_for_pixel(cli):
    answer = json.loads(capture(cli, demo(), PINS, "--lines", 40).stdout)
    assert np.load(cli.folder / "lines.npy").tolist() == [LINE] * 40
    assert answer["sample_rate_hz"] == 10e6 and answer["simulated"]
    assert "were assumed" in cli("analyze", "lines.npy", "--test", "noise", code=None).stderr


@pytest.mark.parametrize("device, code", [(demo(), 4), (demo("random"), 3)])
def test_a_run_on_the_demo_is_no_real_part(cli, device, code):
    """Also one that fails on connecting."""
    done = cli("run", "--chip", "lm98501", "--device", device, "--pins", PINS, "--serial", "A1",
               "--plan", "production", "--json", code=code)
    assert json.loads(done.stdout)["simulated"]
    assert json.loads(cli("runs", "list", "--real", "--json").stdout) == []


def test_slow_analyser_asks_for_the_clock(cli):
    assert "can pass for a slow one" in capture(cli, demo(rate="8m"), PINS).stderr
    assert "can pass for" not in capture(cli, demo(rate="8m"), PINS, "--clock", "1MHz").stderr
    assert "reads 1 MHz, not the 1.5" in capture(
        cli, demo(rate="8m"), PINS, "--clock", "1.5MHz", code=3).stderr


def test_one_sample_per_pixel_needs_no_clock_pin(cli):
    capture(cli, demo(), "data=D0..D9,CLK=none,BOL=none", "--pixels", 400)
    codes = np.load(cli.folder / "lines.npy").ravel().tolist()
    assert codes in ([gray(first + n) & 0x3ff for n in range(400)] for first in range(2048))


@pytest.mark.parametrize("device, pins, message", [
    (demo("all-low", "1m"), PINS, "CLK on D1: There is no clock"),
    ("sigrok:demo:logic_channels=31,pattern=graycode", "data=D2..D11,CLK=D1,BOL=D30",
     "BOL on D30: No line pulse"),
    (demo(rate="8m"), "data=D2..D11,CLK=D0,BOL=none", None),
    (demo("incremental", "8m"), "data=D2..D11,CLK=D1,BOL=none", "CLK on D1: The clock is too fast"),
    (demo(rate="40m"), "data=D0..D9,CLK=D10,BOL=none", "CLK on D10: The data bus does not"),
    (demo("random", "8m"), "data=D2..D11,CLK=D1,BOL=none", "CLK on D1: The clock "),
    (demo(rate="400m"), PINS, "50 MHz, too fast for the LM98501"),
])
def test_faults_name_their_pin(cli, device, pins, message):
    done = capture(cli, device, pins, code=3 if message else 0)
    assert not message or message in done.stderr


@pytest.mark.parametrize("device, pins, message", [
    ("sigrok", PINS, "no driver"),
    ("sigrok:demo:speed=3", PINS, "does not take “speed=3”"),
    ("sigrok:demo:pattern=plaid", PINS, "does not take “pattern=plaid”"),
    ("sigrok:demo:samplerate=fast", PINS, "does not take"),
    ("sigrok:demo", PINS, "There is no probe “D11”"),
    (demo(), "data=D2..D11", "No probe is known for: CLK"),
    (demo(), "data=D2..D11,CLK=D2", "another pin’s"),
    ("virtual", PINS, "for a device that listens"),
])
def test_bad_names_are_usage_errors(cli, device, pins, message):
    assert message in capture(cli, device, pins, code=2).stderr


def test_control_writes_the_registers_while_the_analyser_listens(cli):
    bench = module(cli, "lm98501")
    bench.device = demo()
    bench("capture", "--pins", PINS, "--control", "ftdi", "--set", "0=0x55", "-o", "lines.npy")
    assert bench.chip_state().registers[0] == 0x55
    assert np.load(cli.folder / "lines.npy").ravel().tolist() == LINE
    assert "assumed" not in cli("analyze", "lines.npy", "--test", "noise", code=None).stderr


def test_a_run_leaves_the_running_black_level_loop_alone(cli):
    bench = module(cli, "lm98501")
    bench.device = demo()
    bench("run", "--pins", PINS, "--control", "ftdi", "--serial", "A1", "--plan", "production",
          code=4)
    assert bench.chip_state().writes == 0


def test_control_never_drives_a_shared_bus(cli):
    assert "fight" in capture(cli, demo(), PINS, "--control", "ftdi", chip="lm9820", code=2).stderr
