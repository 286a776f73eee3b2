"""The web application: the routes behind their guards."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from stacy_neo import __version__
from stacy_neo.service import routes
from stacy_neo.service.guards import OwnHostOnly, response, token_check
from stacy_neo.service.messages import RefusedError, problem
from stacy_neo.service.monitoring import Metrics, Monitored
from stacy_neo.service.pool import Pool
from stacy_neo.service.settings import Settings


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
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},  # or it would call a public validator
        lifespan=lifespan,
        exception_handlers={
            RefusedError: _refused,
            HTTPException: _no_such_route,
            RequestValidationError: _bad_parameter,
        },
    )
    metrics = Metrics(pool)
    app.state.service = routes.Service(settings, pool, metrics)
    app.include_router(routes.public)
    guards = [Depends(token_check(settings.token))] if settings.token else []
    app.include_router(routes.private, dependencies=guards)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization"],
            expose_headers=["Retry-After"],
        )
    app.add_middleware(OwnHostOnly, settings=settings)
    app.add_middleware(Monitored, metrics=metrics)
    return app


async def _refused(_: Request, error: RefusedError) -> Response:
    return response(error.reply)


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    detail = f"There is no {request.method} {request.scope['path'][:100]}. /docs lists the routes."
    return response(problem(error.status_code, detail), dict(error.headers or {}))


async def _bad_parameter(_: Request, error: RequestValidationError) -> Response:
    causes = (f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
    return response(problem(400, " ".join(causes)))
