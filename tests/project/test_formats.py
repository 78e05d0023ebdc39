"""What users stored with a release still opens, and what their scripts read is still there.

The files in formats-1 are of the first release. Never edit them: a new format gets a new folder.
The run log's counterpart is tests/store/version-1.sql.
"""

from pathlib import Path

import numpy as np
import pytest

STORED = Path(__file__).parent / "formats-1"


@pytest.mark.parametrize("extension", ["csv", "npy", "pgm", "tif", "wav"])
def test_captures(cli, extension):
    lines = np.loadtxt(STORED / "lines.csv", delimiter=",")
    run = cli.json("analyze", STORED / f"lines.{extension}", "--test", "noise", code=None)
    assert (run["chip"], run["simulated"]) == ("lm98513", True)
    assert {r["name"]: r["value"] for r in run["registers"]}["odd_gain"] == 48
    means = {m["channel"]: m["value"] for m in run["measurements"] if m["name"] == "mean"}
    assert means == pytest.approx({"even": lines[:, 0::2].mean(), "odd": lines[:, 1::2].mean()})


def test_profile(cli):
    cli("capture", "--chip", "lm98513", "--device", "virtual", "--profile",
        STORED / "head.profile", "-o", "out.csv")
    header = (cli.folder / "out.csv").read_text()
    for register in ("0x00=0x80", "0x01=0x30", "0x05=0x52", "0x09=0x14"):
        assert register in header


def test_chip_file_and_plan_give_a_run_with_every_promised_member(cli):
    run = cli.json("run", "--chip", STORED / "lm98513.chip", "--device", "virtual",
                   "--serial", "A1", "--plan", STORED / "production.plan")
    assert (run["id"], run["chip"], run["serial"], run["simulated"], run["verdict"],
            run["warnings"]) == (1, "lm98513", "A1", True, "pass", [])
    for measurement in run["measurements"]:
        assert {"name", "channel", "value", "unit", "uncertainty", "low", "high", "typical",
                "origin", "verdict"} <= set(measurement)
    assert {"noise_rms", "noise_analog", "noise_floor", "fixed_pattern_rms", "dnl_min", "dnl_max",
            "inl_min", "inl_max", "missing_codes"} <= {m["name"] for m in run["measurements"]}


def test_chip_file_that_closes_the_clamp_warns_and_keeps_its_verdict(cli):
    for chip, warnings in (STORED / "lm9820.chip", 1), ("lm9820", 0):
        run = cli.json("run", "--chip", chip, "--device", "virtual", "--serial", "A1",
                       "--plan", STORED / "production.plan")
        assert run["verdict"] == "pass"
        assert ["clamp_levels" in text for text in run["warnings"]] == [True] * warnings


def test_profile_with_a_test_mode_opens_with_that_mode_off(cli):
    assert "test2 = on" in (STORED / "test-mode.profile").read_text()
    result = cli("capture", "--chip", "xrd98l23", "--device", "virtual", "--profile",
                 STORED / "test-mode.profile", "-o", "out.csv")
    assert "test mode" in result.stderr
    assert "0x07=0x80" in (cli.folder / "out.csv").read_text()
