"""A comparison in words and tables."""

from pydantic import BaseModel

from mirab.comparing.design import Design, Subject
from mirab.comparing.outcome import Outcome
from mirab.comparing.ranks import Ranking
from mirab.comparing.report import Outcomes, Report, Row
from mirab.figures.labels import Label, cautions
from mirab.figures.summary import Table
from mirab.files.sheets import Cell, as_csv
from mirab.words import count, listed, number, percent

_SIGNIFICANT = 0.05


class SubjectTable(BaseModel):
    name: str
    labels: list[Label]
    table: Table


class ComparisonSummary(BaseModel):
    verdict: str
    ranks: Table | None
    pairs: Table | None
    subjects: list[SubjectTable]


def summarise_comparison(design: Design, report: Report) -> ComparisonSummary:
    ranking = report.ranking
    subjects = [
        SubjectTable(
            name=each.name,
            labels=cautions(each),
            table=_table(each, [r for r in report.rows if r.subject == each.name]),
        )
        for each in design.subjects
    ]
    if ranking is None:
        verdict = "Ranks need two algorithms that have both finished two seeds or subjects."
        return ComparisonSummary(verdict=verdict, ranks=None, pairs=None, subjects=subjects)
    pairs = [
        [pair.better, pair.worse, _chance(pair.p)]
        for pair in ranking.pairs
        if ranking.ranks[pair.better] < ranking.ranks[pair.worse]
    ]
    return ComparisonSummary(
        verdict=_verdict(ranking),
        ranks=_ranks(ranking),
        pairs=Table(columns=["Ranks higher", "Ranks lower", "Corrected p"], rows=pairs) if pairs else None,
        subjects=subjects,
    )


def unit_of(subject: Subject) -> tuple[float, str]:
    """What its objectives are divided by, and the words to follow them if that changes them."""
    unit = subject.objective_unit
    return (unit.size, f" ({unit.label})") if unit and unit.size != 1 else (1.0, "")


def _chance(p: float) -> str:
    return "under 0.001" if p < 0.001 else number(p, 2)


def _beaten(ranking: Ranking, label: str) -> list[str]:
    sure = ranking.p < _SIGNIFICANT
    return [pair.worse for pair in ranking.pairs if sure and pair.better == label and pair.p < _SIGNIFICANT]


def _verdict(ranking: Ranking) -> str:
    if ranking.all_tied:
        return "These results do not tell the algorithms apart: they are all tied. Try fewer evaluations."
    if ranking.p >= _SIGNIFICANT:
        return f"These results do not tell the algorithms apart: Friedman's p is {_chance(ranking.p)}."
    leaders = [label for label, mean in ranking.ranks.items() if mean == min(ranking.ranks.values())]
    close = [label for label in ranking.ranks if label not in (*leaders, *_beaten(ranking, leaders[0]))]
    if len(leaders) == 1:
        lead, beat, whose = f"{leaders[0]} ranks first", "beats", "its"
    else:
        lead, beat, whose = f"{_some(leaders, 'algorithms')} share the first rank", "beat", "their"
    if not close:
        return f"{lead}, and {beat} every other beyond chance."
    return f"{lead}, but {whose} lead over {_some(close, 'others')} may be chance."


def _some(labels: list[str], noun: str) -> str:
    return listed(labels) if len(labels) < 5 else f"{len(labels)} {noun}"


def _ranks(ranking: Ranking) -> Table:
    blocks = count(ranking.blocks, "trial") + " each" if ranking.by_seed else f"the means on {ranking.blocks} subjects"
    return Table(
        columns=["Algorithm", "Mean rank", "Beats beyond chance"],
        rows=[[label, f"{mean:.2f}", "; ".join(_beaten(ranking, label))] for label, mean in ranking.ranks.items()],
        note=f"Friedman's test over {blocks}: χ² is {number(ranking.statistic)}, and p is {_chance(ranking.p)}. "
        "Pairs are tested on their mean ranks, at 5% after Holm's correction. "
        "Results that differ by less than one part in a million are tied.",
    )


def _table(subject: Subject, rows: list[Row]) -> Table:
    size, unit = unit_of(subject)

    def shown(value: float | None, digits: int) -> str:
        return "" if value is None else number(value / size, digits)

    def cells(row: Row) -> list[str]:
        gap = shown(row.gap, 3) if subject.problem or row.gap is None else percent(row.gap)
        remarks = [
            f"{amount} {what}" for amount, what in ((row.invalid, "invalid"), (row.repaired, "repaired")) if amount
        ]
        trials = f"{row.trials} ({', '.join(remarks)})" if remarks else str(row.trials)
        figures = (shown(row.best, 7), shown(row.mean, 7), shown(row.deviation, 3), gap)
        return [row.algorithm, *figures, f"{row.evaluations:,.0f}", number(row.seconds, 2), trials]

    best = "optimum" if subject.problem else "proven bound"
    notes = [f"The {best} is {shown(rows[0].optimum, 9)}{unit}."] if rows else []
    if any(row.repaired for row in rows):
        notes.append("A repaired trial broke limits, and counts with the nearest plan that keeps them.")
    gap = "Mean error" if subject.problem else "Mean gap"
    return Table(
        columns=["Algorithm", "Best", "Mean", "Deviation", gap, "Evaluations", "Seconds", "Trials"],
        rows=[
            cells(row)
            for row in sorted(rows, key=lambda row: (row.invalid, row.gap or 0.0, abs((row.mean or 0.0) - row.optimum)))
        ],
        note=" ".join(notes),
    )


def _inputs(subject: Subject) -> str:
    return ". ".join(label.text for label in cautions(subject))


def table_csv(design: Design, report: Report) -> bytes:
    inputs = {subject.name: _inputs(subject) for subject in design.subjects}
    rows = [[*row.model_dump().values(), inputs[row.subject]] for row in report.rows]
    return as_csv([[*Row.model_fields, "inputs"], *rows])


def trials_csv(design: Design, outcomes: Outcomes) -> bytes:
    names = [name for name in Outcome.model_fields if name not in ("point", "trace")]
    rows: list[list[Cell]] = []
    for trial, outcome in sorted(outcomes.items(), key=lambda item: (item[0].subject, item[0].entry, item[0].seed)):
        subject, point = design.subjects[trial.subject], str(outcome.point or "")
        figures = [getattr(outcome, name) for name in names]
        rows.append(
            [
                subject.name,
                design.algorithms[trial.entry].label,
                trial.seed,
                *figures,
                point.replace(",", ""),
                _inputs(subject),
            ]
        )
    return as_csv([["subject", "algorithm", "seed", *names, "point", "inputs"], *rows])
