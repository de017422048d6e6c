from importlib.util import find_spec

import pytest
from servers import ENGINES, create, postgres_programs, postgres_server

if not all(map(find_spec, ("duckdb", "psycopg", "sqlglot"))):
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(scope="session")
def postgres():
    """The folder of the socket of a server that lasts for the session."""
    if not (programs := postgres_programs()):
        pytest.skip("PostgreSQL is not installed")
    with postgres_server(programs) as socket:
        yield socket


@pytest.fixture(scope="session", params=ENGINES)
def engine(request):
    return request.param


@pytest.fixture(scope="session")
def database(engine, request, tmp_path_factory):
    """Makes a database from a script, on each engine in turn."""
    is_server = engine == "postgres"
    place = request.getfixturevalue("postgres") if is_server else tmp_path_factory.mktemp(engine)
    return lambda script: create(engine, place, script)
