"""A part's standing: order, revisions, waivers, retest limits, and logs of version 1."""

import csv
import hashlib
import itertools
import json
import shutil
import sqlite3

import numpy as np
import pytest

from logbook import START_US, Logbook, measured

STRICT = "[test noise]\nsamples = 16384\n[limit noise_rms]\nhigh = 1\n"
EASY = STRICT.replace("high = 1", "high = 100")
HOUR_US = 3_600_000_000


def write_plan(cli, name, tests, keys=""):
    text = f"[plan]\nformat = 2\n{keys}\n{tests}"
    (cli.folder / f"{name}.plan").write_text(text)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def run(cli, serial, good, *more, plan="strict", db="runs.db", code=None):
    device = "virtual" if good else "virtual:fault=noisy"
    return cli.json("run", "--chip", "lm9810", "--device", device, "--serial", serial, "--lot",
                    "L1", "--plan", f"{plan}.plan", "--db", db, *more,
                    code=int(not good) if code is None else code)


def parts(cli, *more, db="runs.db"):
    """The list, once the lot's summary is seen to agree with it."""
    listed = cli.json("runs", "parts", "L1", "--db", db, *more)
    final = cli.json("runs", "lot", "L1", "--db", db)["final"]
    assert final == {name: sum(part["verdict"] == name for part in listed) for name in final}
    return {part["serial"]: part for part in listed}


def verdicts(cli, db="runs.db"):
    return {serial: part["verdict"] for serial, part in parts(cli, db=db).items()}


@pytest.fixture(autouse=True)
def plans(cli):
    write_plan(cli, "strict", STRICT)
    write_plan(cli, "easy", EASY)


def test_a_failure_stands_until_its_own_revision_passes(cli):
    first = write_plan(cli, "strict", STRICT)
    assert run(cli, "A", False)["revision"] == first
    easy = run(cli, "A", False, plan="easy", code=0)
    assert (easy["verdict"], easy["standing"]["verdict"]) == ("pass", "fail")

    edited = write_plan(cli, "strict", EASY)
    mixed = run(cli, "A", False, code=0)
    assert first in mixed["alerts"][0] and edited in mixed["alerts"][0]
    part = parts(cli)["A"]
    assert (part["verdict"], part["attempts"], part["run_id"]) == ("fail", 3, 1)
    assert "noise_rms" in part["reason"] and first in part["reason"]
    assert any(first in text and edited in text
               for text in cli.json("runs", "lot", "L1", "--db", "runs.db")["warnings"])

    # Line ends from another system make no new revision.
    write_plan(cli, "strict", STRICT)
    path = cli.folder / "strict.plan"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert run(cli, "A", True)["standing"]["verdict"] == "pass"


@pytest.mark.parametrize("failed, passed, settles", [
    ("", "--clock 1MHz", False), ("", "--chip lm9810.chip", False),
    ("--temperature 85", "", False), ("--temperature 85", "--temperature 25", False),
    ("--supply 4.5", "--supply 5", False), ("--supply 4.5", "", False),
    ("--temperature 22", "", True), ("--supply 5", "--supply 5.02", True),
    ("--clock 1MHz --temperature 85", "--clock 1MHz --temperature 84", True)])
def test_a_pass_under_other_conditions_settles_nothing(cli, source_dir, failed, passed, settles):
    run(cli, "A", False, *failed.split())
    chip = (source_dir / "data/chips/lm9810.chip").read_text()
    (cli.folder / "lm9810.chip").write_text(chip + "# edited\n")
    standing = run(cli, "A", True, *passed.split())["standing"]
    assert (standing["verdict"], standing["attempts"]) == ("pass" if settles else "fail", 2)
    assert standing["reason"] is None if settles else "another chip file" in standing["reason"]
    said = cli("runs", "parts", "L1", "--db", "runs.db").stderr
    assert ("mix chip files or clocks" in said) == (not failed)
    assert run(cli, "A", True, *failed.split())["standing"]["verdict"] == "pass"


