"""Writes SciPy's answers for the tests of crates/methods/signal.

Each line of a file is a name and its numbers. Set EPICYCLE_DATA to the folder
of real recordings to rewrite their band powers too.
"""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, signal

Array = NDArray[np.float64]
Bands = list[list[tuple[float, float]]]

FOLDER = Path(__file__).resolve().parents[2] / "crates/methods/signal/tests/data"
CLASSICAL: Bands = [[(1, 4)], [(4, 8)], [(8, 13)], [(13, 30)], [(30, 80)]]
UNUSUAL: Bands = [[(0, 4)], [(4, 4.6)], [(30, 47.5), (52.5, 57.5)], [(100, 128)]]
RECORDINGS = [
    "sleep-psg/eeg.edf",
    "chbmit-clip/chb01_03_Seizure.edf",
    "chbmit-clip/chb01_03_NonSeizure.edf",
]


def write(name: str, values: dict[str, Array], digits: int) -> None:
    lines = (
        " ".join([key, *(f"{x:.{digits}g}" for x in np.ravel(array))]) + "\n"
        for key, array in values.items()
    )
    (FOLDER / name).write_text("".join(lines))


def band_power(
    x: Array,
    rate: float,
    window: int,
    bands: Bands,
    taper: str = "hann",
    overlap: int = 0,
    detrend: str | bool = False,
) -> Array:
    f, density = signal.welch(x, rate, taper, window, overlap, detrend=detrend)

    def integral(low: float, high: float) -> Array:
        inside = (f >= low - 1e-9) & (f <= high + 1e-9)
        return np.asarray(integrate.simpson(density[..., inside], dx=f[1]))

    return np.stack([sum(integral(*edges) for edges in band) for band in bands], -1)


def band_pass(x: Array, order: int, low: float, high: float, rate: float) -> Array:
    sections = signal.butter(order, [low, high], "bandpass", fs=rate, output="sos")
    return np.asarray(signal.sosfiltfilt(sections, x))


def notch(x: Array, frequency: float, q: float, rate: float) -> Array:
    return np.asarray(signal.filtfilt(*signal.iirnotch(frequency, q, rate), x))


def filtered(x: Array) -> Array:
    return band_pass(notch(notch(x, 50, 30, 256), 100, 30, 256), 2, 0.5, 120, 256)


def inliers(x: Array) -> Array:
    ranges = np.ptp(x, axis=1)
    return x[np.abs(ranges - ranges.mean()) <= 3 * ranges.std()] if len(x) > 10 else x


def one_edge(x: Array) -> dict[str, Array]:
    values = {}
    for order in (1, 2, 3, 4, 7):
        for kind, edge in (("lowpass", 30), ("highpass", 4)):
            sections = signal.butter(order, edge, kind, fs=256, output="sos")
            name = f"{kind}_{order}"
            values[name] = signal.sosfiltfilt(sections, x)
            values[f"{name}_causal"] = signal.sosfilt(sections, x)
            # Beyond order 4, the polynomials of `filtfilt` lose digits.
            values[f"{name}_padded"] = (
                signal.filtfilt(
                    *signal.butter(order, edge, kind, fs=256), x, padlen=3 * order
                )
                if order <= 4
                else signal.sosfiltfilt(sections, x, padlen=3 * order)
            )
    return {name: series[::111] for name, series in values.items()}


def resampled(x: Array) -> dict[str, Array]:
    return {
        f"resample_{up}_{down}_{ends}": signal.resample_poly(x, up, down, padtype=ends)[
            ::7
        ]
        for up, down in ((6, 5), (4, 5), (1, 3), (2, 1), (25, 64))
        for ends in ("constant", "edge")
    }


def generated() -> dict[str, Array]:
    random = np.random.default_rng(1)
    # Whole numbers are exact in single precision, so both sides see one input.
    series = np.round(50_000 + np.cumsum(random.normal(2, 20, 2000)))
    block = np.round(random.normal(0, 50, (13, 150)) + random.normal(0, 900, (13, 1)))
    block[4] *= 20
    values = {"series": series, "block": block}
    for order in (1, 2, 3, 8):
        values[f"band_pass_{order}"] = band_pass(series, order, 0.5, 80, 256)[::37]
    values["circadian"] = band_pass(series, 2, 0.8, 1.3, 2880)[::37]
    values["notch"] = notch(series, 50, 35, 173.61)[::37]
    values["average"] = filtered(block - inliers(block).mean(axis=0))[:, ::7]
    values["median"] = filtered(block - np.median(inliers(block), axis=0))[:, ::7]
    values["bipolar"] = filtered(block[[0, 5]] - block[[1, 2]])[:, ::7]
    values["none"] = filtered(block)[:, ::7]
    values["power"] = band_power(series, 256, 768, CLASSICAL)
    values["power_odd_rate"] = band_power(series, 173.61, 521, CLASSICAL)
    for taper in ("hann", "hamming", "boxcar"):
        for detrend in ("none", "constant", "linear"):
            values[f"power_{taper}_{detrend}"] = band_power(
                series, 256, 512, UNUSUAL, taper, 256, detrend != "none" and detrend
            )
    return values | one_edge(series) | resampled(series[:200])


def read_edf(path: Path) -> Array:
    """Decodes signals of one rate by hand, as pyedflib refuses the sleep file."""
    raw = path.read_bytes()
    n = int(raw[252:256])
    low, high, digital_low, digital_high, lengths = (
        np.frombuffer(raw, "S8", n, 256 + at * n).astype(float)
        for at in (104, 112, 120, 128, 216)
    )
    ends = np.cumsum(lengths).astype(int)
    records = np.frombuffer(raw, "<i2", offset=256 * (n + 1)).reshape(-1, ends[-1])
    gain = (high - low) / (digital_high - digital_low)
    return np.array(
        [
            low[i] + gain[i] * (digital.ravel() - digital_low[i])
            for i, digital in enumerate(np.split(records, ends[:-1], axis=1))
            if not raw.startswith(b"EDF Annotations", 256 + 16 * i)
        ]
    )


def recorded(data: Path) -> dict[str, Array]:
    values = {}
    for name in RECORDINGS:
        x = read_edf(data / name).astype(np.float32).astype(np.float64)
        for start in range(0, x.shape[1] - 7679, 4 * 7680):
            epoch = x[:, start : start + 7680]
            live = np.ptp(epoch, axis=1) > 0
            cleaned = filtered(epoch - inliers(epoch[live]).mean(axis=0))
            for kind, samples in (("raw", epoch), ("cleaned", cleaned)):
                power = band_power(samples, 256, 768, CLASSICAL)
                power[~live] = np.nan
                values[f"{name}:{start}:{kind}"] = power
    return values


if __name__ == "__main__":
    write("scipy.txt", generated(), 13)
    if "EPICYCLE_DATA" in os.environ:
        write("scipy_recordings.txt", recorded(Path(os.environ["EPICYCLE_DATA"])), 8)
