"""Plots and reports, taken apart again."""

import base64
import re
import subprocess
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

import numpy as np
import pytest
from logbook import HOSTILE, HOSTILE_SHOWN, measured

SVG = "{http://www.w3.org/2000/svg}"

pytestmark = pytest.mark.usefixtures("excuse_font_libraries")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))
        prefix = "data:image/svg+xml;base64,"
        assert all(link.startswith(prefix) for link in self.links)
        self.pictures = [ElementTree.fromstring(base64.b64decode(link[len(prefix):]))
                         for link in self.links]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def words_in(svg):
    return ["".join(text.itertext()).strip() for text in svg.iter(SVG + "text")]


def poppler(*words):
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    return done.stdout


def pdf_text(path):
    return poppler("pdftotext", "-layout", path, "-")


def pdf_pictures(path):
    return len(poppler("pdfimages", "-list", path).splitlines()) - 2


def fake_gnuplot(cli, script):
    """The environment in which gnuplot is this script, or is missing for None."""
    folder = cli.folder / "bin"
    folder.mkdir()
    if script:
        (folder / "gnuplot").write_text(f"#!/bin/sh\n{script}\n")
        (folder / "gnuplot").chmod(0o755)
    return {"PATH": str(folder)}


def test_run_as_html(cli, sample):
    cli("runs", "report", 1, "-o", "r.html")
    page = Page(cli.folder / "r.html")
    assert {"Fail", "A-0042", "27 MHz", "23.5 °C", "1.930 ± 0.030", "≤ 1.5", "Marginal",
            "Code 3 is too wide.", "2026-03-14 09:26:53 UTC"} <= set(page.texts)
    assert len(page.pictures) == 3
    assert {"DNL (LSB)", "limit 1.5", "worst"} <= set(words_in(page.pictures[0]))
    assert "imulated" not in "".join(page.texts + words_in(page.pictures[0]))


def test_run_as_pdf_keeps_every_row_over_pages(cli, log):
    rows = [measured(f"row{i}", i + 0.5, low=0, high=999) for i in range(120)]
    log.add_curve(log.add("A", measurements=rows, simulated=1), "dnl", [1, 2])
    cli("runs", "report", 1, "-o", "r.pdf")
    pages = pdf_text(cli.folder / "r.pdf").split("\f")[:-1]
    found = re.findall(r"row(\d+) +([\d.]+) +LSB +0 … 999 +Pass", "".join(pages))
    closest_to_a_limit = [0, 1, 2]
    assert [(int(row), float(value)) for row, value in found] == [
        (i, i + 0.5) for i in closest_to_a_limit + list(range(120))]
    assert len(pages) > 2 and pdf_pictures(cli.folder / "r.pdf") == 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page and "simulated" in page
        assert "row" not in page or "Measurement" in page


def test_lot_report(cli, log):
    for serial, value in enumerate([8, 10, 12]):
        verdict = "fail" if value > 11.5 else "pass"
        log.add(str(serial), verdict, [measured("enob", value, verdict, high=11.5)])
    cli("runs", "lot", "L1", "-o", "lot.html")
    page = Page(cli.folder / "lot.html")
    assert {"Final yield 66.7 %", "Pareto of failures", "33.3 %", "0.25"} <= set(page.texts)
    distribution, trend = map(words_in, page.pictures)
    assert "Parts" in distribution and "limit 11.5" in distribution and "limit 11.5" in trend

    cli("runs", "report", "--lot", "L1", "-o", "lot.pdf")
    text = pdf_text(cli.folder / "lot.pdf")
    assert re.search(r"ENOB +LSB +3 +10 +2 +8 +12 +≤ 11.5 +1 +0.25", text)
    assert pdf_pictures(cli.folder / "lot.pdf") == 2


def add_part(log, serial, dnl, missing=0, **columns):
    def judged(name, value, high, channel=None):
        return measured(name, value, "fail" if value > high else "pass", high=high, channel=channel)
    log.add(serial, "fail" if dnl > 1 or missing else "pass",
            [judged("dnl_max", dnl, 1, "red"), judged("dnl_max", dnl / 2, 1, "blue"),
             judged("missing_codes", missing, 0), measured("mean", dnl, "none")], **columns)


def test_a_lot_says_what_to_do(cli, log):
    good = [0.5, 0.6, 0.8]
    add_part(log, "MENDED", 1.2, station="west")
    for serial, value in zip(["MENDED", "G1", "G2"], good):
        add_part(log, serial, value, station="east")
    add_part(log, "WIDE", 1.5, station="west")
    log.add("WIDE", plan="easy", station="west")
    add_part(log, "GAPS", 1.1, missing=3, station="east")
    log.add("LOOSE", "error", message="The socket opened.", station="west")

    lot = cli.json("runs", "lot", "L1", "-o", "lot.pdf")
    assert [(part["serial"], part["cause"]) for part in lot["to_pull"] + lot["undecided"]] == [
        ("WIDE", "dnl_max"), ("GAPS", "missing_codes"), ("LOOSE", "run_error")]
    assert [tuple(station.values()) for station in lot["station_yields"]] == [
        ("east", 4, 3, 2, 2), ("west", 4, 3, 0, 1)]
    red, _, missing, _ = lot["statistics"]
    for figures, values in (red, good + [1.5, 1.1]), (red["passed"], good):
        assert figures["cpk"] == pytest.approx((1 - np.mean(values)) / 3 / np.std(values, ddof=1))
    assert missing["deviation"] > 0 and missing["cpk"] is None

    first, *rest = pdf_text(cli.folder / "lot.pdf").split("\f")
    assert re.search(
        r"Final yield 50.0 %.*Pareto.*Parts to pull.*WIDE.*1.500 LSB, limit ≤ 1.*another plan"
        r".*GAPS.*Missing codes: 3.*undecided.*LOOSE.*The socket opened"
        r".*by station.*west +4 +3 +0.0 % +33.3 %.*Lowest Cpk.*\(red\).* 0.08 +0.80", first, re.S)
    assert not re.search(r"Pareto.*(MENDED|blue)", first, re.S)
    assert "passed parts" in "".join(rest)
    assert pdf_pictures(cli.folder / "lot.pdf") == 2


