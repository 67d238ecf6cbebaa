"""The whole program: many tasks, two threads, ten times the size, and a full subject."""

import csv
import json
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from harness import ROOT, Cost, Result, Trial, at_least, measure

from cases.band_power import write_hours
from cases.cycles import courses

SNAKEFILE = """
rule all:
    input: expand("copies/S{i}.csv", i=range(1000))
rule copy:
    input: "data/{name}.csv"
    output: "copies/{name}.csv"
    shell: "cp {input} {output}"
"""
COPY = """
  copy:
    op: command
    in: {table: subject.table}
    with: {run: [cp, "{table}", "{copy}"], outputs: {copy: table}}
  all: {op: collect, in: {table: copy.copy}}
"""
BUILT_IN = """
  copy: {op: fdr, in: {table: subject.table}}
  all: {op: collect, in: {table: copy.table}}
"""
POWER = """
  clean: {op: clean, in: {recording: subject.recording}}
  power: {op: band-power, in: {recording: clean.recording}}
  normalised: {op: normalise, in: {series: power.power}, with: {median: true}}
"""
MEMD = """
  stored: {op: normalise, in: {series: series.csv}, with: {log: false}}
  modes: {op: memd, in: {series: stored}}
  spectra: {op: hilbert, in: {modes: modes.modes}}
"""
FULL = """
cohort:
  simulated: {subjects: 1, channels: 128, duration: 12d, seizures: 70, rate: 512}
chapters:
  evolution: {use: cycles/seizure-evolution}
stages:
  coverage: {op: collect, in: {table: evolution.normalised.quality}}
"""


def write_pipeline(folder: Path, text: str) -> None:
    folder.mkdir(exist_ok=True)
    (folder / "pipeline.yaml").write_text("version: 1\nname: study\n" + text)


def write_subjects(folder: Path, count: int, stages: str) -> None:
    """Subjects that each have a table of one row."""
    subjects = "".join(f"  S{i}: {{table: data/S{i}.csv}}\n" for i in range(count))
    write_pipeline(folder, f"subjects:\n{subjects}stages:{stages}")
    (folder / "data").mkdir()
    for i in range(count):
        (folder / "data" / f"S{i}.csv").write_text(f"x,p\n{i},0.5\n")


def afresh(binary: str, folder: Path, *arguments: str) -> Cost:
    for made in ("cache", "out"):
        shutil.rmtree(folder / made, ignore_errors=True)
    return measure([binary, "run", "--out", "out", *arguments], folder)


def tasks(folder: Path) -> list[dict[str, Any]]:
    return list(json.loads((folder / "out" / "run.json").read_text())["tasks"])


def rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def trivial(
    stages: str, again: bool, target: float | None
) -> Callable[[Path, str, int], Result]:
    def race(folder: Path, binary: str, runs: int) -> Result:
        """Each of 1000 tables is passed on, one at a time. Snakemake runs `cp`."""
        write_subjects(folder, 1000, stages)
        (folder / "Snakefile").write_text(SNAKEFILE)
        # Its default scheduler would take twice as long on one core.
        snakemake = [sys.executable, "-m", "snakemake", "--scheduler", "greedy"]
        snakemake += ["--cores", "1", "--quiet", "all"]
        theirs = measure(snakemake, folder).seconds
        if again:
            afresh(binary, folder)
            both = (snakemake, [binary, "run", "-j1", "--out", "out"])
            # In turns, since the machine's speed may drift.
            turns = [[measure(c, folder).seconds for c in both] for _ in range(runs)]
            theirs, ours = map(median, zip(*turns))
        else:
            ours = median(afresh(binary, folder, "-j1").seconds for _ in range(runs))
        copies = {path.stem: rows(path)[0]["x"] for path in folder.glob("copies/*")}
        found = {
            row["subject"]: row["x"] for row in rows(folder / "out/tables/all.csv")
        }
        statuses = {task["status"] for task in tasks(folder)}
        agree = len(found) == 1000 and found == copies
        agree &= statuses == {"cached" if again else "ran"}
        fast, verdict = at_least(theirs / ours, target)
        verdict += f"; {'equal' if agree else 'DIFFERENT'} copies"
        return Result(ours, verdict, fast and agree, "Snakemake", theirs)

    return race


def two_threads(
    prepare: Callable[[Path], None], stage: str
) -> Callable[[Path, str, int], Result]:
    def race(folder: Path, binary: str, runs: int) -> Result:
        prepare(folder)
        times: dict[int, list[float]] = {1: [], 2: []}
        outputs = set()
        for threads in [1, 2] * runs:
            afresh(binary, folder, f"-j{threads}")
            [task] = (task for task in tasks(folder) if task["stage"] == stage)
            times[threads].append(task["seconds"])
            outputs.add(str(task["outputs"]))
        one, two = map(median, times.values())
        fast, verdict = at_least(one / two, 1.7)
        verdict += "; the same bytes" if len(outputs) == 1 else "; OTHER BYTES"
        return Result(two, verdict, fast and len(outputs) == 1, "one thread", one)

    return race


def raw_files(folder: Path) -> None:
    write_hours(folder, 8)
    write_pipeline(
        folder, "cohort: {swec: {path: data, preprocessed: false}}\nstages:" + POWER
    )


def a_week(folder: Path) -> None:
    series = courses(np.random.default_rng(1), 5)[1]
    table = np.column_stack([30 * np.arange(len(series)), series])
    np.savetxt(
        folder / "series.csv",
        table,
        delimiter=",",
        header="time_s,a,b,c,d,e",
        comments="",
    )
    write_pipeline(folder, "stages:" + MEMD)


