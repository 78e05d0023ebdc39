"""Whole runs of the unchanged program, with a SCPI generator, on a converter with known faults."""

import json

import pytest

from standin import generator, module

CHANNELS = ["red", "green", "blue"]


def characterize(board, plan, code=0):
    with generator(board) as name:
        done = board("run", "--serial", "A1", "--plan", plan, "--generator", name, "--json",
                     code=code)
    run = json.loads(done.stdout)
    assert not run["simulated"]
    assert any("outside the datasheet" in warning for warning in run["warnings"])
    return run


def figure(run, name):
    """Its value on each channel."""
    found = {m["channel"]: m["value"] for m in run["measurements"] if m["name"] == name}
    return [found[channel] for channel in CHANNELS]


def near(value, tolerance):
    return pytest.approx([value] * len(CHANNELS), abs=tolerance)


@pytest.mark.long
def test_an_xrd98l23(cli):
    board = module(cli, "xrd98l23")
    board.board.update(dnl="100:0.5;180:-0.3", noise_lsb=0.2)
    run = characterize(board, "full")
    assert run["verdict"] == "pass"
    assert figure(run, "dnl_max") == near(0.5, 0.1)
    assert figure(run, "dnl_min") == near(-0.5, 0.1)
    assert figure(run, "noise_analog") == near(0.2, 0.03)
    assert figure(run, "gain_min") == near(1, 0.02)
    assert figure(run, "gain_max") == near(10, 0.2)
    assert not any(m["name"] in ("snr", "enob") and m["value"] is not None
                   for m in run["measurements"]), "an uneven clock gives no spectrum"


@pytest.mark.long
def test_an_lm9820(cli, source_dir):
    """The production plan, with a sixth of its samples for linearity."""
    plan = (source_dir / "data/plans/production.plan").read_text()
    (cli.folder / "short.plan").write_text(
        plan.replace("[test linearity]", "[test linearity]\nsamples = 1500000"))
    board = module(cli, "lm9820")
    board.board.update(dnl="1000:0.7", noise_lsb=0.6)
    run = characterize(board, "short.plan")
    assert run["verdict"] == "pass"
    assert figure(run, "dnl_max") == near(0.7, 0.3)
    assert figure(run, "dnl_min") == near(-0.7, 0.15)
    assert figure(run, "inl_max") == near(0.7, 2)
    assert figure(run, "noise_analog") == near(0.6, 0.03)
    assert figure(run, "codes_per_volt") == near(2048, 10)
    assert figure(run, "offset_step") == near(9.75e-3 * 2048, 0.2)


def test_a_missing_code_fails_the_part(cli):
    (cli.folder / "short.plan").write_text("[plan]\nformat = 1\n[test linearity]\nchannels = red\n")
    board = module(cli, "xrd98l23")
    board.board.update(dnl="127:1")
    run = characterize(board, "short.plan", code=1)
    assert [m["value"] for m in run["measurements"] if m["name"] == "missing_codes"] == [1]