def test_page_one_of_a_bad_lot_is_one_page(cli, log):
    log.db.execute("BEGIN")
    for serial in range(300):
        log.add(f"SN{serial:03}", "fail", [measured(f"test{serial % 20}", 2, "fail", high=1)],
                station=f"line{serial % 15}")
    add_part(log, "A", 0.5)
    add_part(log, "B", 0.6)
    log.db.execute("COMMIT")
    cli("runs", "lot", "-o", "lot.pdf")
    first, *rest = pdf_text(cli.folder / "lot.pdf").split("\f")
    assert "SN000" in first and "more below" in first and "Lowest Cpk" in first
    assert len(set(re.findall(r"SN\d+", "".join(rest)))) == 300


def test_the_labels_of_near_limits_keep_apart(cli, log):
    for serial, value in enumerate([0, 900, 1000]):
        log.add(str(serial), "fail", [measured("enob", value, "fail", low=1, high=2)])
    cli("runs", "lot", "-o", "lot.html")
    for picture in Page(cli.folder / "lot.html").pictures:
        low, high = (np.array(re.findall(r"[\d.]+", group.get("transform")), float)
                     for group in picture.iter(SVG + "g")
                     if group.get("transform") and words_in(group)[0].startswith("limit"))
        assert (abs(low - high) > [50, 10]).any()


def test_a_large_lot_makes_a_small_file(cli, log):
    log.db.execute("BEGIN")
    for serial, value in enumerate(np.random.default_rng(3).normal(0, 1, 5000)):
        log.add(str(serial), measurements=[measured("enob", value, high=9)])
    log.db.execute("COMMIT")
    cli("runs", "lot", "-o", "lot.html")
    page = (cli.folder / "lot.html").read_text(encoding="utf-8")
    assert page.count("data:image/png;base64,iVBOR") == 2 and len(page) < 250_000


def test_overlay(cli, sample):
    sample.add_curve(sample.add("B", simulated=1), "dnl", [0, 1], channel="red")
    cli("runs", "compare", 1, 2, "-o", "both.html")
    (overlay,) = Page(cli.folder / "both.html").pictures
    assert {"run 1, red", "run 2, red", "DNL (simulated)"} <= set(words_in(overlay))


def test_text_stays_text(cli, log):
    run = log.add(HOSTILE, "fail", [measured(HOSTILE, 1, "fail", HOSTILE, channel=HOSTILE)],
                  lot=HOSTILE, note="x\n" * 500)
    log.add_curve(run, "dnl", [1, 2], channel=HOSTILE, title=HOSTILE, x_label=HOSTILE)
    name = "a'\"`touch ran`\n序"
    cli("runs", "report", run, "-o", name + ".html")
    # Only whole stack traces show that a leak is cairo's own.
    cli("runs", "report", run, "-o", name + ".pdf", env={"ASAN_OPTIONS": "fast_unwind_on_malloc=0"})

    page = Page(cli.folder / (name + ".html"))
    assert HOSTILE_SHOWN in page.texts and "script" not in page.tags
    assert words_in(page.pictures[0]).count(HOSTILE_SHOWN.replace("\n", "\\n")) == 3
    assert page.pictures[0].find(f".//{SVG}script") is None
    assert "<script>&amp;" in pdf_text(cli.folder / (name + ".pdf"))
    assert pdf_pictures(cli.folder / (name + ".pdf")) == 1
    assert len(list(cli.folder.iterdir())) == 3


@pytest.mark.parametrize("script", [None, "echo no fonts >&2; exit 1", "echo '<svg' >0"])
def test_without_a_working_gnuplot(cli, sample, script):
    env = fake_gnuplot(cli, script)
    assert "gnuplot" in cli("runs", "report", 1, "-o", "r.html", env=env).stderr
    page = Page(cli.folder / "r.html")
    assert not page.pictures and "1.930 ± 0.030" in page.texts
    assert any("no plots" in text for text in page.texts)

    assert "gnuplot" in cli("runs", "plot", 1, "-o", "r.svg", env=env, code=3).stderr
    assert not (cli.folder / "r.svg").exists()


def test_thinning_keeps_spikes_and_gaps(cli, log):
    y = np.random.default_rng(2).uniform(-1, 1, 100_000)
    y[[12_345, 70_001]] = 7, -9
    y[50_000:50_002] = np.nan
    log.add_curve(log.add("A"), "inl", y)
    kept = cli.folder / "script"
    cli("runs", "plot", 1, "-o", "r.svg", env=fake_gnuplot(cli, f"/bin/cat >{kept}"), code=3)
    lines = kept.read_text().split("END\n")[1].splitlines()
    assert len(lines) < 2000 and "12345 7" in lines and "70001 -9" in lines and "" in lines


@pytest.mark.parametrize("name, magic", [
    ("r.png", b"\x89PNG"), ("r.svg", b"<?xml"), ("r.pdf", b"%PDF")])
def test_odd_curves_still_draw(cli, log, name, magic):
    run = log.add("A")
    for index, y in enumerate([[], [np.nan] * 3, [5], [0, 0], [1e9, 1e9 + 1], [np.inf, 1e-30]]):
        log.add_curve(run, f"histogram{index}" if index % 2 else str(index), y)
    cli("runs", "plot", run, "-o", name)
    assert (cli.folder / name).read_bytes().startswith(magic)
