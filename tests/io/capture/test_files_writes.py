"""Register writes in recordings. The frames' layouts are the datasheets'."""

import subprocess

import numpy as np
import pytest
from capture_files import noise, table
from standin import module
from test_files_logic import lm9820, lm98501, named_csv, probes, sigrok

RATE = 10**7
# By chip: its clock, data and select pins, a word's bits, sigrok's options, and the word's parts.
PORTS = {
    "lm98501": ("SCLK SI CE", 16, "cs=2", lambda w: (w >> 12 & 1, w >> 8 & 15, w & 255)),
    "lm98513": ("SCLK SDI SEN", 16, "cs=2", lambda w: (w >> 12 & 7, w >> 8 & 15, w & 255)),
    "ad9826": ("SCLK SDATA SLOAD", 16, "cs=2", lambda w: (w >> 15, w >> 12 & 7, w & 511)),
    "ad9945": ("SCK SDATA SL", 16, "cs=2:bitorder=lsb-first", lambda w: (0, w & 15, w >> 4)),
    "wm8196": ("SCK SDI SEN", 14, "cs=2", lambda w: (w >> 12 & 1, w >> 8, w & 255)),
    "xrd98l23": ("DB5 DB6 DB7 SYNCH", 11, "cs=2", lambda w: (0, w >> 8, w & 255)),
    "lm9820": ("D2 D0 D1 NewLine", 9, "cs=2", lambda w: (0, w >> 6, w & 63)),
}


def frame(word, bits, idle=1, trailing=0):
    """Rows of (clock, data, select), most significant bit first."""
    rows = [(0, 0, idle)] * 2 + [(0, 0, 0)] * 2
    for bit in reversed(range(bits)):
        rows += [(clock, word >> bit & 1, 0) for clock in (0, 0, 1, 1)]
    rows += [(0, 0, 0)] * 2 + [(0, 0, 1)] * 2
    return rows + [(clock, 0, 1) for clock in (1, 1, 0, 0) * trailing] + [(0, 0, idle)] * 2


def list_writes(cli, path, chip, *args):
    return cli.json("analyze", path, "--chip", chip, "--writes", *args)


def port_csv(files, rows, names="SCLK SI CE"):
    return files.path(table([names.split()]) + table(rows), "port.csv")


@pytest.mark.parametrize("chip", PORTS)
def test_against_sigroks_spi_decoder(cli, files, chip):
    names, bits, options, parts = PORTS[chip]
    shape = {"wm8196": {"idle": 0}, "lm9820": {"idle": 0, "trailing": 3}}.get(chip, {})
    words = np.random.default_rng(1).integers(0, 1 << bits, 120)
    rows = [row + (1,) for word in words for row in frame(word, bits, **shape)]
    path = sigrok(files, np.array(rows), "srzip", RATE)
    decoded = subprocess.run(
        ["sigrok-cli", "-i", path, "-P", f"spi:clk=0:mosi=1:wordsize={bits}:{options}", "-A",
         "spi=mosi-data", "--protocol-decoder-samplenum"],
        check=True, capture_output=True, text=True, env={"HOME": str(files.folder)}).stdout
    theirs = [(int(line.split("-")[0]), *parts(int(line.split()[-1], 16)))
              for line in decoded.splitlines()]
    assert len(theirs) == len(words)
    # Not reads, nor another chip's. The select pin rises a word after sigrok's first edge.
    theirs = [(start + 4 * bits, address, value) for start, other, address, value in theirs
              if not other]

    pins = ",".join(f"{name}={probe}" for probe, name in enumerate(names.split()))
    ours = list_writes(cli, path, chip, "--pins", pins)["register_writes"]
    assert [(round(w["time_s"] * RATE), w["address"], w["value"]) for w in ours] == theirs
    assert len(theirs) > 8 and not any(w["doubtful"] for w in ours)


def test_meanings(cli, files):
    rows = frame(0x030, 16) + frame(0x405, 16) + frame(0xc46, 16) + frame(0x485, 16)
    path = port_csv(files, rows)
    meanings = [w["meaning"] for w in list_writes(cli, path, "lm98501", "--format", "pins")[
        "register_writes"]]
    # The gain has steps of 0.125 dB, and the black-level loop owns the offsets at first.
    assert meanings[0] == "gain0 = 6.000 dB"
    assert "no effect" in meanings[1] and "no effect" not in meanings[3]
    assert "auto_calibration = off" in meanings[2]
    assert "gain0 = 6.000 dB" in cli("analyze", path, "--chip", "lm98501", "--format", "pins",
                                     "--writes").stdout


def test_frames_that_cannot_be_trusted_are_marked(cli, files):
    late = frame(0x055, 16)
    late = [(row[0], before[1], row[2]) for row, before in zip(late, late[:2] + late)]
    path = port_csv(files, frame(0x011, 16)[20:] + frame(0x011, 16) + frame(0x011, 11) + late)
    answer = list_writes(cli, path, "lm98501", "--format", "pins")
    assert [(w.get("address"), w["doubtful"]) for w in answer["register_writes"]][:2] == [
        (0, False), (None, True)]
    assert [w["doubtful"] for w in answer["register_writes"][2:]] == [True]
    assert "for sure" in str(answer["warnings"])


