"""What a request must pass before any work is done for it."""

import hmac
import socket
from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import Depends, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from stacy_neo.service.messages import RefusedError, Reply, problem
from stacy_neo.service.settings import Settings, is_loopback

_BY_STATUS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}
_BEARER = HTTPBearer(auto_error=False, description="The service's STACY_TOKEN")


def response(reply: Reply, headers: dict[str, str] | None = None) -> Response:
    usual = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    own = usual | _BY_STATUS.get(reply.status, {}) | (headers or {})
    return Response(reply.body, reply.status, own, reply.media_type)


class OwnHostOnly:
    """Refuses other names, or any web page could point its own at us and read the answers."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        names = [settings.host, *settings.allowed_hosts]
        if not is_loopback(settings.host):
            names.append(socket.gethostname())
        self._names = {name.strip("[]").lower() for name in names if name}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http":
            name = _without_port(Headers(scope=scope).get("host", ""))
            if not (name in self._names or name == scope["server"][0] or is_loopback(name)):
                detail = f"The Host {name[:100]!r} is not this service's. --allow-host adds a name."
                app = response(problem(400, detail))
        await app(scope, receive, send)


def _without_port(host: str) -> str:
    name, colon, port = host.rpartition(":")
    return (name if colon and port.isdecimal() else host).strip("[]").lower()


def token_check(token: str) -> Callable[..., Awaitable[None]]:
    async def check(sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> None:
        if sent is None:
            raise RefusedError(401, "Send the service's token: Authorization: Bearer TOKEN.")
        if not hmac.compare_digest(sent.credentials.encode(), token.encode()):
            raise RefusedError(401, "The token is wrong.")

    return check
