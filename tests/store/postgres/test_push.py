"""Pushes to a real PostgreSQL. The local log, read with SQLite, says what must be there."""

import contextlib
import hashlib
import json
import random
import shutil
import socket
import sqlite3
import subprocess
import time
import uuid
from urllib.parse import quote

import pytest
from cluster import PASSWORD, Cluster
from logbook import HOSTILE, START_US, Logbook, measured

RUN = "run --chip lm98501 --device virtual --plan quick.plan --db runs.db".split()
COLUMNS = """chip, lot, serial, station, operator, plan, simulated, retest, run_verdict, bin, name,
    channel, value, unit, uncertainty, low, high, typical, origin, verdict, marginal, note"""


@pytest.fixture(scope="module")
def cluster():
    with Cluster("fsync=off") as running:
        yield running


class Server:
    def __init__(self, cluster):
        self.cluster = cluster
        self.name = cluster.create_database()
        self.url = cluster.url(self.name)

    def __call__(self, statement):
        return self.cluster.sql(self.name, statement)

    def uuids(self):
        return sorted(self("SELECT uuid FROM runs"))


@pytest.fixture
def server(cluster):
    return Server(cluster)


def local(cli, log, statement="SELECT uuid FROM runs ORDER BY 1"):
    with contextlib.closing(sqlite3.connect(cli.folder / log, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def make_log(cli, name, runs):
    book = Logbook(cli.folder / name)
    book.db.execute("BEGIN")
    for number in range(runs):
        book.add(f"{name}-{number}", measurements=[measured("dnl_max", number / 7)] * 2)
    book.db.execute("COMMIT")
    return book


def push(cli, url, log):
    counts = cli.json("runs", "push", url, "--db", log)
    return counts["added"], counts["known"]


def start_push(cli, url, log):
    return subprocess.Popen([cli.program, "runs", "push", url, "--db", log, "--json"], text=True,
                            cwd=cli.folder, env=cli.env, stdout=subprocess.PIPE)


def assert_same_results(cli, log, server):
    here = local(cli, log, f"SELECT started, {COLUMNS} FROM results")
    there = server("""SELECT to_char(started AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"'),"""
                   f" {COLUMNS} FROM results")
    assert here and sorted(there, key=repr) == sorted(here, key=repr)


def test_the_view_results_is_the_logs(cli, server):
    book = Logbook(cli.folder / "runs.db", keep_sample=True)
    book.add(HOSTILE, measurements=[measured("x", value, note='"{},\\') for value in (
        None, float("inf"), -float("inf"), 5e-324, 0.1 + 0.2, 1.7976931348623157e308)])
    book.add(None, "error")
    assert push(cli, server.url, "runs.db") == (3, 0)
    assert push(cli, server.url, "runs.db") == (0, 3)
    assert_same_results(cli, "runs.db", server)
    assert server("SELECT column_name FROM information_schema.columns WHERE table_name = 'results'"
                  " ORDER BY ordinal_position") == local(
        cli, "runs.db", "SELECT name FROM pragma_table_info('results')")

    book.db.execute("UPDATE runs SET note = CAST(x'41ff' AS TEXT), uuid = 'new' WHERE id = 3")
    assert push(cli, server.url, "runs.db") == (1, 2)
    assert server("SELECT note FROM runs WHERE uuid = 'new'") == [("A\ufffd",)]


def make_history(cli, name, chance):
    book = Logbook(cli.folder / f"old-{name}")
    book.db.execute("BEGIN")
    chip_files = [book.insert("texts", sha256=hashlib.sha256(text.encode()).hexdigest(), text=text)
                  for text in chance.sample("xy", 2)]
    for _ in range(500):
        verdict = chance.choice(["pass"] * 6 + ["fail", "fail", "inconclusive", "aborted", "error",
                                                "none"])
        own = chance.choice(["pass", "fail"]) if verdict in ("aborted", "error") else verdict
        book.add(f"S{chance.randrange(90)}", verdict, [measured("dnl_max", chance.random(), own)],
                 plan=chance.choice(["production"] * 6 + ["easy", "sweep", None]), station=name,
                 lot=chance.choice(["L1", None]), simulated=chance.randrange(2),
                 clock_hz=chance.choice([6e6] * 8 + [6.1e6, 3e6, None]),
                 supply_v=chance.choice([None] * 8 + [5, 5.05, 4.5]),
                 temperature_c=chance.choice([None] * 8 + [20, 85]),
                 chip_text_id=chance.choice(chip_files * 4 + [None]),
                 bin=chance.randrange(1, 5), started_us=START_US + chance.randrange(10**12))
    book.db.execute("COMMIT")
    cli("runs", "merge", book.path, "--db", name)
    with contextlib.closing(sqlite3.connect(cli.folder / name)) as db, db:
        for run, verdict in db.execute("SELECT uuid, verdict FROM runs ORDER BY id").fetchall():
            db.execute("UPDATE runs SET revision = ?, attempt_limit = ? WHERE uuid = ?",
                       [chance.choice(["a"] * 5 + ["b", None]), chance.choice([None, 1, 2]), run])
            if verdict != "pass" and chance.random() < 0.2:
                db.execute("INSERT INTO waivers (uuid, run_uuid, logged_us, name, reason)"
                           " VALUES (?, ?, 1, 'QE', 'socket')", [str(uuid.uuid4()), run])


def test_the_views_agree_with_a_merged_log_on_random_histories(cli, server):
    chance = random.Random(4)
    for name in "abc":
        make_history(cli, name, chance)
        assert cli.json("runs", "push", server.url, "--db", name)["waivers"] > 10
    cli("runs", "merge", *"abc", "--db", "all.db")
    assert cli.json("runs", "push", server.url, "--db", "all.db") == {
        "added": 0, "known": 1500, "waivers": 0}
    assert_same_results(cli, "all.db", server)

    uuids = dict(local(cli, "all.db", "SELECT id, uuid FROM runs"))
    here = [(part["serial"], lot or None, simulated, part["verdict"], part["attempts"],
             int(part["waived"]), uuids[part["run_id"]], part["bin"], int(part["by_clock"]))
            for lot in ("L1", "") for simulated, source in enumerate(["--real", "--simulated"])
            for part in cli.json("runs", "parts", "--lot", lot, source, "--db", "all.db")]
    there = server("SELECT p.serial, p.lot, p.simulated, p.verdict, attempts,"
                   " waived, uuid, p.bin, by_clock FROM parts p JOIN runs ON id = run_id")
    assert sorted(there, key=repr) == sorted(here, key=repr)
    assert {part[8] for part in here} == {0, 1}
    assert {(part[3], part[5]) for part in here} == {
        ("pass", 0), ("pass", 1), ("fail", 0), ("inconclusive", 0), ("aborted", 0), ("error", 0)}
    assert server("SELECT avg((first_verdict = 'pass')::int)::float FROM parts WHERE lot = 'L1'"
                  " AND simulated = 0")[0][0] == pytest.approx(
        cli.json("runs", "lot", "L1", "--db", "all.db")["first_pass_yield"])
    assert server("SELECT DISTINCT reason FROM parts WHERE verdict = 'fail'") == [("dnl_max",)]


def test_eight_stations_start_together(cli, server):
    server(f"ALTER DATABASE {server.name} SET default_transaction_isolation = serializable")
    make_log(cli, "a", 600)
    make_log(cli, "b", 600)
    shutil.copy(cli.folder / "a", cli.folder / "reversed")
    local(cli, "reversed", "UPDATE runs SET id = 2000 - id")
    pushes = [start_push(cli, server.url, log) for log in ["a", "reversed", "b", "a"] * 2]
    outputs = [each.communicate()[0] for each in pushes]
    assert [each.returncode for each in pushes] == [0] * 8, outputs
    assert sum(json.loads(output)["added"] for output in outputs) == 1200
    assert server.uuids() == sorted(local(cli, "a") + local(cli, "b"))


def test_a_server_that_is_killed_in_the_middle(cli, server, cluster):
    Logbook(cli.folder / "empty")
    push(cli, server.url, "empty")
    make_log(cli, "runs.db", 1200)
    # Holds the push in the middle of its second batch.
    server("""CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_sleep(200); END';
              CREATE TRIGGER stall BEFORE INSERT ON runs FOR EACH ROW
                WHEN (new.serial = 'runs.db-700') EXECUTE FUNCTION stall()""")
    with start_push(cli, server.url, "runs.db") as pushing:
        while not server("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"):
            assert pushing.poll() is None
            time.sleep(0.02)
        local(cli, "runs.db", "BEGIN EXCLUSIVE")  # A waiting push holds no lock on the log.
        cluster.kill()
        cluster.start()
        assert "Cannot push" in pushing.communicate()[0] and pushing.returncode == 3
    server("DROP TRIGGER stall ON runs")
    assert push(cli, server.url, "runs.db") == (700, 500)
    assert_same_results(cli, "runs.db", server)


def test_catching_up(cli, server):
    book = make_log(cli, "runs.db", 490)
    cli("runs", "backup", "-o", "restored", "--db", "runs.db")
    for number in range(20):
        book.add(f"later-{number}")
    assert push(cli, server.url, "runs.db") == (510, 0)

    # Older runs arrive under ids that other runs had when they were pushed.
    make_log(cli, "other", 30)
    cli("runs", "merge", "other", "--db", "restored")
    assert push(cli, server.url, "restored") == (30, 490)
    server("DELETE FROM runs WHERE serial = 'runs.db-3'")
    assert push(cli, server.url, "restored") == (1, 519)
    server("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    assert push(cli, server.url, "restored") == (520, 0)
    assert push(cli, server.url, "restored") == (0, 520)
    assert server.uuids() == local(cli, "restored")


def test_a_damaged_run_stays_behind(cli, server):
    make_log(cli, "runs.db", 500).db.execute("UPDATE runs SET verdict = 'good' WHERE id = 7")
    for _ in range(2):
        assert "left out: 7." in cli("runs", "push", server.url, "--db", "runs.db", code=3).stderr
    assert len(server.uuids()) == 499


def test_a_station_needs_few_rights(cli, server, cluster):
    Logbook(cli.folder / "empty")
    push(cli, server.url, "empty")
    server("GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA public TO station;"
           "GRANT USAGE ON SEQUENCE runs_id_seq TO station")
    make_log(cli, "runs.db", 500)
    url = f"{cluster.url(server.name, 'station')} password='{PASSWORD}'"
    assert push(cli, url, "runs.db") == (500, 0)


def test_other_databases_are_left_alone(cli, server):
    make_log(cli, "runs.db", 1)
    server("CREATE TABLE specs (mine text)")
    assert "specs" in cli("runs", "push", server.url, "--db", "runs.db", code=3).stderr
    assert server("SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == [("specs",)]
    server("CREATE TABLE afebench_schema AS SELECT 2 AS version")
    assert "version 2" in cli("runs", "push", server.url, "--db", "runs.db", code=3).stderr


@pytest.fixture
def station(cli):
    (cli.folder / "quick.plan").write_text(
        "[plan]\nformat=1\n[test noise]\n[limit noise_rms]\nhigh=50\n")

    def run(serial, url, code=0):
        return cli(*RUN, "--serial", serial, "--push", url, "--json", code=code)
    return run


def test_a_dead_network_stops_no_line(cli, station, server, cluster):
    folder = cluster.folder / "silent"
    folder.mkdir()
    assert "Cannot push" in station("A", f"host={folder} port=5432").stderr
    with socket.socket(socket.AF_UNIX) as silent:
        silent.bind(str(folder / ".s.PGSQL.5432"))
        silent.listen(8)
        assert "not on the server" in station("B", f"host={folder} port=5432").stderr
        assert "no answer" in cli("runs", "push", f"host={folder} port=5432 connect_timeout=1",
                                  "--db", "runs.db", code=3).stderr
    # On a busy machine even a live server may be too slow for one run.
    assert any("server" not in station("C", server.url).stderr for _ in range(10))
    assert_same_results(cli, "runs.db", server)


def test_no_password_is_shown_or_kept(cli, station, server, cluster):
    host, encoded = quote(str(cluster.folder), safe=""), quote(PASSWORD, safe="")
    keywords = cluster.url(server.name, "station")
    said = station("A", f"{keywords} password='{PASSWORD}'")
    outputs = [said.stdout, said.stderr]
    for code, *words in [
        (0, f"postgresql://station:{encoded}@{host}:5432/{server.name}"),
        (0, f"postgres://station@{host}:5432/{server.name}?password={encoded}"),
        (0, *keywords.split(), f"password='{PASSWORD}'"),
        (3, f"postgresql://station:s3crw0rd@{host}:5432/{server.name}"),
        (3, f"{keywords} port=1 password=s3crw0rd"),
        (2, f"postgresql://station:s3cr@w0rd@{host}/{server.name}"),
        (2, f"postgresql://station:s3cr/w0rd@{host}/{server.name}"),
        (2, f"postgresql://station:s3cr%w0rd@{host}/{server.name}"),
        (2, f"postgresql://{host}?password=s3cr@w0rd"),
        (2, f"postgresq://station:s3crw0rd@{host}"),
        (2, f"postgresql://{host}:s3crw0rd/{server.name}"),
        (2, f"{keywords} password=s3cr w0rd"),
        (2, f"host={cluster.folder};Password=s3crw0rd"),
        (2, "--url=postgresql://station:s3crw0rd@host"),
    ]:
        said = cli("runs", "push", *words, "--db", "runs.db", "--json", code=code)
        outputs += [said.stdout, said.stderr]
    for words in (["runs", "postgresql://station:s3crw0rd@host"], [*RUN, "password=s3crw0rd"],
                  [*RUN, "--serial", "A", "--db", "postgresql://station:s3crw0rd@host/factory"]):
        said = cli(*words, "--json", code=2)
        outputs += [said.stdout, said.stderr]
    outputs += [path.read_text(errors="replace") for path in cli.folder.rglob("*")
                if path.is_file()]
    assert [text for text in outputs if "s3cr" in text or "w0rd" in text] == []

    cli("runs", "push", keywords, "--db", "runs.db", code=3)
    passwords = cli.folder / ".pgpass"
    passwords.write_text(f"*:*:*:station:{PASSWORD}\n")
    passwords.chmod(0o600)
    cli("runs", "push", keywords, "--db", "runs.db", env={"PGPASSFILE": str(passwords)})
