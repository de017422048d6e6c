"""Reads a request of the SPARQL 1.1 Protocol."""

import asyncio
from http import HTTPStatus
from urllib.parse import parse_qsl

import pyoxigraph
from starlette.requests import ClientDisconnect, Request

from materialize.limits import (
    MAX_REQUEST_BYTES,
    MAX_REQUEST_PARAMETERS,
    MAX_SILENT_SECONDS,
    MAX_URL_BYTES,
)
from materialize.serve.messages import Refusal

_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}


class Parameters:
    """Those of the URL and of the body together. Clients send others too, which are ignored."""

    def __init__(self, pairs: list[tuple[str, str]]) -> None:
        self._pairs = pairs

    def __contains__(self, name: str) -> bool:
        return bool(self._values(name))

    def one(self, name: str, default: str | None = None) -> str:
        match self._values(name), default:
            case ([value], _) | ([], str(value)):
                return value
        raise bad_request(f"the request must have one `{name}`. Send it once.")

    def switch(self, name: str) -> bool:
        value = self.one(name, "false")
        if value not in ("true", "false"):
            raise bad_request(f"`{name}` cannot be {value!r}. Give true or false.")
        return value == "true"

    def count(self, name: str) -> int:
        value = self.one(name, "0")
        if not (value.isdecimal() and len(value) < 10):
            raise bad_request(f"`{name}` cannot be {value!r}. Give a whole number.")
        return int(value)

    def iris(self, name: str) -> list[str]:
        values = list(dict.fromkeys(self._values(name)))
        for value in values:
            try:
                pyoxigraph.NamedNode(value)
            except ValueError as error:
                raise bad_request(f"`{name}`: {error}. Give an absolute IRI.") from None
        return values

    def _values(self, name: str) -> list[str]:
        return [value for key, value in self._pairs if key == name]


async def read_parameters(request: Request) -> Parameters:
    in_url = request.scope["query_string"]
    if len(in_url) > MAX_URL_BYTES:
        raise Refusal(
            HTTPStatus.REQUEST_URI_TOO_LONG, f"the URL is over {MAX_URL_BYTES:,} bytes. Use POST."
        )
    try:
        pairs = _fields(in_url)
        if request.method == "POST":
            name = _DIRECT.get(_media_type(request))
            body = await _body(request)
            pairs += [(name, body.decode("utf-8-sig"))] if name else _fields(body)
    except UnicodeDecodeError:
        raise bad_request("the request is not UTF-8. Encode it as UTF-8.") from None
    return Parameters(pairs)


def bad_request(message: str) -> Refusal:
    return Refusal(HTTPStatus.BAD_REQUEST, message)


def _fields(data: bytes) -> list[tuple[str, str]]:
    if data.count(b"&") >= MAX_REQUEST_PARAMETERS:
        raise bad_request(f"the request has over {MAX_REQUEST_PARAMETERS:,} parameters. Send less.")
    return parse_qsl(data.decode(), keep_blank_values=True, errors="strict")


def _media_type(request: Request) -> str:
    kind, *settings = request.headers.get("content-type", "").lower().replace(" ", "").split(";")
    charsets = {text.removeprefix("charset=").strip('"') for text in settings if "charset=" in text}
    is_packed = request.headers.get("content-encoding", "identity") != "identity"
    if kind not in (_FORM, *_DIRECT) or charsets - {"utf-8", "utf8", "us-ascii"} or is_packed:
        raise Refusal(
            HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
            f"the body cannot be read. Send it uncompressed and in UTF-8, with the Content-Type "
            f"{', '.join(_DIRECT)} or {_FORM}.",
        )
    return kind


async def _body(request: Request) -> bytes:
    too_large = Refusal(
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        f"the request is over {MAX_REQUEST_BYTES:,} bytes. Send it in parts.",
    )
    if int(request.headers.get("content-length", 0)) > MAX_REQUEST_BYTES:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(MAX_SILENT_SECONDS) as silence:
            async for chunk in request.stream():
                silence.reschedule(asyncio.get_running_loop().time() + MAX_SILENT_SECONDS)
                body += chunk
                if len(body) > MAX_REQUEST_BYTES:
                    raise too_large
    except (TimeoutError, ClientDisconnect):
        raise Refusal(
            HTTPStatus.REQUEST_TIMEOUT, "the body stopped short. Send it again.", Connection="close"
        ) from None
    return bytes(body)