def test_bus_address_chooses_the_chip(cli, files):
    path = port_csv(files, frame(0x2107, 16) + frame(0x0109, 16), "SCLK SDI SEN")
    for address, value in (0, 9), (2, 7):
        answer = list_writes(cli, path, "lm98513", "--format", "pins", "--address", address)
        assert [w["value"] for w in answer["register_writes"]] == [value]
        assert "other chips" in str(answer["warnings"])


def with_writes(wave, writes):
    """`writes` has a word for each row at which a frame starts."""
    port = [(0, 0, 1)] * len(wave)
    for start, word in writes.items():
        rows = frame(word, 16)
        port[start:start + len(rows)] = rows
    return [dict(row, SCLK=clock, SI=data, CE=select)
            for row, (clock, data, select) in zip(wave, port)]


PINS = ["CLK", "BOL", "SCLK", "SI", "CE"]
LINE_ROWS = 8 * (40 + 10)
DARK, BRIGHT = noise((6, 40), 100), noise((4, 40), 400, seed=2)


@pytest.mark.parametrize("output", ["srzip", "vcd", "csv"])
def test_samples_under_other_registers_are_never_mixed(files, output):
    """The gain changes in line 6 of 11. Line 2 has a write that changes nothing."""
    wave = lm98501([*DARK, np.r_[DARK[0, :20], BRIGHT[0, :20]], *BRIGHT])
    wave = with_writes(wave, {2 * LINE_ROWS: 0x000, 6 * LINE_ROWS + 130: 0x060})
    path = sigrok(files, probes(wave, 10, PINS), output, RATE)
    pins = "data=0..9," + ",".join(f"{pin}={10 + i}" for i, pin in enumerate(PINS))
    files.expect(path, DARK, "only the longest was read: 1", chip="lm98501", pins=pins)
    files.expect(path, BRIGHT, "not written", chip="lm98501", pins=pins, section=2)
    files.refuse(path, "section", "has 2", chip="lm98501", pins=pins, section=3)


def test_one_record_leaves_out_what_the_pipeline_held(files):
    wave = with_writes(lm98501([[100] * 300 + [400] * 400]), {8 * 305 - 70: 0x060})[:8 * 712]
    got = files.read(named_csv(wave, 10, PINS), chip="lm98501", pins="BOL=none", section=2)
    assert set(got["samples"]) == {400} and len(got["samples"]) > 390


def test_channels_follow_the_written_pattern(cli, files):
    """Channels 0 and 1 in turn, in both lines of the colour filter."""
    lines = np.tile([100, 400], (12, 20)) + noise((12, 40), 0)
    writes = {0: 0x804, 100: 0x904, 200: 0xa05}
    path = files.path(named_csv(with_writes(lm98501(lines), writes), 10, PINS), "wave.csv")
    run = cli.json("analyze", path, "--chip", "lm98501", "--format", "pins", "--test", "noise",
                   code=None)
    means = [m["value"] for m in run["measurements"] if m["name"] == "mean"]
    assert means == pytest.approx([lines[1:, ::2].mean(), lines[1:, 1::2].mean()])
    assert [w["value"] for w in run["register_writes"]] == [4, 4, 5]


def test_a_write_on_the_data_bus_restarts_the_colours(cli, files):
    """The mode register restarts R, G, B. One line later, a gain changes."""
    def blank(word):
        return [{"data": clock << 2 | select << 1 | data, "MCLK": i // 4 % 2, "NewLine": 1,
                 "SampCLK": i // 16 % 2}
                for i, (clock, data, select) in enumerate(frame(word, 9, 0, 3) + [(0, 0, 0)] * 6)]

    def lines(*levels):
        return [dict(row, data=0) if row["NewLine"] else row
                for row in lm9820([noise(24, level, seed=level) for level in levels])]
    wave = (lines(50) + blank(0x000) + lines(100) + blank(0x105)
            + lines(200, 300, 100, 200, 300, 100, 200, 300))
    path = files.path(named_csv(wave, 6, ["MCLK", "SampCLK", "NewLine"]), "wave.csv")
    run = cli.json("analyze", path, "--chip", "lm9820", "--format", "pins", "--test", "noise",
                   code=None)
    means = {m["channel"]: m["value"] for m in run["measurements"] if m["name"] == "mean"}
    assert means == pytest.approx({"red": 100, "green": 200, "blue": 300}, abs=3)
    assert run["section"] == 3 and "mixed up" not in str(run["warnings"])


@pytest.mark.parametrize("chip, address", [("wm8196", 0x20), ("ad9826", 2), ("xrd98l23", 1)])
def test_the_benchs_own_trace_with_its_reads(cli, chip, address):
    module(cli, chip)("reg", f"{address}=0x15", "--trace", "pins.vcd")
    writes = list_writes(cli, "pins.vcd", chip)["register_writes"]
    assert (writes[-1]["address"], writes[-1]["value"]) == (address, 0x15)
    assert not any(write["doubtful"] for write in writes)


def test_recording_without_the_port_says_so(cli, files):
    path = files.path(named_csv(lm98501(DARK), 10, PINS[:2]), "wave.csv")
    done = cli("analyze", path, "--chip", "lm98501", "--format", "pins", "--writes", code=2)
    assert "serial port" in done.stderr
