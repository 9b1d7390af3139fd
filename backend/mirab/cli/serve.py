"""`mirab serve`."""

import socket
from typing import Annotated

import typer

from mirab.cli.storage import open_database
from mirab.errors import InputError
from mirab.logs import start_logging
from mirab.settings import Settings


def serve(
    host: Annotated[str, typer.Option(help="Any address but this machine's own needs an account.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
) -> None:
    """Serve the page and the API. With no broker set, compute the runs too."""
    import uvicorn

    from mirab.api.app import create_app
    from mirab.store.users import has_accounts

    settings = Settings.from_environment()
    with open_database() as database, database.reading() as session:
        shared = has_accounts(session)
    with _listen(host, port, shared) as listener:
        start_logging()
        config = uvicorn.Config(
            create_app(settings), log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=5
        )
        address, port = listener.getsockname()[:2]
        address = f"[{address}]" if ":" in address else address
        print(f"Mirab is at http://{address}:{port} (Ctrl+C stops it)", flush=True)
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int, shared: bool) -> socket.socket:
    from mirab.api.origins import is_loopback

    try:
        # IPv4 first, which is what most programs try for "localhost".
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if not (shared or is_loopback(str(address[0]))):
            raise InputError(
                f"With no accounts, Mirab serves only this machine, not {host}. "
                "Add an admin with `mirab user add NAME`, or use --host 127.0.0.1."
            )
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.") from None
    # Connections inherit this. Without it, each answer on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
