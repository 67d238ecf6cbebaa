"""Times Epicycle against other software, on the same inputs and one thread each.

Prints medians of CPU time, unless a case says "elapsed". The exit code is 1 if
answers disagree or a target is missed.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
THREADS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="cases, such as mf-dfa or 'mf-*'")
    parser.add_argument("--list", action="store_true", help="only list the cases")
    parser.add_argument("--runs", type=int, help="timed runs of each side")
    parser.add_argument("--python", help="an interpreter that already has the peers")
    parser.add_argument("--epicycle", help="a binary to time in place of a new build")
    parser.add_argument("--prepared", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.runs is not None and given.runs < 1:
        parser.error("--runs must be at least 1")
    return given


def own_interpreter() -> str:
    """That of a virtual environment under target/, which holds the peers."""
    folder = HERE.parent / "target" / "peers"
    python, stamp = folder / "bin" / "python", folder / "requirements.txt"
    wanted = (HERE / "requirements.txt").read_text()
    if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
        print(f"Installing the peers in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--requirement"]
        subprocess.run([*pip, HERE / "requirements.txt"], check=True)
        stamp.write_text(wanted)
    return str(python)


def main() -> int:
    given = arguments()
    if given.prepared:
        import harness

        return harness.main(given.names, given.list, given.runs, given.epicycle)
    # Libraries read these when they load, hence the second process.
    environment = os.environ | {f"{name}_NUM_THREADS": "1" for name in THREADS}
    # Some machines pin OpenBLAS to an old, slow kernel, which would flatter us.
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        environment.pop(name, None)
    python = given.python or own_interpreter()
    command = [python, __file__, "--prepared", *sys.argv[1:]]
    return subprocess.run(command, env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
