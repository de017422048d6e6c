"""What the server and a worker send each other, as pickles that are preceded by their length."""

import pickle
from collections.abc import Callable, Iterable
from http import HTTPStatus
from pathlib import Path
from struct import Struct
from typing import NamedTuple

from materialize.reasoning import Options

LENGTH = Struct("!Q")
TEXT = "text/plain; charset=utf-8"


class Refusal(Exception):
    """A request that gets an error status, with the cause and the remedy."""

    def __init__(self, status: HTTPStatus, message: str, **headers: str) -> None:
        super().__init__(status, message)
        self.status, self.message, self.headers = status, message, headers


class Setup(NamedTuple):
    """The first message to a worker. Each later one is a task."""

    store: Path
    options: Options
    prepare: Callable[..., object]
    """Makes from a closure what the tasks of this worker take as their first argument."""


class Part(NamedTuple):
    """A worker answers a task with STARTED, and then with the parts of a response.

    A `Refusal` may take the place of any of these messages, and then it is the last.
    """

    headers: dict[str, str]
    body: bytes
    is_last: bool


STARTED = "started"


def framed(message: object) -> Iterable[bytes]:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)), data
