"""bench-gather.py CLI: times merges, and pushes to a PostgreSQL of its own that syncs its writes.

Each run has 42 measurements and no curves. The server's million runs take 2 GB for a while.
"""

import contextlib
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cluster import Cluster

ROOT = Path(__file__).resolve().parents[2]
FEW, MANY, MILLION = 2_000, 20_000, 1_000_000
FILL = """
PRAGMA foreign_keys = ON; DELETE FROM runs; DELETE FROM specs; PRAGMA foreign_keys = OFF; BEGIN;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 42)
INSERT INTO specs SELECT i, 'figure_' || (i / 3), 'channel_' || (i % 3), 1, 'LSB', -1, 1, 0,
  'guaranteed', NULL FROM n;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {runs})
INSERT INTO runs (uuid, started_us, sequence_us, attempt, chip, serial, lot, station, plan,
  simulated, verdict, marginal, retest)
SELECT lower(hex(randomblob(18))), 1767225600000000 + i * 30000000, 1767225600000000 + i * 30000000,
  1, 'lm9810', {serial}, 'L1', 'line-1', 'production', 0, 'pass', 0, 0 FROM n;
INSERT INTO measurements SELECT runs.id, specs.id - 1, specs.id, random() / 1e19, random() / 1e21,
  'pass', 0, NULL FROM runs CROSS JOIN specs;
COMMIT;
"""


def make_log(path, runs, serial="hex(randomblob(6))"):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.executescript((ROOT / "tests/store/version-2.sql").read_text(encoding="utf-8"))
        db.executescript(FILL.format(runs=runs, serial=serial))
    return path


def seconds(*words):
    start = time.perf_counter()
    subprocess.run([sys.argv[1], "runs", *words], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def report(name, figure, met, target):
    print(f"{name:48} {figure:8.2f}  target {target:8}  {'met' if met else 'MISSED'}", flush=True)


def time_merge(folder, name, runs, serial):
    """The best of three. The last merged log, which has checksums, stays."""
    source, target = make_log(folder / "source", runs, serial), folder / name
    times = []
    for _ in range(3):
        target.unlink(missing_ok=True)
        times.append(seconds("merge", source, "--db", target))
    source.unlink()
    return min(times)


def time_merges(folder):
    for what, serial in [("one part", "'A'"), ("as many parts", "hex(randomblob(6))")]:
        few, many = (time_merge(folder, "log", runs, serial) for runs in (FEW, MANY))
        print(f"merge of {what}: {FEW} runs in {few:.2f} s, {MANY} in {many:.2f} s")
        report("  ten times the runs take, times", many / few, many / few <= 11, "<= 11")


def fill_server(cluster, database):
    """Copies the first runs under new names, into other lots and earlier times."""
    columns = [row[0] for row in cluster.sql(
        database, "SELECT column_name FROM information_schema.columns WHERE table_name = 'runs'"
                  " AND column_name <> 'id'")]
    new = {"uuid": "gen_random_uuid()", "part": "gen_random_uuid()", "lot": "'old-' || n",
           "serial": "md5(serial || n)", "started": "started - n * interval '7 days'"}
    cluster.sql(database, f"INSERT INTO runs ({', '.join(columns)})"
                          f" SELECT {', '.join(new.get(name, name) for name in columns)}"
                          f" FROM generate_series(1, {MILLION // MANY}) n, runs")
    cluster.sql(database, "DELETE FROM runs WHERE lot = 'L1'")
    cluster.sql(database, "VACUUM ANALYZE")
    cluster.sql(database, "CHECKPOINT")


def time_pushes(log):
    with Cluster("wal_level=minimal", "max_wal_senders=0") as cluster:
        database = cluster.create_database()
        push = ["push", cluster.url(database), "--db", log]
        empty = MANY / seconds(*push)
        report("runs a second into an empty database", empty, empty >= 1000, ">= 1000")
        fill_server(cluster, database)
        full = MANY / seconds(*push)
        assert cluster.sql(database, "SELECT count(*) FROM runs") == [(MILLION + MANY,)]
        report("runs a second into a database of a million", full, full >= 1000, ">= 1000")
        report("  as a share of the first rate", full / empty, full / empty >= 0.8, ">= 0.8")
        print(f"a push with nothing new: {seconds(*push):.3f} s")
        for view in ("parts", "results"):
            start = time.perf_counter()
            count = len(cluster.sql(database, f"SELECT * FROM {view} WHERE lot = 'L1'"))
            print(f"{count} rows of one lot from {view}: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="afebench-bench-") as scratch:
        time_merges(Path(scratch))
        time_pushes(Path(scratch, "log"))
