"""Set wearout up in .venv, then plan the example or run the tests. Needs only Python and pip.

python run.py example
python run.py test [pytest arguments]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str | Path) -> None:
    if code := subprocess.call([PYTHON, *arguments], cwd=ROOT):
        sys.exit(code)


def install(*groups: str) -> None:
    """Install wearout and these dependency groups at their locked versions, once."""
    import tomllib

    project = (ROOT / "pyproject.toml").read_bytes()
    lock = ROOT / "requirements.lock"
    digest = hashlib.sha256(project + lock.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "-".join(["installed", *groups])
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv; this takes a minute or two, the first time only.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    listed = tomllib.loads(project.decode())["dependency-groups"]
    extras = [requirement for group in groups for requirement in listed[group]]
    python("-m", "pip", "install", "--quiet", "--constraint", lock, "--editable", ".", *extras)
    stamp.write_text(digest)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("wearout needs Python 3.11 or later.")
    command, *rest = sys.argv[1:] or [""]
    if command == "example":
        install()
        python("-m", "wearout", "plan", "src/wearout/examples/plant", "--out", "out")
    elif command == "test":
        install("test")
        python("-m", "pytest", "-q", "-n", "auto", *rest)
    elif command == "install":
        install(*rest)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()
