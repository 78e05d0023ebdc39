"""The wiring diagram against the stand-ins' pins, and the self-test's suspects."""

import json
import subprocess

import pytest
from icebreaker import SENSOR_WIRES, Icebreaker, sensor_wiring_of, wiring_of
from standin import WIRES, module

DEMO = "sigrok:demo:logic_channels=16,pattern={},samplerate={}"


def diagram(cli, chip, device, *args):
    return cli.json("wiring", "--chip", chip, "--device", device, *args)


def ports(answer, **only):
    return {wire["port"]: wire["pin"] for wire in answer["wires"]
            if wire["pin"] != "GND" and only.items() <= wire.items()}


def suspects(board, code):
    answer = json.loads(board("selftest", "--json", code=code, strict=False).stdout)
    return {pin for check in answer["checks"] for pin in check["suspects"]}


@pytest.mark.parametrize("chip", WIRES)
def test_the_default_wires_are_the_stand_ins(cli, chip):
    assert ports(diagram(cli, chip, "ftdi")) == WIRES[chip]
    assert ports(diagram(cli, chip, "fpga")) == wiring_of(chip)


def test_a_sensors_wires_are_the_stand_ins(cli):
    for device, chip, sensor in SENSOR_WIRES:
        answer = diagram(cli, chip, device, "--sensor", sensor)
        own = WIRES[chip] if device == "ftdi" else wiring_of(chip)
        assert ports(answer) == own | sensor_wiring_of(device, chip, sensor)
        assert len({wire["part"] for wire in answer["wires"] if wire["pin"] == "GND"}) == 2


def test_a_board_wired_by_the_diagram_of_a_wiring_file_passes(cli):
    (cli.folder / "own.wiring").write_text("[wiring ftdi]\nDB7=ADBUS3\nADCCLK=ADBUS0\n")
    board = module(cli, "xrd98l23")
    board("selftest", "--wiring", "own.wiring", code=3, strict=False)
    answer = diagram(cli, "xrd98l23", "ftdi", "--wiring", "own.wiring")
    board.wires = ports(answer)
    board("selftest", "--wiring", "own.wiring")
    assert "ACBUS7" not in str(answer["notes"])
    assert "ACBUS7" in str(diagram(cli, "xrd98l23", "ftdi")["notes"])


@pytest.mark.parametrize("device", ["fpga", "fpga:listen"])
@pytest.mark.parametrize("chip", WIRES)
def test_no_5_v_output_reaches_the_fpga(cli, chip, device):
    answer = diagram(cli, chip, device)
    expected = set()
    if chip in ("lm9810", "lm9820"):
        expected = {f"D{bit}" for bit in range(6)}
        expected |= {"MCLK", "SampCLK", "NewLine"} if "listen" in device else set()
    assert set(ports(answer, through="bus_switch").values()) == expected
    assert ("would destroy the FPGA" in str(answer["notes"])) == bool(expected)


def test_gates_and_resistors(cli):
    (cli.folder / "own.wiring").write_text("[wiring fpga tcd1304]\ninverted=FM;SH\nSH=P2_1\n")
    answer = diagram(cli, "lm9820", "fpga", "--sensor", "tcd1304", "--wiring", "own.wiring")
    assert ports(answer, through="inverter") == {"P1B7": "FM", "P2_1": "SH"}
    assert ports(answer, pull="up") == {"P1B8": "NewLine"}
    assert ports(answer, pull="down") == {"P1B10": "MCLK", "P1A2": "D1"}
    assert set(ports(answer, direction="both_ways").values()) == {"D0", "D1", "D2"}
    answer = diagram(cli, "lm98503", "fpga", "--sensor", "ilx511")
    assert ports(answer, through="level_shifter") == {"P2_4": "CLK", "P2_7": "ROG"}
    answer = diagram(cli, "ad9826", "ftdi")
    assert ports(answer, ohms=1000) == {"ADBUS1": "SDATA"}
    assert ports(answer, through=None, direction="from_part") == {"ADBUS2": "SDATA"}


def test_listening_takes_the_bus_alone_and_a_module_the_serial_port(cli):
    answer = diagram(cli, "lm98501", "fpga:listen", "--pins", "CLK=P2_9", "--control", "ftdi")
    bus = {port: pin for port, pin in wiring_of("lm98501").items() if pin[0] == "D"}
    assert ports(answer, adapter="iCEBreaker") == bus | {"P2_9": "CLK", "P1B9": "BOL"}
    assert not ports(answer, adapter="iCEBreaker", direction="to_part")
    assert ports(answer, adapter="FTDI module") == WIRES["lm98501"]


def test_an_analyser_gets_probes_proposed_or_keeps_the_given_ones(cli):
    answer = diagram(cli, "lm98501", "sigrok:fx2lafw")
    assert ports(answer) == {f"D{n}": f"D{n}" for n in range(10)} | {"D10": "CLK", "D11": "BOL"}
    assert "data=D0..D9,CLK=D10,BOL=D11" in str(answer["notes"])
    answer = diagram(cli, "lm98501", "sigrok:other", "--pins", "data=11..2,CLK=0,BOL=none")
    assert ports(answer) == {str(11 - n): f"D{n}" for n in range(10)} | {"0": "CLK"}


