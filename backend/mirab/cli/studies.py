"""The decision tools, each with no server or database."""

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mirab.cli.options import check_folder, parse_assignments, save
from mirab.errors import InputError

if TYPE_CHECKING:
    from mirab.model.case import Case

CaseName = Annotated[str, typer.Argument(help="A case file, or a shipped system such as karkheh/synthetic.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON, and nothing else.")]
Seed = Annotated[int, typer.Option(help="The same seed always gives the same result.")]
Policy = Annotated[
    Path | None, typer.Option("--rule", help="A rule's file. By default, the standard operating policy.")
]


def rule(
    case: CaseName,
    train_until: Annotated[
        str | None, typer.Option(help="Fit a rule up to this month (YYYY-MM) or day, and try it on the rest.")
    ] = None,
    given: Annotated[Path | None, typer.Option("--rule", help="Today's rule, to be simulated and compared.")] = None,
    algorithm: Annotated[str, typer.Option(help="The optimiser that fits it.")] = "uacor",
    setting: Annotated[list[str] | None, typer.Option(help="One of the optimiser's, as NAME=VALUE.")] = None,
    seed: Seed = 1,
    evaluations: Annotated[int | None, typer.Option(help="The optimiser's budget. By default, up to 100,000.")] = None,
    output: Annotated[Path | None, typer.Option(help="Also save the rule, for `outlook` and `stress`.")] = None,
    as_json: AsJson = False,
) -> None:
    """Fit an operating rule, or simulate yours, between the standard policy and the optimum."""
    check_folder(output)
    fitting = {
        "algorithm": algorithm,
        "settings": parse_assignments(setting or []),
        "seed": seed,
        "evaluations": evaluations,
    }
    result = _study("rule", _load(case), as_json, train_until=train_until, rule=_read_rule(given), **fitting)
    if output:
        save(output, result.rule.model_dump_json(indent=1, exclude_none=True).encode())


def outlook(
    case: CaseName,
    month: Annotated[str, typer.Option(help="This month, YYYY-MM.")],
    storage: Annotated[list[str], typer.Option(help="At its start, as RESERVOIR=MCM. One for each reservoir.")],
    horizon: Annotated[int, typer.Option(help="The months to look ahead.")] = 12,
    policy: Policy = None,
    traces: Annotated[
        Path | None, typer.Option(help="Forecasts, a column each. By default, the record's years.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="Of the traces, if their file does not say.")] = None,
    as_json: AsJson = False,
) -> None:
    """Recommend this month's releases, and show the risks of the months to come."""
    from mirab.files.reading.options import ReadOptions
    from mirab.files.reading.reader import about
    from mirab.files.text import read_bytes
    from mirab.files.traces import read_traces
    from mirab.planning.algorithms import validated
    from mirab.studies.orders import OutlookOrder

    loaded, storages = _load(case), dict(map(_storage, storage))
    order: dict[str, Any] = {"month": month, "storages": storages, "horizon": horizon, "rule": _read_rule(policy)}
    if traces:
        period, content = validated(OutlookOrder, **order).period(loaded), read_bytes(traces)
        with about(traces.name):
            order["traces"] = read_traces(content, validated(ReadOptions, unit=unit), loaded, period)
    _study("outlook", loaded, as_json, **order)


def stress(
    case: CaseName,
    policy: Policy = None,
    years: Annotated[int, typer.Option(help="Of synthetic inflow.")] = 1000,
    seed: Seed = 1,
    inflow_factor: Annotated[list[float] | None, typer.Option(help="May be repeated. By default, 0.6 to 1.2.")] = None,
    demand_factor: Annotated[list[float] | None, typer.Option(help="May be repeated. By default, 0.8 to 1.4.")] = None,
    output: Annotated[Path | None, typer.Option(help="Also save the first 1,000 synthetic years as CSV.")] = None,
    as_json: AsJson = False,
) -> None:
    """Run a rule over synthetic years, as inflow and demand change."""
    from mirab.figures.studies.stress import synthetic_csv

    check_folder(output)
    loaded, factors = _load(case), {"inflow_factors": inflow_factor or None, "demand_factors": demand_factor or None}
    result = _study("stress", loaded, as_json, rule=_read_rule(policy), years=years, seed=seed, **factors)
    if output:
        save(output, synthetic_csv(loaded, result))


def storage_yield(
    case: CaseName,
    reservoir: Annotated[str | None, typer.Option(help="Its id. By default, the largest.")] = None,
    capacity: Annotated[float | None, typer.Option(help="MCM. By default, its active storage.")] = None,
    target: Annotated[float | None, typer.Option(help="MCM a month. By default, 0.9 of its mean inflow.")] = None,
    reliability: Annotated[float, typer.Option(help="The share of months in which the target is met.")] = 0.95,
    as_json: AsJson = False,
) -> None:
    """Tell what a storage yields, and what storage a yield needs."""
    _study(
        "yield", _load(case), as_json, reservoir=reservoir, capacity=capacity, target=target, reliability=reliability
    )


def tradeoff(
    case: CaseName, points: Annotated[int, typer.Option(help="At most so many plans.")] = 9, as_json: AsJson = False
) -> None:
    """Find plans between the best supply and the most energy."""
    _study("tradeoff", _load(case), as_json, points=points)


def values(case: CaseName, as_json: AsJson = False) -> None:
    """Tell what one more MCM of inflow or capacity, or one less of minimum flow, is worth."""
    _study("values", _load(case), as_json)


def _load(name: str) -> "Case":
    from mirab.files.shipped import load_case_or_shipped

    return load_case_or_shipped(name)


def _storage(typed: str) -> tuple[str, float]:
    name, _, amount = typed.rpartition("=")
    with suppress(ValueError):
        if name.strip():
            return name.strip(), float(amount)
    raise InputError(f"--storage is '{typed}'. Write it as RESERVOIR=MCM, such as dez=1430.")


def _read_rule(path: Path | None) -> Any:
    from mirab.files.text import decode_text, read_bytes
    from mirab.model.json_text import parse_json

    return path and parse_json(decode_text(read_bytes(path), path.name), path.name)


def _study(kind: str, case: "Case", as_json: bool, **given: Any) -> Any:
    from mirab.cli.display import print_study, progress_bar
    from mirab.figures.studies.any_kind import study_report
    from mirab.planning.algorithms import validated
    from mirab.studies.orders import ORDERS

    order = validated(ORDERS[kind], **{name: value for name, value in given.items() if value is not None})
    order.check(case)
    with progress_bar() as listen:
        from mirab.studies.run import run_study

        result = run_study(case, order, listen)
    if as_json:
        print(json.dumps(result.model_dump(mode="json", by_alias=True)))
    else:
        print_study(case, study_report(case, order, result))
    return result
