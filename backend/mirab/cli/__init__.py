"""The `mirab` command. Each command imports what it needs only when it runs, so that help is quick."""

import sys
from typing import Annotated

import typer

from mirab import __version__
from mirab.cli import studies, user
from mirab.cli.compare import algorithms, compare, problems
from mirab.cli.read import read
from mirab.cli.run import run
from mirab.cli.serve import serve
from mirab.cli.storage import backup, migrate, restore
from mirab.cli.worker import worker
from mirab.errors import ConflictError, InputError, MirabError, TooLargeError
from mirab.startup import spare_the_collector

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (serve, run, read, compare, algorithms, problems, worker, migrate, backup, restore):
    app.command()(command)
for study in (studies.rule, studies.outlook, studies.stress, studies.tradeoff, studies.values):
    app.command()(study)
app.command("yield")(studies.storage_yield)
app.add_typer(user.app, name="user")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mirab {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan how reservoirs share out their water."""


def main() -> None:
    spare_the_collector()
    # A console's code page may lack the letters of a name; a file or a pipe need not.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        app(prog_name="mirab")
    except MirabError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError | ConflictError | TooLargeError) else 1)
