"""The commands run, sweep and plans, as a station's script sees them."""

import csv
import json
import signal
import subprocess

import pytest

BOARD = ("--chip", "lm98503", "--device", "virtual")


def logged(cli):
    return [run["verdict"] for run in cli.json("runs", "list")]


def test_a_pass_is_printed_as_it_was_logged(cli):
    run = cli.json("run", *BOARD, "--serial", "Ж-1 'x'", "--lot", "L", "--temperature", "25C",
                   env={"LC_ALL": "C"})
    assert (run["verdict"], run["simulated"], run["serial"]) == ("pass", True, "Ж-1 'x'")
    names = {m["name"] for m in run["measurements"]}
    assert {"dnl_max", "missing_codes", "noise_floor", "gain_max", "offset_step"} <= names
    assert all(m["uncertainty"] is not None for m in run["measurements"] if m["verdict"] == "pass")
    assert cli.json("runs", "show", run["id"])["measurements"] == run["measurements"]


@pytest.mark.parametrize("fault, code, words", [
    ("stuck-bit", 1, "stuck"), ("missing-code", 1, "missing"), ("dead-channel", 1, "dead"),
    ("no-chip", 3, "No chip")])
def test_faults_are_named_and_logged(cli, fault, code, words):
    done = cli("run", "--chip", "LM98503", "--device", f"virtual:fault={fault}", "--serial", "A1",
               code=code)
    assert words in done.stdout.split("Verdict:")[1]
    assert logged(cli) == ["fail" if code == 1 else "error"]
    assert cli.json("runs", "list")[0]["simulated"]


@pytest.mark.parametrize("arguments", [
    (), ("--serial", " "), ("--serial", "A", "--plan", "none"),
    ("--serial", "A", "--generator", "nothing"), ("--serial", "A", "--supply", "-3"),
    ("--serial", "A", "--temperature", "warm"), ("--serial", "A", "--device", "virtual:seed=x")])
def test_bad_usage_logs_nothing(cli, arguments):
    assert cli("run", *BOARD, *arguments, code=2).stdout == ""
    assert logged(cli) == []


def test_no_verdict_without_a_log(cli):
    (cli.folder / "notes.db").write_text("not a database, but someone's notes\n" * 100)
    assert cli("run", *BOARD, "--serial", "A", "--db", "notes.db", code=3).stdout == ""


def test_an_operator_who_leaves_aborts_the_run(cli):
    done = cli("run", *BOARD, "--serial", "A", "--generator", "manual", stdin="q\n", code=4)
    assert "Apply no signal" in done.stderr
    assert logged(cli) == ["aborted"]


def test_an_interrupt_is_logged(cli):
    (cli.folder / "long.plan").write_text(
        "[plan]\nformat=1\n[test linearity]\nsamples=1000000000\n")
    with subprocess.Popen(
            [cli.program, "run", *BOARD, "--serial", "A", "--plan", "long.plan", "--progress",
             "--json"], cwd=cli.folder, env=cli.env, text=True, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE) as process:
        assert "Linearity" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert (process.returncode, json.loads(output)["verdict"]) == (4, "aborted")
    assert logged(cli) == ["aborted"]


def test_a_shown_plan_becomes_the_users_own(cli):
    assert [plan["id"] for plan in cli.json("plans")] == ["full", "production", "sensor"]
    folder = cli.folder / "data" / "afebench" / "plans"
    folder.mkdir(parents=True)
    text = cli("plans", "production").stdout
    (folder / "tight.plan").write_text(text + "[limit inl_max]\nhigh = 0.5\n")
    (folder / "broken.plan").write_text("[plan]\n")
    listed = cli("plans")
    assert "tight" in listed.stdout and "broken.plan" in listed.stderr

    run = cli.json("run", *BOARD, "--serial", "A", "--plan", "tight", code=1)
    failed = [(m["name"], m["origin"]) for m in run["measurements"] if m["verdict"] == "fail"]
    assert failed == [("inl_max", "user")]
    assert "dnl_max" in cli.json("plans", "tight", "--chip", "lm9810")["tests"][0]["measurements"]


def test_a_sweep_is_printed_logged_and_saved(cli):
    arguments = ("sweep", *BOARD, "--measure", "noise_rms", "--field", "gain0", "--step", "128")
    run = cli.json(*arguments, "--plot", "noise.csv")
    curve = next(c for c in run["curves"] if c["name"] == "sweep")
    assert curve["x"] == [0, 16, 31.875] and curve["y"] == sorted(curve["y"])
    with open(cli.folder / "noise.csv", newline="") as file:
        rows = [row for row in csv.reader(file) if not row[0].startswith("#")]
    assert [float(row[1]) for row in rows[1:]] == pytest.approx(curve["y"], rel=1e-4)
    table = cli(*arguments).stdout.splitlines()[-3:]
    assert [float(row.split()[0]) for row in table] == pytest.approx(curve["x"], abs=0.01)
    assert logged(cli) == ["none", "none"]
    cli(*arguments, "--plot", "noise.doc", code=2)