def tenfold(prepare: Callable[[Path, int], None]) -> Callable[[Path, str, int], Result]:
    def race(folder: Path, binary: str, runs: int) -> Result:
        times = []
        for size in (1, 10):
            study = folder / str(size)
            prepare(study, size)
            times.append(median(afresh(binary, study).seconds for _ in range(runs)))
        ratio = times[1] / times[0]
        verdict = (
            f"{ratio:.1f} × the time ({'limit' if ratio <= 11 else 'MISSES'} 11 ×)"
        )
        return Result(times[1], verdict, ratio <= 11, "a tenth of it", times[0])

    return race


def simulated(folder: Path, hours: int, subjects: int) -> None:
    cohort = f"{{subjects: {subjects}, duration: {hours}h, channels: 16, seizures: 0}}"
    write_pipeline(folder, f"cohort: {{simulated: {cohort}}}\nstages:{POWER}")


def chain(folder: Path, subjects: int, length: int) -> None:
    """Stages of an op that takes no time, each with results of its own."""
    stages = ""
    for stage in range(length):
        stages += f"\n  s{stage}: {{op: fdr, in: {{table: subject.table}}, with: {{except: {{x: s{stage}}}}}}}"
    write_subjects(
        folder, subjects, f"{stages}\n  all: {{op: collect, in: {{table: s0.table}}}}\n"
    )


def plan(folder: Path, binary: str, runs: int) -> Result:
    chain(folder, 1000, 100)
    afresh(binary, folder)
    seconds = median(measure([binary, "plan"], folder).seconds for _ in range(runs))
    planned = json.loads(
        subprocess.check_output([binary, "plan", "--json"], cwd=folder)
    )
    keys = {task["key"] for task in planned["tasks"] if task["status"] == "cached"}
    verdict = f"{len(keys):,} different tasks cached ({'limit' if seconds < 5 else 'MISSES'} 5 s)"
    return Result(seconds, verdict, seconds < 5 and len(keys) >= 100_000)


def default_study(folder: Path, binary: str, runs: int) -> Result:
    shutil.copy(ROOT / "pipeline.yaml", folder)
    costs = [afresh(binary, folder, "-j2") for _ in range(runs)]
    seconds = median(cost.seconds for cost in costs)
    again = measure([binary, "run", "-j2", "--out", "out"], folder).seconds
    verdict = (
        f"{'limit' if seconds < 60 else 'MISSES'} 60 s;"
        f" {max(cost.megabytes for cost in costs):.0f} MB; {again:.2f} s with nothing to do"
    )
    return Result(seconds, verdict, seconds < 60)


def full_subject(folder: Path, binary: str, _runs: int) -> Result:
    """The raw pass by itself, and then the rest of the chapter."""
    write_pipeline(folder, FULL)
    raw = afresh(binary, folder, "-j2", "coverage")
    shares = Counter({task["stage"]: task["seconds"] for task in tasks(folder)})
    rest = measure([binary, "run", "-j2", "--out", "out"], folder)
    shares.update({task["stage"]: task["seconds"] for task in tasks(folder)})
    if any(task["status"] == "skipped" for task in tasks(folder)):
        return Result(0, "WRONG: stages were skipped", False)
    fits = raw.megabytes < 500 and rest.megabytes < 4000
    largest = (
        f"{stage.removeprefix('evolution.')} {seconds:.0f} s"
        for stage, seconds in shares.most_common(9)
    )
    verdict = (
        f"{raw.megabytes:.0f} MB for the raw pass and {rest.megabytes:.0f} MB for the rest"
        f" ({'limits' if fits else 'MISSES'} 500 and 4000 MB);"
        f" {raw.cpu_seconds:.0f} and {rest.cpu_seconds:.0f} CPU-seconds;"
        f" of {shares.total():.0f} s in tasks, {', '.join(largest)}"
    )
    return Result(raw.seconds + rest.seconds, verdict, fits)


CASES = [
    Trial(name=name, work=f"{work}; elapsed", measure=procedure, runs=runs)
    for name, work, procedure, runs in [
        (
            "tasks",
            "1000 trivial tasks of a built-in op",
            trivial(BUILT_IN, False, 10),
            3,
        ),
        ("tasks-again", "The same, with nothing to do", trivial(BUILT_IN, True, 20), 7),
        (
            "tasks-command",
            "1000 tasks that each start `cp`",
            trivial(COPY, False, 10),
            3,
        ),
        (
            "threads-raw",
            "Cleaning and band power of 8 h × 64 channels in MAT files, on two threads",
            two_threads(raw_files, "power"),
            3,
        ),
        (
            "threads-memd",
            "MEMD of 7 days × 5, on two threads",
            two_threads(a_week, "modes"),
            11,
        ),
        (
            "tenfold-recording",
            "Cleaning and band power of 10 days × 16 channels",
            tenfold(lambda folder, size: simulated(folder, 24 * size, 1)),
            3,
        ),
        (
            "tenfold-subjects",
            "The same of 50 subjects × 4 h",
            tenfold(lambda folder, size: simulated(folder, 4, 5 * size)),
            3,
        ),
        (
            "tenfold-tasks",
            "10,000 trivial tasks",
            tenfold(lambda folder, size: chain(folder, 100 * size, 10)),
            3,
        ),
        ("plan", "`plan` of 1000 subjects × 100 stages", plan, 3),
        (
            "default-study",
            "`run` of the default study, on two threads",
            default_study,
            1,
        ),
        (
            "full-subject",
            "Seizure evolution of a simulated 12 days × 128 channels × 512 Hz with 70 seizures, on two threads",
            full_subject,
            1,
        ),
    ]
]
