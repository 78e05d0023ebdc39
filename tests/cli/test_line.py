"""A run in a production line: the reference part, failures in a row, and the command."""

import json
import shlex
import sys
from pathlib import Path

import pytest

NOISE = "[test noise]\nsamples = 16384\n[limit noise_rms]\nhigh = 1\n"


def write_plan(cli, keys="", sections=NOISE):
    (cli.folder / "line.plan").write_text(f"[plan]\nformat = 2\n{keys}\n{sections}")


def run(cli, serial, *more, device="noise=0.5", code=0):
    return cli.json("run", "--chip", "lm9810", "--device", f"virtual:{device}", "--serial", serial,
                    "--lot", "L1", "--plan", "line.plan", *more, code=code)


def python(code):
    return shlex.join([sys.executable, "-c", code])


def test_no_part_is_tested_unless_the_reference_has_held(cli):
    write_plan(cli, sections=NOISE + "[reference]\nserial = GOLD\n[bin 1]\nname = Good\n"
               "verdict = pass\n")
    assert "GOLD first" in json.dumps(run(cli, "A", code=2))
    stored = run(cli, "GOLD")
    assert stored["reference"] and stored["bin"] is None and "standing" not in stored
    run(cli, "A")
    run(cli, "B", "--station", "another", code=2)

    # With quantisation it reads 0.58, so it may move by a tenth of 2 × 0.42. Each step is within
    # that of the step before, and all are within the limit.
    run(cli, "GOLD", device="noise=0.56")
    moved = run(cli, "GOLD", device="noise=0.62", code=1)
    assert all(m["value"] < 1 and "moved" in m["note"]
               for m in moved["measurements"] if m["verdict"] == "fail")
    assert "did not pass" in json.dumps(run(cli, "B", code=2))
    run(cli, "GOLD")
    run(cli, "B")
    assert [part["serial"] for part in cli.json("runs", "parts", "L1")] == ["A", "B"]
    assert cli.json("runs", "lot", "L1")["attempts"] == 2

    write_plan(cli, sections=NOISE + f"[reference]\nserial = GOLD\nrun = {moved['uuid']}\n")
    run(cli, "C", code=2)
    run(cli, "GOLD", code=1)
    run(cli, "GOLD", device="noise=0.62")
    run(cli, "GOLD", "--db", "empty.db", code=2)


def test_failures_in_a_row_in_one_bin(cli):
    def alerts(serial, *more, fault="noisy", code=1):
        return run(cli, serial, *more, device=f"fault={fault}", code=code).get("alerts", [])
    write_plan(cli, sections=NOISE + "[bin 4]\nname = Noisy\nverdict = fail\n"
               "measurements = noise_rms\n[bin 5]\nname = Other\nverdict = fail\n")
    assert alerts("A") == alerts("A") == alerts("B") == alerts("X", "--station", "other") == []
    assert alerts("C", fault="no-chip", code=3) == []
    assert "bin 4 (Noisy): 3" in alerts("C")[0]
    assert alerts("D", fault="dead-channel") == alerts("E") == alerts("F") == []
    run(cli, "G")
    assert alerts("H") == []


def test_the_command_gets_the_logged_run_and_no_shell(cli):
    write_plan(cli)
    copy = python("import json, sqlite3, sys; run = json.load(sys.stdin); print('noise');"
                  "rows = sqlite3.connect('runs.db').execute('SELECT uuid FROM runs').fetchall();"
                  "json.dump([run, rows, sys.argv[1:]], open('got', 'w'))")
    shown = run(cli, "$(touch ran)", "--db", "runs.db", "--command", copy + " $HOME ; > 'a b' *")
    assert json.loads((cli.folder / "got").read_text()) == [
        shown, [[shown["uuid"]]], ["$HOME", ";", ">", "a b", "*"]]
    assert not (cli.folder / "ran").exists()


@pytest.mark.parametrize("command, words", [
    (python("import sys; sys.exit('x' * 200000 + '\\nOut of labels')"), "was 1. Out of labels"),
    (python("import os; os.kill(os.getpid(), 9)"), "signal 9"), ("./absent", "absent")])
def test_a_failed_command_is_shown_and_changes_no_verdict(cli, command, words):
    write_plan(cli)
    shown = run(cli, "A", "--command", command)
    assert shown["verdict"] == "pass" and words in shown["alerts"][0]
    assert cli.json("runs", "parts")[0]["verdict"] == "pass"


def test_the_time_limit_ends_the_command_and_its_children(cli):
    write_plan(cli, "command = sh -c 'sleep 600 & echo $! > pid; wait'\ncommand_timeout = 1")
    assert "stopped after 1 s" in run(cli, "A", "--allow-command")["alerts"][0]
    stat = Path("/proc", (cli.folder / "pid").read_text().strip(), "stat")
    assert not stat.exists() or stat.read_text().split()[2] == "Z"


def test_a_plan_runs_its_command_only_with_consent(cli):
    write_plan(cli, "command = touch ran")
    assert "touch ran" in json.dumps(run(cli, "A", code=2))
    cli("plans", "line.plan", "--chip", "lm9810")
    run(cli, "A", "--command", "")
    run(cli, "A", "--command", "true", "--allow-command")
    assert not (cli.folder / "ran").exists()
    run(cli, "A", "--allow-command")
    assert (cli.folder / "ran").exists() and len(cli.json("runs", "list")) == 3


@pytest.mark.parametrize("keys", [
    "command = echo 'open", "command =", "command_timeout = 0", "retests = -1",
    "[reference]\nhours = 8", "[reference]\nserial =", "[reference]\nserial = G\nrun = 7"])
def test_faulty_keys_are_refused(cli, keys):
    write_plan(cli, keys)
    assert "line.plan" in cli("plans", "line.plan", "--chip", "lm9810", code=2).stderr
