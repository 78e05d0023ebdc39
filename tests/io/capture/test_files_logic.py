"""Logic analysers' recordings: waveforms from the datasheets, in files that sigrok-cli writes.

A waveform has one row for each of the analyser's samples. Outputs change one sample after their
clock edge, and show rubbish until then and whenever they carry no pixel.
"""

import importlib
import subprocess

import numpy as np
import pytest
from capture_files import noise, table

RUBBISH = 0x2AA
LINES = noise((3, 24), rms=100)


def half(data, **pins):
    """Half a clock period, in which the bus settles on `data`."""
    return [dict(pins, data=RUBBISH)] + [dict(pins, data=data)] * 3


def lm98501(lines, pulse=False):
    """BOL is high over the pixels. Each falling edge puts out the sample of 7 clocks before."""
    taken = [(0, RUBBISH)] * 5
    for line in lines:
        taken += [(int(x == 0 or not pulse), c) for x, c in enumerate(line)] + [(0, RUBBISH)] * 10
    wave = []
    for n, (bol, _) in enumerate(taken):
        out = taken[n - 7][1]
        wave += half(RUBBISH, CLK=0, BOL=bol) + half(out, CLK=1, BOL=bol)
    return wave


def lm98513(lines):
    """The odd result comes 6 clocks after the falling edge, and the even one half a clock later."""
    blank = [(1, RUBBISH, RUBBISH)] * 9
    taken = list(blank)
    for line in lines:
        taken += [(0, even, odd) for even, odd in zip(line[::2], line[1::2])] + blank
    wave = []
    for n, (clpin, _, _) in enumerate(taken):
        _, even, odd = taken[n - 6]
        wave += half(odd, MCLK=0, CLPIN=clpin) + half(even, MCLK=1, CLPIN=clpin)
    return wave


