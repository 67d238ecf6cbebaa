"""Digest other people's files as MNE, pyedflib, SciPy and h5py read them.

    python scripts/reference/formats_real.py DATA/formats

The files cannot be committed, so the tests compare digests. That of some numbers is
their count, their root mean square, and their sum under the weights cos(0), cos(1), ...
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import mne
import numpy as np
import pyedflib
from numpy.typing import NDArray
from scipy import io  # type: ignore[import-untyped]

FOLDER = Path(__file__).resolve().parents[2] / "crates/io/formats/tests/data"
MICROVOLTS = {"V": 1e6, "mV": 1e3, "nV": 1e-3}

Channel = tuple[float, NDArray[np.float64]]


def digest(values: NDArray[Any]) -> str:
    """Return the digest of `values`, in the order of their columns."""
    flat = values.astype(np.float64).ravel(order="F")
    rms = np.sqrt(np.mean(flat**2)) if flat.size else 0
    return f"{flat.size} {rms:.10g} {flat @ np.cos(np.arange(flat.size)):.10g}"


def by_pyedflib(path: Path) -> list[Channel]:
    """Return each channel's rate and samples, in microvolts if they are volts."""
    with pyedflib.EdfReader(str(path)) as file:
        return [
            (
                file.getSampleFrequency(i),
                file.readSignal(i) * MICROVOLTS.get(file.getPhysicalDimension(i), 1),
            )
            for i in range(file.signals_in_file)
        ]


def by_mne(path: Path) -> list[Channel]:
    """Return the same as `by_pyedflib`. MNE leaves out gaps, and so do the tests."""
    options = {"stim_channel": None} if path.suffix in {".edf", ".bdf"} else {}
    raw = mne.io.read_raw(path, preload=True, verbose="error", **options)
    if path.suffix == ".vhdr":
        # MNE turns microsiemens into siemens, by each channel's `range`.
        volts = mne.io.constants.FIFF.FIFF_UNIT_V
        factors = [
            1e6 if ch["unit"] == volts else 1 / ch["range"] for ch in raw.info["chs"]
        ]
    else:
        units = [raw._orig_units.get(name, "µV") for name in raw.ch_names]
        factors = [1e6 if unit in {"V", "mV", "µV"} else 1 for unit in units]
    return [(raw.info["sfreq"], row) for row in raw.get_data() * np.c_[factors]]


def signals(data: Path) -> Iterator[str]:
    """Yield each file with its reader, and then a line for each of its channels."""
    for path in sorted(data.rglob("*")):
        if path.suffix in {".edf", ".bdf"}:
            try:
                reader, channels = "pyedflib", by_pyedflib(path)
            except OSError:
                reader, channels = "MNE", by_mne(path)
        elif path.suffix in {".vhdr", ".set"}:
            reader, channels = "MNE", by_mne(path)
        elif path.suffix == ".mat" and "edf" in path.parts:
            reader, channels = "SciPy", [(1, row) for row in io.loadmat(path)["data"]]
        else:
            continue
        if channels:
            yield f"# {path.relative_to(data)} {reader}"
            yield from (f"{rate:g} {digest(values)}" for rate, values in channels)


def flattened(name: str, value: NDArray[Any]) -> Iterator[str]:
    """Yield the address, shape and digest of a variable, and of all that it holds."""
    shape, elements = "x".join(map(str, value.shape)), value.ravel(order="F")
    if value.dtype.names:
        yield f"{name} {shape} struct"
        for i, element in enumerate(elements, 1):
            own = name if value.size == 1 else f"{name}({i})"
            for field in value.dtype.names:
                yield from flattened(f"{own}.{field}", element[field])
    elif value.dtype == object:
        yield f"{name} {shape} cell"
        for i, element in enumerate(elements, 1):
            yield from flattened(f"{name}{{{i}}}", element)
    elif value.dtype.kind == "U":
        yield f"{name} {shape} text {digest(np.array([ord(c) for c in value.ravel()]))}"
    elif value.dtype.kind == "c":
        yield f"{name} {shape} complex {digest(np.stack([elements.real, elements.imag]))}"
    else:
        yield f"{name} {shape} real {digest(value)}"


def variables(data: Path) -> Iterator[str]:
    """Yield each file of SciPy's tests with its reader, and then its variables."""
    for path in sorted((data / "matlab-scipy").glob("*.mat")):
        if h5py.is_hdf5(path):
            with h5py.File(path) as file:
                reader, found = "h5py", {name: file[name][()].T for name in file}
        else:
            reader, found = "SciPy", io.loadmat(path, chars_as_strings=False)
        yield f"# {path.relative_to(data)} {reader}"
        for name, value in found.items():
            if not name.startswith("__"):
                yield from flattened(name, value)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for digested in [signals, variables]:
        text = "".join(f"{line}\n" for line in digested(Path(sys.argv[1])))
        (FOLDER / f"real-{digested.__name__}.txt").write_text(text)
