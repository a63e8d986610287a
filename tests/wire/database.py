"""An SQLite database for a server's stored state."""

import sqlite3
from contextlib import closing

from lab.kamailio import CONFIGURATIONS
from lab.system import wait_for


class Database:
    def __init__(self, lab, *schemas):
        self.path = lab.file("", ".db")
        self.url = f"sqlite:///{self.path}"
        with closing(sqlite3.connect(self.path)) as connection:
            for schema in schemas or [CONFIGURATIONS / "sqlite.sql"]:
                connection.executescript(schema.read_text())

    def query(self, statement):
        with closing(sqlite3.connect(self.path, timeout=20)) as connection:
            return connection.execute(statement).fetchall()

    def await_records(self, store, count):
        wait_for(lambda: len(self.query(f"SELECT 1 FROM ims_emerg WHERE store = '{store}'")) == count,
                 f"{count} records of {store}")
