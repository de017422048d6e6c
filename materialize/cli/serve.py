"""`materialize serve`."""

import gc
import os
import re
import signal
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from materialize.cli.arguments import Flags
from materialize.cli.job import Job
from materialize.cli.terminal import say
from materialize.closure import StoredClosure
from materialize.errors import InputError, missing_extra
from materialize.reasoning import Options, enforce, store_among
from materialize.store.folder import writing_store

try:
    from materialize.serve import server
    from materialize.serve.access import Access
    from materialize.serve.app import Endpoint
except ModuleNotFoundError as missing:
    raise missing_extra(missing.name, "serve") from None

_TOKEN = "MATERIALIZE_TOKEN"
_LONGEST_TIMEOUT = 7 * 24 * 3600


def serve(job: Job, flags: Flags) -> None:
    if not 0 <= flags.port < 1 << 16:
        raise InputError(f"--port {flags.port}: there is no such port. Give 0 to 65535.")
    if not 0 < flags.timeout <= _LONGEST_TIMEOUT:
        raise InputError(f"--timeout {flags.timeout:g}: give seconds, above 0 and up to a week.")
    address = server.address_of(flags.host)
    access = _access(flags, address.is_loopback)
    with ExitStack() as stack:
        listener = stack.enter_context(server.listen(address, flags.port))
        stack.enter_context(_ending_tidily())
        store, options = _store(job, flags, stack)
        gc.enable()  # unlike the other commands, this one lasts
        gc.collect()
        if not job.quiet:
            host = f"[{address}]" if address.version == 6 else address
            url = f"http://{host}:{listener.getsockname()[1]}/"
            mode = "with updates" if access.allow_update else "read-only"
            job.hide_progress()
            say(f"serving {url} and SPARQL at {url}sparql, {mode}. Ctrl-C stops it.")
        server.run(Endpoint(store, options, access, flags.timeout), listener)


def _access(flags: Flags, is_loopback: bool) -> Access:
    token = os.environ.get(_TOKEN, "").strip() or None
    if flags.allow_update and token is None and (flags.allow_host or not is_loopback):
        raise InputError(
            "--allow-update: other machines can reach this server, so updates need a token. "
            f"Set {_TOKEN} to a long random text."
        )
    if token and not (token.isascii() and token.isprintable()):
        raise InputError(f"{_TOKEN}: a header cannot carry this token. Use printable ASCII.")
    names = ["localhost", flags.host, *(flags.allow_host or ())]
    if not is_loopback:
        names.append(socket.gethostname())
    origins = frozenset(map(_origin, flags.cors or ()))
    return Access(frozenset(map(str.lower, names)), origins, flags.allow_update, token)


def _origin(text: str) -> str:
    origin = text.lower().removesuffix("/")
    if not re.fullmatch(r"\*|[a-z][a-z0-9+.-]*://[^/*\s]+", origin):
        raise InputError(f"--cors {text}: this is no origin. Give * or scheme://host[:port].")
    return origin


def _store(job: Job, flags: Flags, stack: ExitStack) -> tuple[Path, Options]:
    """The store that the sources are, or else one that lasts as long as the server."""
    closure = job.closure()
    report = closure.report(closure=False)
    enforce(closure.options, report.clashes, closure.shortfall)
    job.warn_of(report)
    store = store_among(job.sources)
    if store is None or not isinstance(closure, StoredClosure):
        scratch = tempfile.TemporaryDirectory(prefix="materialize-", ignore_cleanup_errors=True)
        store = Path(stack.enter_context(scratch)) / "store"
        with writing_store(store) as writer:
            closure.reasoning.save(writer)
        if flags.allow_update:
            job.warn(
                "updates go to a temporary store, and end with the server. To keep them, serve a "
                "store from `materialize run --store DIR`."
            )
    return store.absolute(), closure.options


@contextmanager
def _ending_tidily() -> Iterator[None]:
    """Have the signals that ask a service to end unwind the stack, as Ctrl-C does."""
    numbers = [signal.SIGTERM] if sys.platform == "win32" else [signal.SIGTERM, signal.SIGHUP]
    heeded = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in heeded:
        signal.signal(number, lambda *_: sys.exit())
    try:
        yield
    finally:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)
