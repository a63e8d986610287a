"""A database for a server's stored state: SQLite, unless `mariadb` is set."""

import re
import sqlite3
import subprocess
from contextlib import closing, contextmanager

from lab.kamailio import CONFIGURATIONS, SOURCE
from lab.message import unique
from lab.system import Process, reserve_port, wait_for

mariadb = None


class MariaDB(Process):
    def __init__(self, directory, *options, port=0):
        self.port, self.socket, data = port or reserve_port(), directory / "mariadb.socket", directory / "mariadb"
        data.mkdir()
        super().__init__(["mariadbd", "--no-defaults", "--user=root", f"--datadir={data}", f"--socket={self.socket}",
                          "--skip-grant-tables", "--bind-address=127.0.0.1", f"--port={self.port}",
                          "--skip-name-resolve", *options], directory / "mariadb.log")
        wait_for(lambda: "ready for connections" in self.log, "MariaDB to start", 120)

    def run(self, statements):
        return subprocess.run(["mariadb", "--no-defaults", "-S", self.socket, "-Nr"], check=True, text=True,
                              input=statements, stdout=subprocess.PIPE).stdout


class Database:
    def await_records(self, store, count):
        wait_for(lambda: len(self.query(f"SELECT 1 FROM ims_emerg WHERE store = '{store}'")) == count,
                 f"{count} records of {store}")


class InSqlite(Database):
    def __init__(self, lab, *schemas):
        self.path = lab.file("", ".db")
        self.url = f"sqlite:///{self.path}"
        self.settings = {"DB_URL": self.url}
        with closing(sqlite3.connect(self.path)) as connection:
            for schema in schemas or [CONFIGURATIONS / "sqlite.sql"]:
                connection.executescript(schema.read_text())

    def query(self, statement):
        with closing(sqlite3.connect(self.path, timeout=20)) as connection, connection:
            return connection.execute(statement).fetchall()

    @contextmanager
    def failing(self):
        with closing(sqlite3.connect(self.path, timeout=20)) as blocker:
            blocker.execute("BEGIN EXCLUSIVE")
            yield


class InMariaDB(Database):
    def __init__(self, dump=None):
        self.name = f"d{unique()}"
        self.settings = {"DB_URL": f"mysql://root:none@127.0.0.1:{mariadb.port}/{self.name}",
                         "DB_MODULE": "db_mysql.so"}
        mariadb.run(f"CREATE DATABASE {self.name}")
        rows = re.findall(r'^INSERT INTO "ims_emerg"(.*)', dump.read_text() if dump else "", re.M)
        self.query((CONFIGURATIONS / "mysql.sql").read_text() + "".join(f"INSERT INTO ims_emerg{row}" for row in rows))

    def query(self, statement):
        answer = mariadb.run(f"USE {self.name}; SET sql_mode = 'NO_BACKSLASH_ESCAPES'; {statement}")
        return [tuple(line.split("\t")) for line in answer.splitlines()]

    @contextmanager
    def failing(self):
        self.query("RENAME TABLE ims_emerg TO aside")
        yield
        self.query("RENAME TABLE aside TO ims_emerg")


def new_database(lab, *dump):
    """An empty one, or one with the rows of an SQLite dump."""
    return InMariaDB(*dump) if mariadb else InSqlite(lab, *dump)


def dialog_database(lab):
    stock = SOURCE / "utils/kamctl/db_sqlite"
    dialogs = InSqlite(lab, stock / "standard-create.sql", stock / "dialog-create.sql")
    dialogs.query("PRAGMA journal_mode = WAL")
    return dialogs
