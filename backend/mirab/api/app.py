"""The application, put together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from mirab import __version__
from mirab.api import about, runs, systems
from mirab.api.context import Service
from mirab.api.errors import handle_errors
from mirab.api.headers import ResponseHeaders
from mirab.api.page import serve_page
from mirab.jobs.pool import EmbeddedPool
from mirab.settings import Settings
from mirab.store.database import Database


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[dict[str, Service]]:
        with (
            closing(Database(settings.database_url)) as database,
            closing(EmbeddedPool(database, settings.workers)) as pool,
        ):
            yield {"service": Service(database, pool)}

    app: FastAPI = FastAPIOffline(
        title="Mirab",
        summary="Reservoir operation plans, audited and shown beside the proven optimum. Volumes are in MCM.",
        version=__version__,
        lifespan=lifespan,
        # Its pages need inline scripts, so only its Swagger files are used.
        docs_url=None,
        redoc_url=None,
        static_url="/static/swagger",
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    for router in (about.router, systems.router, runs.router):
        app.include_router(router, prefix="/api/v1")
    serve_page(app)
    handle_errors(app)
    app.add_middleware(GZipMiddleware, compresslevel=4)
    app.add_middleware(ResponseHeaders)
    return app
