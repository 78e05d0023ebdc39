"""The power supply families against stand-ins, and the figures that a supply gives."""

import json
import os
import signal
import subprocess
import termios

import pytest

import icebreaker
import standin
from scpi_models import Generator, Hangup, Supply
from scpi_servers import hurry, raw_socket, serial, usbtmc, vxi11

DP832 = "RIGOL TECHNOLOGIES,DP832,SN,00.01.19"
E36312A = "Keysight Technologies,E36312A,SN,2.1.3-1.0.4-1.14"
KEYSIGHT_33500 = "Agilent Technologies,33521B,SN,3.03"
BOARD = ["--chip", "lm9820", "--device", "virtual"]


@pytest.fixture
def run(cli, source_dir):
    def run_plan(psu, *more, plan="[test power]", board=BOARD, code=None):
        (cli.folder / "own.plan").write_text(f"[plan]\nformat=2\n{plan}\n")
        return cli.json("run", *board, "--serial", "1", "--plan", "own.plan", "--psu", psu, *more,
                        code=code)
    hurry(cli, source_dir, timeout_ms=1000)
    return run_plan


def figures(result):
    return {each["name"]: each for each in result["measurements"]}


@pytest.mark.parametrize("identity, family, transport, error_ma", [
    (DP832, "rigol-dp800", serial, 5.5 + 0.0015 * 45), (DP832, "rigol-dp800", usbtmc, 5.57),
    ("Siglent Technologies,SPD3303X,SN,1.01,V3.0", "siglent-spd3303x", vxi11, 10.5 + 0.003 * 45),
    (E36312A, "keysight-e36300", raw_socket, 5 + 0.0025 * 45)])
def test_a_family_powers_the_part(cli, run, identity, family, transport, error_ma):
    supply = Supply(identity, lambda volts: 0.009 * volts)
    with transport(supply, cli.env) as resource:
        found = cli.json("instruments", resource)
        assert supply.lines == ["*IDN?"]
        result = run(resource, plan="[test power]\n[test low]\nprocedure=power\nsuffix=low\n"
                                    "supply=4.75")
    assert (found["family"], found["role"]) == (family, "psu")
    got = figures(result)
    assert got["supply_current"]["value"] == 45 and got["supply_current"]["verdict"] == "pass"
    assert got["supply_current"]["uncertainty"] == pytest.approx(error_ma, abs=0.01)
    assert got["power"]["value"] == pytest.approx(45 * 4.998)
    assert got["supply_current_low"]["value"] == pytest.approx(42.75, abs=0.3)
    assert supply.given == [(5, 0.344), (4.75, 0.344), (5, 0.344)] and not supply.on
    logged = cli.json("runs", "show", result["id"])
    assert identity in logged["psu"] and logged["supply_v"] == 4.998


@pytest.mark.parametrize("identity, milliamps, verdict", [
    (DP832, 1, "none"), (DP832, 4, "none"), (DP832, 9, "fail"),
    (E36312A.replace("12A", "11A"), 0.9, "none"), (E36312A, 0.9, "pass"), (E36312A, 1.4, "fail")])
def test_a_coarse_supply_gives_no_verdict(run, identity, milliamps, verdict):
    with raw_socket(Supply(identity, lambda _: milliamps / 1e3)) as resource:
        asleep = figures(run(resource))["power_down_current"]
    assert asleep["verdict"] == verdict
    assert ("too coarsely" in (asleep["note"] or "")) == (verdict == "none")


@pytest.mark.parametrize("good_readings", [0, 3])
def test_a_short_circuit_fails_at_once(cli, source_dir, good_readings):
    hurry(cli, source_dir)
    supply = Supply(DP832, lambda _: 0.045 + 9 * (supply.lines.count("MEAS:CURR? CH1") >
                                                  good_readings))
    with raw_socket(supply) as resource:
        result = cli.json("run", *BOARD, "--serial", "1", "--psu", resource, code=1)
    assert result["bin_name"] == "Short circuit" and not supply.on
    assert supply.lines.count("MEAS:CURR? CH1") == good_readings + 1


