"""`afebench-cli analyze`, against numpy and against measured captures with known answers."""

import os
import signal
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest
from capture_files import noise, rows, sine, table


def values(run, channel=None):
    return {m["name"]: m["value"] for m in run["measurements"] if m["channel"] == channel}


def find(run, name, channel=None):
    return next(m for m in run["measurements"] if (m["name"], m["channel"]) == (name, channel))


def save(cli, array, name="a.npy"):
    np.save(cli.folder / name, np.asarray(array).astype("u2"))
    return name


def temporal_noise(lines):
    return np.sqrt(lines.var(axis=0, ddof=1).mean())


@pytest.fixture
def measured(cli, source_dir):
    folder = Path(os.environ.get("AFE_CAPTURES", source_dir / "../shared/captures"))
    if not folder.is_dir():
        pytest.skip("no measured captures; set AFE_CAPTURES to their folder")

    def analyze(name, options, code=0):
        command = ["analyze", folder / name, *options.split()]
        return cli(*command, code=2).stderr if code == 2 else cli.json(*command, code=code)

    return analyze


def test_measured_ramp(measured):
    run = measured("arduino_ramp.csv", "--test ramp --bits 10 --column code")
    got = values(run)
    assert [
        got[name] for name in ("dnl_min", "dnl_max", "inl_min", "inl_max", "missing_codes")
    ] == pytest.approx([-0.625, 1.498, -0.811, 1.133, 0], abs=1e-3)
    assert find(run, "dnl_max")["uncertainty"] > 0.1
    got = values(measured("arduino_ramp.csv", "--test ramp --bits 10 --inl end-point"))
    assert [got["inl_min"], got["inl_max"]] == pytest.approx([-0.925, 1.148], abs=1e-3)


def test_measured_noise(measured):
    options = "--test noise --bits 10 --column code"
    assert "line 10001" in measured("arduino_dc_noise.csv", options, code=2)
    run = measured("arduino_dc_noise.csv", options + " --skip-invalid")
    assert [values(run)["mean"], values(run)["noise_rms"]] == pytest.approx(
        [556.835, 0.588], abs=1e-3
    )
    assert "1 invalid sample" in run["warnings"][0]


def test_measured_locked_sine(measured):
    run = measured(
        "arduino_locked_sine.csv", "--test sine --bits 10 --column code --skip-invalid", 4
    )
    assert run["verdict"] == "inconclusive"
    assert values(run)["dnl_max"] is None and values(run)["inl_max"] is None
    assert "10 samples" in find(run, "dnl_max")["note"]


def test_measured_dark_frame(measured):
    got = values(
        measured(
            "lm983x_fine-dark.raw",
            "--test noise --bits 16 --format u16be --pixels 2540 --skip-lines 2",
        )
    )
    assert [got["mean"], got["noise_rms"]] == pytest.approx([769.85, 38.57], abs=0.01)
    assert got["fixed_pattern_rms"] == pytest.approx(113.0, abs=0.05)


def test_measured_sensor_line(measured):
    got = values(measured("tcd1304_532nm.dat", "--test noise --bits 12"))
    assert [got["samples"], got["mean"], got["min"]] == pytest.approx(
        [3694, 3911.23, 2681], abs=0.01
    )
    assert got["min_position"] == 1551


@pytest.mark.parametrize("first", [0, 1, 100])
def test_positions_follow_the_files_index(cli, first):
    codes = [500 + i % 3 for i in range(40)]
    codes[17] = 480
    rows = "".join(f"{first + i},{code}\n" for i, code in enumerate(codes))
    (cli.folder / "line.csv").write_text("pixel,code\n" + rows)
    run = cli.json("analyze", "line.csv", "--test", "noise", "--bits", 10)
    assert values(run)["min_position"] == first + 17


def test_measured_twos_complement(measured):
    options = "--test noise --bits 14 --format hex"
    run = measured("redpitaya_sine_wrap.txt", options + " --coding twos")
    assert [values(run)[name] for name in ("samples", "min", "max", "mean")] == pytest.approx(
        [1000, 7723, 9754, 8739.49], abs=0.01
    )
    assert not any("complement" in warning for warning in run["warnings"])
    assert "two’s complement" in measured("redpitaya_sine_wrap.txt", options, None)["warnings"][0]


def test_noise_over_lines(cli):
    lines = noise((40, 3001)) + noise(3001, 0, 20, seed=2)
    got = values(
        cli.json("analyze", save(cli, lines), "--test", "noise", "--bits", 10, "--skip-lines", 3)
    )
    assert got["noise_rms"] == pytest.approx(temporal_noise(lines[3:]))
    assert got["samples"] == 37 * 3001

    lines[7, 5] = lines[21, 3000] = 5000
    run = cli.json("analyze", save(cli, lines), "--test", "noise", "--bits", 10, "--skip-invalid")
    assert values(run)["noise_rms"] == pytest.approx(temporal_noise(np.delete(lines, [7, 21], 0)))
    assert (
        "2 invalid samples" in run["warnings"][0] and "2 lines were skipped" in run["warnings"][1]
    )


