"""Builds run logs with plain SQL, from the first release's fixture and its documented schema."""

import sqlite3
import uuid
from pathlib import Path

import numpy as np

FIXTURE = Path(__file__).resolve().parents[2] / "store" / "version-1.sql"
DAY_US = 86_400_000_000
START_US = 20_454 * DAY_US  # 2026-01-01T00:00:00Z

# Means something to SQL, a shell, gnuplot, HTML, Pango, a spreadsheet and a terminal.
HOSTILE = "=1+1');-- \"`touch ran`\" @a %s\\ <script>&amp;\n../Δ序\x1b[2J"
# The same as people see it.
HOSTILE_SHOWN = HOSTILE.replace("\x1b", "\\x1b")


class Logbook:
    def __init__(self, path, keep_sample=False):
        self.path = path
        self.db = sqlite3.connect(path, isolation_level=None)
        self.db.executescript("PRAGMA synchronous = OFF;" + FIXTURE.read_text(encoding="utf-8"))
        if not keep_sample:
            self.db.executescript(
                "PRAGMA foreign_keys = ON; DELETE FROM runs; DELETE FROM sqlite_sequence;")
        self.clock_us = START_US
        self.parts = set()

    def insert(self, table, **columns):
        marks = ", ".join("?" * len(columns))
        return self.db.execute(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})",
                               list(columns.values())).lastrowid

    def add(self, serial, verdict="pass", measurements=(), **columns):
        """Adds a run a minute after the last, and returns its id."""
        self.clock_us += 60_000_000
        row = {"uuid": str(uuid.uuid4()), "started_us": self.clock_us, "chip": "lm98501",
               "lot": "L1", "plan": "production", "simulated": 0, "marginal": 0, "serial": serial,
               "verdict": verdict, **columns}
        part = serial, row["lot"], row["chip"], row["simulated"]
        attempt = serial is not None and verdict != "none" and row["plan"] != "sweep"
        run = self.insert("runs", **{"retest": attempt and part in self.parts, **row})
        if attempt:
            self.parts.add(part)
        for position, (spec, result) in enumerate(measurements):
            self.insert("measurements", run_id=run, position=position,
                        spec_id=self.insert("specs", **spec), **result)
        return run

    def add_curve(self, run, name, y, x_start=0, **columns):
        position = self.db.execute("SELECT count(*) FROM curves").fetchone()[0]
        self.insert("curves", run_id=run, position=position, name=name, length=len(y),
                    x_start=x_start, x_step=1, y_type="<f8", y=np.array(y, "<f8").tobytes(),
                    **columns)


def measured(name, value, verdict="pass", note=None, **spec):
    return ({"name": name, "occurrence": 1, "unit": "LSB", **spec},
            {"value": value, "verdict": verdict, "marginal": 0, "note": note})