def test_no_voltage_outside_the_range_is_set(cli, run):
    supply = Supply(DP832, lambda _: 0.045)
    with raw_socket(supply) as resource:
        run(resource, "--supply", "5.3", code=2)
        run(resource, plan="[test power]\nsupply=4.7", code=2)
        assert not supply.lines
        cli("sweep", *BOARD, "--psu", resource, "--field", "supply", "--measure", "power", "--to",
            "6", code=2)
        assert {volts for volts, _ in supply.given} == {5}
        assert run(resource, "--supply", "4.75", "--note", "at the edge",
                   plan="[test power]\n[limit power_down_current]\nhigh=99", code=0)


@pytest.mark.parametrize("line, reply, words", [
    ("APPL", None, "differs from the setting"), ("MEAS:CURR", None, "did not answer"),
    ("MEAS:CURR", Hangup, "broke"), ("MEAS:CURR", "9.9E37", "overload"),
    ("MEAS:VOLT", "0.000", "not 5 V"), ("IDN", "ACME,Toaster,1,1", "known family")])
def test_a_fault_names_the_supply_and_switches_off(run, line, reply, words):
    supply = Supply(DP832, lambda _: 0.045)
    supply.faults[line] = reply
    with raw_socket(supply) as resource:
        message = run(resource, code=3)["message"]
    assert words in message and resource in message
    assert not supply.on and supply.given in ([], [(5, 0.344)])


@pytest.mark.parametrize("fault, code", [({}, 0), ({"OUTP1 ON": None}, 3)])
def test_power_comes_first_and_goes_last(cli, run, fault, code):
    bench = standin.module(cli, "lm9820")
    bench.set_input("dc", 3.5)
    generator = Generator(KEYSIGHT_33500)
    generator.faults = dict(fault)
    supply = Supply(DP832, lambda _: 0.045)
    seen = []
    supply.on_switch = lambda on: seen.append(
        (on, generator.on, bench.adapter_state().outputs if (bench.folder / "adapter0").exists()
         else None))
    (cli.folder / "own.plan").write_text(
        "[plan]\nformat=2\n[test power]\n[limit power_down_current]\nhigh=99\n")
    with raw_socket(supply) as psu, raw_socket(generator) as source:
        bench("run", "--serial", "1", "--plan", "own.plan", "--psu", psu, "--generator", source,
              code=code)
    assert seen == [(False, False, None), (True, False, None), (False, False, 0)]


@pytest.mark.parametrize("command", [
    ["run", "--serial", "1", "--plan", "own.plan"],
    ["sweep", "--field", "supply", "--measure", "power", "--step", "500"]])
