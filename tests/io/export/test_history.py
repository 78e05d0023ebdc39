"""afebench-cli runs list, show, compare, lot and merge."""

import re
import shutil
import sqlite3

import numpy as np
import pytest
from logbook import DAY_US, HOSTILE, START_US, Logbook, measured


def ids(cli, *options):
    return [run["id"] for run in cli.json("runs", "list", *options)]


def test_reading_creates_no_log(cli):
    assert ids(cli) == []
    assert "no run log" in cli("runs", "list", "--db", "absent.db", code=2).stderr
    assert list(cli.folder.iterdir()) == []


def test_show_has_the_promised_members(cli, sample):
    run = cli.json("runs", "show", 1)
    assert run.items() >= {
        "id": 1, "chip": "lm98501", "serial": "A-0042", "simulated": False, "verdict": "fail",
        "started": "2026-03-14T09:26:53.589793Z", "operator": "op 7", "bin": 7}.items()
    assert run["measurements"][0].items() >= {
        "name": "dnl_max", "channel": "red", "value": 1.93, "unit": "LSB", "uncertainty": 0.03,
        "low": None, "high": 1.5, "typical": 0.5, "origin": "guaranteed", "verdict": "fail"}.items()
    assert run["measurements"][2]["value"] is None
    del run["measurements"], run["registers"], run["standing"]
    assert cli.json("runs", "list") == [run]

    assert cli.json("runs", "show", 1, "--full")["curves"][1]["x"] == [100, 102, 104, 106]
    assert cli("runs", "show", 1, "--text", "plan").stdout == "[plan]\nformat = 1\n"
    text = cli("runs", "show", 1, "--full").stdout
    assert "1.930 ± 0.030" in text and "Verdict: Fail" in text and "linearity 0x00" in text


def test_a_run_outlives_its_chip_file(cli, source_dir):
    chip = cli.folder / "mine.chip"
    text = (source_dir / "data/chips/xrd98l23.chip").read_text(encoding="utf-8")
    chip.write_text(text, encoding="utf-8")
    shown = cli.json("run", "--chip", chip, "--device", "virtual", "--serial", HOSTILE[:20])
    chip.write_text("edited")

    assert cli.json("runs", "show", 1) == shown
    assert cli("runs", "show", 1, "--text", "chip").stdout == text
    table = cli("runs", "show", 1).stdout
    assert not [each for each in shown["measurements"] if f"\n{each['name']} " in table]


def test_the_view_serves_plain_sql(sample):
    assert sample.db.execute(
        "SELECT started, serial, name, value, high FROM results WHERE verdict = 'fail'"
    ).fetchall() == [("2026-03-14T09:26:53Z", "A-0042", "dnl_max", 1.93, 1.5)]


def test_filters(cli, log):
    log.add("A", started_us=START_US - 1)
    log.add("B", "fail", started_us=START_US, chip="lm9810", operator="kim")
    log.add("AB", "error", started_us=START_US + DAY_US - 1, lot=None, station="s2")
    log.add("A", started_us=START_US + DAY_US, lot="L2", simulated=1, plan="quick")
    for options, expected in [
        ("", [4, 3, 2, 1]), ("--limit 2", [4, 3]), ("--chip LM9810", [2]), ("--lot L1", [2, 1]),
        ("--lot=", [3]), ("--serial A", [4, 1]), ("--search b", [3, 2]), ("--operator kim", [2]),
        ("--station s2", [3]), ("--plan quick", [4]), ("--verdict FAIL,error", [3, 2]),
        ("--real", [3, 2, 1]), ("--simulated", [4]), ("--serial A --real", [1]),
        ("--since 2026-01-01 --until 2026-01-01", [3, 2]), ("--until 2026-01-01T00:00", [1]),
        ("--since 2026-01-02T01:00+01:00", [4]), ("--verdict fail --verdict error", [3, 2]),
    ]:
        assert ids(cli, *options.split()) == expected, options