@pytest.mark.parametrize("args, words", [
    (["--device", "virtual"], "has no wires"),
    (["--device", "ftdi", "--sensor", "tcd1304"], "too slow"),
    (["--device", "fpga", "--wiring", "absent.wiring"], "absent.wiring"),
    (["--device", "fpga:listen", "--control", "ftdi"], "over the data bus"),
    (["--device", "fpga", "-o", "wiring.txt"], ".svg"),
])
def test_what_cannot_be_wired_is_refused(cli, args, words):
    assert words in cli("wiring", "--chip", "lm9820", *args, code=2).stderr


@pytest.mark.usefixtures("excuse_font_libraries")
def test_it_says_where_the_picture_went(cli):
    done = cli("wiring", "--chip", "lm9820", "--device", "ftdi", "-o", "a.svg")
    assert done.stdout.endswith("Wrote a.svg\n")


@pytest.mark.usefixtures("excuse_font_libraries")
def test_pictures_show_every_wire_and_note(cli):
    args = ("lm98503", "fpga", "--sensor", "ilx511")
    for name, magic in (("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")):
        answer = diagram(cli, *args, "-o", name)
        assert (cli.folder / name).read_bytes().startswith(magic)
    text = subprocess.run(["pdftotext", "-layout", cli.folder / "a.pdf", "-"], check=True,
                          capture_output=True, text=True).stdout
    rows = {(words[0], words[-1]) for words in map(str.split, text.splitlines()) if words}
    assert set(ports(answer).items()) <= rows
    assert all(note in " ".join(text.split()) for note in answer["notes"])


# No test pattern needs the others: an open reset or clamp pin rests where it does no harm.
NEEDED = {"lm98513": "SCLK SDI SDO SEN", "lm98501": "SCLK SI SO CE",
          "wm8196": "SCK SDI SEN OP7", "ad9826": "SCLK SLOAD",
          "lm9820": "MCLK SampCLK NewLine D0 D1 D2", "xrd98l23": "ADCCLK SYNCH DB5 DB6 DB7"}


@pytest.mark.parametrize("chip, pin", [(chip, pin) for chip in NEEDED
                                       for pin in NEEDED[chip].split()])
def test_an_open_wire_of_the_port_is_among_the_suspects(cli, chip, pin):
    board = module(cli, chip)
    board.wires = {port: name for port, name in board.wires.items() if name != pin}
    assert pin in suspects(board, 3)


@pytest.mark.parametrize("chip, pin", [("lm9820", f"D{bit}") for bit in (3, 4, 5)]
                         + [("xrd98l23", f"DB{bit}") for bit in range(5)])
def test_an_open_data_line_is_the_only_suspect(cli, chip, pin):
    board = module(cli, chip)
    board.wires = {port: name for port, name in board.wires.items() if name != pin}
    assert suspects(board, 3) == {pin}


@pytest.mark.parametrize("pin", ["CLK", "SO", "D3"])
def test_an_open_wire_of_the_bridge_is_among_the_suspects(cli, pin):
    board = Icebreaker(cli, "lm98501")
    for port in [port for port, name in board.pmod.items() if name == pin]:
        del board.pmod[port]
    assert pin in suspects(board, 3)


@pytest.mark.parametrize("chip, fault, expected", [
    ("xrd98l23", {"stuck_low": "DB0"}, {"DB0"}),
    ("xrd98l23", {"bridged": "DB1;DB2"}, {"DB1", "DB2"}),
    ("lm98501", {"stuck_low": "SO"}, {"SO", "RESET"}),
    ("lm98513", {"reply_shift": 1}, {"SCLK"}),
    ("lm9810", {}, set()),
    ("lm98503", {}, set()),
])
def test_suspects_of_other_faults(cli, chip, fault, expected):
    board = module(cli, chip)
    board.board.update(fault)
    assert suspects(board, 3 if fault else 0) == expected


@pytest.mark.parametrize("device, code, expected", [
    (DEMO.format("all-low", "1m"), 3, ("fail", ["CLK"])),
    (DEMO.format("graycode", "80m"), 4, ("pass", [])),
])
def test_listening_suspects_a_silent_clock(cli, device, code, expected):
    board = module(cli, "lm98501")
    board.device = "sigrok:none"
    if "built without" in board("reg", code=2).stderr:
        pytest.skip("the build was configured without libsigrok")
    board.device = device
    done = board("selftest", "--json", "--pins", "data=D2..D11,CLK=D1,BOL=D12", code=code)
    check = json.loads(done.stdout)["checks"][-1]
    assert (check["name"], (check["verdict"], check["suspects"])) == ("clocks", expected)
