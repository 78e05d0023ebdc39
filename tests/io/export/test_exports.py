"""afebench-cli runs export, read back by other programs' readers."""

import csv
import json
import xml.etree.ElementTree as ElementTree

import numpy as np
import openpyxl
import pytest
from logbook import HOSTILE, HOSTILE_SHOWN, START_US, measured
from stdf_reader import read_stdf


def export(cli, name, *words):
    cli("runs", "export", *words, "-o", name)
    return cli.folder / name


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, strict=True, restkey="extra", restval="missing"))


def export_stdf(cli, *words):
    return read_stdf(export(cli, "lot.stdf", *words).read_bytes())


def pick(records, kind, *fields):
    return [tuple(record[field] for field in fields) for name, record in records if name == kind]


def test_csv(cli, sample):
    sample.add(HOSTILE, "aborted", lot="-5", operator=" @x", station="a;b", simulated=1)
    aborted, dnl, inl, noise, samples = read_csv(export(cli, "runs.CSV"))
    assert dnl.items() >= {
        "run_id": "1", "serial": "A-0042", "run_verdict": "fail", "name": "dnl_max", "low": "",
        "channel": "red", "value": "1.93", "high": "1.5", "note": "Code 3 is too wide."}.items()
    assert (inl["low"], inl["marginal"], noise["value"], samples["value"]) == (
        "-2", "1", "", "1048576")
    assert aborted.items() >= {
        "serial": "'" + HOSTILE, "lot": "'-5", "operator": "' @x", "station": "a;b",
        "simulated": "1", "run_verdict": "aborted", "name": "", "note": ""}.items()
    assert "extra" not in {**dnl, **aborted}


def test_xlsx_holds_what_the_csv_does_and_text_stays_text(cli, sample):
    texts = ["0042", "1e5", "3-4", "=1+1", "TRUE", " a&b ", "序" * 300]
    for text in texts + [HOSTILE]:
        sample.add(text, measurements=[measured("dnl_max", 0.1)], lot=text)
    head, *rows = openpyxl.load_workbook(export(cli, "runs.xlsx")).active.iter_rows()
    rows = [dict(zip((cell.value for cell in head), row)) for row in rows]
    assert [(row["serial"].value, row["lot"].data_type, row["value"].value)
            for row in rows[:8]] == [(text, "s", 0.1) for text in texts + [HOSTILE_SHOWN]]
    for row, line in zip(rows[8:], read_csv(export(cli, "runs.csv"))[8:], strict=True):
        del row["run_note"], line["run_note"]
        assert {name: cell.value for name, cell in row.items()} == {
            name: None if not text else text if row[name].data_type == "s" else float(text)
            for name, text in line.items()}
    cli("runs", "export", 99, "-o", "none.xlsx", code=2)
    assert not (cli.folder / "none.xlsx").exists()


def test_a_pass_that_settles_nothing_does_not_look_final(cli, log):
    log.add("A", "fail", bin=5)
    log.add("A", plan="easy", bin=1, retest=1)
    log.add("B", bin=1)
    log.add("B", "fail", bin=5, retest=1)
    assert "is a pass: 1." in cli("runs", "export", "-o", "all.csv").stderr
    assert [row["part_verdict"] for row in read_csv(cli.folder / "all.csv")] == ["fail"] * 4
    assert "is a pass: 2." in cli("runs", "export", "--verdict", "pass", "-o", "good.xml").stderr
    assert pick(export_stdf(cli), "PRR", "PART_FLG", "HARD_BIN") == [
        (0x08, 5), (0x09, 5), (0, 1), (0x09, 5)]


def test_junit_names_stay_over_time(cli, log):
    for serial in "AAB":
        log.add(serial, measurements=[measured("dnl_max", 1)])

    def names(*ids):
        return [(suite.get("name"), suite.find("testcase").get("classname"))
                for suite in ElementTree.parse(export(cli, "runs.xml", *ids)).getroot()]

    test = "lm98501.production"
    assert names(1) == names(2) == [(test + ".A", test)]
    assert names() == [(test + ".A", test), (test + ".A#2", test), (test + ".B", test)]


def test_json_is_what_show_prints(cli, sample):
    sample.add(HOSTILE)
    sample.add("left out")
    runs = json.loads(export(cli, "runs.json", 1, 2, 1).read_bytes())
    assert runs == [cli.json("runs", "show", 2), cli.json("runs", "show", 1)]


def test_junit(cli, sample):
    sample.add(HOSTILE, "error", [measured("dnl_max", 1)], message=HOSTILE, simulated=1)
    sample.add("B", "none", [measured("mean", 1, "none")])
    error, unjudged, failed = ElementTree.parse(export(cli, "runs.xml")).getroot()

    def outcomes(suite):
        tags = [case[0].tag for case in suite.iter("testcase")]
        assert [int(suite.get(count)) for count in ("tests", "failures", "errors", "skipped")] == [
            len(tags), tags.count("failure"), tags.count("error"), tags.count("skipped")]
        return list(zip((case.get("name") for case in suite.iter("testcase")), tags))

    assert outcomes(failed) == [
        ("dnl_max:red", "failure"), ("inl_max:red", "system-out"), ("noise_rms", "error")]
    assert outcomes(error) == [("dnl_max", "system-out"), ("run", "error")]
    assert outcomes(unjudged) == [("run", "skipped")]
    assert error.get("name").startswith("simulated.")
    assert error.find("testcase/error").get("message") == HOSTILE_SHOWN
    assert failed.get("timestamp") == "2026-03-14T09:26:53"


