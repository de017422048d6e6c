"""A worker process: does one task at a time, and ends as soon as its server has gone."""

import io
import json
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, TypeAlias

from materialize.closure import StoredClosure
from materialize.errors import IncompleteError, InconsistentError, InputError, MaterializeError
from materialize.serve.messages import LENGTH, STARTED, Part, Refusal, Setup, framed
from materialize.store.folder import StoreFolder
from materialize.store.replace import StoreBusy

Task: TypeAlias = Callable[[Any, "Reply"], None]

_PART_BYTES = 64 << 10
_STATUS_OF = {
    StoreBusy: HTTPStatus.SERVICE_UNAVAILABLE,
    InputError: HTTPStatus.BAD_REQUEST,
    InconsistentError: HTTPStatus.CONFLICT,
    IncompleteError: HTTPStatus.CONFLICT,
}


class Reply(io.RawIOBase):
    """The body of a response. Until its first part is full, an error can still take its place."""

    def __init__(self, send: Callable[[object], None]) -> None:
        self.headers: dict[str, str] = {}
        self._send = send
        self._pending = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._pending += data
        if len(self._pending) >= _PART_BYTES:
            self._send(Part(self.headers, bytes(self._pending), is_last=False))
            self._pending.clear()
        return len(data)

    def json(self, value: object) -> None:
        self.headers["Content-Type"] = "application/json"
        self._pending += json.dumps(value).encode()

    def last_part(self) -> Part:
        return Part(self.headers, bytes(self._pending), is_last=True)


class Snapshot:
    """What is prepared from the store. A task sees one state of it, the latest at its start."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._held: tuple[StoredClosure, object] | None = None

    def latest(self) -> object:
        if self._held is None or self._held[0].is_outdated():
            self._held = None  # so that two models are never in memory together
            try:
                closure = StoredClosure(StoreFolder(self._setup.store))
            except (InputError, OSError) as error:
                raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, str(error)) from None
            has = closure.options  # the store decides what the closure is, and the flags the rest
            closure.options = self._setup.options._replace(logic=has.logic, trivial=has.trivial)
            self._held = closure, self._setup.prepare(closure)
        return self._held[1]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server to act on
    with suppress(OSError):  # when memory runs out, Linux should end a worker before all else
        Path("/proc/self/oom_score_adj").write_text("1000")
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not pass for a message
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox), daemon=True).start()

    def send(message: object) -> None:
        try:
            outbox.writelines(framed(message))
            outbox.flush()
        except OSError:
            os._exit(0)

    snapshot = Snapshot(pickle.loads(inbox.get()))
    while True:
        send(_outcome(pickle.loads(inbox.get()), snapshot, send))


def _listen(pipe: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    """The pipe closes however the server ends. Oxigraph lets this thread run while it works."""
    while len(length := pipe.read(LENGTH.size)) == LENGTH.size:
        inbox.put(pipe.read(*LENGTH.unpack(length)))
    os._exit(0)


def _outcome(task: Task, snapshot: Snapshot, send: Callable[[object], None]) -> object:
    """Do the task, and return the last message about it."""
    try:
        prepared = snapshot.latest()
        send(STARTED)
        reply = Reply(send)
        task(prepared, reply)
        return reply.last_part()
    except Refusal as refusal:
        return Refusal(refusal.status, refusal.message)  # with no frames that hold a result
    except (MaterializeError, OSError) as error:
        statuses = (status for kind, status in _STATUS_OF.items() if isinstance(error, kind))
        return Refusal(next(statuses, HTTPStatus.INTERNAL_SERVER_ERROR), str(error))
    except BaseException:  # a panic in Oxigraph is no Exception
        traceback.print_exc()
        os._exit(1)  # what was prepared can no longer be trusted
