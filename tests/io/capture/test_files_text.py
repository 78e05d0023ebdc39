"""Text as people save it: the same samples, or a refusal that names the option to give."""

import io
import random
import re

import numpy as np
import pytest
from capture_files import noise, rows, sine, table

CODES = noise(40, 1000, 4)
LINES = noise((5, 12))


def savetxt(array, **options):
    text = io.StringIO()
    np.savetxt(text, array, **options)
    return text.getvalue()


def comma(text):
    return text.replace(".", ",")


ORDINARY = {
    "plain": rows("{c}", CODES),
    "no-last-line-end": rows("{c}", CODES).strip(),
    "crlf": rows("{c}", CODES, "code\r\n", "\r\n"),
    "cr": rows("{i},{c}", CODES, "n,code\r", "\r"),
    "cr-cr-lf": rows("{c}", CODES, end="\r\r\n"),
    "dos-end-mark": rows("{c}", CODES) + "\x1a",
    "empty-rows": rows("{i},{c}\n,\n", CODES, "\n\n"),
    "padded": rows("  {c:6}  ", CODES),
    "trailing-separator": rows("{c},", CODES),
    "point-zeros": rows("{c}.000", CODES),
    "comma-zeros": rows("{c},000", CODES),
    "comma-zeros-named": rows("{c},0", CODES, "Code\n"),
    "comma-exponent": comma(rows("{c:.4e}", CODES)),
    "exponent": rows("{c:.3e}", CODES),
    "savetxt": savetxt(CODES),
    "savetxt-header": savetxt(np.c_[np.arange(40) / 7, CODES], header="t,code", delimiter=","),
    "float-error": rows("{c}", np.nextafter(CODES, 0)),
    "plus": rows("+{c}", CODES),
    "prefixed-hex": rows("0x{c:X}", CODES),
    "prefixed-binary": rows("0b{c:010b}", CODES),
    "semicolon": comma(rows("{t:.3f};{c}.0;{v:.4f}", CODES, "Zeit;Wert;Spannung\n")),
    "tab": rows("{i}\t{c}", CODES),
    "spaces": rows("{i:4}   {c:5}", CODES),
    "spaces-decimal-comma": comma(rows("{t:.3f} {c}.0", CODES)),
    "spaces-decimal-comma-words": comma(rows("2024-03-01 {t:.3f} {c} ok", CODES)),
    "comma-space": rows("{i}, {c}", CODES),
    "quoted": rows('"{i}","{c}"', CODES, '"Index","Code"\n'),
    "quoted-decimal-comma": comma(rows('"{t:.3f}"|"{c}.0"', CODES)).replace("|", ","),
    "quoted-note": rows('{c},"a, ""b"""', CODES, "code,note\n"),
    "rare-note": "code,note\n" + rows("{c}", CODES[:-1]) + f"{CODES[-1]},last\n",
    "title": rows("{i},{c}", CODES, "Dark frame of board 7\nDate: 2024-03-01\n\nn,code\n"),
    "title-with-number-first": rows("{c}", CODES, "2024 dark frame\n"),
    "settings": rows("{i},{c}", CODES, "Gain,3\nRate,25000000\nn,code\n"),
    "spreadsheet-title": rows("{i};{c};", CODES, "sep=;\nMessung 3;;\n;;\nNr;Code;\n"),
    "units-row": rows("{t},{c}", CODES, "time,code\ns,LSB\n"),
    "dash-for-no-unit": rows("{t},{c},{v}", CODES, "time,code,u\n-,,-\n"),
    "ruled": rows("{i}  {c}", CODES, "n  code\n--- ----\n") + "========\n",
    "comments": rows("{c} # ok\n// more\n% so\n; on", CODES, "# 12 34\n"),
    "dates": rows("2024-03-01 12:00:{i:02},{c}", CODES),
    "dates-and-spaces": rows("2024-03-01 12:00:{i:02} {c}", CODES),
    "serial-monitor": rows("12:00:{i:02}.123 -> {c}", CODES),
    "labelled": rows("ADC: {c}", CODES),
    "microseconds": rows("{c}", [f"{10**6 + i * i + 9 * i},{c}" for i, c in enumerate(CODES)]),
    "pandas-index": rows("{i},{c}", CODES, ",0\n"),
    "millivolts-beside": rows("{c},{c}", CODES, "Input (mV),Code\n"),
    "joined-files": rows("{c}", CODES[:20], "code\n") + rows("{c}", CODES[20:], "code\n"),
    "one-line": ",".join(map(str, CODES)),
    "one-line-spaces": "Samples: 40\n" + " ".join(map(str, CODES)) + " \n",
    "python-list": str(CODES.tolist()),
    "thin-space-thousands": rows("{i};{c:,}", CODES).replace(",", "\u202f"),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_file(files, name):
    files.expect(ORDINARY[name], CODES)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encoding(files, encoding):
    text = rows("{i}\t{c}\t7", CODES, "Meßreihe\r\nZeit (µs)\tHöhe\tref\r\n", "\r\n")
    files.expect(text.encode(encoding), CODES, column="HÖHE")


def test_rows_across_buffers(files):
    codes = sine(70000)
    files.expect(rows("{i},{c}", codes, end="\r\n"), codes)
    files.expect(rows("{c}", codes, end="\r").encode("utf-16"), codes)
    files.refuse(rows("{c}", codes, end="\r\n") + "1024\r\n", "skip-invalid", "line 70001")


def test_line_longer_than_the_buffer(files):
    codes = sine(70000)
    files.expect(", ".join(f"{c}.{'0' * 58}" for c in codes), codes)
    files.refuse("1" * 5_000_000, "format", "no separator")


def test_several_candidates_are_listed(files):
    text = rows("{i},{c},{c},{v}", CODES, "n,Red,Green,U\n")
    got = files.refuse(text, "column", "2 “Red”, 3 “Green”", "--column")
    assert got["kinds"] == ["index", "codes", "codes", "fractions"]
    files.expect(text, CODES, column="green")
    files.expect(text, CODES, column=2)
    files.expect(text, np.arange(40), "looks like an index", column=1)
    files.refuse(text, "column", "no column “blue”", "3 “Green” (codes)", column="blue")
    files.refuse(text, "column", "no column “5”", column=5)
    files.refuse(rows("{c},{c}", CODES, "a,A\n"), "column", "Several", column="a")


def test_a_ramp_is_no_index(files):
    files.expect(rows("{c}", range(1024)), range(1024))
    files.expect(rows("{i},{c}", range(1024), "n,code\n"), range(1024))
    files.refuse("510,600\n511,601\n513,599\n", "column", "2 columns")


def test_layouts(files):
    files.refuse(table(LINES), "column", "--layout rows", "--column all")
    files.expect(table(LINES), LINES, layout="rows")
    files.expect(table(LINES), LINES, pixels=12)
    files.expect(table(LINES), LINES[2:], pixels=12, skip_lines=2)
    files.expect(table(LINES.T), LINES, column="all")
    files.expect(table(np.c_[np.arange(12), LINES.T]), LINES, column="all")
    files.expect(table(LINES) + "500,501\n", np.r_[LINES.ravel(), 500, 501], layout="stream")
    files.expect(rows("{c}", LINES.ravel()), LINES, pixels=12)
    files.refuse(rows("{c}", LINES.ravel()), "pixels", "4 are left over", pixels=7)
    files.refuse(rows("{c}", CODES), "pixels", "--skip-rows", skip_lines=1)
    files.refuse(table(LINES), "skip-lines", pixels=12, skip_lines=5)


def test_wide_rows_are_lines(files):
    lines = noise((9, 100))
    lines[:, 0] = np.arange(490, 499)
    files.expect(table(lines), lines)
    files.expect("," + table([range(100)]) + table(np.c_[np.arange(9), lines]), lines)
    files.expect(table(noise((80, 64))), noise((80, 64)), "--column all")
    files.refuse(table(lines) + table(lines[:1, :99]), "skip-invalid", "line 10", "100 columns")
    files.refuse(table(np.ones((2, 70000), int)), "layout", "65536")


def test_index_that_starts_again(files):
    text = "line,pixel,value\n" + table((y, x, c) for (y, x), c in np.ndenumerate(LINES))
    files.expect(text, LINES.ravel(), "lines of 12 pixels")
    files.expect(text, LINES, pixels=12)


def test_index_that_skips(files):
    codes = noise(5000)
    for head, pattern, lost in ("", "{},{}\r\n", 1), ("n,code\n", '"{}","{}"\n', 4500):
        text = head + "".join(pattern.format(i, c) for i, c in enumerate(codes) if i != lost)
        line = lost + 1 + bool(head)
        files.expect(text, np.delete(codes, lost), f"line {line} is {lost + 1}, not {lost}")
    text = "pixel,code\n" + table((i % 100, c) for i, c in enumerate(codes) if i != 4510)
    assert "line 4512 is 11, not 10" in files.read(text)["warnings"]


def test_empty_row_amid_samples(files):
    for end, line in ("\n", 8), ("\n\n", 16):
        text = rows("{c}", [*CODES[:7], "", *CODES[7:]], end=end)
        files.expect(text, CODES, f"Line {line} is empty", test="spectrum")
    files.expect(text, CODES)
    assert "Line 16 is empty" in files.read(text, chip="lm98513")["warnings"]
    for end in "\n", "\n\n":
        text = "".join(rows("{c}", line, end=end) + "\n" for line in LINES)
        files.expect(text, LINES.ravel(), test="spectrum")


@pytest.mark.parametrize(
    "text, options",
    [
        (rows("{v:.4f}", CODES), {}),
        (rows("{v:.4f}", CODES), {"skip_invalid": "true"}),
        (comma(rows("{i};{v:.4f}", CODES)), {}),
        (rows("{t},{c}", CODES, "time,Voltage (mV)\n"), {}),
        (rows("{c},{v}", CODES), {"column": 2}),
        (rows("{c} mV", CODES), {}),
    ],
)
def test_volts(files, text, options):
    files.refuse(text, "lsb", "Volts are not codes", **options)


def test_thousands(files):
    codes = np.r_[noise(5000, 990, 1), 1000, 1001, 1002]
    text = rows("{i};{c:,}", codes)
    files.refuse(text, "decimal", "line 5001", skip_invalid="true")
    files.refuse("1,012;999;998\n1,011;997;999\n", "decimal", "line 1", layout="rows")
    files.expect(text, codes, decimal="point")
    files.expect(text.replace(",", "."), codes, decimal="comma")


@pytest.mark.parametrize("pattern", ["{c:.18e}", "{i}, {c:.4E}", "{i};{c}.00"])
def test_every_code_in_every_spelling(files, pattern):
    codes = np.random.default_rng(1).permutation(65536)[:20000]
    codes[:12] = [7, 0, 1, 9, 10, 99, 100, 1000, 9999, 10000, 60000, 65535]
    text = rows(pattern, codes)
    files.expect(comma(text) if ";" in text else text, codes, bits=16)
    for stray in "5.125e+02", "512.01":
        files.refuse(
            text + rows(re.sub("{c.*", stray, pattern), [0]), "skip-invalid", stray, bits=16
        )


def test_rounded_numbers(files):
    files.expect(rows("{c:.2e}", [1020, 1010] * 10), [1020, 1010] * 10, "too few digits")


def test_hexadecimal(files):
    codes = noise(40, 0x1F8, 8)
    for text in (
        rows("{c:04X}", codes),
        rows("{c:x}", codes, "ADC\n"),
        rows("{c:03X}h ", codes, end=""),
    ):
        files.expect(text, codes, format="hex")
        files.refuse(text, "format", "--format hex", skip_invalid="true")
    files.refuse("01FF\n0200\n0201\n", "format", "line 1")
    files.refuse("1E1\n1E2\n1E0\n", "format", "--format hex")


def test_hexadecimal_without_letters(files):
    codes = 0x120 + np.arange(40) % 7
    text = rows("{c:04X}", codes)
    files.refuse(text, "format", "--format hex")
    files.expect(text, codes, format="hex")
    files.expect(text, codes - 0x120 + 120, format="text")
    text = rows("{i},{c:X}", codes, "Sample in Buffer,adc[9:0]\nRadix - UNSIGNED,HEX\n")
    files.expect(text, codes)
    files.refuse(text, "format", "Column 2", "radix 16", format="text")
    files.expect(text, codes, format="hex", column="adc[9:0]")


@pytest.mark.parametrize("bad", ["-1", "1024", "nan", "#N/A", "ERR", "512.5", "1e99", "5\x002"])
@pytest.mark.parametrize("place", [1, 39])
def test_invalid_value(files, bad, place):
    cells = list(CODES)
    cells[place] = bad
    text = rows("{c}", cells, "code\n")
    assert f"line {place + 2}" in files.read(text)["error"]
    got = files.read(text, skip_invalid="true")
    assert f"1 invalid sample was skipped, at line {place + 2}" in got["warnings"]
    assert sum(got["histogram"].values()) == 39


def test_invalid_rows(files):
    files.refuse("nan\n" + rows("{c}", CODES), "skip-invalid", "line 1")
    files.refuse("40\n" + rows("{i},{c}", CODES), "skip-rows", "line 1")
    files.expect("40\n" + rows("{i},{c}", CODES), CODES, skip_rows=1)
    files.refuse(rows("{i},{c},2.5", CODES) + "40,10", "skip-invalid", "line 41")
    files.refuse("0,500\n1,\n2,501\n3,500\n", "skip-invalid", "line 2")
    files.expect("a,b\n5,500\n3,501\n4,\n", [500, 501], "from line 4", column="b")
    files.refuse(rows("{c}", noise(40, 3000)), "bits", "too many", skip_invalid="true")


def test_rows_that_are_no_samples(files):
    for footer in "Mean,1000\n", ",1000\n":
        files.refuse(rows("{i},{c}", CODES) + footer, "skip-invalid", "line 41")
    files.refuse(rows("{t},{c}", CODES, "t,code\nx0,999\n"), "skip-rows", "line 2")
    files.expect(rows("{i},{c}", CODES, "Gain,3\n"), CODES, "Line 1")
    files.refuse("x" + table(LINES), "skip-invalid", "line 1", layout="rows")
    files.refuse(rows("{i}", CODES, "index\n"), "column", "No column")
    files.expect(rows("{i},0", CODES), [0] * 40)
    files.expect(table([[9999] * 12, *LINES]), LINES, pixels=12, skip_lines=1)


def test_cells_that_may_be_no_samples(files):
    files.expect(rows("{c}", CODES, "0\n"), [0, *CODES], "--skip-rows 1")
    lines = np.c_[[12] * 5, LINES]
    text = table([["gain", *(f"p{i}" for i in range(12))], *lines])
    files.expect(text, LINES, layout="rows")


@pytest.mark.parametrize("text", ["", "\n\n", "# nothing\n", "code\n"])
def test_no_samples(files, text):
    assert files.read(text)["error"]


def test_twos_complement(files):
    codes = sine(300)
    signed = codes - 512
    files.expect(rows("{c}", signed), codes, coding="twos")
    files.expect(rows("{c}", signed).replace("-", "−"), codes, coding="twos")
    files.refuse(rows("{c}", signed), "coding", "--coding twos")
    for mask in 0x3FF, 0xFFFF, 0xFFFFFFFF:
        files.expect(rows("{c:X}", signed & mask), codes, coding="twos", format="hex")
    files.expect(rows("{c}", signed & 0x3FF), signed & 0x3FF, "wraps")
    files.expect(rows("{c}", codes), codes ^ 512, "--coding offset", coding="twos")
    files.refuse(rows("{c}", [*signed, 600]), "skip-invalid", "line 301", coding="twos")


@pytest.mark.parametrize(
    "codes",
    [
        sine(500, amplitude=0.55, cycles_per_sample=0.4913),
        np.arange(3000) % 1024,
        noise(500, 511.5, 1),
        np.clip(noise(500, 1), 0, None),
        np.tile([40, 500, 900], 99) + noise(297, 0),
    ],
)
def test_no_doubt_about_offset_binary(files, codes):
    files.expect(rows("{c}", codes), codes)


def test_histograms(files):
    counts = {510: 3, 511: 5 * 10**9, 512: 900, 513: 7}
    expected = {str(code): count for code, count in counts.items()}
    full = [counts.get(code, 0) for code in range(1024)]
    for text, options in [
        ("Code;Hits\n" + table(counts.items(), ";"), {}),
        ("count,code\n" + table(zip(counts.values(), counts)), {}),
        ("code,count\n" + table([*counts.items(), ("Total", sum(counts.values()))]), {}),
        ("code,count\n" + table((c - 512, n) for c, n in counts.items()), {"coding": "twos"}),
        (table(counts.items()), {"format": "histogram"}),
        (rows("{c}", full), {"format": "histogram"}),
    ]:
        assert files.read(text, **options)["histogram"] == expected
    files.refuse("510,3\n511,400\n512,900\n513,7\n", "format", "--format histogram")
    assert "--format histogram" in files.read(rows("{i},{c}", noise(1024)))["warnings"]
    files.refuse("5,1\n6,2\n5,3\n", "format", "line 3", format="histogram")
    files.refuse("code,count\n5,1\n1024,7\n", "bits", "line 3")
    files.refuse("5,0.25\n6,0.75\n", "decimal", "line 1", format="histogram")
    files.refuse("code,count\n5,1\n6,7\n", "column", "histogram", column="code")
    files.refuse(rows("{c}", full[1:]), "bits", "1024 codes", format="histogram")


def test_preview_is_bounded_and_tells_what_it_found(files):
    codes = sine(200000)
    text = comma(rows("{t:.3f};{c}", codes, "Zeit;Code\n")).encode("utf-16")
    got = files.expect(text, codes[:1000].reshape(10, 100), max=1050, pixels=100)
    assert not got["complete"] and got["Lines × pixels"].startswith("at least")
    assert (got["Encoding"], got["Separator"], got["Decimal mark"], got["Columns read"]) == (
        "UTF-16LE",
        "Semicolon",
        "Comma",
        "2 “Code”, of 2",
    )
    assert files.refuse(rows("{i},{c}", CODES), "bits", bits="")["kinds"] == ["index", "codes"]


def random_table(pick):
    """Codes, and a text that holds them in a random mix of habits."""
    count = pick([3, 9, 50, 300])
    level, rms = pick([(4, 1), (95, 3), (512, 0.6), (995, 4), (500, 90)])
    codes = noise(count, level, rms, seed=pick(range(99))).clip(0, 1023)
    separator, mark = pick(
        [
            (",", "."),
            (", ", "."),
            (";", "."),
            (";", ","),
            ("\t", "."),
            ("\t", ","),
            (" ", "."),
            ("  ", ","),
        ]
    )
    columns = pick(
        [[], [("n", "{i}")], [("time", "{t:.3f}")], [("date", "2024-05-06"), ("t", "{t:.4e}")]]
    )
    columns = columns + [
        (
            pick(["code", "CH1", "Wert"]),
            pick(["{c}", "{c}", "{c:.1f}", "{c:.3f}", "{c:.6e}", "{c:4}"]),
        )
    ]
    columns += pick([[], [], [("U", "{v:.5f}")], [("state", "ok")]])
    quote = pick(["{}", "{}", "{}", '"{}"'])
    names, cells = (separator.join(map(quote.format, part)) for part in zip(*columns))
    head = pick(["", "", "Board 7, dark\n", "# Gain: 2.5\n\n"]) + pick(["", names + "\n"])
    body = rows(cells, codes).replace(".", mark)
    text = (head + body).replace("\n", pick(["\n", "\r\n", "\r"]))
    return codes, text.encode(pick(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.long
def test_random_habits(files):
    """A file may be too short to be clear, but is never misread without a word."""
    trials, clear = 100, 0
    for seed in range(trials):
        codes, text = random_table(random.Random(seed).choice)
        got = files.read(text)
        assert got["samples"] == codes.tolist() or got["error"] or got["warnings"], text[:300]
        clear += got["samples"] == codes.tolist()
    assert clear >= 0.95 * trials
