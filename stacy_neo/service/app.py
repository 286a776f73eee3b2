"""The web application: the routes behind their guards."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from stacy_neo import __version__
from stacy_neo.service import addresses, routes
from stacy_neo.service.guards import OwnHostOnly, response, token_check
from stacy_neo.service.messages import RefusedError, problem
from stacy_neo.service.monitoring import Metrics, Monitored
from stacy_neo.service.pool import Pool
from stacy_neo.service.settings import Settings
from stacy_neo.service.uploads import Uploads


def create_app(settings: Settings, pool: Pool) -> FastAPI:
    """The pool runs for as long as the application does."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        pool.start()
        try:
            yield
        finally:
            await pool.stop()

    app = FastAPIOffline(
        title="stacy-neo",
        summary="The few routes worth choosing from when you need a stop on your usual way.",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        static_url=f"/{addresses.DOCS_FILES}",
        servers=addresses.SERVERS,
        lifespan=lifespan,
        exception_handlers={
            RefusedError: _refused,
            HTTPException: _no_such_route,
            RequestValidationError: _bad_parameter,
        },
    )
    uploads = Uploads(settings.max_body_bytes)
    metrics = Metrics(pool, uploads)
    app.state.service = routes.Service(settings, pool, uploads, metrics)
    addresses.add_docs(app)
    app.include_router(routes.public)
    guards = [Depends(token_check(settings.token))] if settings.token else []
    app.include_router(routes.private, dependencies=guards)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "HEAD", "POST"],
            allow_headers=["Authorization"],
            expose_headers=["Retry-After"],
        )
    app.add_middleware(_HeadAsGet)
    app.add_middleware(addresses.RelativeRedirects)
    app.add_middleware(OwnHostOnly, settings=settings)
    app.add_middleware(Monitored, metrics=metrics)
    return app


class _HeadAsGet:
    """The routes see a copy of the scope. The server still sees HEAD, and so sends no body."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD":
            await self._app(scope, receive, send)
            return
        as_get = {**scope, "method": "GET"}
        await self._app(as_get, receive, send)
        scope["route"] = as_get.get("route")  # for the log


async def _refused(_: Request, error: RefusedError) -> Response:
    return response(error.reply)


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    detail = f"There is no {request.method} {request.scope['path'][:100]}. /docs lists the routes."
    headers = dict(error.headers or {})
    if headers.get("Allow") == "GET":
        headers["Allow"] = "GET, HEAD"
    return response(problem(error.status_code, detail), headers)


async def _bad_parameter(_: Request, error: RequestValidationError) -> Response:
    causes = (f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
    return response(problem(400, " ".join(causes)))
