"""Write the test files of crates/io/formats with pyedflib and SciPy.

Every signal is `wave`, which the Rust tests compute again. Run it from anywhere:

    python scripts/reference/formats.py
"""

from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyedflib
from numpy.typing import NDArray
from scipy import io, sparse  # type: ignore[import-untyped]

FOLDER = Path(__file__).resolve().parents[2] / "crates/io/formats/tests/data"


def wave(channels: int, samples: int) -> NDArray[np.float64]:
    """Return channels x samples of a different sine in each channel, in microvolts."""
    phase = 0.05 * np.outer(np.arange(1, channels + 1), np.arange(samples))
    return np.asarray(90 * np.sin(phase), dtype=np.float64)


def write_edf(name: str, file_type: int, bits: int) -> None:
    """Write 4 s of EEG at 64 Hz, in two units, beside ECG at 128 Hz."""
    channels = [
        ("EEG A", "uV", 64, 100),
        ("EEG B", "mV", 64, 0.1),
        ("ECG", "uV", 128, 100),
    ]
    headers = [
        {
            "label": label,
            "dimension": unit,
            "sample_frequency": rate,
            "physical_min": -limit,
            "physical_max": limit,
            "digital_min": -(2 ** (bits - 1)),
            "digital_max": 2 ** (bits - 1) - 1,
        }
        for label, unit, rate, limit in channels
    ]
    signals = wave(3, 512)
    with pyedflib.EdfWriter(str(FOLDER / name), len(headers), file_type) as writer:
        writer.setSignalHeaders(headers)
        writer.setStartdatetime(datetime.fromisoformat("2001-02-03T04:05:06"))
        writer.writeSamples([signals[0, :256], signals[1, :256] / 1000, signals[2]])


def variables() -> dict[str, Any]:
    """Return one variable of each kind."""
    square = np.arange(9.0).reshape(3, 3)
    cells = np.empty((2, 2), dtype=object)
    cells[0, 0], cells[1, 0] = square, square + 10
    cells[0, 1], cells[1, 1] = "text", square + 30
    trials = np.zeros((1, 2), dtype=[("x", object), ("fs", object)])
    trials[0, 0], trials[0, 1] = (wave(2, 20), 10.0), (wave(2, 30).T, 20.0)
    return {
        "wide": wave(3, 100).astype(np.float32),
        "tall": wave(3, 100).T,
        "counts": np.round(wave(3, 100)).astype(np.int16),
        "fs": np.int64(50),
        "names": np.array(["Fp1", "Cµ", "Long name"]),
        "cells": cells,
        "trials": trials,
        "study": {
            "data": wave(3, 40),
            "label": np.array(["A1", "EKG", "A2"], dtype=object),
            "distances": {"IMF10": square + 10, "IMF2": square + 2, "IMF1": square + 1},
        },
        "flags": np.eye(2, dtype=bool),
        "complex": np.ones((2, 3)) * 1j,
        "sparse": sparse.eye(3, format="csc"),
        "cube": np.zeros((2, 2, 2)),
        "empty": np.zeros((0, 0)),
    }


def write_mat(name: str, *, compressed: bool) -> None:
    """Write `variables` with SciPy."""
    path = FOLDER / name
    io.savemat(path, variables(), do_compression=compressed)
    # SciPy's header holds the time, which would change the file on every run.
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(116) + path.read_bytes()[116:])


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    write_edf("pyedflib.edf", pyedflib.FILETYPE_EDFPLUS, 16)
    write_edf("pyedflib.bdf", pyedflib.FILETYPE_BDFPLUS, 24)
    write_mat("scipy.mat", compressed=False)
    write_mat("scipy-compressed.mat", compressed=True)
