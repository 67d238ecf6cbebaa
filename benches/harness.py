"""What a benchmark case is, and how it is run. Each file in cases/ lists its CASES."""

import functools
import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
Array = NDArray[np.float64]
Arrays = Mapping[str, Any]
"""Arrays or numbers, by name."""


@dataclass(frozen=True)
class Result:
    """A case's row of the table."""

    seconds: float
    verdict: str
    passed: bool
    peer: str = ""
    peer_seconds: float | None = None


@dataclass(frozen=True)
class Cost:
    """What a command took."""

    cpu_seconds: float
    seconds: float
    megabytes: float


@dataclass(frozen=True, kw_only=True)
class Race:
    """A job of a crate's bench target `peers`, against a peer in this process."""

    name: str
    work: str
    crate: str
    job: str = ""
    """The job's name, if it is not the case's."""
    inputs: Callable[[np.random.Generator], Arrays]
    lent: tuple[str, ...] = ()
    """Outputs of the job that join the peer's inputs, such as its random draws."""
    peer: str
    theirs: Callable[[Arrays], Arrays]
    """Timed whole. It imports the peer itself."""
    expected: Callable[[Arrays], Arrays] | None = None
    """Untimed answers, for a peer that computes something slightly different."""
    tolerance: float = 0.0
    """The largest difference between answers, as a share of the peer's largest value."""
    judge: Callable[[Arrays, Arrays, Arrays], tuple[bool, str]] | None = None
    """From the inputs, our answers and the peer's: whether they agree, and how well."""
    target: float | None = None
    """How many times faster Epicycle must be."""
    runs: int = 5
    slow_peer: str = ""
    """The module of a peer that is so slow that it is imported, and then timed once."""

    def run(self, folder: Path, runs: int, _binary: str | None) -> Result:
        inputs = dict(self.inputs(np.random.default_rng(1)))
        for name, values in inputs.items():
            write(folder / f"{name}.in", values)
        target = built("bench", "--no-run", "--workspace", "--bench", "peers")[
            self.crate
        ]
        subprocess.run([target, self.job or self.name, folder, str(runs)], check=True)
        seconds = median(read(folder / "seconds"))
        ours = {path.stem: read(path) for path in folder.glob("*.out")}
        inputs |= {name: ours[name] for name in self.lent}

        if self.slow_peer:
            importlib.import_module(self.slow_peer)
        theirs, answers = timed(
            lambda: self.theirs(inputs), None if self.slow_peer else runs
        )
        if self.expected:
            answers = self.expected(inputs)
        agree, how = (
            self.judge(inputs, ours, answers)
            if self.judge
            else agreement(ours, answers, self.tolerance)
        )
        fast, verdict = at_least(theirs / seconds, self.target)
        return Result(seconds, f"{verdict}; {how}", agree and fast, self.peer, theirs)


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A measurement of the `epicycle` binary that has its own procedure."""

    name: str
    work: str
    measure: Callable[[Path, str, int], Result]
    """Takes an empty folder, the binary and the number of runs."""
    runs: int = 3

    def run(self, folder: Path, runs: int, binary: str | None) -> Result:
        return self.measure(folder, binary or released(), runs)


@dataclass(frozen=True, kw_only=True)
class Command:
    """The `epicycle` binary against limits of time and memory."""

    name: str
    work: str
    prepare: Callable[[Path], list[str]]
    """Fills an empty folder, and returns the arguments to run there. Not timed."""
    check: Callable[[Path], bool]
    """Whether the folder then holds the right answer."""
    most_seconds: float
    most_megabytes: float
    runs: int = 3

    def run(self, folder: Path, runs: int, binary: str | None) -> Result:
        binary = binary or released()
        times, megabytes, right = [], 0.0, True
        for _ in range(runs):
            with tempfile.TemporaryDirectory(dir=folder) as name:
                study = Path(name)
                cost = measure([binary, *self.prepare(study)], study)
                times.append(cost.cpu_seconds)
                megabytes = max(megabytes, cost.megabytes)
                right = right and self.check(study)
        fits = median(times) <= self.most_seconds and megabytes <= self.most_megabytes
        verdict = (
            f"{megabytes:.0f} MB ({'limits' if fits else 'MISSES'}"
            f" {self.most_seconds:g} s, {self.most_megabytes:g} MB)"
            f"; answer {'right' if right else 'WRONG'}"
        )
        return Result(median(times), verdict, fits and right)


def main(
    names: list[str], only_list: bool, runs: int | None, binary: str | None
) -> int:
    """Runs the cases that match any of `names`, or all, and prints a Markdown table."""
    cases: list[Race | Command | Trial] = [
        case
        for file in sorted((ROOT / "benches" / "cases").glob("[!_]*.py"))
        for case in importlib.import_module(f"cases.{file.stem}").CASES
    ]
    for name in names:
        if not any(fnmatch(case.name, name) for case in cases):
            known = ", ".join(case.name for case in cases)
            print(f"There is no case `{name}`. Use one of {known}.", file=sys.stderr)
            return 2
    cases = [c for c in cases if any(fnmatch(c.name, n) for n in names or ["*"])]
    if only_list:
        print("\n".join(f"{case.name:24} {case.work}" for case in cases))
        return 0

    print(
        "| Case | Work | Epicycle | Peer | Result |\n|---|---|---|---|---|", flush=True
    )
    passed = True
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            result = case.run(
                Path(folder), runs or case.runs, binary and os.path.abspath(binary)
            )
        theirs = result.peer_seconds
        peer = f"{result.peer}: {duration(theirs)}" if theirs else ""
        cells = [case.name, case.work, duration(result.seconds), peer, result.verdict]
        print(f"| {' | '.join(cells)} |", flush=True)
        passed = passed and result.passed
    return 0 if passed else 1


@functools.cache
def built(*arguments: str) -> dict[str, str]:
    """The executables that cargo makes with these arguments, by package."""
    command = [
        "cargo",
        *arguments,
        "--quiet",
        "--message-format=json-render-diagnostics",
    ]
    lines = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    made = (json.loads(line) for line in lines)
    # A package's ID ends in #NAME@VERSION, unless its folder has its name.
    return {
        each["package_id"].rpartition("#")[2].partition("@")[0]: each["executable"]
        for each in made
        if each.get("executable")
    }


def released() -> str:
    [binary] = built("build", "--release", "--bin", "epicycle").values()
    return binary


def timed(work: Callable[[], Arrays], runs: int | None) -> tuple[float, Arrays]:
    """The median CPU seconds of `runs` calls after one to warm up, or of one alone."""
    times = []
    for _ in range(1 + (runs or 0)):
        start = time.process_time()
        answers = work()
        times.append(time.process_time() - start)
    return median(times[1:] or times), answers


def measure(command: list[str], folder: Path) -> Cost:
    # A child's peak starts from its parent's, so the parent must be a small process.
    parent = (
        "import resource, subprocess, sys, time\n"
        "start = time.perf_counter()\n"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)\n"
        "seconds = time.perf_counter() - start\n"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN)\n"
        "print(used.ru_utime + used.ru_stime, seconds, used.ru_maxrss)"
    )
    # Into a file, since waking a reader for each line would be timed too.
    with tempfile.TemporaryFile("w+") as log:
        done = subprocess.run(
            [sys.executable, "-c", parent, *command],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            check=False,
        )
        if done.returncode:
            log.seek(0)
            sys.exit(log.read())
    cpu_seconds, seconds, peak = map(float, done.stdout.split())
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(cpu_seconds, seconds, peak * unit / 1e6)


def at_least(ratio: float, target: float | None) -> tuple[bool, str]:
    """Whether a ratio meets its target, and that in words."""
    met = ratio >= (target or 0)
    text = f"{ratio:.{2 if ratio < 3 else 1}f} ×"
    return met, text + (
        f" ({'target' if met else 'MISSES'} {target:g} ×)" if target else ""
    )


def agreement(ours: Arrays, theirs: Arrays, tolerance: float) -> tuple[bool, str]:
    """Whether we have all the peer's answers, and that in words."""
    apart = max(
        difference(ours[name], np.asarray(values, np.float64))
        for name, values in theirs.items()
    )
    agree = apart <= tolerance
    return agree, f"{'equal to' if agree else 'DIFFERENT by'} {apart:.0e}"


def difference(ours: Array, theirs: Array) -> float:
    """The largest difference, as a share of the peer's largest value."""
    known = np.isfinite(theirs)
    if ours.shape != theirs.shape or not known.any():
        return np.inf
    if not np.array_equal(np.isfinite(ours), known):
        return np.inf
    scale = np.abs(theirs[known]).max() or 1.0
    return float(np.abs(ours[known] - theirs[known]).max() / scale)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def write(path: Path, values: Any) -> None:
    """In the format that crates/methods/peers describes."""
    array = np.asarray(values, "<f8")
    header = np.array([array.ndim, *array.shape], "<f8")
    path.write_bytes(header.tobytes() + array.tobytes())


def read(path: Path) -> Array:
    numbers = np.fromfile(path, "<f8")
    start = 1 + int(numbers[0])
    return numbers[start:].reshape([int(length) for length in numbers[1:start]])
