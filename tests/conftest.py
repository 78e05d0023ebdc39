"""Fixtures shared by the Python tests, and the TAP output that meson reads."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("AFE_BUILD_DIR", SOURCE / "build"))
# These folders hold stand-ins and harnesses that tests elsewhere use too.
SHARED = ("analysis", "hw/fpga", "hw/ftdi", "hw/instruments", "io/capture", "io/export", "ui",
          "ui/pages", "store/postgres")
sys.path += [str(SOURCE / "tests" / area) for area in SHARED]


class Cli:
    """Runs afebench-cli in a scratch folder, with a home of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.program = BUILD / "afebench-cli"
        self.env = dict(os.environ, HOME=str(folder), LC_ALL="C.UTF-8", LANGUAGE="")
        for name in ("DATA", "CONFIG", "STATE", "CACHE"):
            self.env[f"XDG_{name}_HOME"] = str(folder / name.lower())

    def __call__(self, *args, code=0, env=None, stdin=""):
        """Runs one command and checks its exit code, unless `code` is None."""
        done = subprocess.run(
            [self.program, *map(str, args)], cwd=self.folder, env={**self.env, **(env or {})},
            input=stdin, capture_output=True, text=True, timeout=240)
        assert "Sanitizer" not in done.stderr and "runtime error:" not in done.stderr, done.stderr
        assert code is None or done.returncode == code, done.stdout + done.stderr
        return done

    def json(self, *args, **options):
        return json.loads(self(*args, "--json", **options).stdout)


@pytest.fixture
def cli(tmp_path):
    return Cli(tmp_path)


@pytest.fixture
def excuse_font_libraries(cli, source_dir):
    cli.env["LSAN_OPTIONS"] = f"suppressions={source_dir}/tests/io/export/fonts.supp"
    cli.env["LSAN_OPTIONS"] += ":print_suppressions=0"


@pytest.fixture(scope="session")
def source_dir():
    return SOURCE


@pytest.fixture(scope="session")
def build_dir():
    return BUILD


class Tap:
    def __init__(self):
        self.count = 0

    def report(self, report):
        self.count += 1
        name = report.nodeid.replace("#", "")
        if report.skipped:
            print(f"ok {self.count} {name} # SKIP {report.longrepr[2]}", flush=True)
        elif report.passed:
            print(f"ok {self.count} {name}", flush=True)
        else:
            print(f"not ok {self.count} {name}", flush=True)
            # Of a failed test, meson shows standard error.
            print(f"{name}\n{report.longreprtext}", file=sys.stderr, flush=True)

    def pytest_runtest_logreport(self, report):
        if report.when == "call" or not report.passed:
            self.report(report)

    def pytest_collectreport(self, report):
        if not report.passed:
            self.report(report)

    def pytest_sessionfinish(self):
        print(f"1..{self.count}", flush=True)


def pytest_collection_modifyitems(items):
    if os.environ.get("AFE_SKIP_LONG"):
        items[:] = [item for item in items if not item.get_closest_marker("long")]


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left out of CI's run under the sanitizers")
    if config.pluginmanager.is_blocked("terminal"):
        # The terminal plug-in owns this option, and assertion messages read it.
        config.option.verbose = 0
        config.pluginmanager.register(Tap())
