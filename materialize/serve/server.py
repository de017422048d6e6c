"""Listens, and runs the endpoint until a signal ends it."""

import asyncio
import logging
import os
import socket

import uvicorn

from materialize.errors import InputError
from materialize.limits import MAX_CONNECTIONS, MAX_URL_BYTES
from materialize.serve.app import Endpoint

_PARTING_SECONDS = 1


def listen(host: str, port: int) -> socket.socket:
    """Take the address. Clients that come before the endpoint runs wait in the backlog."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "the host is not known"
        raise InputError(
            f"cannot listen on {host}, port {port}: {cause}. Choose another --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


def run(endpoint: Endpoint, listener: socket.socket) -> None:
    logging.getLogger("uvicorn.error").addFilter(_is_fault)
    asyncio.run(_serve(endpoint, listener))


async def _serve(endpoint: Endpoint, listener: socket.socket) -> None:
    async with endpoint as app:
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            limit_concurrency=MAX_CONNECTIONS,
            h11_max_incomplete_event_size=2 * MAX_URL_BYTES,
            timeout_graceful_shutdown=_PARTING_SECONDS,
        )
        server = uvicorn.Server(config)
        try:
            await server.serve([listener])
        finally:
            requests = list(server.server_state.tasks)
            for request in requests:
                request.cancel()
            await asyncio.gather(*requests, return_exceptions=True)


def _is_fault(record: logging.LogRecord) -> bool:
    """A response that is cut off, on purpose or by the end of the server, is none."""
    return record.exc_info is not None and isinstance(record.exc_info[1], Exception)
