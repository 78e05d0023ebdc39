"""Tables that could be misread: each gives the right samples, or a question that leads to them."""

import io

import numpy as np
import pytest
from capture_files import noise, rows, sine, table

CODES = noise(60, 1500, 2)
OTHER = noise(60, 700, 2, seed=2)
LINES = noise((20, 80), 1500, 2)


def answered(files, text, option, **options):
    """The options, with the first answer to the question that the file raises."""
    first = files.refuse(text, option, **options)["answers"].splitlines()[0]
    return dict([*options.items(), first.split("=", 1)])


def settle(files, text, option, samples, **options):
    options.setdefault("bits", 12)
    files.expect(text, samples, **answered(files, text, option, **options))


def in_turn(pattern, first, second):
    """A row for each of CODES and OTHER in turn, with its channel `ch`."""
    pairs = [pair for a, b in zip(CODES, OTHER) for pair in ((first, a), (second, b))]
    return "".join(
        pattern.format(ch=ch, c=c, i=i, t=i / 1000) + "\n" for i, (ch, c) in enumerate(pairs)
    )


LOGS = {
    "arduino": rows("14:02:{i:02}.010 -> ADC={c} counts", CODES, "14:01:59.870 -> ready\n"),
    "tera-term": rows("[2024-03-01 12:00:{i:02}.123] {c}", CODES),
    "named-day": rows("[Fri Mar 01 12:00:{i:02}.123 2024] adc: {c}", CODES),
    "twelve-hours": rows("3/1/2024 2:00:{i:02} PM > Value = {c}LSB", CODES),
    "kernel": rows("[  12.{i:06}] afe: code {c}", CODES),
    "python": rows("2024-03-01 12:00:{i:02},123 - INFO - raw={c}", CODES),
    "plotter": rows("Raw:{c},Voltage:{v:.3f}", CODES),
    "millivolts": rows("Raw: {c}\tVoltage: 1{i:03}mV", CODES),
    "millis": rows("t=1{i:03}7 ms, A0={c}", CODES),
    "esp-idf": rows("\x1b[0;32mI (3{i:02}) EXAMPLE: ADC1 Channel[2] Raw Data: {c}\x1b[0m", CODES),
    "indexed": rows("adc[{i}] = {c};", CODES),
    "json": rows('{{"n": {i}, "adc": {c}}}', CODES),
    "teleplot": rows(">adc:{c}", CODES),
    "prefixed": rows("ADC=0x{c:04X}", CODES),
    "two-lines": rows("ADC: {c}\nVoltage: {v:.2f} V\n-----", CODES),
    "unit-in-cell": rows("{i},{c} counts", CODES, "n,reading\n"),
    "unit-alone": rows("{c}LSB", CODES),
    "words": rows("ADC value {c}", CODES, "Booting v1.2\n"),
    "numbered": rows("Sample #{i} = {c} LSB", CODES),
    "beside-others": rows("Raw = {c}  Duty = 3{i}%, temp={i}", CODES),
    "headed": rows("12:00:00.{i:03} -> 7,{c}", CODES, "12:00:00.000 -> gain,code\n"),
    "chinese": rows("[12:00:00.{i:03}]收←◆AD值：{c}", CODES),
    "cyrillic": rows("12:00:{i:02}.000 -> Код: {c}", CODES),
    "sscom": rows("[12:00:00.{i:03}]收←◆{c}", CODES),
    "numbered-in-chinese": rows("第{i}次采样：{c}", CODES),
    "also-in-hex": rows("ADC: {c} (0x{c:03X})", CODES),
    "number-in-the-label": rows("12-bit ADC: {c}", CODES),
    "serial-plotter": rows("${c};", CODES),
    "tuple": rows("({c},)", CODES),
    "angled": rows("<{c}>", CODES),
    "terminated": rows("ADC: {c}", CODES, end="\r\n\0"),
    "terminated-early": rows("ADC: {c}", CODES, end="\0\r\n"),
    "whole-buffer": rows("{c}", CODES, end="\r\n" + "\0" * 14),
    "banner-with-a-comma": rows("12:00:00.{i:03} -> {c},{v:.3f}", CODES, "Test rig, rev B\n"),
}