def test_a_supply_that_stays_on_is_an_error_and_the_run_is_kept(cli, run, command):
    (cli.folder / "own.plan").write_text("[plan]\nformat=2\n[test power]\n")
    supply = Supply(DP832, lambda _: 0.045)
    supply.on_switch = lambda _: setattr(supply, "on", supply.on or bool(supply.given))
    with raw_socket(supply) as resource:
        result = cli.json(*command, *BOARD, "--psu", resource, code=3)
    logged = cli.json("runs", "show", result["id"])
    assert logged["verdict"] == "error" and logged["measurements"]
    assert resource in logged["message"] and "may still be on" in logged["message"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_with_the_generator_off_and_then_the_supply(cli, run, number):
    generator, supply = Generator(KEYSIGHT_33500), Supply(DP832, lambda _: 0.045)
    seen = []
    supply.on_switch = lambda on: seen.append((on, generator.on))

    def interrupt(state):
        generator.switch(state)
        process.send_signal(number)
    generator.rules.insert(0, ("OUTP1 (ON)", interrupt))
    with raw_socket(supply) as psu, raw_socket(generator) as source, subprocess.Popen(
            [cli.program, "run", *BOARD, "--serial", "1", "--psu", psu, "--generator", source],
            env=cli.env, cwd=cli.folder, stdout=subprocess.DEVNULL) as process:
        assert process.wait() == 4
    assert seen == [(False, False), (True, False), (False, False)]


@pytest.mark.parametrize("rate, speed", [("", termios.B9600), (",19200", termios.B19200)])
def test_a_serial_port_takes_its_baud_rate(cli, rate, speed):
    with serial(Supply(DP832, lambda _: 0)) as resource:
        port = resource.removesuffix("::INSTR")
        assert cli.json("instruments", f"{port}{rate}::INSTR")["role"] == "psu"
        terminal = os.open(port.removeprefix("ASRL"), os.O_RDWR | os.O_NOCTTY)
        assert termios.tcgetattr(terminal)[4:6] == [speed, speed]
        os.close(terminal)
        assert "baud" in cli("instruments", f"{port},9601::INSTR", code=2).stderr


def test_the_fpga_bridge_releases_its_pins_first(cli, run):
    board = icebreaker.Icebreaker(cli, "lm9820")
    supply = Supply(DP832, lambda _: 0.045)
    driven = []
    supply.on_switch = lambda on: supply.given and driven.append(board.driven())
    (cli.folder / "own.plan").write_text("[plan]\nformat=2\n[test power]\nchannels=red\n")
    with raw_socket(supply) as psu, raw_socket(Generator(KEYSIGHT_33500)) as source:
        result = json.loads(board("run", "--serial", "1", "--plan", "own.plan", "--psu", psu,
                                  "--generator", source, "--json").stdout)
    assert board.ever_driven() and driven == [set()]
    assert "stopped clocks" in figures(result)["power_down_current"]["note"]


def test_the_virtual_part_draws_its_datasheets_current(cli, run):
    got = figures(run("virtual", code=0))
    assert got["supply_current"]["value"] == pytest.approx(45.22, rel=0.05)
    assert got["power_down_current"]["value"] == pytest.approx(0.91, rel=0.05)
    sweep = cli.json("sweep", *BOARD, "--psu", "virtual", "--field", "supply", "--measure", "power",
                     "--step", "250")
    curve = next(each for each in sweep["curves"] if each["name"] == "sweep")
    assert curve["x"] == [4.75, 5, 5.25] and curve["y"][1] == got["power"]["value"]
    assert curve["y"][0] < curve["y"][1] < curve["y"][2]


def test_a_sweep_of_the_current_asks_for_a_supply(cli):
    sweep = ["sweep", "--field", "red_gain", "--step", "30", "--measure", "power"]
    assert cli.json(*sweep, *BOARD)["psu"] == "virtual"
    done = standin.module(cli, "lm9820")(*sweep, code=2)
    assert "needs a power supply" in done.stderr


def test_a_short_circuit_fails_a_sweep(cli, run):
    supply = Supply(DP832, lambda _: 9)
    with raw_socket(supply) as resource:
        done = cli("sweep", *BOARD, "--psu", resource, "--field", "supply", "--measure", "power",
                   code=1)
    assert "short circuit" in done.stderr and not supply.on


def test_the_virtual_board_has_its_own_supply_for_a_plan_that_needs_one(cli):
    def run_on(fault, plan, *more, code):
        (cli.folder / "own.plan").write_text(f"[plan]\nformat=2\n{plan}\n")
        return cli.json("run", "--chip", "lm9820", "--device", f"virtual:fault={fault}", "--serial",
                        "1", "--plan", "own.plan", *more, code=code)
    noise = "[test noise]\nsamples=16384\n[limit noise_rms]\nhigh=9\n"
    assert run_on("overcurrent", noise, code=0)["psu"] is None
    result = run_on("overcurrent", noise + "[test power]", code=1)
    assert result["psu"] == "virtual" and figures(result)["supply_current"]["verdict"] == "fail"
    assert run_on("none", "[test power]", "--supply", "4.75", code=0)["supply_v"] == 4.75
    noted = run_on("none", noise + "[test power]", "--supply", "6", code=0)
    assert (noted["psu"], noted["supply_v"]) == (None, 6)


def test_overcurrent_fails_on_every_chip(cli, run):
    for chip in cli.json("chips"):
        board = ["--chip", chip["id"], "--device", "virtual:fault=overcurrent"]
        got = figures(run("virtual", board=board, code=1))
        assert (got.get("short_circuit") or got["supply_current"])["verdict"] == "fail"
