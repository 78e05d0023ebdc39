"""The first look at a file: the guess, the suggested test, and messages in the window's words."""

import gzip
import re
import subprocess

import numpy as np
import pytest

N = np.arange(20000)
FLAG = re.compile(r"--[a-z%]")


def noise(rms, size=len(N)):
    return np.random.default_rng(1).normal(0, rms, size)


def codes(level, bits=10):
    return np.clip(np.round(level + noise(0.7, np.shape(level))), 0, 2**bits - 1).astype("u2")


def sine(cycles_per_sample, amplitude):
    return 512 + amplitude * np.sin(2 * np.pi * cycles_per_sample * N + 1)


def triangle(period, amplitude):
    return 512 + amplitude * (4 * np.abs((N / period + 0.1) % 1 - 0.5) - 1)


@pytest.fixture
def tool(build_dir):
    def run(*args, text=None):
        done = subprocess.run([build_dir / "tests/bench/files/first-look", *args], input=text,
                              capture_output=True, check=True, encoding="utf-8")
        return [line.split("\t") for line in done.stdout.splitlines()]
    return run


@pytest.fixture
def look(tool, tmp_path):
    def run(data, *options):
        path = tmp_path / "data"
        with path.open("wb") as file:
            if isinstance(data, np.ndarray):
                np.save(file, data)
            else:
                file.write(data.encode() if isinstance(data, str) else data)
        return dict(tool(path, *options))
    return run


