"""Work on a second thread, which Ctrl-C does not wait for."""

from collections.abc import Callable, Iterable
from itertools import chain, islice
from queue import Queue
from threading import Thread

_CHUNKS_AHEAD = 4


class Background:
    """A call that has been started on another thread."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        self._thread = Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[], object]) -> None:
        try:
            work()
        except BaseException as error:
            self._error = error

    def wait(self) -> None:
        """Return when the call has, or raise what it raised."""
        while self._thread.is_alive():
            self._thread.join(0.1)  # without a time limit, Windows would not see Ctrl-C
        if self._error is not None:
            raise self._error


def write_chunks(write: Callable[[bytes], object], chunks: Iterable[bytes]) -> None:
    """Write the chunks on this thread, while another makes the next ones.

    The writing stays here because it is what can block for good, on a pipe, and only the main
    thread is woken by Ctrl-C.
    """
    chunks = iter(chunks)
    head = list(islice(chunks, 2))
    for chunk in head if len(head) < 2 else _made_ahead(chain(head, chunks)):
        write(chunk)


def _made_ahead(chunks: Iterable[bytes]) -> Iterable[bytes]:
    ready: Queue[bytes | None] = Queue(_CHUNKS_AHEAD)
    wanted = True

    def make() -> None:
        try:
            for chunk in chunks:
                ready.put(chunk)
                if not wanted:
                    break
        finally:
            ready.put(None)

    maker = Background(make)
    try:
        yield from iter(ready.get, None)
        maker.wait()
    finally:
        wanted = False
        while not ready.empty():
            ready.get()
