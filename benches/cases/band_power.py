"""Band power in 30 s epochs, against SciPy in single precision wherever it allows that.

Logarithms are compared, so that a weak band counts as much as a strong one.
"""

import csv
import shutil
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from harness import (
    Array,
    Arrays,
    Race,
    Result,
    Trial,
    agreement,
    at_least,
    measure,
    timed,
)
from numpy.typing import NDArray

RATE, CHANNELS, HOURS = 512, 64, 2
EPOCH, WINDOW = 30 * RATE, 3 * RATE
BANDS = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 80)]
Samples = NDArray[np.floating[Any]]

PIPELINE = """
version: 1
name: power
cohort: {swec: data}
stages:
  power: {op: band-power, in: {recording: subject.recording}}
"""


def hour(random: np.random.Generator) -> Arrays:
    """Channels × samples of red noise and mains hum, in µV."""
    from scipy.signal import lfilter

    hum = 10 * np.sin(2 * np.pi * 50 / RATE * np.arange(3600 * RATE))
    signal = np.empty((CHANNELS, len(hum)), np.float32)
    for row in signal:
        noise = lfilter([10], [1, -0.97], random.standard_normal(len(hum)))
        row[:] = noise + hum * random.random()
    return {"signal": signal, "rate": RATE}


def scipy_power(
    signal: Samples, prepare: Callable[[Samples], Samples] = np.ascontiguousarray
) -> Array:
    """An epoch at a time, which stays in the processor's cache and is fastest."""
    from scipy.integrate import simpson
    from scipy.signal import welch

    power = []
    for start in range(0, signal.shape[1], EPOCH):
        epoch = prepare(signal[:, start : start + EPOCH])
        _, density = welch(epoch, RATE, "hann", WINDOW, noverlap=0, detrend=False)
        bins = (density[:, 3 * low : 3 * high + 1] for low, high in BANDS)
        power.append([simpson(band, dx=1 / 3) for band in bins])
    return np.log(np.array(power, np.float64).transpose(0, 2, 1))


def scipy_plain(inputs: Arrays) -> Arrays:
    return {"log_power": scipy_power(inputs["signal"], np.asarray)}


def scipy_cleaned(inputs: Arrays) -> Arrays:
    from scipy.signal import butter, filtfilt, iirnotch, sosfiltfilt

    notches = [iirnotch(hz, 30, RATE) for hz in (50, 100)]
    band_pass = butter(2, [0.5, 120], "bandpass", output="sos", fs=RATE)

    def clean(epoch: Samples) -> Samples:
        ranges = np.ptp(epoch, axis=1)
        typical = np.abs(ranges - ranges.mean()) <= 3 * ranges.std()
        epoch = epoch - epoch[typical].mean(0)
        for b, a in notches:
            epoch = filtfilt(b, a, epoch)
        return np.asarray(sosfiltfilt(band_pass, epoch), np.float32)

    return {"log_power": scipy_power(inputs["signal"], clean)}


def write_hours(folder: Path, hours: int) -> list[Path]:
    """A study of one subject, in the files of the SWEC release."""
    from scipy.io import savemat

    (folder / "pipeline.yaml").write_text(PIPELINE)
    (folder / "data").mkdir()
    info = {"fs": RATE, "seizure_begin": [[100.0]], "seizure_end": [[130.0]]}
    savemat(folder / "data" / "ID01_info.mat", info)
    signal = hour(np.random.default_rng(1))["signal"]
    paths = [folder / "data" / f"ID01_{number + 1}h.mat" for number in range(hours)]
    for number, path in enumerate(paths):
        savemat(path, {"EEG": signal * np.float32(1 + number)})
    return paths


def from_files(folder: Path, binary: str, runs: int) -> Result:
    from scipy.io import loadmat

    paths, times = write_hours(folder, HOURS), []
    for _ in range(runs):
        shutil.rmtree(folder / "cache", ignore_errors=True)
        times.append(
            measure([binary, "run", "-j1", "--out", "out"], folder).cpu_seconds
        )
    with next((folder / "out").glob("tables/power*.csv")).open() as file:
        power = np.log([float(row["power"]) for row in csv.DictReader(file)])

    def theirs() -> Arrays:
        hours = [scipy_power(loadmat(path)["EEG"]) for path in paths]
        return {"log_power": np.concatenate(hours).ravel()}

    seconds, answers = timed(theirs, runs)
    agree, how = agreement({"log_power": power}, answers, 1e-5)
    fast, verdict = at_least(seconds / median(times), 4)
    peer = "`loadmat` and SciPy"
    return Result(median(times), f"{verdict}; {how}", agree and fast, peer, seconds)


CASES = [
    *(
        Race(
            name=name,
            work="1 h × 64 channels × 512 Hz, in memory",
            crate="epicycle-signal",
            inputs=hour,
            peer="SciPy",
            theirs=theirs,
            tolerance=1e-5,
            target=target,
            runs=runs,
        )
        for name, theirs, target, runs in [
            ("band-power", scipy_plain, 8, 5),
            ("band-power-cleaned", scipy_cleaned, 12, 3),
        ]
    ),
    Trial(
        name="band-power-files",
        work="`run` on 2 such hours in float32 MAT files, with an empty cache",
        measure=from_files,
    ),
]
