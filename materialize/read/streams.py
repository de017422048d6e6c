"""A document on its way to a parser: an iterator of chunks of bytes, never the whole in memory."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, BinaryIO, Protocol, TypeAlias

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

CHUNK_BYTES = 1 << 19
HEAD_BYTES = 1 << 20
"""How much of a document is looked at to tell its encoding, its syntax and its XML entities."""

Chunks: TypeAlias = Iterator[bytes]


class Kernel(Protocol):
    """A parser that releases the GIL while it works."""

    def feed(self, chunk: bytes) -> None: ...
    def finish(self) -> None: ...


def peek(chunks: Chunks) -> tuple[bytes, Chunks]:
    """The head of a document, and the whole of it."""
    head = bytearray()
    for chunk in chunks:
        head += chunk
        if len(head) >= HEAD_BYTES:
            break
    first = bytes(head)
    return first, chain([first], chunks)


def skip(size: int, chunks: Chunks) -> Chunks:
    """Drop the first bytes of a document's head."""
    head, chunks = peek(chunks)
    next(chunks)
    return chain([head[size:]], chunks)


def with_line_feeds(chunks: Chunks) -> Chunks:
    """Turn CR LF, and a CR alone, into LF."""
    after_return = False
    for chunk in filter(None, chunks):
        rest = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def as_stream(chunks: Chunks) -> BinaryIO:
    return io.BufferedReader(_ChunkReader(chunks), 1 << 16)


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Chunks) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        target = memoryview(buffer)
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(target), len(rest))
        target[:size], self._rest = rest[:size], rest[size:]
        return size


def feed(kernel: Kernel, chunks: Chunks) -> None:
    with writer_to(kernel) as writer:
        for chunk in chunks:
            writer.write(chunk)


@contextmanager
def writer_to(kernel: Kernel) -> Iterator[BinaryIO]:
    """A file that feeds a kernel, on a second thread once the document proves to be large.

    Whatever may block or take long (reading, decompressing, converting) stays on the caller's
    thread, where Ctrl-C arrives.
    """
    writer = _KernelWriter(kernel.feed)
    try:
        yield writer  # type: ignore[misc]
    finally:
        writer.close()  # also after an error, since an earlier one may be in what is left
    kernel.finish()


class _KernelWriter:
    def __init__(self, consume: Callable[[bytes], None]) -> None:
        self._consume = consume
        self._parts: list[bytes] = []
        self._size = 0
        self._worker: _Worker | None = None

    def write(self, data: bytes) -> int:
        if self._size >= CHUNK_BYTES:
            self._worker = self._worker or _Worker(self._consume)
            self._hand_over()
        self._parts.append(data)
        self._size += len(data)
        return len(data)

    def flush(self) -> None:
        """Small writes are gathered regardless: a hand-over wakes a thread."""

    def close(self) -> None:
        try:
            self._hand_over()
        finally:
            if self._worker:
                self._worker.join()

    def _hand_over(self) -> None:
        chunk, self._parts, self._size = b"".join(self._parts), [], 0
        (self._worker.submit if self._worker else self._consume)(chunk)


class _Worker:
    """Calls a function on a thread, with each chunk in order, and passes its error back."""

    def __init__(self, consume: Callable[[bytes], None]) -> None:
        from queue import Queue
        from threading import Thread

        self._queue: Queue[bytes | None] = Queue(maxsize=4)
        self._error: Exception | None = None
        self._thread = Thread(target=self._run, args=[consume], daemon=True)
        self._thread.start()

    def submit(self, chunk: bytes) -> None:
        if self._error:
            raise self._error
        self._queue.put(chunk)

    def join(self) -> None:
        self._queue.put(None)
        self._thread.join()
        if self._error:
            raise self._error

    def _run(self, consume: Callable[[bytes], None]) -> None:
        for chunk in iter(self._queue.get, None):
            try:
                if not self._error:
                    consume(chunk)
            except Exception as error:
                self._error = error