@pytest.mark.parametrize("words, hint", [
    ("", "merge"), ("frob", "frob"), ("show", "missing"), ("show x", "number"), ("show 9", "run 9"),
    ("list --since 14/03/2026", "not a date"), ("list --verdict good", "not a verdict"),
    ("list --real --simulated", "not both"), ("report 1", "-o"), ("report 1 -o r.doc", ".pdf"),
    ("export 1 --lot L1 -o r.csv", "not both"), ("export 1 9 -o r.csv", "run 9"),
    ("export --lot L9 -o r.csv", "No run"), ("export 1 -o r.npy", "dnl, histogram"),
    ("plot 1 --curve inl -o r.png", "dnl, histogram"), ("lot L9", "No part"),
    ("merge absent.db", "absent.db"), ("list --db=", "empty"),
    ("export --lot L9 --lot L1 -o r.csv", "--lot only once"),
    ("merge data/afebench/runs.db absent.db --db new.db", "absent.db"),
])
def test_bad_usage_says_why_and_writes_nothing(cli, sample, words, hint):
    assert hint in cli("runs", *words.split(), code=2).stderr
    assert [path.name for path in cli.folder.iterdir()] == ["data"]


def test_the_terminal_gets_no_control_characters(cli, log):
    log.add(HOSTILE, "fail", [measured(HOSTILE, 1, "fail", HOSTILE)], lot=HOSTILE, note=HOSTILE)
    log.insert("warnings", run_id=1, position=0, text=HOSTILE)
    for words in ("list", "show 1", "lot", "compare 1 1"):
        done = cli("runs", *words.split())
        assert "<script>" in done.stdout and "\x1b" not in done.stdout + done.stderr
    assert cli.json("runs", "list", "--serial", HOSTILE)[0]["note"] == HOSTILE


def test_compare(cli, log):
    log.add("A", measurements=[measured("dnl_max", 0.5), measured("mean", 3)])
    log.add("B", measurements=[measured("dnl_max", 0.75)])
    differences = cli.json("runs", "compare", 1, 2)["differences"]
    assert [(d["first"], d["second"], d["change"]) for d in differences] == [
        (0.5, 0.75, 0.25), (3, None, None)]


def test_yield_and_pareto(cli, log):
    both = [measured("dnl_max", 2, "fail", channel=name) for name in ("red", "blue")]
    noisy = [measured("noise_rms", 9, "fail")]
    log.add("good", bin=1, marginal=1)
    log.add("mended", "fail", both + noisy, bin=3)
    log.add("bad", "fail", both, bin=3)
    log.add("spoilt", bin=1)
    log.add("dead", "error")
    log.add("mended", "fail", [measured("thd", 0, "fail")], bin=3)
    log.add("mended", bin=1)
    log.add("spoilt", "fail", noisy, bin=4)
    # None of these may count.
    log.add("bad", simulated=1)
    log.add("bad", lot="L2")
    log.add("good", "aborted", plan="sweep")
    log.add("good", "none")
    log.add(None, "fail", noisy)

    lot = cli.json("runs", "lot", "L1")
    assert lot.items() >= {
        "simulated": False, "parts": 5, "attempts": 8, "retested": 2, "marginal": 1,
        "first_pass_yield": 0.4, "final_yield": 0.4,
        "final": {"pass": 2, "inconclusive": 0, "fail": 2, "aborted": 0, "error": 1},
        "warnings": ["1 simulated part was left out."]}.items()
    assert [tuple(failure.values()) for failure in lot["failures"]] == [
        ("dnl_max", 2, 1), ("noise_rms", 1, 1), ("run_error", 1, 1)]
    assert [(each["bin"], each["parts"]) for each in lot["bins"]] == [(1, 2), (3, 1), (4, 1)]

    assert re.search(r"No bin +1 +20.0 %", cli("runs", "lot", "L1").stdout)

    simulated = cli.json("runs", "lot", "L1", "--simulated")
    assert (simulated["simulated"], simulated["parts"]) == (True, 1)
    assert "simulated" in cli("runs", "lot", "L1", "--simulated").stdout


def test_a_date_does_not_turn_a_retest_into_a_first_pass(cli, log):
    log.add("A", "fail")
    log.add("A", started_us=START_US + DAY_US)
    log.add("B", "fail", started_us=START_US + DAY_US)
    early = cli.json("runs", "lot", "--until", "2026-01-01")
    late = cli.json("runs", "lot", "--since", "2026-01-02")
    assert (early["parts"], early["first_pass_yield"], early["final_yield"]) == (1, 0, 1)
    assert (late["parts"], late["first_pass_yield"], late["final_yield"]) == (1, 0, 0)


