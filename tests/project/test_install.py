"""An installed tree, away from the checkout and from the prefix that it was built for."""

import re
import subprocess
from xml.etree import ElementTree

import pytest


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(build_dir, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    output("meson", "install", "-C", build_dir, "--no-rebuild", "--destdir", root)
    return next(root.rglob("bin/afebench-cli")).parent.parent


@pytest.fixture
def installed(cli, prefix):
    cli.program = prefix / "bin/afebench-cli"
    return cli


def test_it_uses_its_own_chips_and_plans(installed, prefix):
    chip = prefix / "share/afebench/chips/lm9810.chip"
    chip.write_text(chip.read_text() + "# installed copy\n")
    run = installed.json("run", "--chip", "lm9810", "--device", "virtual", "--serial", "A1")
    assert run["verdict"] == "pass"
    assert "# installed copy" in installed("runs", "show", run["id"], "--text", "chip").stdout


def test_it_finds_its_translations(installed, prefix, comma_locale):
    assert "Verstärkung" in installed("chips", "lm9810", env=comma_locale).stdout
    (prefix / "share/locale/de/LC_MESSAGES/afebench.mo").unlink()
    assert "Verstärkung" not in installed("chips", "lm9810", env=comma_locale).stdout


def test_the_command_line_links_no_gtk(prefix):
    assert "libgtk" not in output("ldd", prefix / "bin/afebench-cli")
    assert "libgtk" in output("ldd", prefix / "bin/afebench")


def test_desktop_files(prefix):
    name = "org.afebench.Afebench"
    assert output("desktop-file-validate", prefix / f"share/applications/{name}.desktop") == ""
    output("appstreamcli", "validate", "--no-net", prefix / f"share/metainfo/{name}.metainfo.xml")
    icon = ElementTree.parse(prefix / f"share/icons/hicolor/scalable/apps/{name}.svg").getroot()
    assert icon.tag == "{http://www.w3.org/2000/svg}svg"
    assert "0403" in (prefix / "lib/udev/rules.d/60-afebench.rules").read_text()


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


def man_page(prefix, name):
    path = prefix / f"share/man/man1/{name}.1"
    assert "warning" not in output("man", "--warnings", "-l", path).replace("warnings", "")
    return path.read_text().replace("\\-", "-")


def test_man_pages_name_every_command_and_option(installed, prefix):
    page = man_page(prefix, "afebench-cli")
    commands = [[name] for name in re.findall(r"^  ([a-z]+) ", installed("--help").stdout, re.M)]
    actions = re.findall(r"^  ([a-z]+)\b", installed("runs", "--help").stdout, re.M)
    assert actions
    for command in commands + [["runs", action] for action in actions]:
        assert re.search(rf"^\.SS .*\b{command[-1]}\b", page, re.M)
        assert options_in(installed(*command, "--help").stdout) - options_in(page) == set()

    window_help = output(prefix / "bin/afebench", "--help", env=installed.env)
    assert options_in(window_help) - options_in(man_page(prefix, "afebench")) == set()


@pytest.mark.parametrize("program", ["afebench", "afebench-cli"])
def test_man_pages_name_every_chip_and_sensor(installed, prefix, program):
    shipped = {entry["id"] for entry in installed.json("chips") + installed.json("sensors")}
    assert shipped - set(re.findall(r"\w+", man_page(prefix, program))) == set()


@pytest.mark.parametrize("line, expected", [
    ("afebench-cli ca", ["capture", "calibrate"]),
    ("afebench-cli run --chip lm9850", ["lm98501", "lm98503"]),
    ("afebench-cli run --plan pro", ["production"]),
    ("afebench-cli runs export --cu", ["--curve"]),
    ("afebench-cli runs p", ["parts", "plot", "push", "prune"]),
    ("afebench-cli runs gauge --by o", ["operator"]),
    ("afebench-cli analyze --test p", ["photon-transfer"]),
    ("afebench-cli analyze --byte-order =", ["little", "big"]),
    ("afebench-cli analyze --lsb =", ["auto"]),
    ("afebench-cli wiring --chip = ad", ["ad9826", "ad9945"]),
    ("afebench-cli run --serial =", []),
    ("afebench --chip = wm", ["wm8196"]),
    ("afebench --sta", ["--station"]),
])
def test_completion(installed, prefix, line, expected):
    script = """. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        "_${1//-/_}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    words = line.split()
    env = dict(installed.env, PATH=f"{prefix}/bin:{installed.env['PATH']}")
    completions = prefix / "share/bash-completion/completions" / words[0]
    assert output("bash", "-c", script, "bash", completions, *words, env=env).split() == expected
