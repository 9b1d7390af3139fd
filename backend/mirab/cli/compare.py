"""`mirab compare`, and the commands that list what it can use."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from mirab.cli.options import check_folder, parse_assignments, save
from mirab.cores import cores
from mirab.errors import InputError, SolverError

_ALGORITHM = "A name, names joined by commas, 'all', or NAME:SETTING=VALUE,... May be repeated. By default, all."


def compare(
    subjects: Annotated[list[str], typer.Argument(help="Case files, shipped systems, test problems or whole suites.")],
    algorithm: Annotated[list[str] | None, typer.Option("--algorithm", "-a", help=_ALGORITHM)] = None,
    seeds: Annotated[int, typer.Option(help="Each runs with the seeds from 1 to this.")] = 5,
    evaluations: Annotated[int, typer.Option(help="The budget of each trial.")] = 100_000,
    formulation: Annotated[str, typer.Option(help="For systems: windows, direct or both.")] = "windows",
    dimensions: Annotated[int, typer.Option(help="Of the test problems that have no fixed number.")] = 30,
    tolerance: Annotated[
        float | None, typer.Option(help="End a trial on a test problem this near the optimum.")
    ] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes. By default, one for each core.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")] = False,
    output: Annotated[Path | None, typer.Option(help="Also save the table as CSV.")] = None,
    trials: Annotated[Path | None, typer.Option(help="Also save each trial as CSV.")] = None,
) -> None:
    """Compare algorithms over several seeds. If it is interrupted, the same command resumes it."""
    from mirab.cli.display import console, print_comparison, trial_counter
    from mirab.comparing.design import Design, Subject
    from mirab.comparing.report import report_on
    from mirab.figures.comparison_tables import summarise_comparison, table_csv, trials_csv
    from mirab.files.shipped import load_case_or_shipped
    from mirab.jobs.local import LocalComparison
    from mirab.planning.algorithms import validated
    from mirab.problems.catalogue import SUITES

    check_folder(output, trials)
    names = list(dict.fromkeys(subjects))
    problems = [name for name in names if name.partition("/")[0] in SUITES and not Path(name).is_file()]
    cases = [load_case_or_shipped(name) for name in names if name not in problems]
    found = [*map(Subject.of_system, cases), *(each for name in problems for each in Subject.of_problems(name))]
    terms = {"seeds": seeds, "evaluations": evaluations, "dimensions": dimensions, "tolerance": tolerance}
    design = validated(Design, algorithms=_entries(algorithm or ["all"], formulation), subjects=found, **terms).check()
    for case in cases:
        design.check_takes(case)
    documents = [case.document() for case in cases] + list(map(design.problem_document, design.subjects[len(cases) :]))

    comparison = LocalComparison(design, documents)
    if comparison.outcomes:
        console(stderr=True).print(f"Resuming: {len(comparison.outcomes):,} of {design.size:,} trials are done.")
    with trial_counter(design.size, len(comparison.outcomes)) as advance:
        comparison.run(workers or cores(), advance)
    outcomes = {trial: comparison.outcomes[trial] for trial in design.trials() if trial in comparison.outcomes}
    report = report_on(design, outcomes)
    if as_json:
        print(json.dumps(report.model_dump(mode="json")))
    else:
        print_comparison(summarise_comparison(design, report))
    if output:
        save(output, table_csv(design, report))
    if trials:
        save(trials, trials_csv(design, outcomes))
    if faults := comparison.faults:
        raise SolverError(f"{len(faults):,} of the trials failed. " + " ".join(list(dict.fromkeys(faults))[:5]))
    comparison.forget()


def _entries(typed: list[str], formulation: str) -> list[dict[str, Any]]:
    from mirab.optimizers.methods import METHODS

    if formulation not in ("windows", "direct", "both"):
        raise InputError(f"--formulation is '{formulation}'. Use windows, direct or both.")
    entries = []
    for text in typed:
        names, _, assignments = text.partition(":")
        settings = parse_assignments(filter(None, assignments.split(",")))
        for name in METHODS if names == "all" else map(str.strip, names.split(",")):
            forms = ["windows", "direct"] if formulation == "both" else [formulation]
            entries += [
                {"algorithm": name, "formulation": form, "settings": settings}
                for form in (forms if name in METHODS else ["windows"])
            ]
    return entries


def algorithms(name: Annotated[str | None, typer.Argument(help="Show this one's settings.")] = None) -> None:
    """List the algorithms, or the settings of one."""
    from mirab.cli.display import print_list
    from mirab.planning.algorithms import ALGORITHMS, parse_settings

    if name is None:
        return print_list(["Name", "Method"], [[each.name, each.description] for each in ALGORITHMS.values()])
    rows = [
        [
            each.name,
            *(str(value).lower() for value in (each.default, each.window_default)),
            each.description + (f" One of: {', '.join(each.choices)}." if each.choices else ""),
        ]
        for each in ALGORITHMS[parse_settings(algorithm=name).algorithm].settings
    ]
    return print_list(["Setting", "Default", "In windows", "Meaning"], rows)


def problems() -> None:
    """List the test problems."""
    from mirab.cli.display import print_list
    from mirab.problems.catalogue import PROBLEMS

    rows = [[name, each.title, str(each.dimensions or "any"), f"{each.optimum:.9g}"] for name, each in PROBLEMS.items()]
    print_list(["Name", "Function", "Dimensions", "Optimum"], rows)
