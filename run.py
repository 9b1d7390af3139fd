"""Sets Mirab up in .venv, and starts it.

python3 run.py [--port 8000]    serve the page and the API
python3 run.py test [...]       run the tests; the rest goes to pytest
python3 run.py COMMAND [...]    any `mirab` command, such as: run karkheh/synthetic
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Mirab needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
    elif arguments[:1] == ["test"]:
        install("test")
        os.chdir(ROOT)
        become("-m", "pytest", *arguments[1:])
    else:
        install("")
        command = ["serve"] if not arguments or arguments[0].startswith(("--host", "--port")) else []
        become("-m", "mirab", *command, *arguments)


def install(extra: str) -> None:
    """Does nothing while the folder and the dependencies are as they were last time."""
    state = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = [VENV / "installed", VENV / f"installed-{extra}"] if extra else [VENV / "installed"]
    if PYTHON.exists() and all(stamp.exists() and stamp.read_text() == state for stamp in stamps):
        return
    print(f"Installing Mirab into {VENV}. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
        call([sys.executable, "-m", "venv", "--clear", str(VENV)], "On Debian or Ubuntu, install python3-venv first.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    call([*pip, "--editable", f".[{extra}]" if extra else "."], "Check the network, and the messages above.")
    for stamp in stamps:
        stamp.write_text(state)


def call(command: list[str], mend: str) -> None:
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"Setting up failed. {mend}")


def become(*arguments: str) -> None:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no exec. The child gets Ctrl+C itself, and is waited for.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
