"""Progress and results on a terminal. Markup is off, so that users' names stay text."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table as Grid

from mirab.figures.series_charts import series_table
from mirab.figures.summary import Table, summarise
from mirab.files.reading.findings import Finding
from mirab.model.calendars import CALENDAR_NAMES
from mirab.model.case import Case
from mirab.model.series import MonthlySeries
from mirab.planning.algorithms import ALGORITHMS
from mirab.planning.progress import STAGE_WORDS, Listener, Progress
from mirab.planning.result import Result
from mirab.words import count, percent


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bar() -> Iterator[Listener]:
    """On the standard error. A log gets only the one line that explains a long wait."""
    screen = console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn(), TextColumn("{task.fields[state]}"))
    with Bar(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("Starting", total=1.0, state="")

        def listen(progress: Progress) -> None:
            if progress.stage == "compiling" and not screen.is_terminal:
                screen.print(f"{STAGE_WORDS['compiling']}.")
            state = "" if progress.gap is None else f"gap {percent(progress.gap)}"
            bar.update(task, description=STAGE_WORDS[progress.stage], completed=progress.fraction, state=state)

        yield listen


def print_summary(case: Case, result: Result) -> None:
    screen, summary, algorithm = console(), summarise(case, result), ALGORITHMS[result.algorithm]
    seed = f", seed {result.seed}" if algorithm.searches else ""
    screen.print(f"{case.name}: {case.horizon}, {count(case.months, 'month')}", style="bold")
    screen.print(f"{algorithm.title}{seed}")
    for label in summary.labels:
        screen.print(f"{label.text}. {label.note}".strip(), style="yellow")
    screen.print(f"\n{summary.headline}", style="bold")
    screen.print(" ".join(summary.sentences), end="\n\n")
    for figure in summary.figures:
        screen.print(f"  {figure.name:<18} {figure.value} {figure.unit}".rstrip())
    if summary.demands.rows:
        print_table(screen, summary.demands)
    for warning in summary.warnings:
        screen.print(f"Warning: {warning}", style="yellow")


def print_table(screen: Console, table: Table) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, padding=0)
    for index, column in enumerate(table.columns):
        grid.add_column(column, justify="right" if index else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*row)
    screen.print(grid)


def print_reading(found: list[MonthlySeries], findings: list[Finding]) -> None:
    screen = console()
    screen.print(f"{len(found):,} series, in {CALENDAR_NAMES[found[0].calendar]} months", style="bold")
    print_table(screen, series_table(found))
    for finding in findings:
        is_note = finding.kind == "note"
        screen.print(f"{'Note' if is_note else 'Warning'}: {finding.message}", style=None if is_note else "yellow")
