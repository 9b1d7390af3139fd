"""`mirab run`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from mirab.cli.options import check_folder, parse_assignments, save
from mirab.errors import InputError


def run(
    case: Annotated[str, typer.Argument(help="A case file, or a shipped system such as karkheh/synthetic.")],
    algorithm: Annotated[str, typer.Option(help="`mirab algorithms` lists them.")] = "uacor",
    seed: Annotated[int, typer.Option(help="The same seed always gives the same plan.")] = 1,
    evaluations: Annotated[
        int | None,
        typer.Option(
            help="A budget to spend in full. By default, windows stop when they gain no more; direct gets 300,000."
        ),
    ] = None,
    formulation: Annotated[
        str, typer.Option(help="windows takes every system. direct is the papers' own.")
    ] = "windows",
    setting: Annotated[
        list[str] | None, typer.Option(help="One of the algorithm's, as NAME=VALUE. May be repeated.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole result as JSON, and nothing else.")] = False,
    output: Annotated[Path | None, typer.Option(help="Also save the result, as a .csv or .xlsx file.")] = None,
) -> None:
    """Plan one system, with no server or database."""
    from mirab.cli.display import print_summary, progress_bar
    from mirab.figures.result_sheets import result_csv, result_workbook
    from mirab.files.shipped import load_case_or_shipped
    from mirab.planning.algorithms import parse_settings

    writers = {".csv": result_csv, ".xlsx": result_workbook}
    if output and output.suffix.lower() not in writers:
        raise InputError(f"--output is {output}. Give a name that ends in .csv or .xlsx.")
    check_folder(output)
    settings = parse_settings(
        algorithm=algorithm,
        seed=seed,
        evaluations=evaluations,
        formulation=formulation,
        settings=parse_assignments(setting or []),
    )
    loaded = load_case_or_shipped(case)
    with progress_bar() as listen:
        from mirab.planning.run import run_case

        result = run_case(loaded, settings, listen)
    if as_json:
        print(json.dumps(result.model_dump(mode="json")))
    else:
        print_summary(loaded, result)
    if output:
        save(output, writers[output.suffix.lower()](loaded, result))
