"""What the datasheets ask of the bench: operating conditions, pins, references and ranges."""

import pytest

GAIN = "[plan]\nformat = 1\n[test gain]\n"


def run(cli, chip, plan, *options, device="virtual", code=0):
    (cli.folder / "own.plan").write_text(plan)
    return cli.json("run", "--chip", chip, "--device", device, "--serial", "A1",
                    "--plan", cli.folder / "own.plan", *options, code=code)


def figures(result, name):
    found = [m for m in result["measurements"] if m["name"] == name]
    assert found
    return found


def changed_chip(cli, source_dir, chip, *pairs):
    text = (source_dir / f"data/chips/{chip}.chip").read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path = cli.folder / f"{chip}.chip"
    path.write_text(text)
    return path


@pytest.mark.parametrize("chip, low_v, high_v", [
    ("lm98501", 2.7, 3.3), ("lm98503", 2.85, 3.15), ("lm98513", 2.7, 3.6),
    ("lm9810", 4.75, 5.25), ("lm9820", 4.75, 5.25), ("xrd98l23", 3.0, 3.6)])
def test_a_pass_needs_the_rated_supply(cli, chip, low_v, high_v):
    plan = "[plan]\nformat = 1\n[test linearity]\n[test gain]\n" if chip == "xrd98l23" else GAIN
    for volts in low_v, high_v:
        assert run(cli, chip, plan, "--supply", volts)["warnings"] == []
    for volts in low_v - 0.01, high_v + 0.01:
        result = run(cli, chip, plan, "--supply", volts, code=4)
        assert all(f"{volts:g} V" in m["note"] for m in figures(result, "gain_error"))


@pytest.mark.parametrize("chip", ["lm98501", "lm98503", "lm98513", "lm9810", "lm9820"])
def test_a_pass_needs_the_rated_temperature(cli, chip):
    for celsius, code in (-1, 4), (0, 0), (70, 0), (71, 4):
        result = run(cli, chip, GAIN, f"--temperature={celsius}", code=code)
        assert any("°C" in text for text in result["warnings"]) == bool(code)


def test_figures_for_one_temperature_give_only_a_warning(cli):
    plan = "[plan]\nformat = 1\n[test linearity]\n"
    assert run(cli, "xrd98l23", plan, "--temperature", 23)["warnings"] == []
    assert "25 °C" in run(cli, "xrd98l23", plan, "--temperature", 60)["warnings"][0]


def test_a_plans_limit_and_a_failure_stand_outside_the_conditions(cli):
    own = run(cli, "lm98501", GAIN + "[limit gain_error]\nhigh = 8\n", "--temperature", 125)
    assert own["verdict"] == "pass" and "125 °C" in own["warnings"][0]
    run(cli, "lm9810", GAIN, "--temperature", 125, device="virtual:fault=gain", code=1)


def test_a_reference_within_its_tolerance_does_not_fail_vos1(cli, source_dir):
    plan = GAIN + "[test vos]\n"
    far = ("vos1_lsb=4.5", "vos1_lsb=30")
    result = run(cli, changed_chip(cli, source_dir, "lm9810", far), plan, code=1)
    assert all(m["verdict"] == "inconclusive" and "reference" in m["note"]
               for m in figures(result, "vos1"))
    assert all(m["verdict"] == "fail" for m in figures(result, "vos1_cds"))
    known = changed_chip(cli, source_dir, "lm9810", far, ("zero_tolerance_v=0.22\n", ""))
    assert all(m["verdict"] == "fail" for m in figures(run(cli, known, plan, code=1), "vos1"))


def test_the_generators_offset_error_counts(cli):
    """The XRD98L23's zero level is 0 V, so only the 2 mV are left: 0.27 LSB of 1.87 V / 256."""
    plan = "[plan]\nformat = 1\n[test level]\nsuffix = none\nset = red_offset=0\nchannels = red\n"
    ideal, typical = (figures(run(cli, "xrd98l23", plan, device=f"virtual:lab={lab}", code=4),
                              "mean")[0]["uncertainty"] for lab in ("ideal", "typical"))
    assert ideal < 0.1 and typical == pytest.approx(0.002 * 256 / 1.87, abs=0.03)


