"""What every command shares: its sources, its output and its messages."""

import signal
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Self, cast

from materialize.cli.arguments import Flags
from materialize.cli.progress import ProgressBar
from materialize.cli.terminal import Harmless, say
from materialize.errors import InputError
from materialize.reasoning import (
    Options,
    Reading,
    Reasoning,
    Stages,
    check_options,
    read_sources,
    store_among,
)
from materialize.report import Report, advice, shortfall
from materialize.store.files import check_writable, output_file
from materialize.store.folder import StoreFolder

if TYPE_CHECKING:
    from materialize.closure import Closure

_WARNINGS_SHOWN = 10


class Job:
    """One run of a command. As a context manager, it leaves the terminal clean."""

    def __init__(self, flags: Flags) -> None:
        self.sources: list[str] = flags.sources
        self.quiet: bool = flags.quiet
        self.reading = Reading(**{name: getattr(flags, name) for name in Reading._fields})
        chosen = {name: getattr(flags, name) for name in Options._fields}
        self.chosen = {n: v for n, v in chosen.items() if v is not None and v is not False}
        self._outputs: list[Path] = []
        self._started = time.perf_counter()
        watched = sys.stderr is not None and sys.stderr.isatty() and not self.quiet
        self._bar = ProgressBar() if watched else None
        self.stages = Stages(self._bar)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.hide_progress()

    def will_write(self, *paths: Path | None) -> None:
        """Refuse now an output that could not be written, or that would destroy an input."""
        for path in paths:
            if path is None or str(path) == "-":
                continue
            check_writable(path)
            if path.resolve() in map(Path.resolve, self._outputs) and not path.is_char_device():
                raise InputError(f"{path}: two outputs would go to this file. Rename one.")
            self._outputs.append(path)
        self.protect(self.sources)
        self.keep_outputs_out_of(store_among(self.sources))

    def protect(self, inputs: Iterable[str]) -> None:
        for source in map(Path, inputs):
            for output in self._outputs:
                if output.is_file() and _is_same(source, output):
                    raise InputError(f"{output}: this file is also an input. Write to another.")

    def keep_outputs_out_of(self, store: Path | None) -> None:
        for output in self._outputs:
            if store and output.resolve().is_relative_to(store.resolve()):
                raise InputError(f"{output}: this is inside the store {store}. Write it elsewhere.")

    def reason(self, *more: IO[bytes]) -> Reasoning:
        """Read the sources and reason. A store lends its options, unless flags say otherwise."""
        store = store_among(self.sources)
        stored = StoreFolder(store).manifest["options"] if store else {}
        dataset = read_sources([*self.sources, *more], self.reading, self.stages)
        self.protect(document.name for document in dataset.documents)
        return Reasoning(dataset, Options(**{**stored, **self.chosen}), self.stages)

    def closure(self) -> "Closure":
        """A store as it stands, unless the flags ask for a closure other than the one it has."""
        from materialize.closure import MemoryClosure, StoredClosure

        if store := store_among(self.sources):
            closure = StoredClosure(StoreFolder(store))
            has, wanted = closure.options, closure.options._replace(**self.chosen)
            # `strict` changes the closure only through an ill-typed literal, which is warned of.
            stricter = wanted.strict and not has.strict and closure.report().warnings
            if (has.logic, has.trivial) == (wanted.logic, wanted.trivial) and not stricter:
                check_options(wanted)
                closure.options = wanted
                return closure
        return MemoryClosure(self.reason())

    @contextmanager
    def output(self, path: Path | None) -> Iterator[IO[bytes]]:
        """The file, or standard output."""
        if path is not None and str(path) != "-":
            try:
                with output_file(path) as stream:
                    yield stream
            except OSError as error:
                if error.errno:
                    error.filename = str(path)  # and not the name of its scratch file
                raise
        else:
            with self.killable():
                stream = sys.stdout.buffer
                yield cast(IO[bytes], Harmless(stream)) if stream.isatty() else stream
                stream.flush()

    def warn_of(self, report: Report) -> None:
        for clash in report.clashes:
            self.warn(f"inconsistent: {clash}")
        self.warn_briefly(report.warnings)
        if doubt := shortfall(report.clashes, report.unused):
            self.warn(f"the result may be incomplete: {doubt}{advice(report)}")

    def warn_briefly(self, warnings: Sequence[str]) -> None:
        for warning in warnings[:_WARNINGS_SHOWN]:
            self.warn(warning)
        if len(warnings) > _WARNINGS_SHOWN:
            self.warn(f"and {len(warnings) - _WARNINGS_SHOWN:,} more, which `--report FILE` lists")

    def warn(self, message: str) -> None:
        self.hide_progress()
        say(f"warning: {message}")

    def summarise(self, summary: str, complete: bool) -> None:
        self.hide_progress()
        if not self.quiet:
            verdict = "complete" if complete else "possibly incomplete"
            say(f"{summary} in {time.perf_counter() - self._started:.2f} s; {verdict}")

    def write_report(self, path: Path | None, report: Report) -> None:
        if path is not None:
            import json

            with self.output(path) as stream:
                write_text(stream, [json.dumps(report.to_json(), indent=2)])

    @contextmanager
    def killable(self) -> Iterator[None]:
        """Let Ctrl-C end the process outright, since nothing else stops Oxigraph at work."""
        self.hide_progress()
        handler = signal.getsignal(signal.SIGINT)
        if handler is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)

    def hide_progress(self) -> None:
        if self._bar:
            self._bar.hide()


def write_text(stream: IO[bytes], lines: Iterable[str]) -> None:
    lines = iter(lines)
    while batch := list(islice(lines, 1000)):
        stream.write(("\n".join(batch) + "\n").encode())


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):  # a document's name need not be a path
        return False