NOTES = {
    "beside-a-gap": ("n,code,,,\n", "{i},{c},,{note}", ["Board,rev B", "Gain,3", "Mean,1500.2"]),
    "adjacent": ("n;code\n", "{i};{c};{note}", ["lamp off;", "", "20 MHz;x"]),
    "no-header": ("", "{c},,{note}", ["Board,rev B", "Gain,3"]),
    "in-the-header": ("code,,Gain,3\n", "{c},,{note}", ["Offset,12", "Mean,1500"]),
    "a-lone-number": ("n,code\n", "{i},{c},,{note}", ["1500", "2"]),
    "two-lines": ("n,code,\n", "{i},{c},{note}", ['"lamp\noff"', "", '"a\r\n""b"""']),
    "one-column": ("", "{c}\t{note}", ["lamp off", "", "on"]),
    "numbers-under-words": ("", "{c},{note}", ["mean", "1500", "rms", "2"]),
    "to-the-left": ("", "{note},,{t},{c}", ["Record Length,60", "Source,CH1", "Scale,2"]),
}


def with_notes(head, pattern, notes):
    empty = "," * notes[0].count(",")
    return head + "".join(
        pattern.format(i=i, c=c, t=i / 8, note=notes[i] if i < len(notes) else empty) + "\n"
        for i, c in enumerate(CODES)
    )


VIVADO = "Sample in Buffer,Sample in Window,TRIGGER,adc[11:0]\n"
SIGNALTAP = "Groups:\nadc[11..0] = (adc[11],adc[10])\n\nData:\ntime unit: ns, adc[11..0], \n"
NO_LETTERS = 0x512 + np.arange(60) * 5 % 7


@pytest.mark.parametrize("name", LOGS)
def test_log(files, name):
    files.expect(LOGS[name], CODES, bits=12)


def test_messages_in_a_log(files):
    pattern = "12:00:{i:02}.5 -> ADC={c}"
    start, end = rows(pattern, CODES[:30], "rst:0x1 boot 115200\nC=15\n"), rows(pattern, CODES[30:])
    text = start + "12:00:30.5 -> ADC ready, 2 tries\n" + end
    files.expect(text, CODES, "passed over: line 33", bits=12)
    files.expect("old adc=7\n" + end, CODES[30:], "passed over: line 1", bits=12)
    files.refuse(start + "12:00:30.5 -> ADC=ERR\n" + end, "skip-invalid", "line 33", bits=12)


@pytest.mark.parametrize(
    "pattern", ["ADC: {c}", "12:00:00.{i:05} -> t=9{i} ms raw={c} counts", "V={v:.3f} raw={c:5}"]
)
def test_long_log_whose_numbers_change_in_length(files, pattern):
    codes = sine(70000, 12, 0.5)
    files.expect(rows(pattern, codes, end="\r\n"), codes, bits=12)
    damaged = rows(pattern, codes) + rows(pattern, [4096, 7])
    files.refuse(damaged, "skip-invalid", "line 70001", bits=12)


def test_columns_of_a_log_count_as_its_cells_do(files):
    text = "".join(f"a: {a} b: {b}\n" for a, b in zip(CODES, OTHER))
    settle(files, text, "column", CODES)
    for column, codes in (2, CODES), (4, OTHER), ("b", OTHER):
        files.expect(text, codes, bits=12, column=column)
    for column in 1, 3:
        files.expect(rows("12:00:00.{i:03} -> {c}", CODES), CODES, bits=12, column=column)
    files.expect(rows("ADC: {c}", CODES, "label reading\n"), CODES, bits=12, column="reading")


def test_time_on_a_line_of_its_own(files):
    text = rows("[2024-03-01 12:00:00.{i:03}]# RECV ASCII>\n{c}\n", CODES)
    files.expect(text, CODES, "passed over", bits=12)


def test_hole_in_a_log(files):
    text = rows("{c}", noise(20000))
    files.refuse(text + "\0" * 4096 + "02\n" + text, "skip-invalid", "line 20001")


def test_recording_that_stops_within_a_line(files):
    files.expect(rows("{c}", CODES) + "15", CODES, "cut short", bits=12)
    files.expect(rows("ADC={c} counts", CODES) + "ADC=15", CODES, "line 61", bits=12)
    files.expect(rows("{c}", CODES) + "15\n", [*CODES, 15], bits=12)
    files.expect(rows("{c}", range(10, 1000)) + "10", [*range(10, 1000), 10])


def test_log_of_two_inputs(files):
    text = in_turn("12:00:00.{i:03} -> {ch}: {c}", "A0", "A1")
    files.refuse(text, "column", "A0", "A1", bits=12)
    files.expect(text, OTHER, column="a1", bits=12)
    text = "".join(f"red={a} green={b}\n" for a, b in zip(CODES, OTHER))
    settle(files, text, "column", CODES)
    files.expect(text, OTHER, column="green")


