"""A damaged log gives the right answer or exit code 3; backups, pruning and merges lose nothing."""

import os
import random
import shutil
import sqlite3
import struct
import subprocess
from contextlib import closing

import pytest
from conftest import SOURCE, Cli
from logbook import START_US, Logbook, measured

PAGE = 4096
RUNS = 60
FIGURES = """SELECT uuid, runs.serial, run_verdict, name, results.value, low, high, results.verdict
             FROM results JOIN runs ON id = run_id ORDER BY uuid, name"""
CURVES = "SELECT uuid, y FROM curves JOIN runs ON id = run_id"


def rows(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(sql).fetchall()


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return sorted(db.iterdump()), db.execute("PRAGMA user_version").fetchall()


def overwrite(path, offset, data):
    with open(path, "r+b") as file:
        file.seek(offset)
        file.write(data)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Every fifth part fails. The merge gives the runs their checksums."""
    cli = Cli(tmp_path_factory.mktemp("original"))
    chance = random.Random(1)
    book = Logbook(cli.folder / "book.db")
    for number in range(1, RUNS + 1):
        verdict = "pass" if number % 5 else "fail"
        run = book.add(f"S{number:03}", verdict, [
            measured(name, chance.random(), verdict, high=1, curve="dnl")
            for name in ("dnl_max", "dnl_min", "inl_max", "inl_min", "noise_rms")])
        book.add_curve(run, "dnl", [chance.random() for _ in range(2000)])
    cli("runs", "merge", book.path, "--db", "first.db")
    cli("runs", "merge", "first.db", "--db", "runs.db")
    rows(cli.folder / "first.db", f"INSERT INTO waivers SELECT 1, 'w', uuid, {START_US}, 'QE',"
                                  " 'socket' FROM runs WHERE id = 5")
    cli("runs", "merge", "first.db", "--db", "runs.db")
    return cli.folder / "runs.db"


@pytest.fixture
def log(cli, original):
    return shutil.copy(original, cli.folder / "runs.db")


def test_a_whole_log_is_whole(cli, log):
    assert cli.json("runs", "check", "--db", log) == {
        "ok": True, "runs": RUNS, "unverified": 0, "damage": []}
    assert rows(log, "SELECT uuid, logged_us, name, reason FROM waivers") == [
        ("w", START_US, "QE", "socket")]
    cli("runs", "check", "--db", "absent.db", code=2)


def test_sql_tools_do_no_damage(cli, log):
    for edit in ["UPDATE runs SET lot = 'L2' WHERE id = 1", "DELETE FROM curves WHERE run_id < 9",
                 "UPDATE measurements SET value = 2 WHERE run_id = 20", "VACUUM"]:
        rows(log, edit)
    assert cli.json("runs", "check", "--db", log)["unverified"] == 2
    subprocess.run("(echo 'PRAGMA application_id = 0x41464542; PRAGMA user_version = 2;';"
                   " sqlite3 runs.db .dump) | sqlite3 restored.db",
                   shell=True, cwd=cli.folder, check=True)
    assert cli.json("runs", "check", "--db", "restored.db")["unverified"] == 2


@pytest.mark.parametrize("size", [0, 50, PAGE, 100 * PAGE, -PAGE, -2000, -1])
def test_a_truncated_log_is_never_read(cli, log, size):
    os.truncate(log, size % log.stat().st_size)
    assert cli.json("runs", "check", "--db", log, code=3)["damage"]
    for words in ["list", "lot", "show 1", "export -o r.csv", "backup -o copy.db",
                  "prune --curves --until 2030-01-01"]:
        assert "runs.db" in cli("runs", *words.split(), "--db", log, code=3).stderr
    assert [path.name for path in cli.folder.iterdir()] == ["runs.db"]


def last_leaf(log, name):
    return rows(log, f"SELECT max(pageno) FROM dbstat WHERE name = '{name}'"
                     " AND pagetype = 'leaf' AND payload > 300")[0][0]


@pytest.mark.parametrize("name, words", [
    ("runs", "list"), ("runs", "lot"), ("runs_by_sequence", "list"), ("runs_by_lot", "lot L1"),
    ("measurements", "lot"), ("measurements", "export -o r.csv"),
    ("sqlite_autoindex_curves_1", "show 1")])
def test_a_zeroed_sector_hides_no_row(cli, log, name, words):
    overwrite(log, last_leaf(log, name) * PAGE - 512, bytes(512))
    cli("runs", "check", "--db", log, code=3)
    assert "damaged" in cli("runs", *words.split(), "--db", log, code=3).stderr


def spoil(log, what):
    """Changes run 10 in a way that leaves the file's structure whole."""
    data = log.read_bytes()
    if what == "curve":
        tail = rows(log, "SELECT y FROM curves WHERE run_id = 10")[0][0][-64:]
        overwrite(log, data.index(tail), bytes(64))
    elif what == "figure":
        value = rows(log, "SELECT value FROM measurements WHERE run_id = 10")[0][0]
        log.write_bytes(data.replace(struct.pack(">d", value), struct.pack(">d", value / 2)))
    else:
        at = data.rindex(b"S010L1production")
        log.write_bytes(data[:at] + data[at:].replace(b"fail", b"pass", 1))
        rows(log, "REINDEX runs_failed")


@pytest.mark.parametrize("what", ["curve", "figure", "verdict"])
def test_checksums_find_what_sqlite_does_not(cli, log, original, what):
    spoil(log, what)
    assert rows(log, "PRAGMA integrity_check") == [("ok",)]
    assert cli.json("runs", "check", "--db", log, code=3)["damage"] == ["Damaged runs: 10."]
    cli("runs", "show", 10, "--db", log, code=3)
    cli("runs", "show", 11, "--db", log)
    for action in ("lot", "parts"):
        cli("runs", action, "L1", "--db", log, code=0 if what == "curve" else 3)
    cli("runs", "backup", "-o", "copy.db", "--db", log, code=3)

    merged = cli.json("runs", "merge", log, "--db", "all.db", code=3)
    kept = what == "curve"
    assert (merged["added"], merged["incomplete"], merged["lost"]) == (
        RUNS - 1 + kept, kept, 1 - kept)
    assert ("Part S010 did not pass" in merged["damage"][0]) == (what == "figure")
    if what == "figure":
        pulled = cli.json("runs", "lot", "L1", "--db", "all.db")["final"]["fail"]
        assert pulled == cli.json("runs", "lot", "L1", "--db", original)["final"]["fail"]
        assert cli.json("runs", "merge", log, "--db", "all.db", code=3)["added"] == 0
        assert cli.json("runs", "merge", original, "--db", "all.db")["added"] == 1
        assert sorted(rows(cli.folder / "all.db", FIGURES)) == sorted(rows(original, FIGURES))
        assert cli.json("runs", "check", "--db", "all.db")["runs"] == RUNS
        return
    assert set(rows(cli.folder / "all.db", CURVES)) < set(rows(original, CURVES))
    if kept:
        assert rows(cli.folder / "all.db", FIGURES) == rows(original, FIGURES)
        assert "damaged log" in cli.json("runs", "show", 10, "--db", "all.db")["warnings"][0]


def test_a_large_log_is_checked_and_pruned_in_short_turns(cli, log):
    rows(log, "CREATE TABLE ballast AS SELECT zeroblob(65 << 20)")
    size = log.stat().st_size
    assert not cli.json("runs", "prune", "--curves", "--until", "2030-01-01",
                        "--db", log)["compacted"]
    assert log.stat().st_size == size
    cli("runs", "check", "--db", log)
    page = (last_leaf(log, "runs_by_part") - 1) * PAGE
    overwrite(log, log.read_bytes().index(b"S010L1", page), b"S010L2")
    assert cli.json("runs", "check", "--db", log, code=3)["damage"] == ["Damaged runs: 10."]


def as_version_1(log):
    old = log.with_name("old.db")
    with closing(sqlite3.connect(old, isolation_level=None)) as db:
        db.executescript((SOURCE / "tests/store/version-1.sql").read_text(encoding="utf-8"))
        db.executescript(f"PRAGMA foreign_keys = ON; DELETE FROM runs; DELETE FROM specs;"
                         f" ATTACH '{log}' AS new; BEGIN;"
                         f" INSERT INTO specs SELECT * FROM new.specs")
        columns = ", ".join(row[1] for row in db.execute("PRAGMA main.table_info(runs)"))
        for run in range(1, RUNS + 1):
            db.execute(f"INSERT INTO runs SELECT {columns} FROM new.runs WHERE id = {run}")
            for table in ("measurements", "curves"):
                db.execute(f"INSERT INTO {table} SELECT * FROM new.{table} WHERE run_id = {run}")
        db.execute("COMMIT")
    return old


@pytest.mark.parametrize("version", [1, 2])
def test_a_merge_takes_what_is_left_and_goes_on(cli, log, original, version):
    damaged = log if version == 2 else as_version_1(log)
    os.truncate(damaged, damaged.stat().st_size * 9 // 10 + 123)
    before = damaged.read_bytes()
    (cli.folder / "junk.db").write_text("junk")
    Logbook(cli.folder / "good.db").add("G")

    merged = cli.json("runs", "merge", damaged, "junk.db", "good.db", "--db", "all.db", code=3)
    assert damaged.read_bytes() == before
    assert merged["added"] + merged["lost"] == RUNS + 1 and merged["added"] > RUNS * 0.7
    said = "\n".join(merged["damage"])
    assert "cut short" in said and "junk.db: Nothing could be taken" in said
    gathered = cli.folder / "all.db"
    figures = rows(gathered, FIGURES)
    assert len(figures) == 5 * (merged["added"] - 1)
    assert set(figures) <= set(rows(original, FIGURES))
    assert set(rows(gathered, CURVES)) <= set(rows(original, CURVES))

    assert cli.json("runs", "merge", original, "--db", gathered)["added"] == merged["lost"]
    cli("runs", "check", "--db", gathered)


@pytest.mark.parametrize("setting", [
    "page_size = 512", "page_size = 65536", "auto_vacuum = FULL", "journal_mode = WAL"])
def test_any_sound_layout_of_pages_is_read(cli, log, setting):
    chance = random.Random(2)
    with closing(sqlite3.connect(log, isolation_level=None)) as db:
        db.executescript(f"PRAGMA {setting}; VACUUM; PRAGMA secure_delete = OFF;"
                         " CREATE TABLE mine (key TEXT PRIMARY KEY, value)")
        db.execute("BEGIN")
        for _ in range(3000):
            key = str(chance.randrange(300)) * chance.choice([1, 9, 400])
            db.execute("REPLACE INTO mine VALUES (?, zeroblob(?))", [key, chance.randrange(900)])
            db.execute("DELETE FROM mine WHERE rowid = ?", [chance.randrange(3000)])
        db.execute("COMMIT")
    cli("runs", "check", "--db", log)
    cli("runs", "prune", "--curves", "--until", "2030-01-01", "--db", log)
    assert cli.json("runs", "check", "--db", log)["runs"] == RUNS


def test_a_backup_is_the_log(cli, log):
    rows(log, "CREATE TABLE mine AS SELECT 1 AS one")
    for source in (log, as_version_1(log)):
        target = cli.folder / f"copy-of-{source.name}"
        for _ in range(2):
            assert cli.json("runs", "backup", "-o", target, "--db", source)["runs"] == RUNS
        assert dump(target) == dump(source)


def test_a_backup_destroys_no_log(cli, log):
    before = log.read_bytes()
    Logbook(cli.folder / "other.db").add("A")
    assert "itself" in cli("runs", "backup", "-o", log, "--db", log, code=2).stderr
    assert "lacks" in cli("runs", "backup", "-o", log, "--db", "other.db", code=2).stderr
    assert log.read_bytes() == before


def test_a_log_in_use(cli, build_dir):
    with subprocess.Popen([build_dir / "tests/store/log-writer", cli.folder / "runs.db", "400"],
                          stdout=subprocess.PIPE, text=True) as writer:
        shown = {writer.stdout.readline().split()[1] for _ in range(20)}
        cli("runs", "backup", "-o", "copy.db", "--db", "runs.db")
        cli("runs", "prune", "--curves", "--until", "2030-01-01", "--db", "runs.db")
        cli("runs", "check", "--db", "runs.db")
        assert len(writer.stdout.readlines()) == 380
    assert writer.returncode == 0
    assert shown <= {row[0] for row in rows(cli.folder / "copy.db", "SELECT uuid FROM runs")}
    cli("runs", "check", "--db", "copy.db")


def test_pruning_keeps_verdicts_and_figures(cli, log, original):
    rows(log, "UPDATE runs SET plan = 'sweep' WHERE id = 2")
    until = rows(log, "SELECT strftime('%Y-%m-%dT%H:%M:%S', started_us / 1e6, 'unixepoch')"
                      " FROM runs WHERE id = 41")[0][0]
    shown = cli.json("runs", "show", 1, "--db", log)
    for words in (["--curves"], ["--until", until]):
        cli("runs", "prune", *words, "--db", log, code=2)
    assert cli.json("runs", "prune", "--curves", "--until", until, "--db", log)["runs"] == 39
    assert rows(log, "SELECT run_id FROM curves ORDER BY 1") == [
        (run,) for run in [2, *range(41, RUNS + 1)]]
    assert rows(log, FIGURES) == rows(original, FIGURES)
    assert cli.json("runs", "show", 1, "--db", log) == shown
    assert log.stat().st_size < original.stat().st_size / 2
    assert cli.json("runs", "check", "--db", log)["unverified"] == 1

    cli("runs", "merge", log, "--db", "all.db")
    for run, pruned in [(1, True), (41, False)]:
        cli("runs", "report", run, "-o", "r.html", "--db", "all.db")
        assert ("curves are gone" in (cli.folder / "r.html").read_text()) == pruned
    assert "curves are gone" in cli("runs", "plot", 1, "-o", "p.svg", "--db", log, code=2).stderr
