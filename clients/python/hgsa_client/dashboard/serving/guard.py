"""Keeps the pages of other sites, open in the same browser, away from the dashboard."""

from collections.abc import Iterable
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "cache-control": "no-store",
    "content-security-policy": "frame-ancestors 'none'",  # the page itself carries the rest
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


class Guard:
    """Refuses a request for a name that is not ours, or on behalf of another origin."""

    def __init__(self, application: ASGIApp, host_names: Iterable[str]) -> None:
        self._application = application
        self._names = {"localhost", *(_host_name(name) for name in host_names)} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        answer = PlainTextResponse(refusal, 403) if refusal else self._application
        await answer(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        # A site can point its own name at this address, and so become our origin (DNS rebinding).
        # Its requests still carry that name. It cannot do the same with a bare address.
        name = _host_name(host)
        if name not in self._names and not _is_address(name):
            return f"This dashboard does not answer to the name {name!r}. --allow-host adds it."
        if scope["method"] == "GET" and scope["path"] == "/":
            return None  # a link from elsewhere may open the page
        own_origin = headers.get("origin") in (None, f"http://{host}", f"https://{host}")
        if not own_origin or headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
            return "Only the dashboard's own page may do this."
        return None


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _is_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True
