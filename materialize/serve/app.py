"""The routes: each turns a request into a task for one of the pools."""

import os
from collections.abc import Awaitable, Callable
from functools import partial
from http import HTTPStatus
from importlib.resources import files
from pathlib import Path

import pyoxigraph
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from materialize.limits import MAX_SLOW_EXPLANATIONS, MAX_SLOW_QUERIES
from materialize.reasoning import Options
from materialize.serve import tasks
from materialize.serve.access import Access, Guard
from materialize.serve.browse import Browser
from materialize.serve.description import describe
from materialize.serve.messages import Refusal, Setup
from materialize.serve.pool import Pool
from materialize.serve.protocol import Parameters, bad_request, read_parameters
from materialize.serve.relay import Relay, refused

_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
}


class Endpoint:
    """A pool for each kind of work, so that no kind waits for another or loses what it prepared."""

    def __init__(self, store: Path, options: Options, access: Access, timeout: float) -> None:
        self._access = access
        setup = partial(Setup, store, options)
        cores = min(max(os.cpu_count() or 1, 4), 16)
        self._queries = Pool(setup(tasks.for_queries), timeout, quick=cores, slow=MAX_SLOW_QUERIES)
        self._explanations = Pool(
            setup(tasks.for_explanations), timeout, slow=MAX_SLOW_EXPLANATIONS
        )
        self._browsing = Pool(setup(Browser), timeout)
        self._updates = Pool(setup(tasks.for_updates), timeout)

    async def __aenter__(self) -> ASGIApp:
        await self._queries.keep_spare()
        routes = [
            _route("/sparql", self._sparql, "GET", "POST"),
            _route("/api/table", self._table, "POST"),
            _route("/api/spreadsheet", self._spreadsheet, "POST"),
            _route("/api/overview", self._overview, "POST"),
            _route("/api/classes", self._classes, "POST"),
            _route("/api/resource", self._resource, "POST"),
            _route("/api/why", self._why, "POST"),
        ]
        return Guard(Starlette(routes=[*routes, *_page()]), self._access)

    async def __aexit__(self, *_: object) -> None:
        for pool in self._queries, self._explanations, self._browsing, self._updates:
            await pool.close()

    def _sparql(self, request: Request, parameters: Parameters) -> Response:
        accept = ",".join(request.headers.getlist("accept"))
        if "update" in parameters:
            return self._update(request, parameters)
        if "query" in parameters or request.method == "POST":
            question = _question(request, parameters)
            return Relay(self._queries, partial(tasks.query, question=question, accept=accept))
        writable = self._access.allow_update
        task = partial(describe, url=_base(request), accept=accept, writable=writable)
        return Relay(self._queries, task)

    def _update(self, request: Request, parameters: Parameters) -> Response:
        if request.method != "POST":
            raise Refusal(
                HTTPStatus.METHOD_NOT_ALLOWED, "an update needs POST. Use that.", Allow="POST"
            )
        self._access.check_writer(request.headers)
        if "query" in parameters:
            raise bad_request("the request has both a query and an update. Send them apart.")
        task = partial(
            tasks.update,
            text=parameters.one("update"),
            base=_base(request),
            using=parameters.iris("using-graph-uri"),
            named=parameters.iris("using-named-graph-uri"),
        )
        return Relay(self._updates, task, persists=True)

    def _table(self, request: Request, parameters: Parameters) -> Response:
        return Relay(self._queries, partial(tasks.table, question=_question(request, parameters)))

    def _spreadsheet(self, request: Request, parameters: Parameters) -> Response:
        question = _question(request, parameters)
        return Relay(self._queries, partial(tasks.spreadsheet, question=question))

    def _overview(self, _: Request, __: Parameters) -> Response:
        return Relay(self._queries, tasks.overview)

    def _classes(self, _: Request, parameters: Parameters) -> Response:
        if "search" in parameters:
            text, iri = parameters.one("search"), parameters.one("iri", "")
            task = partial(Browser.search, text=text, iri=iri)
        else:
            parent, start = parameters.one("parent", ""), parameters.count("start")
            task = partial(Browser.children, parent=parent, start=start)
        return Relay(self._browsing, task, persists=True)

    def _resource(self, _: Request, parameters: Parameters) -> Response:
        task = partial(Browser.resource, spelling=parameters.one("term"))
        return Relay(self._browsing, task, persists=True)

    def _why(self, _: Request, parameters: Parameters) -> Response:
        triple = parameters.one("s"), parameters.one("p"), parameters.one("o")
        return Relay(self._explanations, partial(tasks.why, triple=triple))


def _route(path: str, handle: Callable[[Request, Parameters], Response], *methods: str) -> Route:
    async def respond(request: Request) -> Response:
        try:
            return handle(request, await read_parameters(request))
        except Refusal as refusal:
            return refused(refusal)

    return Route(path, respond, methods=methods)


def _question(request: Request, parameters: Parameters) -> tasks.Question:
    dataset = parameters.iris("default-graph-uri"), parameters.iris("named-graph-uri")
    return tasks.Question(
        parameters.one("query"),
        _base(request),
        parameters.switch("named-only"),
        dataset if any(dataset) else None,
    )


def _base(request: Request) -> str:
    """The endpoint's own URL, against which relative IRIs are resolved."""
    try:
        return pyoxigraph.NamedNode(f"{request.base_url}sparql").value
    except ValueError:
        raise bad_request("the Host header is no host and port. Correct it.") from None


def _page() -> list[Route]:
    return [
        Route(
            "/" if file.name == "index.html" else f"/page/{file.name}",
            _constant(file.read_bytes(), kind),
        )
        for file in (files("materialize.serve") / "page").iterdir()
        if (kind := _MEDIA_TYPES.get(file.name.rpartition(".")[2]))
    ]


def _constant(body: bytes, kind: str) -> Callable[[Request], Awaitable[Response]]:
    async def respond(_: Request) -> Response:
        return Response(body, media_type=kind)

    return respond
