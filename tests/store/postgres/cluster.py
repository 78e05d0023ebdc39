"""A PostgreSQL server of the tests' own, which listens on a private Unix socket only."""

import contextlib
import glob
import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg2

PASSWORD = "s3cr@t/w0rd x"


def find_program(name):
    found = sorted(glob.glob(f"/usr/lib/postgresql/*/bin/{name}"))
    return found[-1] if found else shutil.which(name)


class Cluster:
    """The user `admin` is trusted, and `station` needs PASSWORD."""

    def __init__(self, *settings):
        # Not in pytest's folder: the server's user cannot enter that, and its name is too long.
        self.folder = Path(tempfile.mkdtemp(prefix="afebench-pg-"))
        self.settings = ["listen_addresses=", f"unix_socket_directories={self.folder}",
                         "dynamic_shared_memory_type=mmap", *settings]
        self.numbers = itertools.count()
        self.user = {}
        self.server = None
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            self.user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)

    def __enter__(self):
        subprocess.run([find_program("initdb"), "-D", "data", "-U", "admin", "-A", "trust", "-N",
                        "-E", "UTF8", "--locale=C"], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL, **self.user)
        (self.folder / "data/pg_hba.conf").write_text(
            "local all admin trust\nlocal all all scram-sha-256\n")
        self.start()
        self.sql("postgres", f"CREATE USER station PASSWORD '{PASSWORD}'")
        return self

    def __exit__(self, *_):
        self.server.send_signal(signal.SIGQUIT)
        self.server.wait()
        shutil.rmtree(self.folder)

    def start(self):
        deadline = time.monotonic() + 120
        while True:
            # After a kill, it refuses to start until the last of the old processes has gone.
            if not self.server or self.server.poll() is not None:
                with open(self.folder / "log", "a") as log:
                    self.server = subprocess.Popen(
                        [find_program("postgres"), "-D", "data", "-p", "5432",
                         *(f"--{setting}" for setting in self.settings)],
                        cwd=self.folder, stderr=log, **self.user)
            try:
                return self.connect("postgres").close()
            except psycopg2.OperationalError:
                assert time.monotonic() < deadline, (self.folder / "log").read_text()
                time.sleep(0.05)

    def kill(self):
        """As a power cut would, but that the disk keeps what it was given."""
        pid = self.server.pid
        children = [row[0] for row in self.sql(
            "postgres", "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()")]
        for each in [pid, *children]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(each, signal.SIGKILL)
        self.server.wait()

    def url(self, database, user="admin"):
        return f"host={self.folder} port=5432 dbname={database} user={user}"

    def connect(self, database):
        connection = psycopg2.connect(self.url(database))
        connection.autocommit = True
        return connection

    def sql(self, database, statement):
        with contextlib.closing(self.connect(database)) as connection:
            cursor = connection.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def create_database(self):
        name = f"line{next(self.numbers)}"
        self.sql("postgres", f"CREATE DATABASE {name} OWNER station")
        return name