def test_statistics_agree_with_numpy(cli, log):
    values = np.random.default_rng(1).normal(0.6, 0.1, 200)
    log.add("0", "fail", [measured("gain", 99, "fail", low=0, high=1)])
    for serial, value in enumerate(values):
        log.add(str(serial), measurements=[
            measured("gain", value, low=0, high=1),
            measured("gain", -value, occurrence=2, low=-2 if serial < 50 else -1)])
    log.add("blank", "inconclusive", [measured("gain", None, "inconclusive", low=0, high=1)])

    first, second = cli.json("runs", "lot")["statistics"]
    mean, deviation = values.mean(), values.std(ddof=1)
    expected = {"count": 200, "failed": 0, "mean": mean, "deviation": deviation,
                "min": values.min(), "max": values.max(), "cpk": (1 - mean) / (3 * deviation)}
    assert {key: first[key] for key in expected} == pytest.approx(expected, rel=1e-12)
    assert (first["limits_changed"], second["limits_changed"]) == (False, True)
    assert second["cpk"] == pytest.approx(expected["cpk"], rel=1e-12)


def test_a_lot_never_mixes_chips_and_warns_of_mixed_plans(cli, log):
    log.add("A")
    log.add("B", plan="quick")
    log.add("C", chip="lm9810")
    assert "lm98501, lm9810" in cli("runs", "lot", "L1", code=2).stderr
    assert "More than one plan" in cli("runs", "lot", "L1", "--chip", "lm98501").stderr


def test_a_pass_of_another_plan_mends_no_failure(cli, log):
    for serial, attempts in {
        "hidden": "fail:a fail:b pass:c", "hidden too": "pass:a fail:a error:a pass:b",
        "mended": "fail:a pass:a pass:b", "bad": "fail:a pass:b fail:b",
    }.items():
        for verdict, plan in (attempt.split(":") for attempt in attempts.split()):
            log.add(serial, verdict, plan=plan)
    assert [part["serial"] for part in cli.json("runs", "lot")["to_pull"]] == [
        "hidden", "hidden too", "bad"]


def test_merge_orders_a_part_that_two_stations_tested(cli, log):
    log.add("A", started_us=START_US + 2)
    log.add("B", "fail", started_us=START_US + 3)
    other = Logbook(cli.folder / "other.db")
    other.add("A", "fail", started_us=START_US + 1)
    other.add("B", started_us=START_US + 4)
    before = other.path.read_bytes()

    assert cli.json("runs", "merge", "other.db") == {"added": 2, "known": 0}
    assert cli.json("runs", "merge", "other.db", "other.db") == {"added": 0, "known": 4}
    assert other.path.read_bytes() == before
    assert [(run["id"], run["retest"]) for run in cli.json("runs", "list")] == [
        (4, True), (2, False), (1, True), (3, False)]
    lot = cli.json("runs", "lot")
    assert (lot["first_pass_yield"], lot["final_yield"]) == (0, 1)


def make_newer(path):
    Logbook(path).db.execute("PRAGMA user_version = 1000")


def make_foreign_with_pending_writes(path):
    """Merely opening and closing this with SQLite would fold its write-ahead log into it."""
    live = path.parent.parent / "live.db"
    db = sqlite3.connect(live, isolation_level=None)
    db.executescript("PRAGMA journal_mode = WAL; CREATE TABLE runs (x); PRAGMA user_version = 1")
    shutil.copy(live, path)
    shutil.copy(f"{live}-wal", f"{path}-wal")


@pytest.mark.parametrize("make, hint", [
    (make_newer, "newer afebench"), (make_foreign_with_pending_writes, "not an afebench run log"),
    (lambda path: path.write_text("x"), "not an afebench run log")])
def test_other_databases_are_refused_untouched(cli, sample, make, hint):
    folder = cli.folder / "other"
    folder.mkdir()
    make(folder / "x.db")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    for words in (["list", "--db"], ["merge"], ["merge", sample.path, "--db"]):
        assert hint in cli("runs", *words, folder / "x.db", code=3).stderr
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("name", [":memory:", "file:x?mode=memory"])
def test_a_log_is_always_a_file(cli, sample, name):
    cli("runs", "merge", sample.path, "--db", name)
    assert (cli.folder / name).is_file() and ids(cli, "--db", name) == [1]
