"""`mirab run`."""

import json
from typing import Annotated

import typer


def run(
    case: Annotated[str, typer.Argument(help="A case file, or a shipped system such as karkheh/synthetic.")],
    algorithm: Annotated[str, typer.Option(help="uacor, exact or sop.")] = "uacor",
    seed: Annotated[int, typer.Option(help="The same seed always gives the same plan.")] = 1,
    evaluations: Annotated[
        int | None, typer.Option(help="The search's budget. By default, it goes on until it stops gaining.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole result as JSON, and nothing else.")] = False,
) -> None:
    """Plan one system, with no server or database."""
    from mirab.cli.display import print_summary, progress_bar
    from mirab.files.shipped import load_case_or_shipped
    from mirab.planning.algorithms import parse_settings

    settings = parse_settings(algorithm=algorithm, seed=seed, evaluations=evaluations)
    loaded = load_case_or_shipped(case)
    with progress_bar() as listen:
        from mirab.planning.run import run_case

        result = run_case(loaded, settings, listen)
    if as_json:
        print(json.dumps(result.model_dump(mode="json")))
    else:
        print_summary(loaded, result)
