"""What a script relies on: where options may stand, JSON on failure, and the files it names."""

import json
import os
import resource
import subprocess

import pytest

BOARD = ["--chip", "xrd98l23", "--device", "virtual"]
EMPTY_SOCKET = ["--chip", "xrd98l23", "--device", "virtual:fault=no-chip"]


@pytest.mark.parametrize("arguments, code, words", [
    (["bogus"], 2, "bogus"),
    ([], 2, "Name a command"),
    (["chips", "nope"], 2, "nope"),
    (["run", "--bogus"], 2, "afebench-cli run --help"),
    (["runs", "show", "99"], 2, "99"),
    (["analyze", "absent.csv", "--test", "noise", "--bits", "8"], 2, "absent.csv"),
    (["reg", *EMPTY_SOCKET], 3, "No chip"),
    (["run", *BOARD, "--serial", "A", "--db", "/dev/null/runs.db"], 3, "runs.db")])
def test_a_failure_prints_one_object(cli, arguments, code, words):
    done = cli(*arguments, "--json", code=code)
    found = json.loads(done.stdout)
    message = found.pop("message")
    assert words in message and message in done.stderr
    assert found == {"id": None, "verdict": "error", "exit_code": code, "measurements": [],
                     "warnings": []}


def test_the_self_test_says_that_it_is_simulated(cli):
    assert cli.json("selftest", *BOARD)["simulated"] is True


def test_options_may_stand_anywhere(cli):
    # The lot is named like an action, and the log like a command.
    cli("--db", "run", "run", *EMPTY_SOCKET, "--serial", " A\r", "--lot", "show", code=3)
    for line in ["runs list --lot show --db run --json", "runs --db run --lot show --json list",
                 "--json --db=run runs --simulated list", "--db run --json runs list"]:
        assert [run["serial"] for run in json.loads(cli(*line.split()).stdout)] == ["A"]


@pytest.mark.parametrize("line", ["help run", "--help run", "run -h"])
def test_help_for_a_command(cli, line):
    assert "--serial" in cli(*line.split()).stdout


def test_calibrate_refuses_a_bad_output_before_it_asks_the_operator(cli):
    done = cli("calibrate", *BOARD, "--generator", "manual", "-o", "absent/a.profile", code=3)
    assert "absent/a.profile" in done.stderr and "Press Enter" not in done.stderr


def test_calibrate_names_its_file_and_leaves_no_other(cli):
    (cli.folder / "out").mkdir()
    assert "out/a.profile" in cli("calibrate", *BOARD, "-o", "out/a.profile").stdout
    assert os.listdir(cli.folder / "out") == ["a.profile"]


def test_a_file_size_limit_is_a_storage_error(cli):
    done = subprocess.run(
        [cli.program, "capture", *BOARD, "--pixels", "8192", "-o", "a.npy"], cwd=cli.folder,
        env=cli.env, capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
    assert done.returncode == 3 and b"a.npy" in done.stderr
    assert os.listdir(cli.folder) == []


def older_file(cli, mode):
    path = cli.folder / "a.profile"
    path.write_text("older")
    path.chmod(mode)
    return path


def test_a_replaced_file_keeps_its_permissions(cli):
    path = older_file(cli, 0o640)
    cli("profile", "save", *BOARD, "-o", path)
    assert path.stat().st_mode & 0o777 == 0o640 and "[profile]" in path.read_text()


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write any file")
def test_a_read_only_file_is_not_replaced(cli):
    path = older_file(cli, 0o444)
    cli("profile", "save", *BOARD, "-o", path, code=3)
    assert path.read_text() == "older"


@pytest.mark.parametrize("unsafe", ["\u202e", "\u2066", "\u200f", "\x1b[2J", "\x9b2J"])
def test_users_text_cannot_control_the_terminal(cli, unsafe):
    text = f"A{unsafe}1"
    cli("run", *EMPTY_SOCKET, "--serial", text, "--lot", text, "--note", text, code=3)
    for words in [("runs", "list"), ("runs", "show", "1"), ("runs", "lot", text),
                  ("runs", "compare", "1", "1"), ("chips", text), ("reg", *BOARD, text),
                  ("analyze", text, "--test", "noise"), ("runs", "list", "--db", text),
                  ("capture", *BOARD, "-o", text + ".npy")]:
        for form in ([], ["--json"]):
            done = cli(*words, *form, code=None)
            shown = done.stdout + done.stderr
            assert unsafe[0] not in shown, words
            assert f"{ord(unsafe[0]):02x}" in shown, words
    assert cli.json("runs", "show", "1")["serial"] == text


@pytest.mark.parametrize("command", [
    ["reg"], ["capture", "-o", "a.npy", "--set"], ["calibrate", "--set"],
    ["sweep", "--measure", "mean", "--field", "black_level", "--from", "20", "--to", "20",
     "--set", "auto_calibration=on", "--set"]])
def test_no_command_takes_a_register_that_the_chip_owns(cli, command):
    done = cli(command[0], "--chip", "lm98513", "--device", "virtual", *command[1:],
               "even_offset=5", code=2)
    assert "read-only while" in done.stderr


@pytest.mark.parametrize("name", ["Virtual", "VIRTUAL"])
def test_a_virtual_board_is_simulated_in_any_letter_case(cli, name):
    board = ["--chip", "xrd98l23", "--device"]
    assert cli.json("run", *board, name + ":fault=no-chip", "--serial", "A", code=3)["simulated"]
    assert cli.json("selftest", *board, name)["simulated"] is True
    assert cli.json("calibrate", *board, name, "--generator", name)["simulated"] is True
    assert cli.json("runs", "list", "--real") == []


@pytest.mark.parametrize("name", ["virtually", "virtual-2"])
def test_a_name_that_only_starts_like_the_virtual_board_is_refused(cli, name):
    done = cli("run", "--chip", "xrd98l23", "--device", name, "--serial", "A", code=2)
    assert name in done.stderr