def test_stdf_of_one_part(cli, sample):
    records = export_stdf(cli)
    assert " ".join(name for name, _ in records) == (
        "FAR MIR PIR PTR PTR PTR PTR PRR TSR TSR TSR TSR HBR SBR PCR MRR")
    assert records[0][1] == {"CPU_TYPE": 2, "STDF_VER": 4}
    assert records[1][1].items() >= {
        "START_T": 1773480413, "MODE_COD": "P", "RTST_COD": " ", "BURN_TIM": 65535, "LOT_ID": "L1",
        "PART_TYP": "LM98501", "NODE_NAM": "line-2", "JOB_NAM": "production", "OPER_NAM": "op 7",
        "EXEC_VER": "0.1.0", "TST_TEMP": "23.5", "USER_TXT": ""}.items()
    assert pick(records, "PTR", "TEST_TXT", "TEST_FLG", "PARM_FLG", "OPT_FLAG", "UNITS") == [
        ("dnl_max:red", 0x80, 0xc8, 0x4e, "LSB"), ("inl_max:red", 0, 0xc0, 0x0e, "LSB"),
        ("noise_rms", 0x46, 0xc0, 0x8e, "LSB"), ("samples", 0x40, 0xc0, 0xce, "")]
    assert pick(records, "PTR", "RESULT", "LO_LIMIT", "HI_LIMIT")[1] == (np.float32(1.99), -2, 2)
    assert np.isnan(pick(records, "PTR", "RESULT", "HI_LIMIT")[2]).all()
    assert records[7][1].items() >= {
        "PART_FLG": 0x08, "NUM_TEST": 4, "HARD_BIN": 7, "SOFT_BIN": 7, "X_COORD": -32768,
        "Y_COORD": -32768, "TEST_T": 2500, "PART_ID": "A-0042"}.items()
    assert records[-1][1] == {"FINISH_T": 1773480416}


def test_stdf_of_a_lot(cli, log):
    dnl, noise = measured("dnl_max", 1), measured("noise_rms", 9, "fail")
    log.add("A", "fail", [dnl, noise])
    log.add(HOSTILE, "aborted", [dnl])
    log.add("序" * 50 + "1", "inconclusive")
    log.add("序" * 50 + "2", bin=2, bin_name="Marginal")
    log.add("A", "pass", [measured("noise_rms", 1), dnl], retest=1)
    log.add(None)
    assert "1 run was left out" in cli("runs", "export", "-o", "x.std").stderr

    records = export_stdf(cli, 5, 4, 3, 2, 1)
    assert pick(records, "MIR", "START_T") == [(START_US // 10**6 + 60,)]
    assert pick(records, "PRR", "PART_FLG", "HARD_BIN") == [
        (0x08, 0), (0x1c, 0), (0x18, 0), (0, 2), (0x01, 1)]
    serials = [serial for serial, in pick(records, "PRR", "PART_ID")]
    assert serials[1].endswith("\\n../\\u0394\\u5e8f\\x1b[2J") and serials[2] != serials[3]
    assert pick(records, "PCR", "HEAD_NUM", "PART_CNT", "RTST_CNT", "ABRT_CNT", "GOOD_CNT") == [
        (255, 5, 1, 1, 2)]
    for kind in "HS":
        assert pick(records, f"{kind}BR", f"{kind}BIN_NUM", f"{kind}BIN_CNT", f"{kind}BIN_PF") == [
            (0, 3, "F"), (1, 1, "P"), (2, 1, "P")]
    assert pick(records, "TSR", "TEST_NAM", "EXEC_CNT", "FAIL_CNT") == [
        ("dnl_max", 3, 0), ("noise_rms", 2, 1)]

    numbers = set(pick(records, "TSR", "TEST_NAM", "TEST_NUM"))
    assert len({number for _, number in numbers}) == 2
    assert set(pick(records, "PTR", "TEST_TXT", "TEST_NUM")) == numbers
    assert set(pick(export_stdf(cli, 5), "PTR", "TEST_TXT", "TEST_NUM")) == numbers


@pytest.mark.parametrize("other", [{"simulated": 1}, {"lot": "L2"}, {"chip": "lm9810"}])
def test_stdf_refuses_a_mixture_and_keeps_the_old_file(cli, log, other):
    log.add("A")
    log.add("B", **other)
    (cli.folder / "lot.stdf").write_text("old")
    assert "runs 1 and 2" in cli("runs", "export", "-o", "lot.stdf", code=2).stderr
    assert (cli.folder / "lot.stdf").read_text() == "old"
    assert sorted(path.name for path in cli.folder.iterdir()) == ["data", "lot.stdf"]
    assert pick(export_stdf(cli, 2), "MIR", "MODE_COD") == [("D" if "simulated" in other else "P",)]


def test_curves_line_up_by_code(cli, log):
    run = log.add("A", simulated=1)
    labels = {"x_label": "Code", "y_label": "DNL", "y_unit": "LSB"}
    log.add_curve(run, "dnl", [np.nan, 0.1, -1], channel="red", **labels)
    log.add_curve(run, "dnl", [0.5, 1 / 3], x_start=2, channel="blue", **labels)
    expected = [[0, np.nan, np.nan], [1, 0.1, np.nan], [2, -1, 0.5], [3, np.nan, 1 / 3]]

    np.testing.assert_array_equal(np.load(export(cli, "dnl.npy", run, "--curve", "dnl")), expected)
    path = export(cli, "dnl.csv", run, "--curve", "dnl")
    np.testing.assert_array_equal(np.genfromtxt(path, delimiter=",", skip_header=1), expected)
    assert list(read_csv(path)[0]) == [
        "Code", "DNL red (LSB) (simulated)", "DNL blue (LSB) (simulated)"]


def test_an_unwritable_file_is_a_storage_error(cli, sample):
    assert "absent/r.csv" in cli("runs", "export", "-o", "absent/r.csv", code=3).stderr
