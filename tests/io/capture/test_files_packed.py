"""gzip, zip archives and workbooks."""

import datetime
import gzip
import io
import tarfile
import zipfile

import numpy as np
import openpyxl
import pytest
from capture_files import noise, rows, sine
from test_files_binary import npy, raw, wav

CODES = sine(601)
LINES = noise((20, 70), rms=30)
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def archive(members, how=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as out:
        for name, content in members.items():
            out.writestr(zipfile.ZipInfo(name), content, how)
    return data.getvalue()


def npz(save=np.savez_compressed, **arrays):
    data = io.BytesIO()
    save(data, **arrays)
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append([cell.item() if isinstance(cell, np.generic) else cell for cell in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def bare_workbook(cells, strings=""):
    """As the Open XML SDK writes: with prefixes, byte-order marks and absolute targets."""
    link = f'<Relationship Id="%s" Type="{RELATIONSHIPS}/%s" Target="%s"/>'
    return archive({
        "xl/workbook.xml": '\ufeff<x:workbook><x:sheet name="A" r:id="a"/></x:workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>" + link % ("a", "worksheet", "/xl/data.xml")
        + link % ("b", "sharedStrings", "text.xml") + "</Relationships>",
        "xl/text.xml": f"<sst>{strings}</sst>",
        "xl/data.xml": f"\ufeff<x:worksheet><x:sheetData>{cells}</x:sheetData></x:worksheet>",
    })


def test_gzip_around_any_format(files):
    text = rows("{i},{c}", CODES, "n,code\n").encode()
    for data in text, npy(CODES), wav((CODES - 512 << 6).astype("i2")), npz(a=CODES), raw(CODES):
        files.expect(gzip.compress(data), CODES)
    files.expect(gzip.compress(b"HDR" + raw(CODES, ">u2")), CODES, format="u16be", skip_bytes=3)
    files.expect(gzip.compress(rows("{c:03x}", CODES).encode()), CODES, format="hex")
    letters = noise(99, 100, 4)
    files.expect(gzip.compress(raw(letters, "u1")), letters, "u8", bits=8, name="a.bin.gz")
    files.expect(gzip.compress(text[:999]) + gzip.compress(text[999:]) + bytes(700), CODES)
    files.expect(gzip.compress(gzip.compress(text)), CODES)


def test_damaged_gzip(files):
    data = gzip.compress(rows("{c}", CODES).encode(), 0)
    for damaged in data[:-1], data[:500], data.replace(b"512", b"513"), data + b"5\n6\n":
        files.refuse(damaged, None, "damaged")
    files.refuse(gzip.compress(b""), None, "empty")
    files.refuse(gzip.compress(tarfile.TarInfo("a.raw").tobuf() + raw(CODES)), None, "Unpack it")
    for _ in range(5):
        data = gzip.compress(data)
    files.refuse(data, None, "Unpack it")


def test_a_small_file_that_unpacks_to_a_huge_one(files):
    dark = gzip.compress(raw([500]) * 2**19, 9) * 100
    member = archive({"a.npy": npy(np.full(50 * 2**20, 500, "u2"))})
    for data in dark, gzip.compress(dark), member:
        files.refuse(data, "unpack-limit", "--unpack-limit", max=9)
        assert files.read(data, unpack_limit=101, max=9)["samples"] == [500] * 9
    far = '<row r="1"><c r="A1"><v>5</v></c></row><row r="1048576"><c r="XFD1"><v>5</v></c></row>'
    files.refuse(bare_workbook(far), "unpack-limit")
    quiet = gzip.compress(raw(noise(2**19, rms=0.25)), 9) * 100
    assert files.read(quiet, max=9)["error"] is None


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(files, save):
    files.expect(npz(save, fs=1e6, note="dark", meta={}, names=["a", "b"], x=LINES), LINES)
    data = npz(save, lit=LINES + 99, dark=np.asfortranarray(LINES), Dark=CODES)
    files.refuse(data, "array", "1 “lit” (20 × 70), 2 “dark” (20 × 70), 3 “Dark” (601).")
    files.refuse(data, "array", "“grey”", array="grey")
    assert files.expect(data, LINES, array="dark", format="npz")["Format"] == "NumPy archive"
    files.expect(data, CODES, array="Dark")
    files.expect(data, LINES[:, 1] + 99, array=1, column=2)
    files.refuse(data, "format", "“npz”", format="xlsx")
    files.refuse(data[:-30], None, "damaged")
    files.refuse(npy(CODES), "array", "does not apply", array="dark")


def test_zip_archives(files):
    text = rows("{c}", CODES)
    files.expect(archive({"run/": "", "run/a.csv": text, "__MACOSX/run/._a.csv": "?"}), CODES)
    files.expect(archive({"a.npz": npz(a=LINES, b=CODES)}), CODES, array="b")
    two = archive({"a.csv": text, "b.npy": npy(LINES)})
    files.refuse(two, "array", "1 “a.csv”, 2 “b.npy”")
    files.expect(two, LINES, array="b.npy")
    stored = archive({"a.csv": text}, zipfile.ZIP_STORED)
    files.refuse(stored.replace(b"512\n", b"513\n"), None, "damaged")
    files.refuse(archive({"mimetype": "spreadsheet", "content.xml": ""}), None, "CSV")


def test_ila(files):
    head = ("Sample in Buffer,Sample in Window,TRIGGER,adc[9:0]\n"
            "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n")
    data = archive({"hw_ila_data_1.wcfg": "<wave_config/>", "waveform.dmp": bytes(99),
                    "waveform.csv": rows("{i},{i},0,{c:03x}", CODES, head)})
    assert files.expect(data, CODES, column="adc[9:0]")["Format"] == "Vivado ILA data"


def test_sheets(files):
    column = [["code"], *CODES[:, None]]
    files.expect(workbook(Notes=[["1. Ground the input"]], Data=column, Sheet3=[]), CODES)
    data = workbook(Rampe=column, Тёмный=LINES)
    files.refuse(data, "array", "1 “Rampe”, 2 “Тёмный”")
    files.expect(data, LINES, array="тёмный")
    files.expect(data, CODES, array=1, format="xlsx")
    files.expect(workbook(A=[[str(c)] for c in CODES]), CODES)
    files.expect(workbook(A=[[f"{c:03X}"] for c in CODES]), CODES, format="hex")
    counts = workbook(A=[["code", "count"], [500, 7], [501, 9]])
    assert files.read(counts)["histogram"] == {"500": 7, "501": 9}


def test_cells(files):
    start = datetime.datetime(2024, 1, 1)
    table = [[None, start + datetime.timedelta(i * 7 % 11), 1.001 + i % 9 / 1000, c, 'a, "b"\nc']
             for i, c in enumerate(CODES)]
    head = [["Board 7"], [], [None, "a", "volts", "код", "note"]]
    files.expect(workbook(A=head + table), CODES)
    files.expect(workbook(A=head + table), CODES, column=4)
    for cell in "#N/A", "=A1":
        data = workbook(A=[*CODES[:50, None], [cell], *CODES[50:, None]])
        files.refuse(data, "skip-invalid", "51")


def test_cells_as_other_programs_write_them(files):
    strings = "<si><t/></si><si><r><t>co</t></r><r><t>de</t></r><rPh><t>x</t></rPh></si>"
    head = '<x:row><x:c t="inlineStr"><is><t>ref</t></is></x:c><c t="s"><v>1</v></c></x:row>'
    body = rows('<x:row><x:c><x:v>{c}</x:v></x:c><c><f>A1</f><v>{c:E}</v></c></x:row>', CODES)
    styled = '<x:row r="9999"><x:c r="Z9999" s="3"/></x:row>'
    files.expect(bare_workbook(head + body + styled, strings), CODES, column="code")
    for cells in head, body + '<row r="3"/>', body + "<row>", '<row><c r="B1"/><c r="A1"/></row>':
        files.refuse(bare_workbook(cells), None, "damaged")
