"""Sensors on the Verilated bridge and on the FTDI module, against the models of standin/sensor.h.

Any broken rule of a sensor's or a chip's datasheet fails the command that broke it.
"""

import json

import numpy as np
import pytest

from icebreaker import Icebreaker, sensor_wiring_of
from standin import BITS, module

# The first active pixel, their number, a line's pixels, and the swing in volts.
SENSORS = {"tcd1304": (32, 3648, 3694, 0.6), "ilx511": (32, 2048, 2086, 0.8),
           "s11639": (0, 2048, 2048, 2.0), "tcd2905d": (64, 10800, 10878, 2.5),
           "cis": (0, 1728, 1728, 1.0)}
# The output for one volt, as a share of the codes, at the power-up gain.
PER_VOLT = {"lm9820": 1 / 2, "lm98503": 1, "xrd98l23": 1 / 1.87}
HOLDS = {"lm9820": {"hold_reset": "SampCLK"},
         "lm98503": {"hold_reset": "SHP", "hold_video": "SHD", "hold_edge": "falling"}}
RED = ["--set", "color_mode=red"]


def wires(device, chip, sensor):
    return {port: pin if pin in ("SHP", "SHD") else f"sensor.{pin}"
            for port, pin in sensor_wiring_of(device, chip, sensor).items()}


def connect(cli, chip, sensor):
    board = Icebreaker(cli, chip)
    board.pmod.update(wires("fpga", chip, sensor))
    board.sections["sensor"] = {"model": sensor, **HOLDS.get(chip, {})}
    return board


def take(board, *args, lines=1):
    sensor = board.sections["sensor"]["model"]
    taken = board.cli.json(*board.arguments("capture", "--sensor", sensor, "--lines", lines, *args,
                                            "-o", "lines.npy"), env=board.env)
    assert board.violations() == []
    return np.load(board.cli.folder / "lines.npy").astype(float), taken


def expected(board, exposure_s, output=0):
    first, count, pixels, swing_v = SENSORS[board.sections["sensor"]["model"]]
    line = np.zeros(pixels)
    light = ((37 * np.arange(count) + 5 * output) % 64 + 8) / 144
    line[first:first + count] = np.minimum(light * exposure_s / 10e-3, 1)
    return line * swing_v * PER_VOLT[board.chip] * 2**BITS[board.chip]


def error_lsb(line, wanted):
    """The worst pixel. The chip's offset is no concern of the sensor's."""
    return np.abs(line - wanted - np.median(line - wanted)).max()


def sensor_log(board):
    """For each line: its start, its exposure, and the shutter's shortest and longest period."""
    return np.loadtxt(board.folder / "sensor.log") * 1e-9


@pytest.mark.parametrize("sensor, chip, exposure, options", [
    ("ilx511", "lm9820", 3e-3, RED), ("s11639", "lm9820", 1e-3, RED),
    ("cis", "xrd98l23", 4e-3, ["--set", "red_offset=-60mV"])])
def test_every_pixel_arrives_in_its_place(cli, sensor, chip, exposure, options):
    board = connect(cli, chip, sensor)
    lines, taken = take(board, "--exposure", f"{exposure}s", *options)
    assert taken["exposure_s"] == pytest.approx(exposure, rel=1e-3)
    assert sensor_log(board)[-1, 1] == pytest.approx(taken["exposure_s"], rel=1e-6)
    assert error_lsb(lines[0], expected(board, exposure)) <= 3


@pytest.mark.parametrize("sensor, chip, settings", [
    ("cis", "ad9826", []), ("cis", "ad9826", ["channels=selected", "select=red"]),
    ("tcd1304", "wm8196", []), ("tcd1304", "wm8196", ["mono=mono", "mode4=on"]),
    ("ilx511", "ad9945", ["clamp_off=on"]), ("ilx511", "lm98513", ["auto_calibration=off"])])
def test_the_other_chips_hold_the_right_pixel(cli, sensor, chip, settings):
    # A black clamp is stopped before there is a sensor, whose resting output would wind it up.
    Icebreaker(cli, chip)("reg", *settings)
    board = connect(cli, chip, sensor)
    lines, _ = take(board, "--exposure", "4ms")
    first, count, *_ = SENSORS[sensor]
    assert np.corrcoef(lines[0, first:first + count], 37 * np.arange(count) % 64)[0, 1] > 0.999


def test_three_lines_take_their_turns(cli):
    board = connect(cli, "lm9820", "tcd2905d")
    lines, _ = take(board, "--exposure", "6ms", lines=3)
    for colour, line in enumerate(lines):
        assert error_lsb(line, expected(board, 6e-3, colour)) <= 3


