"""The multimeter families against stand-ins, and what a meter does for the figures."""

import pytest

from scpi_models import Generator, Hangup, Meter
from scpi_servers import hurry, raw_socket, serial, usbtmc, vxi11

KEYSIGHT = "Keysight Technologies,34461A,SN,A.03.03"


def run(cli, tests, *more, keys="seed=1", code=None):
    (cli.folder / "own.plan").write_text(f"[plan]\nformat=2\nretries=2\n{tests}\n")
    return cli.json("run", "--chip", "lm9820", "--device", f"virtual:{keys}", "--serial", "1",
                    "--plan", "own.plan", *more, code=code)


def figure(result, name):
    return next(each for each in result["measurements"] if each["name"] == name)


LEVEL = "[test level]\nchannels=red\nsuffix=none\nset=red_offset=15\n[limit mean]\nlow=0"


@pytest.mark.parametrize("identity, family, transport", [
    ("HEWLETT-PACKARD,34401A,0,11-5-2", "keysight-34400", serial),
    (KEYSIGHT, "keysight-34400", raw_socket),
    ("KEITHLEY INSTRUMENTS INC.,MODEL 2000,SN,A19  /A02", "keithley-2000", serial),
    ("KEITHLEY INSTRUMENTS,MODEL DMM6500,SN,1.7.12b", "keithley-dmm6500", raw_socket),
    ("Rigol Technologies,DM3058E,SN,01.01.00.02.03.01", "rigol-dm3058", usbtmc),
    ("Siglent Technologies,SDM3055,SN,1.02.01.28", "siglent-sdm3055", vxi11)])
def test_a_family_reads_the_level(cli, identity, family, transport):
    """The input falls for a rising code, at 4096 codes in 2 V, from a zero level of 3.5 V."""
    unread = figure(run(cli, LEVEL), "mean")["value"]
    with transport(Meter(identity, lambda: 3.49), cli.env) as resource:
        found = cli.json("instruments", resource)
        result = run(cli, LEVEL, "--meter", resource, code=0)
    assert (found["family"], found["role"]) == (family, "meter")
    assert figure(result, "mean")["value"] == pytest.approx(unread - 0.01 * 4096 / 2, abs=1)
    assert identity in cli.json("runs", "show", result["id"])["meter"]


@pytest.mark.parametrize("query, reply, words", [
    ("READ", "+9.90000000E+37", "overload"), ("READ", "-9.9E37", "overload"),
    ("READ", "+1.2E-04", "on the chip’s input"), ("READ", None, "did not answer"),
    ("READ", Hangup, "broke"), ("IDN", "ACME,Toaster,1,1", "known family"),
    ("IDN", "RIGOL TECHNOLOGIES,DP832,SN,1", "power supply"), ("LANG", "TSP", "TSP")])
def test_a_fault_names_the_meter_and_switches_off(cli, source_dir, query, reply, words):
    hurry(cli, source_dir, timeout_ms=700)
    meter = Meter("KEITHLEY INSTRUMENTS,MODEL DMM6500,SN,1.7.12b", lambda: 3.5)
    meter.faults[query] = reply
    generator = Generator("Agilent Technologies,33521B,SN,3.03")
    with raw_socket(meter) as resource, raw_socket(generator) as source:
        result = run(cli, LEVEL, "--meter", resource, "--generator", source, code=3)
    assert words in result["message"] and resource in result["message"]
    assert not generator.on


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_generators_error_drops_out(cli, seed):
    """A seed gives the same part in every lab, and the ideal lab's generator has no error."""
    tests = "\n".join(f"[test {name}]\nchannels=red" for name in ("linearity", "gain", "vos"))
    ideal = run(cli, tests, keys=f"seed={seed}")
    read = run(cli, tests, "--meter", "virtual", keys=f"seed={seed},lab=typical")
    for name, most in (("codes_per_volt", 5), ("vos1", 7)):
        found = figure(read, name)
        assert found["verdict"] == "pass" and found["uncertainty"] < most
        assert found["value"] == pytest.approx(figure(ideal, name)["value"],
                                               abs=found["uncertainty"])


@pytest.mark.parametrize("keys, more, code", [
    ("lab=typical,fault=bent-input", [], 1), ("h2=-45", ["--generator-distortion=-70"], 0)])
def test_a_bend_is_placed(cli, keys, more, code):
    tests = "[test linearity]\nchannels=red"
    run(cli, tests, *more, keys=keys, code=4)
    result = run(cli, tests, *more, "--meter", "virtual", keys=keys, code=code)
    bend = figure(result, "input_inl")
    if code == 0:
        assert bend["value"] < bend["uncertainty"] < 1.5
    else:
        # With an ideal generator, all that lies ahead of the shift is the input stage.
        truth = figure(run(cli, tests, keys="fault=bent-input"), "generator_inl")["value"]
        assert bend["value"] == pytest.approx(truth, rel=0.05)
        # Too few samples for two offsets give the whole channel's INL by another way.
        whole = run(cli, tests + "\nsamples=32000", keys="fault=bent-input")
        for end in ("inl_min", "inl_max"):
            assert figure(result, end)["value"] == pytest.approx(figure(whole, end)["value"], abs=6)
