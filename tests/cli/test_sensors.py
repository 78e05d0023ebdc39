"""Sensor files, and the virtual board with a sensor. The figures are the datasheets'."""

import json

import numpy as np
import pytest

# Dummy, black, dummy, active and dummy pixels.
MAPS = {"tcd1304": (16, 13, 3, 3648, 14), "ilx511": (12, 18, 2, 2048, 6),
        "s11639": (0, 0, 0, 2048, 0), "tcd2905d": (13, 47, 4, 10800, 14),
        "cis": (0, 0, 0, 1728, 0)}


def active(sensor):
    first = sum(MAPS[sensor][:3])
    return slice(first, first + MAPS[sensor][3])


def capture(cli, sensor, *options, chip="lm9820", keys="", lines=6):
    cli("capture", "--chip", chip, "--device", f"virtual:scene=flat{keys}", "--sensor", sensor,
        "--lines", lines, "-o", "lines.npy", *options)
    return np.load(cli.folder / "lines.npy").astype(float)


def test_the_list_gives_the_pixel_maps(cli):
    listed = {sensor["id"]: sensor for sensor in cli.json("sensors")}
    assert set(listed) == set(MAPS)
    for name, counts in MAPS.items():
        assert listed[name]["pixels"] == sum(counts)
        assert listed[name]["black"] == {"first": counts[0], "count": counts[1]}
        assert listed[name]["active"] == {"first": sum(counts[:3]), "count": counts[3]}
    assert "3694" in cli("sensors", "TCD1304").stdout


@pytest.mark.parametrize("sensor, chip", [
    ("tcd1304", "lm9820"), ("tcd1304", "xrd98l23"), ("tcd1304", "lm98513"), ("ilx511", "lm98503"),
    ("s11639", "lm9810"), ("tcd2905d", "lm9820"), ("cis", "xrd98l23")])
def test_light_reaches_the_active_pixels_only(cli, sensor, chip):
    dark = capture(cli, sensor, chip=chip, keys=",light=0")
    lit = capture(cli, sensor, chip=chip)
    assert lit.shape == (6, sum(MAPS[sensor]))
    signal = (lit - dark).mean(axis=0)
    sees = np.zeros(signal.size, bool)
    sees[active(sensor)] = True
    assert np.array_equal(signal > signal.max() / 2, sees)


@pytest.mark.parametrize("sensor", MAPS)
def test_the_signal_follows_the_exposure_up_to_the_full_well(cli, sensor):
    def signal(exposure):
        lit, dark = (capture(cli, sensor, "--exposure", exposure, "--set", "color_mode=red",
                             "--set", "red_offset=100mV", keys=keys)
                     for keys in (",light=0.25", ",light=0"))
        return (lit - dark)[:, active(sensor)].mean()
    assert signal("20ms") / signal("10000us") == pytest.approx(2, rel=0.01)
    assert signal("0.2s") == pytest.approx(signal("100 ms"), rel=0.02)


def test_three_lines_interleave_where_the_chip_converts_them_in_turn(cli):
    lines = capture(cli, "tcd2905d", "--set", "channel_mode=pixel", "--exposure", "20ms",
                    chip="xrd98l23", keys=",light=0.25", lines=1)
    assert lines.size == 3 * sum(MAPS["tcd2905d"])
    red, green, blue = lines.reshape(-1, 3)[active("tcd2905d")].mean(axis=0)
    assert red > green > blue


def test_a_saved_capture_names_its_sensor(cli):
    cli("capture", "--chip", "lm9820", "--device", "virtual", "--sensor", "ILX511", "--exposure",
        "5ms", "-o", "line.csv")
    assert "# sensor: ilx511\n# exposure-s: 0.005\n" in (cli.folder / "line.csv").read_text()


def test_flicker_cancels_over_its_own_period(cli):
    def wobble(exposure):
        means = capture(cli, "ilx511", "--exposure", exposure, "--set", "color_mode=red",
                        keys=",flicker=20", lines=20).mean(axis=1)
        return means.std() / means.mean()
    assert wobble("10ms") < 0.002 < 0.05 < wobble("3.3ms")


def test_flicker_without_a_sensor_is_refused(cli):
    command = ["capture", "--chip", "lm9820", "-o", "lines.npy", "--device"]
    assert "Choose a sensor" in cli(*command, "virtual:flicker=5", code=2).stderr
    assert not (cli.folder / "lines.npy").exists()
    cli(*command, "virtual:flicker=0")