LIT = np.where((N[:3000] > 40) & (N[:3000] < 2950), 800 - (N[:3000] - 1500)**2 / 9000, 60)
SHAPES = {
    "steady level": [
        np.full(500, 7), 500 + noise(8), sine(0.01, 3), 500 + N / 2000, 400 + 90 * (N % 2),
        200 + 300 * (N % 3), np.where(N == 900, 1000, 100), 300 + np.tile(noise(20, 500), (30, 1))],
    "ramp": [
        N / 19 - 10, 900 - N / 25, triangle(3001.3, 560), triangle(200.7, 450),
        (N * 0.37) % 1100 - 40, (N / 19.5).reshape(40, 500), N / 19 + noise(4)],
    "covers all codes": [sine(f, a) for f in (0.00031, 0.0137, 0.2371) for a in (520, 620)],
    "within the range": [
        *(sine(f, 480) for f in (0.00031, 0.0137, 0.1, 0.2371, 0.4713)), sine(0.0137, 40),
        np.tile(sine(0.0137, 480)[:1000], (20, 1))],
    "steps": [200 + 600 * (N // 16 % 2), 200 + 600 * (N % 1000 < 300)],
    "sensor line": [LIT, np.tile(LIT, (8, 1)), 950 - 400 * np.exp(-((N[:3694] - 1551) / 6)**2)],
    "no known": [512 + noise(200), np.full(20, 7)],
}


@pytest.mark.parametrize("shape, index", [(s, i) for s in SHAPES for i in range(len(SHAPES[s]))])
def test_each_stimulus_is_told_from_the_others(look, shape, index):
    assert shape in look(codes(SHAPES[shape][index]), "bits=10")["reason"]


@pytest.mark.parametrize("shape, level", [
    ("steady level", 500 + noise(30)), ("ramp", N / 19 - 10), ("all codes", sine(0.01371, 540))])
def test_a_histogram_is_told_by_its_shape(look, shape, level):
    counts = np.bincount(codes(level), minlength=1024)
    table = "code,count\n" + "".join(f"{c},{n}\n" for c, n in enumerate(counts))
    assert shape in look(table)["reason"]


def test_a_stimulus_on_one_channel_counts(look):
    rgb = np.stack([100 + 0 * N, sine(0.0137, 480), 120 + 0 * N], axis=1).ravel()
    assert "within the range" in look(
        codes(rgb), "chip=lm9810", "set=color_mode=single-input")["reason"]


def test_a_sine_in_the_wrong_coding_is_no_square_wave(look):
    assert "within the range" in look(codes(sine(0.0137, 200)) ^ 512)["reason"]


def test_analyze_names_the_test_that_fits_and_still_refuses(cli, tmp_path):
    np.save(tmp_path / "a.npy", codes(sine(0.0137, 480)))
    assert "Try --test spectrum." in cli("analyze", "a.npy", code=2).stderr
    assert cli.json("analyze", "a.npy", code=2)["question"]["answers"][0]["value"] == "spectrum"
    np.save(tmp_path / "a.npy", codes(512 + noise(200)))
    for path in ("a.npy", "missing.npy", "/dev/stdin"):
        assert cli("analyze", path, code=2).stderr.endswith("or photon-transfer.\n")


def column(values):
    return "".join(f"{value}\n" for value in values)


DARK = codes(600 + noise(2, 3000))


@pytest.mark.parametrize("top, bits", [(20, 8), (255, 8), (256, 10), (4095, 12), (4096, 14),
                                       (40000, 16)])
def test_the_guess_is_the_least_usual_resolution_that_holds_the_codes(look, top, bits):
    seen = look(column(top - i * i % 7 for i in range(300)))
    assert (seen["bits"], seen["first"], seen.get("asks")) == (str(bits), str(top), None)


def test_nothing_is_guessed_that_is_known(look, cli, tool, tmp_path):
    assert look(DARK, "bits=12")["bits"] == look(DARK, "chip=lm9810")["bits"] == "0"
    cli("capture", "--chip", "lm98513", "--device", "virtual", "--pixels", 64, "-o", "own.csv")
    assert dict(tool(tmp_path / "own.csv"))["bits"] == "0"


BUS = "D0,D1,D2,D3,D4,D5,STROBE\n" + "".join(
    ",".join(f"{code - 560:06b}"[::-1]) + f",{clock}\n" for code in DARK for clock in (0, 0, 1, 1))


@pytest.mark.parametrize("data, bits, drawn, first", [
    (column([*DARK, -1]), 10, "skip-invalid=true", DARK[0]),
    (column(DARK.astype(int) - 1800), 12, "coding=twos", DARK[0] + 248),
    (column(f"{code * 3.3 / 1024:.6f}" for code in DARK), 10, "lsb=0.003222656", DARK[0]),
    (column(f"{code},{i * i % 17}" for i, code in enumerate(DARK)), 10, "column=1", DARK[0]),
    (column(f"{code:04X}" for code in DARK), 10, "format=hex", DARK[0]),
    (BUS, 6, "pins=data=#1..#6,CLK=#7", DARK[0] - 560),
], ids=["stray", "signed", "volts", "columns", "hex", "bus"])
def test_a_refused_file_is_drawn_under_an_answer_and_the_question_stays(look, data, bits, drawn,
                                                                        first):
    seen = look(data)
    assert (seen["bits"], seen["drawn"], seen["first"]) == (str(bits), drawn, str(first))
    assert not FLAG.search(seen["text"])
    assert "asks" not in look(data, drawn)


@pytest.mark.parametrize("words, bits", [("<u2", 10), (">u2", 10), ("u1", 8)])
def test_raw_words_are_drawn_as_they_were_written(look, words, bits):
    values = DARK - (450 if bits == 8 else 0)
    seen = look(values.astype(words).tobytes())
    assert (seen["bits"], seen["first"]) == (str(bits), str(values[0]))


def test_one_record_of_a_chip_with_a_colour_for_each_line_is_drawn_as_one_channel(look):
    seen = look(DARK, "chip=lm9810")
    assert (seen["asks"], seen["drawn"], seen["first"]) == ("pixels", "channel=red", str(DARK[0]))


def test_no_guess_lifts_the_limit_on_unpacking(look):
    seen = look(gzip.compress(bytes(90 << 20), 6))
    assert seen["asks"] == "unpack-limit" and "first" not in seen


@pytest.mark.parametrize("text, words, advice", [
    ("Give --chip or --bits.", "Give “Chip” or “Bits”.", ""),
    ("Try --coding twos.", "Try “Coding: Two’s complement”.", "coding=twos"),
    ("Give --justify right or left.", "Give “Alignment: Right-justified” or “Alignment: "
     "Left-justified”.", "justify=right|justify=left"),
    ("try --bits 12 --justify left.", "try “Bits: 12” “Alignment: Left-justified”.",
     "bits=12 justify=left"),
    ("--skip-rows N skips, and --column counts from 1.",
     "“Skip text rows” skips, and “Column” counts from 1.", ""),
    ("as --format u8, which fits best", "as “Format: Raw, 8 bits”, which fits best", "format=u8"),
    ("Give --set REG=VALUE if", "Give “Registers: REG=VALUE” if", ""),
    ("Geben Sie --format hex an.", "Geben Sie “Format: Text, hexadecimal” an.", "format=hex"),
    ("请用--lsb 3.3/4096，或--rows。", "请用“Size of a code: 3.3/4096”，或“Rows”。", "lsb=3.3/4096"),
    ("a--bits.csv holds “--” and “--x”", "a--bits.csv holds “--” and “--x”", ""),
])
def test_a_flag_becomes_its_label(tool, text, words, advice):
    assert tool(text=text + "\n") == [[words, advice]]


def test_no_message_about_a_file_keeps_a_flag_in_any_language(tool, source_dir):
    def joined(literals):
        return "".join(re.findall(r'"((?:[^"\\]|\\.)*)"', literals))
    literals = r'((?:"(?:[^"\\\n]|\\.)*"\s*)+)'
    folders = ("io/capture", "bench/files", "analysis", "chip/timing", "ui/pages/file")
    english = {joined(found) for folder in folders
               for path in (source_dir / "src" / folder).rglob("*.c")
               if path.name not in ("plot.c", "wording.c")  # of --plot, and of flags as such
               for found in re.findall(literals, path.read_text(encoding="utf-8"))}
    translated = [joined(text) for path in (source_dir / "po").glob("*.po")
                  for key, text in re.findall(f"msgid {literals}msgstr {literals}",
                                              path.read_text(encoding="utf-8"))
                  if joined(key) in english]
    texts = [re.sub(r"--%(\d\$)?s", "--column", text) for text in [*english, *translated]
             if FLAG.search(text)]
    assert len(texts) > 200
    kept = [words for words, _ in tool(text="\n".join(texts) + "\n") if FLAG.search(words)]
    assert kept == []