@pytest.mark.parametrize("name", NOTES)
def test_notes(files, name):
    files.expect(with_notes(*NOTES[name]), CODES, bits=12)


def test_notes_above_and_below_a_long_column(files):
    codes = noise(400)
    files.expect(f"{codes[0]},lamp off\n" + rows("{c}", codes[1:]), codes)
    files.expect(rows("{i},{c},,", codes, "n,code,,\n") + ",,Mean,500\n", codes, "line 402")


def test_notes_behind_spaces(files):
    for pattern in "{c} {note}", "{i} {c} {note}":
        files.expect(with_notes("", pattern, ["cold", "", "<- fan on 2"]), CODES, bits=12)
    for remark in "60 readings taken", "1500 samples":
        files.refuse(rows("{c}", CODES) + remark + "\n", "skip-invalid", "line 61", bits=12)
    files.expect(rows("{c}", CODES, "12 bit ADC\n"), CODES, bits=12)


def test_second_table_beside_the_data(files):
    codes = noise(400)
    cells = [(c, "", *((480 + i, 3 * i) if i < 40 else ("", ""))) for i, c in enumerate(codes)]
    files.expect("code,,bin,count\n" + table(cells), codes)


def test_what_is_no_note(files):
    files.refuse(rows("{i},{c}", CODES) + "60,15,61,1500\n", "skip-invalid", "line 61", bits=12)
    files.refuse(rows("{c},", CODES) + "1500,1501\n", "skip-invalid", "line 61", bits=12)
    files.expect(rows("{c}", CODES, "2024, dark frame\n"), CODES, bits=12)


@pytest.mark.parametrize(
    "encodings, title, index, name",
    [
        ("utf-8 utf-16 cp1251", "Темновой кадр при комнатной температуре", "Номер", "Отсчёт"),
        ("utf-8 cp1251", "", "N", "Код"),
        ("utf-8 gbk", "室温下的暗场噪声测试数据，第二次测量的结果", "序号", "采样值"),
        ("gbk", "", "时间", "数据"),
        ("utf-8 cp949", "상온에서 측정한 어두운 화면의 잡음 자료입니다", "번호", "측정값"),
        ("cp949", "", "시간", "값"),
        ("cp1252", "Température à côté", "Größe", "Höhe"),
    ],
)
def test_names_in_other_scripts(files, encodings, title, index, name):
    text = rows("{i};{c};" + title, CODES, f"{title}\n{index};{name};{title}\n")
    for encoding in encodings.split():
        got = files.expect(text.encode(encoding), CODES, bits=12)
        assert f"“{name}”" in got["Columns read"], encoding


@pytest.mark.parametrize(
    "radix, form", [("BINARY", "012b"), ("OCTAL", "o"), ("HEX", "03x"), ("UNSIGNED", "d")]
)
def test_stated_radix(files, radix, form):
    head = VIVADO[:-1] + f",sum[63:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,{radix},HEX\n"
    for codes in sine(60, 12, cycles_per_sample=0.1) | 0xA00, NO_LETTERS:
        text = rows("{i},{i},0,{c:" + form + "},ffffffffffffffff", codes, head)
        files.expect(text, codes, bits=12, column="adc")


def test_whole_numbers_under_a_voltage(files):
    for name in "电压", "Напряжение":
        files.expect(rows("{i};{c}", CODES, f"n;{name}\n"), CODES, "holds volts", bits=12)
    for name in "电压(mV)", "Напряжение, мВ":
        files.refuse(rows("{i};{c}", CODES, f"n;{name}\n"), "lsb", bits=12)


def test_stated_radix_of_moved_columns(files):
    head = "adc,Sample in Buffer\nHEX,Radix - UNSIGNED\n"
    files.expect(rows("{c:x},{i}", NO_LETTERS, head), NO_LETTERS, bits=12)


def test_radix_that_the_digits_show(files):
    for head, start in (VIVADO, "{i},{i},0,"), (SIGNALTAP + "0, X, \n", "1{i:02}, "):
        files.expect(rows(start + "{c:03X}", CODES | 0xA00, head), CODES | 0xA00, bits=12)
        files.expect(rows(start + "{c:012b}", CODES, head), CODES, bits=12)
        files.expect(rows(start + "{c}", NO_LETTERS, head), NO_LETTERS, bits=12)
        files.expect(rows(start + "{c}", OTHER, head), OTHER, bits=12)
    files.expect(rows("{c:012b}", CODES), CODES, bits=12)


