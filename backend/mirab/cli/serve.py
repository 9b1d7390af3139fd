"""`mirab serve`."""

import ipaddress
import socket
from contextlib import closing
from typing import Annotated

import typer

from mirab.errors import InputError


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
) -> None:
    """Serve the page and the API, and work through queued runs."""
    import uvicorn

    from mirab.api.app import create_app
    from mirab.settings import Settings
    from mirab.store.database import Database
    from mirab.store.migrate import migrate
    from mirab.store.systems import add_shipped_systems

    settings = Settings.from_environment()
    with _listen(host, port) as listener:
        with closing(Database(settings.database_url)) as database:
            migrate(database)
            with database.writing() as session:
                add_shipped_systems(session)
        config = uvicorn.Config(create_app(settings), log_level="warning", timeout_graceful_shutdown=5)
        address, port = listener.getsockname()[:2]
        print(
            f"Mirab is at http://{f'[{address}]' if ':' in address else address}:{port} (Ctrl+C stops it)", flush=True
        )
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        # IPv4 first, which is what most programs try for "localhost".
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if not ipaddress.ip_address(address[0]).is_loopback:
            raise InputError(
                f"Mirab has no accounts, so it serves only this machine, not {host}. Use --host 127.0.0.1."
            )
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.") from None