@pytest.mark.parametrize("own_offset_mv, failed", [(0, None), (-110, "max"), (110, "min")])
def test_the_black_level_range_is_judged(cli, source_dir, own_offset_mv, failed):
    """The DAC's −120 to +360 mV must cancel −60 to +300 mV and the chip's own offset."""
    own = f"vos2_lsb={-own_offset_mv * 0.256 / 1.87}\nvos_spread_lsb=0"
    chip = changed_chip(cli, source_dir, "xrd98l23", ("vos_spread_lsb=0.7", own))
    result = run(cli, chip, "[plan]\nformat = 1\n[test linearity]\n[test offset]\n",
                 code=1 if failed else 0)
    for end, dac_mv in ("min", -120.32), ("max", 359.08):
        for cancelled in figures(result, f"offset_cancel_{end}"):
            assert cancelled["uncertainty"] < 25
            # The part's INL at code 0 counts as offset, and is 6 LSB or 44 mV at most.
            assert cancelled["value"] == pytest.approx(dac_mv + own_offset_mv, abs=50)
            assert (cancelled["verdict"] == "fail") == (end == failed)


@pytest.mark.parametrize("setting", ["test1=on", "test4=1", "mode_test=0x84", "7=0x82"])
def test_factory_test_modes_stay_off(cli, setting):
    result = cli("reg", "--chip", "xrd98l23", "--device", "virtual", setting, code=2)
    assert "test mode" in result.stderr


def test_a_clamped_capture_does_not_wait_for_the_pulse_pin(cli):
    def capture(*options):
        result = cli.json("capture", "--chip", "lm98513", "--device", "virtual", "-o", "out.csv",
                          *options)
        return result["warnings"], (cli.folder / "out.csv").read_text()

    warnings, header = capture()
    assert "0x06=0x02" in header and "clamp_mode" in warnings[0]
    for options in ["--set", "clamp_mode=pulse"], ["--converter"]:
        warnings, header = capture(*options)
        assert "0x06=0x00" in header and warnings == []


@pytest.mark.parametrize("chip, black, loop", [
    ("lm98503", 34, True), ("lm98503", 42, False), ("lm98501", 42, True)])
def test_calibration_leaves_the_loop_off_above_its_reach(cli, chip, black, loop):
    cli("calibrate", "--chip", chip, "--device", "virtual", "--black", black, "-o", "a.profile")
    assert ("auto_calibration = on" in (cli.folder / "a.profile").read_text()) == loop


@pytest.mark.parametrize("chip, setting, asked", [
    ("lm98501", "", "inputs: AUX IN."), ("lm98503", "", "inputs: AUX IN."),
    ("lm98513", "", "inputs: VIN EVEN, VIN ODD."),
    ("lm98513", "test_input=on", "inputs: VIN TEST."),
    ("lm9810", "", "100 Ω in series"), ("xrd98l23", "polarity=negative", "quiet 2.2000 V")])
def test_the_first_instruction_suits_the_mode(cli, chip, setting, asked):
    (cli.folder / "own.plan").write_text(
        f"[plan]\nformat = 1\n[test level]\nsuffix = none\nset = {setting}\n")
    result = cli("run", "--chip", chip, "--device", "virtual", "--serial", "A1", "--generator",
                 "manual", "--plan", cli.folder / "own.plan", stdin="\n" * 40, code=None)
    assert asked in result.stderr


@pytest.mark.parametrize("text", ["60", "0", "loud", "-60 V", "nan"])
def test_a_distortion_is_a_level_below_the_tone(cli, text):
    result = cli("run", "--chip", "lm98501", "--device", "virtual", "--serial", "A1",
                 f"--generator-distortion={text}", code=2)
    assert "dBc" in result.stderr