def lm9820(lines, shift=0, clocks=4, skew=0):
    """Two halves of six bits, of two MCLK each, 8 SampCLK and one MCLK after the pixel's start.

    `clocks` is the SampCLK period, and `skew` delays SampCLK against MCLK.
    """
    taken = [(1, None)] * 3
    for line in lines:
        taken += (
            [(0, c << shift) for c in line] + [(0, None)] * 8 + [("end", None)] + [(1, None)] * 3
        )
    bus = {}
    for n, (_, code) in enumerate(taken):
        for step in range(8 if code is not None else 0):
            bus[(n + 8) * 2 * clocks + 2 + step] = code >> 6 if step < 4 else code & 63
    wave = []
    for at in range(len(taken) * 2 * clocks):
        newline, step = taken[at // (2 * clocks)][0], at % (2 * clocks)
        newline = int(step >= 4) if newline == "end" else newline
        wave += half(bus.get(at, RUBBISH), MCLK=step % 2, NewLine=newline)
    return [
        dict(row, SampCLK=int((i - skew) // 4 % (2 * clocks) >= clocks))
        for i, row in enumerate(wave)
    ]


def xrd98l23(lines, latency):
    """Data is valid only while ADCCLK is low."""
    wave = []
    for line in [[]] + [[RUBBISH] * latency + list(line) for line in lines]:
        for synch, code in [(0, c) for c in line] + [(1, RUBBISH)] * 4:
            wave += half(RUBBISH, ADCCLK=1, SYNCH=synch) + half(code, ADCCLK=0, SYNCH=synch)
    return wave


def probes(wave, width, controls):
    return np.array(
        [
            [row["data"] >> bit & 1 for bit in range(width)] + [row[p] for p in controls]
            for row in wave
        ]
    )


def sigrok(files, levels, output, rate=10**7):
    """The probes are named 0, 1, 2 and so on."""
    words = (levels << np.arange(levels.shape[1])).sum(axis=1).astype("<u2")
    words.tofile(files.folder / "wave.bin")
    path = files.folder / "wave.out"
    path.unlink(missing_ok=True)
    subprocess.run(
        [
            "sigrok-cli",
            "-I",
            f"binary:numchannels=16:samplerate={rate}",
            "-i",
            files.folder / "wave.bin",
            "-O",
            output,
            "-o",
            path,
        ],
        check=True,
        env={"HOME": str(files.folder)},
    )
    return path


def named_csv(wave, width, controls):
    return table([[f"D{bit}" for bit in range(width)] + controls]) + table(
        probes(wave, width, controls)
    )


CHIPS = {
    "lm98501": (LINES, lm98501(LINES), 10, ["CLK", "BOL"], 1),
    "lm98513": (LINES, lm98513(LINES), 10, ["MCLK", "CLPIN"], 2),
    "lm9810": (LINES, lm9820(LINES, shift=2), 6, ["MCLK", "SampCLK", "NewLine"], 0.25),
    "lm9820": (LINES * 4 + 1, lm9820(LINES * 4 + 1), 6, ["MCLK", "SampCLK", "NewLine"], 0.25),
    "xrd98l23": (LINES >> 2, xrd98l23(LINES >> 2, 8), 8, ["ADCCLK", "SYNCH"], 1),
}


@pytest.mark.parametrize("output", ["srzip", "vcd", "csv"])
@pytest.mark.parametrize("chip", CHIPS)
def test_files_that_sigrok_wrote(files, chip, output):
    lines, wave, width, controls, samples_per_clock = CHIPS[chip]
    path = sigrok(files, probes(wave, width, controls), output)
    pins = [f"data=0..{width - 1}"] + [f"{pin}={width + i}" for i, pin in enumerate(controls)]
    got = files.read(path, chip=chip, pins=",".join(pins))
    assert got["error"] is None
    assert got["samples"] == lines.ravel().tolist() and got["lines"] == 3
    assert got["rate"] == pytest.approx(10**7 / 8 * samples_per_clock)
    assert "sample" not in got["warnings"].replace("The samples were split", "")


def test_latency_follows_the_registers(files):
    text = named_csv(xrd98l23(LINES >> 2, 6), 8, ["ADCCLK", "SYNCH"])
    files.expect(text, LINES >> 2, chip="xrd98l23", set="channel_mode=pixel")


@pytest.mark.parametrize("clocks, skew", [(4, 3), (4, -3), (7, 0)])
def test_sample_clock_out_of_step(files, clocks, skew):
    text = named_csv(lm9820(LINES, clocks=clocks, skew=skew), 6, ["MCLK", "SampCLK", "NewLine"])
    files.expect(text, LINES, chip="lm9820", channel="red")


def test_line_starts(files):
    def read(wave, *args, **options):
        return files.expect(named_csv(wave, 10, ["CLK", "BOL"]), *args, chip="lm98501", **options)

    wave = lm98501(LINES)
    read(wave[5 * 8:], LINES)
    read(wave[9 * 8:], LINES[1:])
    read(wave[:-15 * 8], LINES[:2], "ends within a line")
    read(wave, LINES[:, :20], pixels=20)
    read(lm98501(LINES, pulse=True), LINES, pixels=24)
    read(lm98501(LINES[:1]), LINES[0])
    uneven = named_csv(lm98501([LINES[0], LINES[1, :20], LINES[2]]), 10, ["CLK", "BOL"])
    files.refuse(uneven, "pixels", "different lengths", chip="lm98501")


def test_without_line_pin_or_clock(files):
    wave = lm98501(LINES[:1])[12 * 8:36 * 8]
    files.expect(named_csv(wave, 10, ["CLK"]), LINES[0], "BOL=none", chip="lm98501")
    states = named_csv(wave[7::8], 10, [])
    files.refuse(states, "pins", "CLK=none", chip="lm98501")
    files.expect(states, LINES[0], chip="lm98501", pins="CLK=none,BOL=none")


def test_maps(files):
    levels = probes(lm98501(LINES), 10, ["CLK", "BOL"])
    text = table([["Time [s]"] + [f"Channel {n}" for n in range(12)]]) + table(
        [f"{i * 1e-7:.9f}", *row] for i, row in enumerate(levels[:, ::-1])
    )
    pins = "data=Channel 11..channel2, clk=Channel 1, BOL=#2"
    assert files.expect(text, LINES, chip="lm98501", pins=pins)["rate"] == pytest.approx(1.25e6)
    files.refuse(text, "bits", "--chip", bits="")
    files.refuse(text, "pins", "D0, D1", "Channel 11", chip="lm98501")
    for wrong, word in [
        (",D3=Channel 1", "another pin"),
        (",X=#2", "no pin “X”"),
        (",D0", "PIN=PROBE"),
        (",D0=Z", "no probe “Z”"),
        (",data=#2..#4", "3 probes"),
    ]:
        files.refuse(text, "pins", word, chip="lm98501", pins=pins + wrong)
    files.refuse(text + "1,2\n", None, f"line {len(levels) + 2}", chip="lm98501", pins=pins)


def test_recording_too_slow(files):
    levels = probes(lm98501(LINES), 10, ["CLK", "BOL"])[::3]
    got = files.read(sigrok(files, levels, "srzip"), chip="lm98501", pins="data=0..9,CLK=10")
    assert "sampled too slowly" in got["warnings"]


def simulator_vcd(wave, unknown_at=None):
    text = (
        "$timescale\n 10ns\n$end $scope module tb $end $var real 64 r vin $end\n"
        "$scope module afe $end $var wire 10 !! dout [9:0] $end $var reg 1 # clk $end\n"
        "$var reg 1 $ bol $end $upscope $end $upscope $end $enddefinitions $end\n"
        "#0 $dumpvars bx !! x# 0$ r0.5 r $end\n"
    )
    for i, row in enumerate(wave, 1):
        bits = "z" if row["data"] == unknown_at else f"{row['data']:b}"
        text += f"#{4 * i}\nb{bits} !!\n{row['CLK']}#\n{row['BOL']}$\n"
    return text


def test_vcd_with_vectors(files):
    wave = lm98501(LINES)
    files.expect(simulator_vcd(wave), LINES, chip="lm98501")
    files.expect(simulator_vcd(wave), LINES, chip="lm98501", pins="data=afe.dout")
    files.refuse(simulator_vcd(wave, LINES[0, 2]), "skip-invalid", "sample 3", chip="lm98501")
    files.refuse("$version afebench 1 $end " + simulator_vcd(wave), None, "trace", chip="lm98501")
    files.refuse(simulator_vcd(wave) + "#3\n", None, "damaged", chip="lm98501")


def test_damaged_session(files):
    data = sigrok(files, probes(lm98501(LINES), 10, ["CLK", "BOL"]), "srzip").read_bytes()
    at = data.index(b"logic-1-1") + 100
    files.refuse(
        data[:at] + bytes([data[at] ^ 1]) + data[at + 1:],
        None,
        "damaged",
        chip="lm98501",
        pins="data=0..9,CLK=10,BOL=11",
    )


@pytest.mark.parametrize("chip", ["lm9810", "lm9820", "xrd98l23"])
def test_our_own_trace(files, cli, chip):
    board = importlib.import_module("standin").module(cli, chip)
    board.set_input("sequence")
    board("capture", "--lines", 3, "--pixels", 20, "-o", "a.npy", "--trace", "a.vcd")
    samples = np.load(files.folder / "a.npy")
    assert len(set(samples[0])) == 20
    files.expect(files.folder / "a.vcd", samples, chip=chip, channel="red")