RGB = {"red": np.s_[:, 0::3], "green": np.s_[:, 1::3], "blue": np.s_[:, 2::3]}


@pytest.mark.parametrize(
    "options, places",
    [
        ("--chip xrd98l23 --set channel_mode=pixel", RGB),
        (
            "--chip xrd98l23 --set channel_mode=line",
            {"red": np.s_[0::3], "green": np.s_[1::3], "blue": np.s_[2::3]},
        ),
        (
            "--chip xrd98l23 --set channel_mode=line --skip-lines 1",
            {"red": np.s_[3::3], "green": np.s_[1::3], "blue": np.s_[2::3]},
        ),
        ("--chip xrd98l23 --set channel_mode=pixel --channel Blue", {"blue": np.s_[:]}),
        ("--chip lm98513", {"even": np.s_[:, 0::2], "odd": np.s_[:, 1::2]}),
    ],
)
def test_channels(cli, options, places):
    lines = noise((12, 20003), 60) + noise(20003, 60, 10, seed=2)
    run = cli.json("analyze", save(cli, lines), "--test", "noise", *options.split(), code=None)
    assert {m["channel"] for m in run["measurements"]} == set(places)
    for channel, place in places.items():
        assert values(run, channel)["mean"] == pytest.approx(lines[place].mean())
        assert values(run, channel)["noise_rms"] == pytest.approx(temporal_noise(lines[place]))


def test_an_invalid_sample_keeps_the_channels_in_step(cli):
    codes = noise(4000, rms=0.6) + np.tile([0, 200], 2000)
    codes[1001] = 9999
    run = cli.json(
        "analyze", save(cli, codes), "--test", "noise", "--chip", "lm98513", "--skip-invalid"
    )
    assert values(run, "even")["mean"] == pytest.approx(codes[::2].mean())
    assert values(run, "odd")["mean"] == pytest.approx(np.delete(codes[1::2], 500).mean())