@pytest.mark.parametrize(
    "head, pattern",
    [
        (VIVADO, "{i},{i},0,{c:03x}"),
        (VIVADO.replace(",", "\t").replace("[11:0]", ""), "{i}\t{i}\t0\t{c:X}"),
        (SIGNALTAP, "{i}, {c:03X}, "),
        ("n,dout[11:0]\n", "{i},{c:X}"),
        ("n,code (hex)\n", "{i},{c:X}"),
        ("", "{c:04X}"),
        ("memory_initialization_radix=16;\nmemory_initialization_vector=\n", "{c:X},"),
    ],
)
def test_hexadecimal_without_letters(files, head, pattern):
    settle(files, rows(pattern, NO_LETTERS, head), "format", NO_LETTERS)


def test_beside_a_hexadecimal_column(files):
    text = rows("{i:03X},{c:X}", NO_LETTERS, "addr,data\n")
    files.refuse(text, "format", "hexadecimal", column="data", bits=12)
    files.expect(text, NO_LETTERS, column="data", format="hex", bits=12)
    files.expect(rows("{i:03X},{c}", CODES, "addr,data\n"), CODES, column="data", bits=12)


def test_radix_of_a_simulator(files):
    files.refuse(rows("{c:x}", NO_LETTERS), "format", name="dump.hex", bits=12)
    for pattern in "12'h{c:x}", "12'd{c}", "12'b{c:b}":
        files.expect(rows("{i} " + pattern, NO_LETTERS), NO_LETTERS, bits=12)


def test_bus_without_its_scope(files):
    text = rows("{c},7", CODES, "top/u1/adc[11:0],top/count[7:0]\n")
    files.expect(text, CODES, bits=12, column="adc")


def test_padded_decimals(files):
    files.expect(rows("{c:04}", OTHER), OTHER, bits=12)
    files.expect(rows("{c:04}", [512, 513, 514] * 9), [512, 513, 514] * 9)


@pytest.mark.parametrize(
    "head, pattern, first, second",
    [
        ("time,channel,code\n", "{t},{ch},{c}", "ch0", "ch1"),
        ("ch;value\n", "{ch};{c}", 0, 1),
        ("", "{ch} {c}", "R", "G"),
        ("", "{c},{ch}", "left", "right"),
        ("", "channel={ch} value={c}", 3, 4),
        ("", "ADC[{ch}] = {c}", 0, 1),
        ("Канал;Код\n", "{ch};{c}", 1, 2),
    ],
)
def test_channel_column(files, head, pattern, first, second):
    text = head + in_turn(pattern, first, second)
    options = answered(files, text, "rows", bits=12, test="sine")
    assert files.read(text, **options)["samples"] == CODES.tolist()
    assert files.read(text, bits=12, rows="all")["samples"] == np.c_[CODES, OTHER].ravel().tolist()


def test_channels_in_other_orders(files):
    settle(files, in_turn("{ch},{c}", 7, 9), "rows", CODES, column=2)
    blocks = "setting,code\n" + rows("low,{c}", CODES) + rows("high,{c}", OTHER)
    settle(files, blocks, "rows", CODES)
    files.expect(blocks, np.r_[CODES, OTHER], bits=12, test="ramp")
    files.expect(blocks, OTHER, bits=12, rows="Setting=high")
    files.expect(blocks, OTHER[:9], bits=12, rows="61..69")
    files.refuse(blocks, "rows", "No row", bits=12, rows="setting=none")
    bursts = "".join(rows(f"{name},{{c}}", part) for name, part in [("x", CODES), ("y", OTHER)] * 2)
    settle(files, bursts, "rows", np.tile(CODES, 2))
    many = noise(5000)
    files.expect("channel,code\n" + rows("0,{c}", many), many)
    late = "channel,code\n" + rows("0,{c}", many) + rows("1,{c}", many[:9])
    settle(files, late, "rows", many)


@pytest.mark.parametrize("label", ["adc[{}] = ", "Channel {}: "])
def test_channels_of_a_log_in_blocks(files, label):
    for codes in CODES, noise(5000, 1500, 2):
        text = rows(label.format(0) + "{c}", codes) + rows(label.format(1) + "{c}", codes + 3)
        settle(files, text, "rows", codes)