@pytest.mark.parametrize("sensor, chip", [("tcd1304", "lm9820"), ("ilx511", "lm98503"),
                                          ("s11639", "xrd98l23")])
def test_calibration_aims_the_active_pixels(cli, sensor, chip):
    bits = cli.json("chips", chip)["bits"]
    cli("calibrate", "--chip", chip, "--device", "virtual", "--sensor", sensor, "-o", "a.profile")
    white = capture(cli, sensor, "--profile", "a.profile", chip=chip)[:, active(sensor)]
    assert white.mean() == pytest.approx(0.9 * 2**bits, rel=0.02)


@pytest.mark.parametrize("exposure, saturated", [("10ms", False), ("20ms", True)])
def test_calibration_says_when_white_is_a_full_well(cli, exposure, saturated):
    done = cli("calibrate", "--chip", "lm9820", "--device", "virtual", "--sensor", "tcd1304",
               "--exposure", exposure, "-o", "a.profile")
    assert ("saturates at about 0.60 V" in done.stderr) == saturated


@pytest.mark.parametrize("options, reason", [
    ("--chip lm98513 --sensor s11639", "polarity"),
    ("--chip lm98503 --sensor tcd1304", "reset level"),
    ("--chip lm98503 --sensor ilx511 --clock 18MHz", "speeds"),
    ("--chip lm9820 --sensor tcd1304 --exposure 9us", "from 10 µs"),
    ("--chip lm9820 --sensor ilx511 --exposure 1ms", "not 1 ms"),
    ("--chip lm9820 --sensor ilx511 --exposure 10", "not an exposure"),
    ("--chip lm9820 --sensor ilx511 --sample-at 30,80", "reset instant"),
    ("--chip lm9820 --sensor ilx511 --pixels 4000", "2086"),
    ("--chip lm9820 --sensor nothing", "tcd1304"),
    ("--chip lm9820 --exposure 10ms", "--sensor")])
def test_what_cannot_work_is_refused(cli, options, reason):
    done = cli("capture", "--device", "virtual", "-o", "a.npy", *options.split(), code=2)
    assert reason in done.stderr


@pytest.mark.parametrize("good, bad", [
    ("active=3648", "active=many"), ("polarity=negative", "polarity=up"), ("SH=0", "SH=012"),
    ("SH=0", "SH=01"), ("format=1", "format=2"), ("phase=transfer", "phase=none"),
    ("pin=SH", "pin=FM"), ("max_ns=1000", "max_ns=1"), ("gap=3", "gaps=3"),
    ("FM=1001100110011001", "FM=1001"),
    ("clock_min_mhz=0.8", "clock_min_mhz=9"), ("clocks_per_pixel=4", "clocks_per_pixel=0.3")])
def test_a_bad_file_gets_its_line(cli, source_dir, good, bad):
    lines = (source_dir / "data/sensors/tcd1304.sensor").read_text().splitlines()
    number = lines.index(good)
    lines[number] = bad
    (cli.folder / "my.sensor").write_text("\n".join(lines))
    assert f"my.sensor:{number + 1}" in cli("sensors", "my.sensor", code=2).stderr


def trace(cli, sensor, chip, *options):
    """For each pin, the times in ns of its rising and its falling edges."""
    cli("sensors", sensor, "--chip", chip, "--trace", "line.vcd", *options)
    names, edges, now = {}, {}, 0
    for words in map(str.split, (cli.folder / "line.vcd").read_text().splitlines()):
        if words[0] == "$var":
            names[words[3]] = words[4]
            edges[words[4]] = ([], [])
        elif words[0][0] == "#":
            now = int(words[0][1:])
        elif words[0][0] in "01" and now > 0:
            edges[names[words[0][1]]][words[0][0] == "0"].append(now)
    return {name: tuple(map(np.array, times)) for name, times in edges.items()}, now


def test_the_trace_shows_the_shutter(cli):
    pins, period = trace(cli, "tcd1304", "lm9820", "--exposure", "500us")
    (rise,), (fall,) = pins["ICG"]
    starts, ends = pins["SH"]
    assert 100 <= starts[0] - fall <= 1000 and rise - ends[0] >= 1000
    assert min(ends - starts) >= 1000
    assert set(np.diff(starts)) == {500_000} and period == 500_000 * len(starts)
    assert np.sum(pins["FM"][0] > rise) >= 4 * 3694


