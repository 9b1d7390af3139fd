"""200 runs on two workers, while every part of the stack is killed and restarted in turn."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import psycopg

import mirab
from mirab.files.shipped import load_shipped
from tests.support.service import eventually
from tests.support.stack import start_stack

RUNS, EVALUATIONS = 200, 10_000


def insist(request):
    """As a careful client would: again, until there is an answer."""

    def answer():
        with suppress(httpx.TransportError):
            response = request()
            return response.status_code != 503 and response.raise_for_status()

    return eventually(answer).json()


def test_no_run_is_lost_doubled_or_changed(tmp_path, postgres, compiled):
    with start_stack(tmp_path, postgres, workers=2) as stack, ThreadPoolExecutor() as background:
        api, dez = stack.server.client(), stack.api.system_id("Dez")

        def submit(seed):
            order = {"system_id": dez, "seed": seed, "evaluations": EVALUATIONS}
            time.sleep(0.05)
            return insist(lambda: api.post("/runs", json=order, headers={"Idempotency-Key": f"drill {seed}"}))["id"]

        def count(status):
            return insist(lambda: api.get("/runs", params={"status": status, "limit": 1}))["total"]

        def restart(process):
            process.kill()
            process.start()

        def freeze_redis():
            stack.redis.freeze()
            time.sleep(2)
            stack.redis.thaw()

        first, second = stack.workers
        faults = [
            lambda: restart(stack.server),
            postgres.restart,
            lambda: restart(first),
            stack.redis.restart,
            lambda: restart(second),
            freeze_redis,
            lambda: [solver.kill() for solver in stack.solvers()],
        ] * 2
        submitting = background.submit(lambda: [submit(seed) for seed in range(RUNS)])
        for index, fault in enumerate(faults):
            eventually(lambda: count("succeeded") >= 2 + 12 * index)  # noqa: B023
            fault()
        run_ids = submitting.result()

        case = load_shipped("dez/synthetic")
        for seed, run_id in enumerate(run_ids):
            undisturbed = mirab.optimize(case, seed=seed, evaluations=EVALUATIONS).model_dump(mode="json")
            assert api.result(run_id) | {"seconds": 0} == undisturbed | {"seconds": 0}
        with psycopg.connect(stack.server.environment["MIRAB_DATABASE_URL"]) as connection:
            query = "SELECT count(*), (SELECT count(*) FROM results), sum(losses) FROM runs"
            runs, results, losses = connection.execute(query).fetchone()
        print(f"{runs} runs, {results} results, {len(faults)} faults, {losses} attempts lost and repeated")
        assert runs == results == len(set(run_ids)) == RUNS
        assert losses > 0