def test_judged_and_logged(cli):
    ramp = np.clip(np.arange(-2000, 1026 * 400) // 400, 0, 1023)
    options = ["--test", "ramp", "--chip", "lm98501"]
    assert cli.json("analyze", save(cli, ramp), *options)["verdict"] == "pass"
    assert cli.json("runs", "list") == []

    ramp[ramp == 300] = 301
    run = cli.json("analyze", save(cli, ramp), *options, "--serial", "A'1", "--lot", "L", code=1)
    assert find(run, "missing_codes", "0")["verdict"] == "fail"
    assert find(run, "dnl_max", "0")["high"] == 1.5
    shown = cli.json("runs", "show", run["id"], code=None)
    assert (shown["serial"], shown["chip"], shown["simulated"]) == ("A'1", "lm98501", False)
    assert shown["measurements"] == run["measurements"]

    quiet = [save(cli, noise(4000, rms=0.4)), "--test", "noise", "--chip", "lm98501"]
    cli("analyze", *quiet, "--serial", "A'1\r", "--lot", " L")
    assert [(part["verdict"], part["attempts"]) for part in cli.json("runs", "parts", "L")] == [
        ("fail", 2)]


def test_a_signal_that_runs_through_lines(cli):
    ramp = np.clip(np.arange(64 * 3200) * 1040 // (64 * 3200) - 8, 0, 1023)
    options = ["--test", "ramp", "--bits", 10]
    whole = cli.json("analyze", save(cli, ramp), *options)
    joined = cli.json("analyze", save(cli, ramp.reshape(64, -1)), *options)
    assert values(joined) == values(whole) and "one record" in joined["warnings"][0]
    cli("analyze", save(cli, ramp.reshape(64, -1)[:, :2000]), *options, code=4)

    options = ["analyze", save(cli, sine(16384).reshape(64, -1)), "--test", "spectrum"]
    cli(*options, "--bits", 10, code=4)
    assert values(cli.json(*options, "--bits", 10, "--layout", "stream"))["samples"] == 16384


def test_noise_limit_holds_at_its_gain(cli):
    options = ["analyze", save(cli, noise(5000, rms=5)), "--test", "noise", "--chip", "lm98501"]
    cli(*options, code=1)
    assert (
        "gain"
        in find(cli.json(*options, "--set", "gain0=20dB", code=4), "noise_floor", "0")["note"]
    )


def test_a_simulated_capture_stays_marked(cli):
    cli(
        "capture",
        "--chip",
        "lm9820",
        "--device",
        "virtual:input=sensor",
        "--lines",
        4,
        "--pixels",
        90,
        "-o",
        "a.tif",
    )
    for options in [], ["--bits", 12], ["--chip", "lm9820"]:
        assert cli.json("analyze", "a.tif", "--test", "noise", *options, code=None)["simulated"]


def test_histogram_gives_what_its_samples_give(cli):
    codes = np.clip(np.random.default_rng(1).integers(-4, 260, 400000), 0, 255)
    counts = np.bincount(codes)
    (cli.folder / "h.csv").write_text("code,count\n" + table(enumerate(counts)))
    got = values(cli.json("analyze", "h.csv", "--test", "ramp", "--bits", 8))
    assert got["dnl_max"] == pytest.approx(counts[1:-1].max() / counts[1:-1].mean() - 1)
    codes = noise(5000)
    (cli.folder / "h.csv").write_text("code,count\n" + table(enumerate(np.bincount(codes))))
    got = values(cli.json("analyze", "h.csv", "--test", "noise", "--bits", 10))
    assert got["noise_rms"] == pytest.approx(codes.std(ddof=1))
    assert (
        "no spectrum" in cli("analyze", "h.csv", "--test", "spectrum", "--bits", 10, code=2).stderr
    )


def test_lag_is_that_of_each_channel(cli):
    levels = np.tile(np.repeat([100, 900], 20), 50)
    slow = levels + np.append(0, 0.05 * -np.diff(levels))
    name = save(cli, np.column_stack([levels, slow]).ravel())
    run = cli.json("analyze", name, "--test", "lag", "--chip", "lm98513")
    assert [values(run, c)["lag"] for c in ("even", "odd")] == pytest.approx([0, 5], abs=0.01)
    (cli.folder / "counts.csv").write_text("1,5\n2,7\n")
    refused = cli("analyze", "counts.csv", "--test", "lag", "--bits", 8, "--format", "histogram",
                  code=2)
    assert "no order in time" in refused.stderr


def test_spectrum(cli):
    codes = sine(40000, amplitude=0.49, cycles_per_sample=0.0123713)
    ideal = 6.02 * 10 + 1.76 + 20 * np.log10(0.98)
    run = cli.json(
        "analyze", save(cli, codes), "--test", "spectrum", "--chip", "lm98513", "--rate", "50MHz"
    )
    for channel in "even", "odd":
        assert values(run, channel)["sinad"] == pytest.approx(ideal, abs=0.4)
        assert values(run, channel)["tone_frequency"] == pytest.approx(618565, rel=1e-3)
    codes[10] = 2000
    run = cli.json(
        "analyze", save(cli, codes), "--test", "spectrum", "--bits", 10, "--skip-invalid"
    )
    assert values(run)["sinad"] == pytest.approx(ideal, abs=0.4)


def test_plots(cli):
    ramp = np.clip(np.arange(-200, 258 * 100) // 100, 0, 255)
    (cli.folder / "a.csv").write_text(rows("{c}", ramp))
    options = ["analyze", "a.csv", "--test", "ramp", "--bits", 8, "--plot"]
    cli(*options, "p.svg")
    assert all(word in (cli.folder / "p.svg").read_text() for word in ("DNL", "INL"))
    cli(*options, "p.npy", "--curve", "histogram")
    assert np.load(cli.folder / "p.npy")[1:-1, 1].tolist() == [100] * 254
    assert "replace the capture" in cli(*options, "./a.csv", code=2).stderr
    assert not cli(*options, "p.doc", code=2).stdout


@pytest.mark.parametrize(
    "options, word",
    [
        ("--bits 10", "--test"),
        ("--test noise", "--chip or --bits"),
        ("--test hum --bits 10", "spectrum"),
        ("--test noise --bits 17", "2 to 16"),
        ("--test noise --bits 10 --pixels 0", "--pixels"),
        ("--test noise --bits 12 --chip lm98501", "has 10 bits"),
        ("--test noise --chip lm1", "lm1"),
        ("--test noise --bits 10 --set gain0=1", "--chip"),
        ("--test noise --chip lm9810 --channel x", "green"),
        ("--test noise --bits 10 --db a.db", "--serial"),
        ("--test noise --bits 10 --rate fast", "--rate"),
        ("--test noise --chip xrd98l23 --set channel_mode=line", "--pixels"),
    ],
)
def test_bad_usage(cli, options, word):
    done = cli("analyze", save(cli, noise(100, 100)), *options.split(), code=2)
    assert word in done.stderr and not done.stdout


def test_pipe(cli):
    codes = noise(50000)
    run = cli.json(
        "analyze", "/dev/stdin", "--test", "noise", "--bits", 10, stdin=rows("{c}", codes)
    )
    assert values(run)["mean"] == pytest.approx(codes.mean())


def test_interrupt(cli):
    os.mkfifo(cli.folder / "pipe")
    with subprocess.Popen(
        [cli.program, "analyze", "pipe", "--test", "noise", "--bits", "10"],
        cwd=cli.folder,
        env=cli.env,
        stderr=subprocess.DEVNULL,
    ) as process:
        guard = threading.Timer(120, process.kill)
        guard.start()
        with open(cli.folder / "pipe", "w"):
            process.send_signal(signal.SIGINT)
            code = process.wait()
        guard.cancel()
    assert code == 4