def test_columns_that_are_no_channels(files):
    files.expect(rows("{c},x", CODES, "code,state\n"), CODES, bits=12)
    files.expect(rows("{i},{c}", CODES, "channel,value\n"), CODES, bits=12)
    files.expect(table(np.c_[CODES, CODES // 4]), CODES, bits=12, column=1)
    files.expect(table(zip(CODES, np.where(CODES > 1500, "high", "low"))), CODES, bits=12)
    text = "ch,code\n" + table(zip("RGB" * 20, OTHER))
    assert files.read(text, chip="ad9826")["samples"] == OTHER.tolist()
    files.refuse(text, "rows", chip="ad9826", channel="red")
    files.refuse("ch,code\n" + table(zip("GBR" * 20, OTHER)), "rows", chip="ad9826")


COUNT = np.arange(20)
SETTINGS = {
    "constant": ([250, 3], []),
    "near-the-level": ([1500], []),
    "counter": ([COUNT + 77], [COUNT + 1490]),
    "swept": ([10 * 2 ** (COUNT // 4), 1], []),
    "temperature": ([], [noise(20, 251, 1)]),
    "checksum": ([], [LINES.sum(axis=1) % 4096]),
    "fraction-between": ([3, 25.5, COUNT / 7], []),
    "time": ([COUNT * 37 + COUNT % 3 + 100], [0]),
}


def with_settings(before, after):
    columns = [np.broadcast_to(column, 20).tolist() for column in (*before, *LINES.T, *after)]
    return table(zip(*columns))


@pytest.mark.parametrize("name", SETTINGS)
def test_settings_beside_the_samples(files, name):
    settle(files, with_settings(*SETTINGS[name]), "column", LINES)


def test_named_settings(files):
    pixels = ",".join(f"p{i}" for i in range(80))
    text = with_settings([COUNT * 10**6, 3], [noise(20, 251, 1)])
    files.expect(f"time,gain,{pixels},temp\n" + text, LINES, bits=12)
    files.expect(f"time,a,{pixels},b\n" + text, LINES, bits=12, column="p0..p79")
    settle(files, f"time,a,{pixels},b\n" + text, "column", LINES)


def test_settings_above_numbered_pixels(files):
    text = with_settings([COUNT * 10, 3], [])
    for names in range(80), 400 + 0.75 * np.arange(80):
        files.expect(table([["time", "gain", *names]]) + text, LINES, bits=12)


def test_settings_beyond_the_pixels_asked_for(files):
    settle(files, with_settings([250, 3], []), "column", LINES, pixels=80)


def test_settings_in_a_single_row(files):
    line = LINES[0]
    settle(files, table([[7, *line, 250, 3]]), "column", line)
    names = ["exposure", "gain", *(f"p{i}" for i in range(80))]
    files.expect(table([names, [250, 3, *line]]), line, bits=12)
    shielded = line - 900 * (np.abs(np.arange(80) - 40) > 30)
    files.expect(table([shielded]), shielded, bits=12)


def test_pixels_that_are_no_settings(files):
    for lines in (
        LINES - 900 * (np.abs(np.arange(80) - 40) > 30),
        LINES - 900 * (np.arange(80) < 2),
        LINES + 20 * np.arange(80),
        LINES + 300 * (np.arange(80) % 3),
        noise((20, 80), 1500.1, 0.2),
        sine(1600).reshape(20, 80),
    ):
        files.expect(table(lines), lines, bits=12, layout="rows")


def test_a_level_in_each_row_or_column(files):
    levels = LINES[:5] + 500 * np.array([-2, -1, 0, 1, 2])[:, None]
    for width in 80, 12:
        settle(files, table(levels[:, :width]), "rows", levels[0, :width])
    files.expect(table(levels), levels[3], bits=12, rows=4)
    files.expect(table(levels), levels, bits=12, test="ramp")
    settle(files, table(levels.T), "column", levels[0])
    for step in 2, 100:
        many = LINES + step * COUNT[:, None]
        settle(files, table(many), "rows", many[0])
    stairs = LINES + 30 * np.arange(80)
    settle(files, table(stairs[:, :40]), "column", stairs[:, 0])
    files.expect(table(stairs[:, :40]), stairs[:, :40], bits=12, layout="rows")


def test_shading_along_a_line(files):
    for shading in 30 * np.arange(80), 2000 * np.sin(np.arange(80) / 26):
        lines = LINES + shading.astype(int)
        files.expect(table(lines), lines, bits=12)


def test_rows_only_at_changes(files):
    codes = noise(400, rms=1)
    samples = [(i / 1e6, c) for i, c in enumerate(codes)]
    files.expect("Time [s],Value\n" + table(samples), codes)
    changes = [row for i, row in enumerate(samples) if i == 0 or codes[i] != codes[i - 1]]
    files.refuse("Time [s],Value\n" + table(changes), "rows", "only where")
    numbered = [(round(time * 1e6), code) for time, code in changes]
    files.refuse("Sample,Value\n" + table(numbered), "rows", "only where")


@pytest.mark.parametrize(
    "title", ["Samples: {}", "# n_samples = {}", "Record Length,{},Points", "# {} samples"]
)
def test_stated_length(files, title):
    for stated in 60, 30, 8:
        files.expect(rows("{i},{c}", CODES, title.format(stated) + "\nn,code\n"), CODES, bits=12)
    for stated in 64, 50:
        text = rows("{i},{c}", CODES, title.format(stated) + "\nn,code\n")
        options = answered(files, text, "skip-invalid", bits=12)
        files.expect(text, CODES, f"states {stated}", **options)


def test_count_above_the_samples(files):
    settle(files, rows("{c}", CODES, "60\n"), "skip-rows", CODES)


def npy(array):
    data = io.BytesIO()
    np.save(data, array)
    return data.getvalue()


@pytest.mark.parametrize(
    "size, form",
    [
        (3.3 / 4096, ".6f"),
        (3.3 / 4095, ".4f"),
        (1 / 8192, ""),
        (0.000731, "g"),
        (0.7319, ".9e"),
        (0.002, ".3f"),
        (1.234e-4, "f4"),
        (1 / 3, "f8"),
    ],
)
def test_scaled_values(files, size, form):
    for codes in noise(300, 1500, 3), sine(300, 12), np.arange(5000) // 2:
        values = codes * size
        data = npy(values.astype(form)) if form[:1] == "f" else rows("{c:" + form + "}", values)
        files.expect(data, codes, bits=12, lsb=size)
        files.expect(data, codes, "One code was taken", bits=12, lsb="auto")
        if form != ".3f":
            settle(files, data, "lsb", codes)


def test_scaled_layouts(files):
    options = {"bits": 12, "lsb": "3.3/4096"}
    volts = CODES * 3.3 / 4096
    files.expect(rows("{t};{c:.5f} V", volts, "Zeit;U\n").replace(".", ","), CODES, **options)
    files.expect(rows("{i}: U={c:.5f}V", volts), CODES, **options)
    files.expect(rows("{c:.5f}", volts - 1.65), CODES, coding="twos", **options)
    settle(files, table(LINES / 4096), "lsb", LINES)


def test_scaled_values_with_a_sign(files):
    codes = noise(300, 0, 4)
    for size in "auto", "1/8192":
        got = files.read(rows("{c:.6f}", codes / 8192), bits=14, lsb=size)
        assert got["samples"] == (codes + 8192).tolist()
    stray = rows("{c:.6f}", [*CODES / 8192, -1 / 8192])
    files.refuse(stray, "coding", "line 61", bits=14, lsb="1/8192")


def test_exact_steps_far_from_zero(files):
    codes = noise(300, 20000, 3)
    files.expect(rows("{c}", codes * 0.125), codes, "taken as 0.125", bits=16, lsb="auto")


def test_one_scaled_column_with_a_decimal_comma(files):
    text = rows("{c:.5f}", CODES * 3.3 / 4096).replace(".", ",")
    files.expect(text, CODES, bits=12, lsb="3.3/4096")


def test_values_that_give_no_codes(files):
    volts = noise(300, 1500, 3) * 3.3 / 4096
    text = rows("{c:.6f}", volts)
    files.refuse(text, "lsb", "no multiples", "--lsb 0.00080566", bits=12, lsb="3.3/4095")
    files.refuse(text, "lsb", "takes a size", bits=12, lsb="1mV")
    files.refuse(text + "1.2089\n", "lsb", "line 301", bits=12, lsb="3.3/4096")
    files.refuse(rows("{c:.2f}", sine(300, 12) / 1241), "lsb", "few digits", bits=12, lsb=1 / 1241)
    for values, form in (
        (volts, ".3f"),
        (volts + 1.65 / 4096, ".8f"),
        (volts * 1.07, ".4f"),
        (np.random.default_rng(1).normal(1, 0.01, 300), ".6f"),
    ):
        files.refuse(rows("{c:" + form + "}", values), "lsb", "cannot tell", bits=12, lsb="auto")
    files.refuse(npy(CODES.astype("u2")), "lsb", "Omit", bits=12, lsb=2)
