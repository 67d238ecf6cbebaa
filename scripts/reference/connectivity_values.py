"""Writes SciPy's, dtw-python's and scikit-learn's answers for crates/methods/connectivity.

Each line of the file is a name and its numbers.
"""

from itertools import combinations
from pathlib import Path

import numpy as np
from dtw import dtw
from numpy.typing import NDArray
from scipy import signal
from sklearn.manifold import ClassicalMDS

Array = NDArray[np.float64]

FOLDER = Path(__file__).resolve().parents[2] / "crates/methods/connectivity/tests/data"
RATE = 200
BANDS = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 80), (80, 0.45 * RATE)]
SEIZURE_ENDS = [1, 8, 20, 90]


def network(x: Array) -> Array:
    f, cross = signal.csd(x[:, None], x[None], RATE, nperseg=2 * RATE, noverlap=RATE)
    features = []
    for low, high in BANDS:
        band = cross[..., (f >= low) & (f <= high)].sum(axis=-1)
        power = band.diagonal().real
        coherence = np.abs(band) ** 2 / np.outer(power, power)
        pairs = coherence[np.triu_indices(len(x), 1)]
        features.append(pairs / pairs.sum())
    return np.concatenate(features)


def networks(x: Array, window: int, step: int) -> Array:
    starts = range(0, x.shape[1] - window + 1, step)
    return np.array([network(x[:, start : start + window]) for start in starts])


def dissimilarity(a: Array, b: Array) -> float:
    warp = dtw(a, b, dist_method="cityblock", step_pattern="symmetric1")
    return float(warp.distance / len(warp.index1))


def main() -> None:
    random = np.random.default_rng(1)
    # Whole numbers are exact in single precision, so both sides see one input.
    x = np.round(random.normal(0, 20, (4, 4)) @ random.normal(size=(4, 2250)))
    features: Array = np.cumsum(random.normal(0, 300, (90, 19)), axis=0).round()
    seizures = np.split(features, SEIZURE_ENDS[:-1])
    points = ClassicalMDS(2, metric="cityblock").fit_transform(features)
    values = {
        "signal": x,
        "networks": networks(x, 10 * RATE, RATE),
        "single_segments": networks(x, 2 * RATE, RATE // 2),
        "features": features,
        "dtw": [dissimilarity(a, b) for a, b in combinations(seizures, 2)],
        "points": points * np.sign(points[np.abs(points).argmax(axis=0), [0, 1]]),
    }
    lines = (
        " ".join([key, *(f"{v:.11g}" for v in np.ravel(np.array(value)))]) + "\n"
        for key, value in values.items()
    )
    (FOLDER / "reference.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
