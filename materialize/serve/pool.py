"""Worker processes, and the turns that requests take with them."""

import asyncio
import os
import pickle
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus
from subprocess import PIPE
from typing import Self

from materialize.limits import MAX_QUICK_SECONDS
from materialize.serve.messages import LENGTH, STARTED, Part, Refusal, Setup, framed
from materialize.serve.worker import Task

_PROGRAM = "from materialize.serve.worker import main; main()"


class Worker:
    """The server's end of a worker process."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin and process.stdout
        self._process, self._requests, self._replies = process, process.stdin, process.stdout
        self._is_busy = False

    @classmethod
    async def start(cls, setup: Setup) -> Self:
        # The same modules as here, and none from the current folder that are not also here.
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        try:
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-c", _PROGRAM),
                stdin=PIPE,
                stdout=PIPE,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise _busy(f"no worker can be started ({error.strerror})") from None
        worker = cls(process)
        worker._requests.writelines(framed(setup))
        return worker

    @property
    def is_ready(self) -> bool:
        return not self._is_busy and not self._replies.at_eof()

    async def begin(self, task: Task) -> None:
        """Hand over the task, and wait until the worker has prepared for it."""
        self._is_busy = True
        self._requests.writelines(framed(task))
        started = await self._receive()
        assert started == STARTED

    async def next_part(self) -> Part:
        part = await self._receive()
        assert isinstance(part, Part)
        self._is_busy = not part.is_last
        return part

    async def _receive(self) -> object:
        try:
            length = await self._replies.readexactly(LENGTH.size)
            message = pickle.loads(await self._replies.readexactly(*LENGTH.unpack(length)))
        except asyncio.IncompleteReadError:
            raise Refusal(
                HTTPStatus.INTERNAL_SERVER_ERROR,
                "the worker ended, from a fault or for lack of memory. See the server's messages.",
            ) from None
        if isinstance(message, Refusal):
            self._is_busy = False
            raise message
        return message

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()

    async def ended(self) -> None:
        self._requests.close()
        await self._replies.read()  # a pipe that is not read to its end stays open
        await self._process.wait()


class Pool:
    """Requests wait for a place in the quick lane, and leave it after a moment at the latest.

    Those that have not finished by then go on in the slow lane, or are refused if that is full. So
    a request never waits for a slow one to end. Without a slow lane, each has its turn in full.
    """

    def __init__(self, setup: Setup, timeout: float, *, quick: int = 1, slow: int = 0) -> None:
        self._setup, self._timeout = setup, timeout
        self._quick_lane = asyncio.Semaphore(quick)
        self._slow_lane: set[Worker] = set()
        self._slow_places = slow
        self._idle: list[Worker] = []
        self._idle_places = quick + bool(slow)
        self._endings: set[asyncio.Task[None]] = set()

    @asynccontextmanager
    async def running(self, task: Task) -> AsyncIterator[Worker]:
        """A worker that has started on the task. It is killed unless its reply is read in time."""
        await self._quick_lane.acquire()
        worker = None
        try:
            worker = await self._take()
            await worker.begin(task)
            async with self._clock(worker):
                yield worker
        finally:
            if worker in self._slow_lane:
                self._slow_lane.remove(worker)
            else:
                self._quick_lane.release()
            if worker:
                self._put_back(worker)

    async def keep_spare(self) -> None:
        """Have a worker start now, so that the next request need not wait for that."""
        if not self._idle:
            spare = await Worker.start(self._setup)
            self._idle.insert(0, spare)

    async def close(self) -> None:
        """End the workers. No request may be running any more."""
        while self._idle:
            self._retire(self._idle.pop())
        await asyncio.gather(*self._endings)

    @asynccontextmanager
    async def _clock(self, worker: Worker) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        refusal = Refusal(
            HTTPStatus.GATEWAY_TIMEOUT,
            f"stopped at the time limit of {self._timeout:g} s. Ask for less, or raise --timeout.",
        )

        def change_lanes() -> None:
            nonlocal refusal
            if len(self._slow_lane) < self._slow_places:
                self._slow_lane.add(worker)
                self._quick_lane.release()
            elif self._slow_places and not deadline.expired():
                refusal = _busy("too many slow requests are running")
                deadline.reschedule(loop.time())

        timer = loop.call_later(MAX_QUICK_SECONDS, change_lanes)
        try:
            async with asyncio.timeout(self._timeout) as deadline:
                yield
        except TimeoutError:
            raise refusal from None
        finally:
            timer.cancel()

    async def _take(self) -> Worker:
        """The worker that was used last, since it has the most prepared."""
        while self._idle and not self._idle[-1].is_ready:
            self._retire(self._idle.pop())
        worker = self._idle.pop() if self._idle else await Worker.start(self._setup)
        if self._slow_places:
            try:
                await self.keep_spare()
            except BaseException:
                self._put_back(worker)
                raise
        return worker

    def _put_back(self, worker: Worker) -> None:
        if not worker.is_ready:
            self._retire(worker)
            return
        self._idle.append(worker)
        while len(self._idle) > self._idle_places:
            self._retire(self._idle.pop(0))

    def _retire(self, worker: Worker) -> None:
        worker.kill()
        ending = asyncio.create_task(worker.ended())
        self._endings.add(ending)
        ending.add_done_callback(self._endings.discard)


def _busy(cause: str) -> Refusal:
    return Refusal(HTTPStatus.SERVICE_UNAVAILABLE, f"{cause}. Try again later.")
