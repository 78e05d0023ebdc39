"""Each generator family and each transport, against stand-ins."""

import re
import subprocess
from contextlib import ExitStack

import pytest

from scpi_models import Generator, Hangup
from scpi_servers import hurry, portmapper, raw_socket, serial, usbtmc, vxi11

DG1000Z = "Rigol Technologies,DG1032Z,SN,00.01.08"
SDG2000X = "Siglent Technologies,SDG2042X,SN,2.01.01.23R7"
SIGNALS = [("DC", 0.25), ("DC", 1.5), ("SIN", 1.2, 0.8, 1234567.891), ("RAMP", 1, 0.5, 5000),
           ("SQU", 0.9, 0.4, 4e5)]


@pytest.fixture
def apply_signals(cli, build_dir, source_dir):
    hurry(cli, source_dir)
    return lambda resource: subprocess.run(
        [build_dir / "tests/hw/instruments/apply-signals", resource], env=cli.env,
        capture_output=True, text=True, timeout=60)


# The figures are the harmonics in dBc, and the offset's error as a share and in volts.
@pytest.mark.parametrize("identity, family, transport, figures", [
    (SDG2000X, "siglent-sdg", vxi11, "-65 0.01 0.002"),
    ("Siglent Technologies,SDG1032X,SN,1.01", "siglent-sdg", raw_socket, "-60 0.01 0.003"),
    ("TEKTRONIX,AFG31052,SN,SCPI:99.0 FV:1.5.2", "tektronix-afg", vxi11, "-70 0.01 0.001"),
    ("TEKTRONIX,AFG3011C,SN,SCPI:99.0 FV:1.0.9", "tektronix-afg", vxi11, "-60 0.01 0.005"),
    ("TEKTRONIX,AFG1062,SN,SCPI:99.0 FV:2.0.0", "tektronix-afg", usbtmc, "-50 0.01 0.001"),
    ("Agilent Technologies,33521B,SN,3.03", "keysight-33500", raw_socket, "-70 0.01 0.002"),
    ("Keysight Technologies,33622A,SN,A.02.03", "keysight-33500", serial, "-70 0.01 0.002"),
    ("Agilent Technologies,33220A,SN,2.07", "keysight-33220a", vxi11, "-70 0.02 0.002"),
    (DG1000Z, "rigol-dg", usbtmc, "-65 0.01 0.01"),
    ("Rigol Technologies,DG811,SN,00.02.04", "rigol-dg", raw_socket, "-55 0.01 0.01"),
    ("Rigol Technologies,DG4162,SN,00.01.02", "rigol-dg4000", raw_socket, "-60 0.01 0.01"),
    ("RIGOL TECHNOLOGIES,DG822 Pro,SN,00.02", "rigol-dg-pro", raw_socket, "-60 0.01 0.004")])
def test_a_family_gives_every_signal(cli, apply_signals, identity, family, transport, figures):
    model = Generator(identity)
    model.tie_channels()
    with transport(model, cli.env) as resource:
        found = cli.json("instruments", resource)
        assert model.lines == ["*IDN?"]
        done = apply_signals(resource)
    assert (found["identity"], found["family"], found["role"]) == (identity, family, "generator")
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip() == figures
    assert model.given == SIGNALS
    assert model.second_on and not model.on


def test_a_silent_clamp_shows_in_the_read_back(apply_signals):
    model = Generator(SDG2000X)
    model.faults["WVTP,SINE,FRQ"] = None
    with raw_socket(model) as resource:
        done = apply_signals(resource)
    assert done.returncode == 3 and "differs from the setting" in done.stderr
    assert model.given == SIGNALS[:2] and not model.on


def test_a_format_1_file_of_the_users_comes_first(cli, apply_signals, source_dir):
    old = (source_dir / "tests/project/formats-1/keysight-33500.generator").read_text()
    for copy in (cli.folder / "data/afebench/generators").iterdir():
        copy.unlink()
    (cli.folder / "data/afebench/generators/own.generator").write_text(old)
    model = Generator("Agilent Technologies,33521B,SN,3.03")
    with raw_socket(model) as resource:
        assert cli.json("instruments", resource)["family"] == "own"
        assert "square" in apply_signals(resource).stderr
    assert model.given == SIGNALS[:4] and "*RST" in model.lines


@pytest.mark.parametrize("transport, fault, words", [
    *((each, None, "did not answer") for each in (raw_socket, vxi11, usbtmc, serial)),
    *((each, Hangup, "broke") for each in (raw_socket, vxi11, usbtmc))])
def test_a_fault_names_the_instrument_and_switches_off(cli, source_dir, transport, fault, words):
    hurry(cli, source_dir, timeout_ms=700)
    model = Generator(DG1000Z)
    model.rules.insert(0, ("OUTP1 ON", lambda: (model.switch("ON"),
                                                model.faults.update({"ERR": fault}))[1]))
    with transport(model, cli.env) as resource:
        done = cli("run", "--chip", "lm9820", "--device", "virtual", "--serial", "1",
                   "--generator", resource, code=3)
    assert words in done.stderr and f"{resource} (generator DG1032Z)" in done.stderr
    assert model.given and not model.on


def test_an_unknown_instrument_is_only_asked_its_name(cli):
    model = Generator("ACME,Toaster,1,1")
    with raw_socket(model) as resource:
        message = cli("instruments", resource, code=3).stderr
    assert "ACME,Toaster" in message and resource in message and model.lines == ["*IDN?"]


def test_the_portmapper_gives_the_port(cli):
    with vxi11(Generator(DG1000Z)) as resource, ExitStack() as stack:
        try:
            stack.enter_context(portmapper(int(re.search(r",(\d+)", resource)[1])))
        except OSError:
            pytest.skip("port 111 is taken, or is not ours to open")
        for name in ("TCPIP::127.0.0.1::INSTR", "tcpip0::127.0.0.1::inst0::instr"):
            assert cli.json("instruments", name)["identity"] == DG1000Z


def test_usb_instruments_are_listed_and_found_by_number(cli):
    model = Generator(DG1000Z)
    with usbtmc(model, cli.env) as resource:
        listing = cli.json("instruments")
        assert listing["usb"] == [resource] and not model.lines
        assert "siglent-sdg" in [family["family"] for family in listing["families"]]
        assert cli.json("instruments", "USB0::6833::1602::DG1ZA1::0::INSTR")["identity"] == DG1000Z
        assert "udev" in cli("instruments", "USB::6833::1602::OTHER::INSTR", code=3).stderr


@pytest.mark.parametrize("resource", [
    "", "GPIB0::5::INSTR", "TCPIP::127.0.0.1::0::SOCKET", "TCPIP::127.0.0.1::70000::SOCKET",
    "TCPIP::127.0.0.1::hislip0::INSTR", "TCPIP::::INSTR", "USB::x::1::SN::INSTR", "ASRL::INSTR"])
def test_a_faulty_address_is_bad_usage(cli, resource):
    assert "TCPIP::HOST::INSTR" in cli("instruments", resource, code=2).stderr