def test_the_trace_has_the_pulses_on_the_black_pixels(cli):
    pins, period = trace(cli, "tcd2905d", "lm98503")
    assert period == 10_000_000
    pixels = pins["RS"][1][pins["RS"][1] > pins["SH"][1][0]]
    spans = [np.searchsorted(pixels, np.concatenate(pins[pin])) for pin in ("ACLP", "BLKCLP")]
    assert 13 <= spans[0][0] < spans[0][1] <= spans[1][0] <= spans[1][1] - 20
    assert spans[1][1] <= 13 + 47


def test_a_sensor_without_black_pixels_gives_the_loop_no_pulse(cli):
    pins, _ = trace(cli, "s11639", "lm98503")
    assert pins["BLKCLP"][0].size == 0 and "SHP" not in pins
    assert pins["CLK"][0].size == pins["AFE_CLK"][0].size == pytest.approx(22_100, abs=100)


def tune(cli, what, sensor, chip, keys, *options, **more):
    return cli("tune", what, "--chip", chip, "--device", f"virtual:{keys}", "--sensor", sensor,
               "--json", *options, **more)


@pytest.mark.parametrize("sensor, light", [("tcd1304", 30), ("tcd1304", 0.05), ("ilx511", 3),
                                           ("ilx511", 4.5), ("cis", 1), ("tcd2905d", 0.4)])
def test_automatic_exposure_stops_short_of_saturation(cli, sensor, light):
    """The last of these clips in the converter, and the others in the sensor."""
    mode = ["--set", "color_mode=red", "--set", "red_offset=100mV"]
    found = json.loads(tune(cli, "exposure", sensor, "lm9820", f"scene=flat,light={light}",
                            *mode).stdout)["exposure_s"]

    def peak(brightness):
        lines = capture(cli, sensor, "--exposure", f"{found}s", *mode, keys=f",light={brightness}")
        return np.quantile(lines[:, active(sensor)], 0.998)
    assert (peak(light) - peak(0)) / (peak(10 * light) - peak(0)) == pytest.approx(0.8, abs=0.05)


@pytest.mark.parametrize("what, sensor, light, cause", [
    ("exposure", "ilx511", 0, "does not saturate"), ("exposure", "ilx511", 50, "even at 2."),
    ("exposure", "cis", 100, "near saturation"), ("sampling", "ilx511", 0, "clear signal"),
    ("sampling", "cis", 0, "clear signal"), ("sampling", "tcd2905d", 5, "clips")])
def test_tuning_names_a_light_that_does_not_suit(cli, what, sensor, light, cause):
    assert cause in tune(cli, what, sensor, "lm9820", f"light={light}", code=4).stderr


@pytest.mark.parametrize("sensor, chip, video, reset", [
    ("ilx511", "lm98503", (70, 95), (15, 45)), ("ilx511", "lm9820", (70, 95), None),
    ("cis", "lm9820", (60, 95), None)])
def test_the_sweep_suggests_instants_inside_the_valid_times(cli, sensor, chip, video, reset):
    """The ILX511 shows its reset level in a pixel's first half, and its video in the second."""
    sweep = json.loads(tune(cli, "sampling", sensor, chip, "light=1", "--sample-at", 55,
                            "--plot", "sweep.svg").stdout)
    best = [float(percent) for percent in sweep["sample_at"].split(",")]
    assert video[0] <= best[-1] <= video[1]
    assert reset[0] <= best[0] <= reset[1] if reset else len(best) == 1
    signals = [point["signal_lsb"] for point in sweep["video"]]
    assert signals[0] < 0.1 * max(signals)
    assert "Video instant" in (cli.folder / "sweep.svg").read_text()


@pytest.mark.parametrize("plan, warns", [("sensor", False), ("production", True)])
def test_the_slow_clock_is_mentioned_only_beside_the_chips_limits(cli, plan, warns):
    done = cli("run", "--chip", "lm9820", "--device", "virtual", "--sensor", "ilx511",
               "--plan", plan, "--serial", "S1", code=None)
    assert ("is rated at 24 MHz" in done.stderr) == warns
