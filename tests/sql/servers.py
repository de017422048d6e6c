"""Throw-away databases on each engine, for the tests and the benchmark."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from urllib.parse import quote

ENGINES = ("duckdb", "postgres", "sqlite")

_NUMBERS = count()


def postgres_programs() -> Path | None:
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = shutil.which("initdb") or next(reversed(installed), None)
    return Path(found).resolve().parent if found and os.name == "posix" else None


@contextmanager
def postgres_server(programs: Path) -> Iterator[str]:
    """Gives the folder of its socket. It listens nowhere else, and does not run as root."""
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        if user:
            shutil.chown(folder, **user)

        def run(program: str, *arguments: str) -> None:
            line = [programs / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(line, check=True, cwd=folder, stdout=subprocess.DEVNULL, **user)

        run("initdb", "--no-sync", "-A", "trust", "-U", "owner", "-E", "UTF8", "--locale=C.UTF-8")
        access = "local all owner trust\nlocal all all scram-sha-256\n"
        Path(folder, "data", "pg_hba.conf").write_text(access)
        settings = f"-c listen_addresses= -c fsync=off -c work_mem=64MB -k {folder}"
        run("pg_ctl", "-w", "-l", f"{folder}/log", "-o", settings, "start")
        try:
            yield folder
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


def postgres_url(socket: str, database: str, user: str = "owner") -> str:
    return f"postgresql://{user}@{quote(socket, safe='')}/{database}"


def create(engine: str, place: Path | str, script: str) -> str:
    """Runs the script in a new database, and gives its URL. `place` is where it lives."""
    name = f"made{next(_NUMBERS)}"
    if engine == "postgres":
        import psycopg

        with psycopg.connect(postgres_url(str(place), "postgres"), autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
        with psycopg.connect(url := postgres_url(str(place), name), autocommit=True) as database:
            database.execute(script)
        return url
    path = Path(place, f"{name}.{engine}")
    if engine == "duckdb":
        import duckdb

        with duckdb.connect(path) as connection:
            connection.execute(script)
    else:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(f"BEGIN; {script}; COMMIT")
    return str(path)
