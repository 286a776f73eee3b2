"""The service names itself only by relative addresses, so it works under any proxy's prefix."""

from urllib.parse import urlsplit

from fastapi import FastAPI, Response
from fastapi.openapi.docs import get_swagger_ui_html
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

DOCS_FILES = "static-offline-docs"
SERVERS = [{"url": "."}]
"""In OpenAPI, this is the folder that the schema came from."""


def add_docs(app: FastAPI) -> None:
    @app.get("/docs", include_in_schema=False)
    async def docs() -> Response:
        return get_swagger_ui_html(
            openapi_url="openapi.json",
            title=f"{app.title}: the API",
            swagger_js_url=f"{DOCS_FILES}/swagger-ui-bundle.js",
            swagger_css_url=f"{DOCS_FILES}/swagger-ui.css",
            swagger_favicon_url=f"{DOCS_FILES}/favicon.png",
            swagger_ui_parameters={"validatorUrl": None},  # or it would call a public validator
        )


class RelativeRedirects:
    """Starlette would redirect to its own scheme, host and root, which may not be the client's."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_relative(message: Message) -> None:
            if message.get("status") == 307:
                headers = MutableHeaders(scope=message)
                target = urlsplit(headers["location"])
                to_root = "../" * (scope["raw_path"].count(b"/") - 1) or "./"
                query = f"?{target.query}" if target.query else ""
                headers["location"] = to_root + target.path.lstrip("/") + query
            await send(message)

        await self._app(scope, receive, send_relative)