def test_the_shutter_runs_evenly_behind_an_inverter(cli):
    board = connect(cli, "lm9820", "tcd1304")
    board.sections["sensor"]["inverted"] = "FM;SH;ICG"
    (cli.folder / "hc04.wiring").write_text("[wiring fpga tcd1304]\ninverted=FM;SH;ICG\n")
    lines, taken = take(board, "--wiring", "hc04.wiring", "--exposure", "1ms", "--clock", "4MHz",
                        *RED)
    assert error_lsb(lines[0], expected(board, 1e-3)) <= 3
    log = sensor_log(board)[1:]
    assert log[:, 1:] == pytest.approx(np.full((len(log), 3), 1e-3), abs=1e-9)
    assert np.diff(log[:, 0]) == pytest.approx(taken["line_period_s"], abs=1e-9)


def test_the_line_period_holds_across_captures_and_register_writes(cli):
    """A calibration in steady light takes four captures, with writes and reads between them."""
    board = connect(cli, "lm98503", "ilx511")
    board("reg", "auto_calibration=off")
    before = board.chip_state().writes
    done = board.cli(*board.arguments("calibrate", "--sensor", "ilx511", "--clock", "2MHz",
                                      "--exposure", "1.2ms", "--lines", 8, "--generator", "manual"),
                     env=board.env, stdin="\n" * 4, code=4)
    assert "no brighter" in done.stderr and board.violations() == []
    assert board.chip_state().writes >= before + 4
    periods = np.diff(sensor_log(board)[:, 0])
    assert len(periods) > 4 * 8
    assert periods == pytest.approx(1.2e-3, abs=1e-9)


@pytest.mark.parametrize("polarity, edge, instants, is_right", [
    ("high", "falling", "33,83", True), ("low", "rising", "25,100", True),
    ("high", "falling", "58,83", False), ("high", "falling", "33,42", False)])
def test_shp_and_shd_hold_where_they_are_told(cli, polarity, edge, instants, is_right):
    board = connect(cli, "lm98503", "ilx511")
    board.sections["sensor"]["hold_edge"] = edge
    lines, _ = take(board, "--exposure", "2.2ms", "--sample-at", instants, "--set",
                    "auto_calibration=off", "--set", f"sample_polarity={polarity}")
    assert (error_lsb(lines[0], expected(board, 2.2e-3)) <= 3) == is_right


def test_the_black_level_loop_finds_the_black_pixels(cli):
    board = connect(cli, "lm98503", "ilx511")
    lines, _ = take(board, "--clock", "2MHz", "--exposure", "1.2ms", "--set", "black_level=20")
    assert lines[0, 12:30].mean() == pytest.approx(20, abs=1)


def test_the_sweep_finds_the_valid_times_of_the_model(cli):
    """At 2 MHz its reset level lasts from 20 to 50 % of a pixel, and its video from 70 %."""
    board = connect(cli, "lm9820", "ilx511")
    done = board("tune", "sampling", "--sensor", "ilx511", "--clock", "8MHz", "--exposure", "1.2ms",
                 *RED, "--set", "red_gain=3V/V", "--json")
    assert 75 <= float(json.loads(done.stdout)["sample_at"]) <= 95


def test_a_cis_runs_on_an_ftdi_module(cli):
    board = module(cli, "xrd98l23")
    board.wires.update(wires("ftdi", "xrd98l23", "cis"))
    board.sections["sensor"] = {"model": "cis"}
    lines, taken = take(board, "--set", "red_offset=-60mV", lines=2)
    assert taken["exposure_s"] is None and "exposure varies" in taken["warnings"][0]
    for line, row in zip(lines, sensor_log(board)[-2:]):
        assert error_lsb(line, expected(board, row[1])) <= 3
    assert np.ptp(lines) > 10


@pytest.mark.parametrize("device, chip, sensor, wiring, reason", [
    ("fpga", "lm98503", "tcd2905d", "[wiring fpga]", "need 26 pins, and the device has 24"),
    ("ftdi", "lm9820", "tcd1304", "[wiring ftdi]", "too slow"),
    ("fpga", "lm9820", "tcd1304", "[wiring fpga tcd1304]\nSH=P1B10", "my.wiring:2"),
    ("fpga", "lm9820", "tcd1304", "[wiring fpga tcd1304]\ninverted=ROG", "my.wiring:2"),
    ("fpga", "lm9820", "tcd1304", "[wiring fpga tcd1340]\ninverted=SH", "no section")])
def test_a_wiring_that_cannot_work_is_refused(cli, device, chip, sensor, wiring, reason):
    board = Icebreaker(cli, chip) if device == "fpga" else module(cli, chip)
    (cli.folder / "my.wiring").write_text(wiring + "\n")
    done = board("capture", "--sensor", sensor, "--wiring", "my.wiring", "-o", "a.npy", code=2)
    assert reason in done.stderr
