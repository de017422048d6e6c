"""Passes a worker's reply on to the client, as it comes."""

import asyncio
from contextlib import suppress
from http import HTTPStatus

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from materialize.serve.messages import TEXT, Part, Refusal
from materialize.serve.pool import Pool
from materialize.serve.worker import Task

_LAST_WORD_SECONDS = 1


def refused(refusal: Refusal) -> Response:
    headers = {name.replace("_", "-"): value for name, value in refusal.headers.items()}
    if refusal.status == HTTPStatus.SERVICE_UNAVAILABLE:
        headers["Retry-After"] = "5"
    body = f"{refusal.message}\n".encode(errors="backslashreplace")
    return Response(body, refusal.status, headers, TEXT)


class Relay(Response):
    """The response to a task. If the client goes away the worker is killed, unless `persists`."""

    def __init__(self, pool: Pool, task: Task, *, persists: bool = False) -> None:
        self._pool, self._task, self._persists = pool, task, persists
        self._has_begun = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with asyncio.TaskGroup() as group:
            responding = group.create_task(self._respond(scope, receive, send))
            watching = group.create_task(self._cancel_when_left(receive, responding))
            responding.add_done_callback(lambda _: watching.cancel())

    async def _cancel_when_left(self, receive: Receive, responding: asyncio.Task[None]) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        if not self._persists:
            responding.cancel()

    async def _respond(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._pass_on(send)
        except Refusal as refusal:
            if self._has_begun:
                await _cut_off(send, refusal)
            else:
                await refused(refusal)(scope, receive, send)

    async def _pass_on(self, send: Send) -> None:
        async with self._pool.running(self._task) as worker:
            while not (part := await worker.next_part()).is_last:
                await self._send(send, part)
        await self._send(send, part)

    async def _send(self, send: Send, part: Part) -> None:
        if not self._has_begun:
            length = {"Content-Length": str(len(part.body))} if part.is_last else {}
            headers = Headers({**part.headers, **length}).raw
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            self._has_begun = True
        await send({"type": "http.response.body", "body": part.body, "more_body": not part.is_last})


async def _cut_off(send: Send, refusal: Refusal) -> None:
    """The response is left without its last chunk, which HTTP clients report as an error.

    For those that do not, it ends in a line with an open quote, which is valid in no format.
    """
    cause = refusal.message.replace('"', "'")
    line = f'\n"error: this result is cut off: {cause}\n'.encode(errors="backslashreplace")
    with suppress(TimeoutError):
        async with asyncio.timeout(_LAST_WORD_SECONDS):
            await send({"type": "http.response.body", "body": line, "more_body": True})
