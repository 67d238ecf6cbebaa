"""Writes the answers of antropy, MFDFA, SciPy and NumPy for tests/cli/multifractal.

Each line of the file is a name and its numbers. The exponents that DFA should find in
signals of known covariance, which crates/methods/fractal holds, are printed.
"""

import math
from pathlib import Path

import numpy as np
from antropy import higuchi_fd
from MFDFA import MFDFA
from numpy.typing import ArrayLike, NDArray
from scipy import signal, special, stats

Array = NDArray[np.float64]

FILE = Path(__file__).resolve().parents[2] / "tests/cli/multifractal/reference.txt"
Q = np.arange(-15.0, 16.0)
DOUBLING = 2 ** np.arange(2, 9)
DFA_SCALES = np.unique(np.round(4 * 2 ** (np.arange(49) / 8))).astype(int)
EDGES = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 15)}
EDGES |= {"beta": (15, 30), "gamma": (30, 60)}


def samples(count: int) -> Array:
    state, level, values = 1, 0, []
    for _ in range(count):
        state = state * 48271 % 2147483647
        level = math.floor(0.9 * level) + state % 20001 - 10000
        values.append(level)
    return np.array(values, np.float64)


def epochs(x: Array, size: int = 1024) -> Array:
    return x[: len(x) // size * size].reshape(-1, size)


def sigmoid(x: Array) -> Array:
    return np.asarray(special.expit(stats.zscore(x, ddof=1, axis=-1)))


def slope(scales: ArrayLike, values: ArrayLike) -> float:
    return float(stats.linregress(np.log(scales), values).slope)


def chhabra_jensen(y: Array, r2_min: float = 0.9) -> tuple[float, float]:
    logs = [np.log(y.reshape(boxes, -1).sum(1) / y.sum()) for boxes in DOUBLING]
    kept = []
    for q in Q:
        mu = [special.softmax(q * log) for log in logs]
        sums = [m @ log for m, log in zip(mu, logs)], [m @ np.log(m) for m in mu]
        fits = [stats.linregress(-np.log(DOUBLING), each) for each in sums]
        if min(fit.rvalue**2 for fit in fits) >= r2_min:
            kept.append([fit.slope for fit in fits])
    alpha, f = np.array(kept).T
    return np.ptp(alpha), 1 - f.min()


def residuals(x: Array, length: int) -> Array:
    """Each box's RMS residual."""
    boxes = epochs(np.cumsum(x - x.mean()), length)
    return np.asarray(np.sqrt((signal.detrend(boxes) ** 2).mean(1)))


def dfa(x: Array) -> float:
    squares = [(residuals(x, length) ** 2).mean() for length in DFA_SCALES]
    return slope(DFA_SCALES, np.log(squares) / 2)


def mf_dfa(y: Array) -> tuple[float, float]:
    moments = np.log(MFDFA(y, lag=DOUBLING, q=Q[Q != 0])[1])
    # The package leaves out q = 0, where τ is −1 whatever h is.
    h = np.insert([slope(DOUBLING, column) for column in moments.T], 15, 0)
    tau = Q * h - 1
    alpha = np.diff(tau)
    return np.ptp(alpha), 1 - (Q[:-1] * alpha - tau[:-1]).min()


def relative_power(x: Array, band: str, order: int, causal: bool) -> Array:
    y = x
    for kind, edge in zip(("low", "high"), EDGES[band][::-1]):
        sos = signal.butter(order, edge, kind, fs=256, output="sos")
        if causal:
            y = signal.sosfilt(sos, y, zi=signal.sosfilt_zi(sos) * y[0])[0]
        else:
            y = signal.sosfiltfilt(sos, y, padlen=3 * order)
    return np.asarray((epochs(y) ** 2).sum(1) / (epochs(x) ** 2).sum(1))


def effect_size(up: int, down: int, step: int, size: int) -> float:
    """Of a seizure from 70 to 110 s at 500 Hz, against the clip 60 s earlier."""
    x, widths = samples(60000), []
    for start in (5000, 35000):
        clip = x[start : start + 20000]
        clip = signal.resample_poly(clip - clip.mean(), up, down)
        b, a = signal.butter(2, 1, "high", fs=500 * up / down)
        clip = signal.filtfilt(b, a, clip, padlen=6)[::step]
        clip = clip[: len(clip) // 16384 * 16384 or None]
        widths.append([chhabra_jensen(sigmoid(e))[0] for e in epochs(clip, size)])
    if len(widths[0]) < 2:
        return math.nan
    return float((np.mean(widths[1]) - np.mean(widths[0])) / np.std(widths[0], ddof=1))


def expected_dfa(hurst: float | None) -> float:
    """The slope of the exact mean square residual, for fBm or else white noise."""
    squares = []
    for length in DFA_SCALES:
        t = np.arange(1.0, length + 1)
        covariance = np.eye(length)
        if hurst:
            power = t ** (2 * hurst)
            covariance = (
                power[:, None] + power - abs(t[:, None] - t) ** (2 * hurst)
            ) / 2
        linear = signal.detrend(np.tril(np.ones((length, length))), axis=0)
        squares.append(np.trace(linear @ covariance @ linear.T) / length)
    return slope(DFA_SCALES, np.log(squares) / 2)


def main() -> None:
    x = samples(4200)
    raw, own, whole = epochs(x), sigmoid(epochs(x)), epochs(sigmoid(x))
    values: dict[str, ArrayLike] = {}
    for prefix, pairs in {
        "": [chhabra_jensen(y) for y in own],
        "unfiltered_": [chhabra_jensen(y, 0) for y in own],
        "global_": [chhabra_jensen(y) for y in whole],
        "mf_dfa_": [mf_dfa(y) for y in own],
    }.items():
        values[f"{prefix}width"], values[f"{prefix}height"] = np.array(pairs).T
    for prefix, each in {"": own, "raw_": raw}.items():
        values[f"{prefix}higuchi"] = [higuchi_fd(y, kmax=256) for y in each]
        values[f"{prefix}dfa"] = [dfa(y) for y in each]
    values["mean"], values["sd"] = raw.mean(1), raw.std(1, ddof=1)
    values["line_length"] = np.abs(np.diff(raw)).sum(1)
    values |= {band: relative_power(x, band, 2, causal=False) for band in EDGES}
    values["causal_delta"] = relative_power(x, "delta", 4, causal=True)
    rates = [(1, 1, 1), (1, 1, 2), (6, 5, 3)]
    values["effect_sizes"] = [effect_size(*r, n) for r in rates for n in (1024, 8192)]
    groups = [3.5, 1.2, 0.4, 2], [0.1, -0.2, 0]
    welch = stats.ttest_ind(*groups, equal_var=False)
    ranks = stats.mannwhitneyu(*groups, method="asymptotic")
    values["group_test"] = [welch.statistic, welch.df, welch.pvalue, ranks.pvalue]
    FILE.write_text(
        "".join(
            f"{name} {' '.join(f'{v:.14g}' for v in np.ravel(numbers))}\n"
            for name, numbers in values.items()
        )
    )
    print({hurst: round(expected_dfa(hurst), 3) for hurst in (0.3, 0.7, None)})


if __name__ == "__main__":
    main()
