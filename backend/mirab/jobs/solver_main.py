"""The process in which runs are computed. It reads tasks from its input, and knows no database."""

import os
import pickle
import queue
import sys
import threading
import time
import traceback
from typing import Any, BinaryIO

from mirab.errors import MirabError
from mirab.jit.cache import is_compiled
from mirab.jobs.messages import Failure, Reply, Task, read_messages
from mirab.startup import spare_the_collector

_SECONDS_BETWEEN_REPORTS = 0.1


def main() -> None:
    spare_the_collector()
    # Whatever a library prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    # Windows stalls the loading of libraries while a thread waits on the standard input, so load them first.
    from mirab.planning.compiling import ensure_compiled

    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    if "--compile" in sys.argv:
        ensure_compiled()
        os._exit(0)
    if is_compiled():
        ensure_compiled()
    while True:
        _solve(tasks.get(), replies)


def _listen(tasks: "queue.SimpleQueue[Any]") -> None:
    for task in read_messages(sys.stdin.buffer):
        tasks.put(task)
    # The input closes when the parent ends, however it ends.
    os._exit(0)


def _solve(task: Task, replies: BinaryIO) -> None:
    from mirab.comparing.problem_trial import run_problem
    from mirab.model.parse import parse_case
    from mirab.planning.algorithms import parse_settings
    from mirab.planning.progress import Progress
    from mirab.planning.run import run_case
    from mirab.studies.orders import ORDERS
    from mirab.studies.run import run_study

    def reply(message: Reply) -> None:
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:
            os._exit(0)

    stage, due = ("", False), 0.0

    def report(progress: Progress) -> None:
        nonlocal stage, due
        if (progress.stage, progress.evaluations > 0) != stage or time.monotonic() >= due:
            stage, due = (progress.stage, progress.evaluations > 0), time.monotonic() + _SECONDS_BETWEEN_REPORTS
            reply(progress)

    try:
        if task.study:
            reply(run_study(parse_case(task.case), ORDERS[task.study](**task.settings), report))
        elif "problem" in task.case:
            reply(run_problem(task.case, parse_settings(**task.settings), report))
        else:
            reply(run_case(parse_case(task.case), parse_settings(**task.settings), report))
    except MirabError as error:
        reply(Failure(str(error)))
    except MemoryError:
        reply(Failure("The worker ran out of memory. Plan fewer steps, or give it more."))
    except Exception as error:
        reason = f"A fault in Mirab stopped the run ({type(error).__name__}). The worker's log has details."
        reply(Failure(reason, traceback.format_exc()))


if __name__ == "__main__":
    main()
