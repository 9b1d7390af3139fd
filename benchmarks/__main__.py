"""python -m benchmarks [NAME...]: those that are named, or all."""

import sys
from importlib import import_module

from mirab.planning.compiling import ensure_compiled

NAMES = (
    "simulation",
    "allocator",
    "days",
    "karkheh",
    "optimisers",
    "scaling",
    "waits",
    "accuracy",
    "hydropower",
    "colony",
    "page",
    "team",
    "reading",
)


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    ensure_compiled()
    for name in sys.argv[1:] or NAMES:
        benchmark = import_module(f"benchmarks.{name}")
        print(f"\n# {name}: {(benchmark.__doc__ or '').splitlines()[0]}", flush=True)
        benchmark.main()


if __name__ == "__main__":
    main()