def test_a_file_judged_in_another_way_settles_nothing(cli):
    def analyze(name, *more, code=0):
        return cli.json("analyze", name, "--chip", "lm98501", "--test", "ramp", "--channel", "0",
                        "--serial", "A", "--lot", "L1", "--db", "runs.db", *more, code=code)
    ramp = np.linspace(-20, 1043, 1 << 21) + np.random.default_rng(1).normal(0, 0.4, 1 << 21)
    codes = np.clip(np.round(ramp), 0, 1023).astype("<u2")
    np.save(cli.folder / "good.npy", codes)
    np.save(cli.folder / "bad.npy", np.where(codes // 2 == 450, 902, codes).astype("<u2"))
    analyze("bad.npy", "--inl", "end-point", code=1)
    analyze("good.npy")
    assert verdicts(cli) == {"A": "fail"}
    analyze("good.npy", "--inl", "end-point")
    assert verdicts(cli) == {"A": "pass"}


@pytest.mark.parametrize("serial, lot, warns", [
    ("a1", "L1", True), ("A 1", "l1", True), ("A1", "l 1", True), ("A1", "", True),
    ("A1", "L2", False), ("A11", "L1", False)])
def test_a_failure_under_a_mistyped_name_is_pointed_out(cli, serial, lot, warns):
    def is_said(texts):
        return any("typed differently: A1 in run 1." in text for text in texts)
    run(cli, serial, False, "--lot", lot)
    assert is_said(run(cli, "A1", True).get("alerts", [])) == warns
    assert is_said(cli.json("runs", "lot", "L1", "--db", "runs.db")["warnings"]) == warns
    assert is_said([cli("runs", "parts", "L1", "--db", "runs.db").stderr]) == warns
    run(cli, serial, True, "--lot", lot)
    assert not is_said(run(cli, "A1", True).get("alerts", []))


def test_a_superseded_pass_is_no_certificate(cli):
    def report(run_id):
        cli("runs", "report", run_id, "--db", "runs.db", "-o", "r.html")
        return (cli.folder / "r.html").read_text().split("Part and conditions")[0]
    run(cli, "A", True)
    run(cli, "A", True, plan="easy")
    assert "superseded" not in report(1)
    run(cli, "A", False)
    assert "superseded by a later run" in report(1) and "Pass superseded: Fail" in report(1)
    assert "Verdict: Pass superseded: Fail" in cli("runs", "show", 1, "--db", "runs.db").stdout
    run(cli, "A", True)
    assert "superseded by a later run" in report(1) and "superseded" not in report(4)


def test_waivers(cli):
    def waive(*which, code=0, who=("--name", "Ж. Ito", "--reason", "NCR 12")):
        return cli("runs", "waive", *which, *who, "--db", "runs.db", code=code,
                   env={"LC_ALL": "C"})
    for serial, good in ("A", False), ("A", False), ("B", True):
        run(cli, serial, good)
    shutil.copy(cli.folder / "runs.db", cli.folder / "before.db")
    for who in ((), ("--name", "Ito"), ("--name", " ", "--reason", "x"), ("--reason", "x")):
        waive(2, who=who, code=2)
    for which in ((), (3,), (9,), ("--serial", "C"), (2, "--serial", "A")):
        waive(*which, code=2)
    assert verdicts(cli) == {"A": "fail", "B": "pass"}

    waive("--serial", "A")
    part = parts(cli)["A"]
    assert (part["verdict"], part["waived"]) == ("pass", True)
    assert "Ж. Ito: NCR 12" in part["reason"]
    assert cli.json("runs", "show", 2, "--db", "runs.db")["verdict"] == "fail"
    waive(2, code=2)

    # It follows runs that were merged before, and covers no failure that it never saw.
    cli("runs", "merge", "before.db", "runs.db", "--db", "all.db")
    assert verdicts(cli, "all.db")["A"] == "pass"
    run(cli, "A", False, db="before.db")
    cli("runs", "merge", "before.db", "--db", "all.db")
    assert verdicts(cli, "all.db")["A"] == "fail"


def test_a_retest_limit(cli):
    write_plan(cli, "strict", STRICT, "retests = 1")
    for good in True, True, True, False:
        run(cli, "A", good)
    cli("run", "--chip", "lm9810", "--device", "virtual:fault=no-chip", "--serial", "A", "--lot",
        "L1", "--plan", "strict.plan", "--db", "runs.db", code=3)
    run(cli, "A", False)
    assert "retest limit" in json.dumps(run(cli, "A", True, code=2))
    assert parts(cli)["A"]["attempts"] == 6

    # Another station does not know of the limit, but the log that gathers both does.
    run(cli, "A", True, db="other.db")
    cli("runs", "merge", "other.db", "--db", "runs.db")
    part = parts(cli)["A"]
    assert part["verdict"] == "fail" and "over the retest limit" in part["reason"]
    cli("runs", "waive", "--serial", "A", "--name", "N", "--reason", "R", "--db", "runs.db")
    assert run(cli, "A", False)["standing"]["verdict"] == "fail"


def test_a_clock_set_back_changes_nothing_through_any_merges(cli):
    for serial, good in ("A", True), ("B", False):
        run(cli, serial, good, db="one.db")
    # As if these had been tested while the clock was a day ahead.
    with sqlite3.connect(cli.folder / "one.db") as db:
        db.execute("UPDATE runs SET started_us = started_us + ?1, sequence_us = sequence_us + ?1",
                   [24 * HOUR_US])
    shutil.copy(cli.folder / "one.db", cli.folder / "early.db")
    for serial, good in ("A", False), ("B", True):
        run(cli, serial, good, db="one.db")
    for serial, good, db in ("C", False, "one.db"), ("C", True, "two.db"), ("D", True, "two.db"):
        run(cli, serial, good, "--station", db, db=db)
    run(cli, "D", True, db="one.db")

    for number, order in enumerate(itertools.permutations(["one.db", "two.db", "early.db"])):
        cli("runs", "merge", *order[:2], "--db", f"half{number}.db")
        cli("runs", "merge", order[2], f"half{number}.db", "--db", f"all{number}.db")
        found = parts(cli, db=f"all{number}.db")
        assert {serial: (part["verdict"], part["by_clock"]) for serial, part in found.items()} == {
            "A": ("fail", False), "B": ("pass", False), "C": ("pass", True), "D": ("pass", False)}
    assert "clocks" in cli("runs", "parts", "L1", "--db", "all0.db").stderr
    run(cli, "C", True, db="all0.db")
    assert "clocks" not in cli("runs", "parts", "L1", "--db", "all0.db").stderr


# Attempts as verdict or verdict/plan; "broken" is a run that was cancelled after a failure.
@pytest.mark.parametrize("history, standing", [
    ("fail inconclusive", "fail"), ("fail aborted", "fail"), ("fail error pass/other", "fail"),
    ("fail error pass", "pass"), ("pass aborted", "aborted"), ("pass fail/other pass", "fail"),
    ("inconclusive pass", "pass"), ("inconclusive pass/other", "inconclusive"),
    ("error pass/other", "error"), ("aborted pass/other", "pass"), ("broken", "fail"),
    ("broken pass/other", "fail"), ("broken pass", "pass"), ("fail pass/sweep", "fail"),
    ("fail none", "fail"), ("fail fail/other pass", "fail"),
    ("fail fail/other pass pass/other", "pass")])
def test_the_rule_in_a_log_of_version_1_whose_clock_runs_backwards(cli, history, standing):
    log = Logbook(cli.folder / "runs.db")
    for place, attempt in enumerate(history.split()):
        verdict, _, plan = attempt.partition("/")
        failed = [measured("dnl_max", 2, "fail", high=1)] if verdict in ("fail", "broken") else []
        log.add("A", verdict.replace("broken", "aborted"), failed, plan=plan or "production",
                started_us=START_US - place * HOUR_US, retest=int(place > 0))
    part = parts(cli)["A"]
    assert (part["verdict"], part["by_clock"]) == (standing, False)


def test_version_1_logs_that_were_merged(cli):
    log = Logbook(cli.folder / "runs.db")
    # One station's second day was merged before its first.
    log.add("days", "fail", retest=1, started_us=START_US + HOUR_US)
    log.add("days", "pass", retest=0, started_us=START_US)
    log.add("stations", "fail", station="b", retest=1, started_us=START_US + HOUR_US)
    log.add("stations", "pass", station="a", retest=0, started_us=START_US)
    # That merge sorted by time, so it lost the order of a station whose clock was set back.
    log.add("lost", "fail", retest=1)
    log.add("lost", "pass", retest=1)
    assert {serial: (part["verdict"], part["by_clock"]) for serial, part in parts(cli).items()} == {
        "days": ("fail", True), "stations": ("fail", True), "lost": ("pass", True)}


def test_what_makes_a_part_and_the_exports(cli):
    log = Logbook(cli.folder / "runs.db")
    log.add("=a 1", "fail")
    for serial, other in ("=A1", {}), ("=a 1", {"lot": "L2"}), ("=a 1", {"chip": "lm9810"}):
        log.add(serial, "pass", **other)
    done = cli("runs", "parts", "L1", "--db", "runs.db", "--json", "-o", "parts.json")
    listed = json.loads(done.stdout)
    assert [(part["serial"], part["chip"], part["verdict"]) for part in listed] == [
        ("=a 1", "lm98501", "fail"), ("=A1", "lm98501", "pass"), ("=a 1", "lm9810", "pass")]
    assert "“=a 1” / “=A1”" in done.stderr
    assert json.loads((cli.folder / "parts.json").read_text()) == listed

    cli("runs", "parts", "--db", "runs.db", "--verdict", "fail", "-o", "pull.csv")
    row, = csv.DictReader((cli.folder / "pull.csv").read_text(encoding="utf-8-sig").splitlines())
    assert list(row) == list(listed[0]) and row["reason"] == listed[0]["reason"]
    assert row["serial"].endswith("=a 1") and not row["serial"].startswith("=")
    cli("runs", "parts", "L9", "--db", "runs.db", code=2)
    cli("runs", "parts", "L1", "--db", "runs.db", "-o", "parts.pdf", code=2)
    cli("runs", "waive", "--serial", "=a 1", "--name", "N", "--reason", "R", "--db", "runs.db",
        code=2)
