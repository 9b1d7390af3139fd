"""Where compiled kernels are kept between processes."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

from mirab.paths import PACKAGE, home

_KERNEL_SOURCES = ("kernels.py", "reference.py", "optimizers/*.py", "planning/simulation/*.py", "planning/search/*.py")


@cache
def cache_folder() -> Path:
    """Named by a hash of the sources, because Numba misses a change in a function that a kernel calls."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {PACKAGE}".encode())
    for pattern in _KERNEL_SOURCES:
        for source in sorted(PACKAGE.glob(pattern)):
            digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    chosen = [Path(folder)] if (folder := os.environ.get("NUMBA_CACHE_DIR")) else []
    # Beside the bytecode where possible: compiled code belongs to the installation, not to one store.
    for parent in (*chosen, PACKAGE / "__pycache__", home() / "cache"):
        candidate = parent / f"kernels-{digest.hexdigest()[:16]}"
        try:
            candidate.mkdir(parents=True, exist_ok=True)
            (candidate / "writable").write_bytes(b"")
        except OSError:
            continue
        return candidate
    scratch = tempfile.mkdtemp(prefix="mirab-kernels-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)


def is_compiled() -> bool:
    return (cache_folder() / "compiled").exists()


def mark_compiled() -> None:
    (cache_folder() / "compiled").touch()
    for earlier in (PACKAGE / "__pycache__").glob("kernels-*"):
        if earlier != cache_folder():
            shutil.rmtree(earlier, ignore_errors=True)
