"""Listens, and runs the endpoint until a signal ends it."""

import asyncio
import logging
import os
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address

import uvicorn

from materialize.errors import InputError
from materialize.limits import MAX_CONNECTIONS, MAX_URL_BYTES
from materialize.serve.app import Endpoint

_PARTING_SECONDS = 1


def address_of(host: str) -> IPv4Address | IPv6Address:
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"--host {host}: there is no such host. Give an address.") from None
    return min((ip_address(entry[4][0]) for entry in found), key=lambda address: address.version)


def listen(address: IPv4Address | IPv6Address, port: int) -> socket.socket:
    """Take the port. Clients that come before the endpoint runs wait in the backlog."""
    family = socket.AF_INET if address.version == 4 else socket.AF_INET6
    try:
        listener = socket.create_server((str(address), port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"cannot listen on {address}, port {port}: {cause}. Choose another --host or --port."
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
    return isinstance(record.exc_info, tuple) and isinstance(record.exc_info[1], Exception)
