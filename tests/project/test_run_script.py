"""scripts/run with no display, in a checkout that has nothing to install or build."""

import json
import shutil
import subprocess

import pytest


@pytest.fixture
def shell(cli, source_dir, build_dir):
    """Runs a line beside the checkout, whose name holds a space."""
    checkout, tools = cli.folder / "a checkout", cli.folder / "tools"
    shutil.copytree(source_dir / "scripts", checkout / "scripts")
    (checkout / "build").mkdir()
    (checkout / "build/build.ninja").write_text("build programs: phony\n")
    for name in ("afebench-cli", "afebench-uninstalled"):
        shutil.copy(build_dir / name, checkout / "build")
    tools.mkdir()
    (tools / "dpkg-query").write_text("#!/bin/sh\necho installed\n")
    (tools / "dpkg-query").chmod(0o755)
    env = dict(cli.env, DISPLAY="", WAYLAND_DISPLAY="", PATH=f"{tools}:{cli.env['PATH']}")
    return lambda line: subprocess.run(["bash", "-c", line], cwd=cli.folder, env=env,
                                       capture_output=True, text=True)


def test_it_explains_one_screen_and_its_next_commands_work(shell, cli):
    done = shell("'a checkout/scripts/run'")
    assert done.returncode == 0, done.stderr
    lines = done.stdout.splitlines()
    assert lines[0].startswith("There is no display") and len(lines) <= 24
    assert "Verdict: Pass (simulated)" in lines
    assert [shell(line).returncode for line in lines[-3:]] == [1, 0, 0]
    assert (cli.folder / "report.pdf").read_bytes().startswith(b"%PDF")


def test_arguments_leave_only_the_result_and_its_exit_code(shell):
    done = shell("'a checkout/scripts/run' --json --device virtual:fault=stuck-bit")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (1, "fail")
