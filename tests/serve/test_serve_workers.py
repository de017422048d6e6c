"""Runaway queries, many clients, and the lives of the worker processes."""

import asyncio
import http.client
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from endpoints import (
    BACTERIAL,
    CLINIC,
    ENDLESS,
    HOPELESS,
    RUNAWAY,
    Server,
    answer_of,
    eventually,
    is_alive,
    needs_proc,
)

import materialize
from materialize.reasoning import Options
from materialize.serve import tasks
from materialize.serve.messages import Refusal, Setup
from materialize.serve.pool import Pool

pytest.importorskip("uvicorn")

PATIENTS = ["patient1", "patient2", "patient3", "patient4"]


@pytest.fixture(scope="module")
def patient_server():
    with Server(*CLINIC, "--timeout", 600) as server:
        yield server


@pytest.fixture(scope="module")
def hasty_server():
    with Server(*CLINIC, "--timeout", 2) as server:
        yield server


def test_sixteen_clients_and_a_runaway(hasty_server):
    def client(number):
        for turn in range(400):
            mark = f"{number}-{turn}"
            own = f"SELECT (CONCAT('{mark}', STR(COUNT(*))) AS ?v) {{ ?x a :Patient }}"
            assert hasty_server.query(own).values == [f"{mark}5"]
            assert hasty_server.query(BACTERIAL).values == PATIENTS
            if runaway.done() and turn >= 5:
                return

    with ThreadPoolExecutor(17) as threads:
        runaway = threads.submit(hasty_server.query, RUNAWAY)
        list(threads.map(client, range(16)))
    assert runaway.result().status == 504 and "time limit of 2 s" in runaway.result().text


def test_a_result_that_is_cut_off_does_not_look_whole(hasty_server):
    connection = hasty_server.begin(ENDLESS)
    response, tail = connection.getresponse(), b""
    assert response.status == 200
    with pytest.raises(http.client.IncompleteRead):
        while chunk := response.read1():
            tail = tail[-200:] + chunk
    connection.close()
    assert tail.splitlines()[-1].startswith(b'"error: this result is cut off')


def test_quick_queries_do_not_wait_for_slow_ones(patient_server):
    slow = [patient_server.begin(RUNAWAY) for _ in range(min(max(os.cpu_count(), 4), 16) + 1)]
    try:
        assert patient_server.query(BACTERIAL).values == PATIENTS
    finally:
        for connection in slow:
            connection.close()


@needs_proc
def test_a_worker_is_killed_when_its_client_leaves(patient_server):
    connection = patient_server.begin(RUNAWAY)
    worker = patient_server.busy_worker()
    connection.close()
    eventually(lambda: not is_alive(worker))
    assert patient_server.query(BACTERIAL).values == PATIENTS


@needs_proc
def test_a_worker_that_dies_is_replaced(patient_server):
    connection = patient_server.begin(RUNAWAY)
    patient_server.busy_worker()
    for worker in patient_server.workers():
        os.kill(worker, signal.SIGKILL)
    assert answer_of(connection).status == 500
    eventually(lambda: not patient_server.workers())
    assert patient_server.query(BACTERIAL).values == PATIENTS


@needs_proc
@pytest.mark.parametrize(
    ("ending", "query"),
    [
        ("SIGKILL", RUNAWAY),
        ("SIGKILL", f"ASK {{ {HOPELESS} }}"),
        ("SIGTERM", RUNAWAY),
    ],
    ids=["count", "ask", "terminate"],
)
def test_no_worker_outlives_the_server(tmp_path, ending, query):
    with Server(*CLINIC, TMPDIR=str(tmp_path)) as server:
        connection = server.begin(query)
        server.busy_worker()
        workers = server.workers()
        server.process.send_signal(getattr(signal, ending))
        eventually(lambda: not any(map(is_alive, workers)))
        connection.close()
        if ending == "SIGTERM":
            assert server.process.wait() == 0 and not list(tmp_path.iterdir())


def test_a_slow_request_is_refused_when_the_slow_lane_is_full(tmp_path):
    materialize.load(*CLINIC, store=tmp_path / "kb").close()
    task = partial(tasks.query, question=tasks.Question(RUNAWAY, "urn:a", False, None), accept="")

    async def run(pool):
        with pytest.raises(Refusal, match="too many slow") as refusal:
            async with pool.running(task), pool.running(task) as second:
                await second.next_part()
        await pool.close()
        return refusal.value.status

    pool = Pool(Setup(tmp_path / "kb", Options(), tasks.for_queries), 600, quick=1, slow=1)
    assert asyncio.run(run(pool)) == 503
