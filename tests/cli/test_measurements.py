"""The table of measurements, against everything that names one."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
CHIPS = sorted(path.stem for path in (SOURCE / "data/chips").glob("*.chip"))


@pytest.fixture
def table(cli):
    return {row["name"]: row for row in cli.json("measurements")}


def planned(cli):
    return sorted({name for test in cli.json("plans", "full")["tests"]
                   for name in test["measurements"]})


def test_each_is_declared_whole_and_documented(cli, table):
    rows = cli.json("measurements")
    assert len(table) == len(rows) == len({row["title"] for row in rows})
    manual = "".join(page.read_text() for page in (SOURCE / "docs").glob("*.md"))
    for name, row in table.items():
        assert re.fullmatch(r"[A-Z][^\n]*\.", row["meaning"]), name
        assert not (row["count"] and row["unit"]), name
        assert f"`{name}`" in manual, name
    assert set(planned(cli)) <= set(table)
    assert (table["dnl_max"]["unit"], table["dnl_max"]["group"]) == ("LSB", "linearity")
    assert table["missing_codes"]["count"] and not table["noise_rms"]["count"]


def test_a_report_explains_its_rows(cli, table):
    cli("run", "--chip", "xrd98l23", "--device", "virtual", "--serial", "A")
    cli("runs", "report", "1", "-o", "a.html")
    assert f'title="{table["dnl_max"]["meaning"]}"' in (cli.folder / "a.html").read_text()


def idle_field(cli, chip):
    """A field that no test moves, and its value at power-up."""
    for register in cli.json("chips", chip)["registers"]:
        for field in register["fields"]:
            if re.search("power|standby|sleep", field["name"]) and not field["fixed"]:
                return field["name"], field["default"]
    raise AssertionError(f"{chip} has no power-down field")


@pytest.mark.long
@pytest.mark.parametrize("chip", CHIPS)
def test_each_can_be_swept_on_each_chip(cli, chip):
    """It gives a point or says why not, also where the chip has no such figure."""
    field, code = idle_field(cli, chip)
    channel = cli.json("chips", chip)["channels"][0]
    with_points = set()
    for name in planned(cli):
        done = cli("sweep", "--chip", chip, "--device", "virtual", "--measure", name, "--field",
                   field, "--from", code, "--to", code, "--channel", channel, code=None)
        assert done.returncode in (0, 4), (name, done.stderr)
        if done.returncode == 4:
            assert f"“{name}” could not be measured" in done.stdout + done.stderr
        else:
            assert re.fullmatch(r"\s*-?\d[\d.]*\s+-?\d.*", done.stdout.splitlines()[-1]), name
            with_points.add(name)
    assert "noise_rms" in with_points


def test_a_sweep_with_no_point_says_so(cli):
    done = cli("sweep", "--chip", "lm98513", "--device", "virtual", "--measure", "vos1", "--field",
               "black_level", "--from", 16, "--to", 17, code=4)
    assert "“vos1” could not be measured" in done.stdout
    cli("runs", "show", "1")
    cli("runs", "report", "1", "-o", "a.html")
