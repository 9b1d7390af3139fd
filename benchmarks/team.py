"""The Celery stack against bare processes, and listing against the size of the store."""

import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from sqlalchemy import insert, select

import mirab
from mirab.files.shipped import load_shipped
from mirab.planning.compiling import ensure_compiled
from mirab.store.database import Database
from mirab.store.tables import Run
from tests.support.service import ENDLESS, Api, eventually, has_ended
from tests.support.stack import start_stack
from tests.support.stores import Postgres

SEEDS = range(1, 13)


def plan(seed: int) -> float:
    return mirab.optimize(load_shipped("karkheh/synthetic"), seed=seed).objective


def bare_batch() -> tuple[list[float], float]:
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        list(processes.map(plan, [0, 0]))
        started = time.perf_counter()
        return list(processes.map(plan, SEEDS)), time.perf_counter() - started


def queued_batch(api: Any, seeds: range) -> tuple[list[float], float]:
    started, objectives = time.perf_counter(), []
    for run_id in [api.submit(1, seed=seed) for seed in seeds]:
        while (run := api.read(f"/runs/{run_id}"))["status"] != "succeeded":
            time.sleep(0.25)
        objectives.append(run["objective"])
    return objectives, time.perf_counter() - started


def throughput(stack: Any) -> None:
    queued_batch(stack.api, range(2))
    (bare, bare_seconds), (queued, seconds) = bare_batch(), queued_batch(stack.api, SEEDS)
    if bare != queued:
        raise SystemExit("The two sides made different plans.")
    print(f"{len(SEEDS)} runs: bare {bare_seconds:.1f} s, workers {seconds:.1f} s, rate {bare_seconds / seconds:.0%}")


def reactions(stack: Any) -> None:
    api = stack.api
    run_id = api.submit(1, evaluations=ENDLESS)
    api.searching(run_id)
    holder = next(w for w in stack.workers if any(entry.get("run_id") == run_id for entry in w.log_entries()))
    holder.kill()
    started = time.perf_counter()
    api.searching(run_id, attempt=2)
    print(f"A killed worker's run is searching again after {time.perf_counter() - started:.1f} s")
    solvers = [solver for worker in stack.workers if worker is not holder for solver in worker.solvers()]
    started = time.perf_counter()
    api.post(f"/runs/{run_id}/cancel")
    eventually(lambda: any(map(has_ended, solvers)))
    print(f"A cancelled run's solver has ended after {time.perf_counter() - started:.2f} s")


def listing(name: str, stack: Any, url: str) -> None:
    stack.api.finish(stack.api.submit(2, algorithm="exact"))
    medians = []
    with closing(Database(url)) as database, Api(base_url=stack.api.base_url, trust_env=False) as api:
        for total in (100, 10_000):
            with database.writing() as session:
                latest = dict(session.execute(select(Run.__table__).order_by(Run.id.desc())).mappings().all()[0])
                del latest["id"]
                session.execute(insert(Run), [latest] * (total - api.read("/runs")["total"]))
            medians.append(statistics.median(api.get("/runs").elapsed.total_seconds() for _ in range(101)))
    few, many = medians
    print(
        f"Listing on {name}: {1e3 * few:.1f} ms with 100 runs, {1e3 * many:.1f} ms with 10,000, ratio {many / few:.2f}"
    )


def main() -> None:
    ensure_compiled()
    with tempfile.TemporaryDirectory() as folder:
        with Postgres() as postgres, start_stack(Path(folder), postgres, workers=2) as stack:
            throughput(stack)
            reactions(stack)
            listing("PostgreSQL", stack, stack.server.environment["MIRAB_DATABASE_URL"])
        with start_stack(Path(folder)) as stack:
            listing("SQLite", stack, f"sqlite:///{folder}/home/mirab.db")
