"""Who may read and who may write, and what a browser is told to allow."""

import hmac
import ipaddress
from dataclasses import dataclass, field
from http import HTTPStatus

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from materialize.serve.messages import Refusal
from materialize.serve.relay import refused
from materialize.serve.results import INCOMPLETE

_ALWAYS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'; trusted-types 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Vary": "Accept, Origin",
}
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "Accept, Content-Type",
    "Access-Control-Max-Age": "600",
}


@dataclass(frozen=True)
class Access:
    names: frozenset[str]
    """The host names that mean this server, in lower case."""
    origins: frozenset[str]
    """The other origins whose pages may query, or `*`."""
    allow_update: bool
    token: str | None = field(repr=False)

    def check_host(self, headers: Headers) -> None:
        """Another site can point its own name at this address, and then passes for our origin."""
        host = headers.get("host", "localhost").lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if name.removesuffix(".") not in self.names and not _is_address(name):
            raise _forbidden(
                f"the server does not know itself as {name}. Start it with --allow-host {name}."
            )

    def reader_from_elsewhere(self, headers: Headers) -> str | None:
        """The origin of a request by another site's page, if that may read."""
        if not _is_foreign(headers):
            return None
        origin = headers.get("origin")
        if origin and self.origins & {"*", origin}:
            return origin
        if origin is None and headers.get("sec-fetch-dest") == "document":
            return None  # someone has followed a link
        raise _forbidden("pages of other origins may not query. Start the server with --cors.")

    def check_writer(self, headers: Headers) -> None:
        if not self.allow_update:
            raise _forbidden("this endpoint is read-only. Start it with --allow-update.")
        if _is_foreign(headers):
            raise _forbidden("pages of other origins may never update. Use another client.")
        scheme, _, given = headers.get("authorization", "").partition(" ")
        given = given.strip() if scheme.lower() == "bearer" else ""
        if self.token and not hmac.compare_digest(given.encode(), self.token.encode()):
            raise Refusal(
                HTTPStatus.UNAUTHORIZED,
                "an update needs the server's token. Send `Authorization: Bearer TOKEN`.",
                WWW_Authenticate="Bearer",
            )


class Guard:
    """Stands before the application: checks each request, and adds headers to each response."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, added = self._admit(scope)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update({**_ALWAYS, **added})
            await send(message)

        await app(scope, receive, send_guarded)

    def _admit(self, scope: Scope) -> tuple[ASGIApp, dict[str, str]]:
        headers = Headers(scope=scope)
        try:
            self._access.check_host(headers)
            origin = self._access.reader_from_elsewhere(headers)
            if origin and scope["path"] != "/sparql":
                raise _forbidden("pages of other origins may use only /sparql.")
        except Refusal as refusal:
            return refused(refusal), {}
        if origin is None:
            return self._app, {}
        cors = {"Access-Control-Allow-Origin": origin, "Access-Control-Expose-Headers": INCOMPLETE}
        if scope["method"] == "OPTIONS":
            return Response(status_code=HTTPStatus.NO_CONTENT), {**cors, **_PREFLIGHT}
        return self._app, cors


def _is_foreign(headers: Headers) -> bool:
    """Whether a browser sends this for a page of another origin. Other clients say nothing."""
    site = headers.get("sec-fetch-site")
    if site not in (None, "same-origin", "none"):
        return True
    own = {f"{scheme}://{headers.get('host', '')}".lower() for scheme in ("http", "https")}
    return headers.get("origin") not in (None, *own)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _forbidden(message: str) -> Refusal:
    return Refusal(HTTPStatus.FORBIDDEN, message)
