"""Writes scikit-learn's, SciPy's and antropy's answers for crates/methods/learn and crates/methods/features.

Each line of a file is a name and its numbers.
"""

from pathlib import Path

import antropy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal, stats
from sklearn.cluster import KMeans
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC

Array = NDArray[np.float64]
Lines = dict[str, ArrayLike]

CRATES = Path(__file__).resolve().parents[2] / "crates" / "methods"
RATE = 400
BANDS = [(0.5, 4), (4, 8), (8, 13), (13, 30), (30, 47), (53, 75), (75, 97), (103, 128)]


def platt(decisions: Array, y: NDArray[np.bool_], balanced: bool) -> list[float]:
    """Logistic regression on Platt's soft targets, each row given as both classes."""
    target = np.where(y, (y.sum() + 1) / (y.sum() + 2), 1 / ((~y).sum() + 2))
    weight = np.where(y, (~y).sum() / y.sum(), 1.0) if balanced else np.ones(len(y))
    model = LogisticRegression(C=1e12, tol=1e-12, solver="newton-cholesky").fit(
        np.tile(decisions, 2)[:, None],
        np.repeat([1, 0], len(y)),
        np.concatenate([weight * target, weight * (1 - target)]),
    )
    return [-model.coef_[0, 0], -model.intercept_[0]]


def learning(random: np.random.Generator) -> Lines:
    x = random.normal(size=(460, 3)).round(2)
    y = x[:, 0] * x[:, 1] + x[:, 2] + random.normal(size=460) > 1.2
    lines: Lines = {"x": x, "y": y}
    for index, (cost, gamma) in enumerate([(1, 1 / 3), (0.03125, 0.01), (128, 2)]):
        weight = (~y[:400]).sum() / y[:400].sum()
        svm = SVC(C=cost, gamma=gamma, class_weight={True: weight}, tol=1e-9)
        lines[f"svm_{index}"] = svm.fit(x[:400], y[:400]).decision_function(x[400:])
    lines["precision"] = [
        average_precision_score(y, s) for s in (x[:, 2], x[:, 2] // 1)
    ]
    lines["platt"] = [platt(x[:, 2], y, balanced) for balanced in (True, False)]

    # With 50 starts it stops at a worse partition than the best.
    clusters = KMeans(3, n_init=1000, tol=0, random_state=0).fit(x[:30, :2])
    lines |= {"kmeans_labels": clusters.labels_, "kmeans_inertia": clusters.inertia_}

    # scikit-learn has one logistic output, which is a softmax whose first output is 0.
    network = MLPClassifier(
        (4, 5), solver="lbfgs", alpha=1, max_iter=5000, random_state=0
    )
    network.fit(x, y)
    layers = [np.vstack(pair) for pair in zip(network.coefs_, network.intercepts_)]
    layers[-1] = np.hstack([np.zeros_like(layers[-1]), layers[-1]])
    lines["mlp_parameters"] = np.concatenate([layer.ravel() for layer in layers])
    lines["mlp_probabilities"] = network.predict_proba(x[:20])[:, 1]

    tables = [[[6, 1], [2, 198]], [[1, 7], [0, 40]], [[30, 42], [900, 3100]]]
    lines["fisher"] = [stats.fisher_exact(t, "greater").pvalue for t in tables]
    return lines


def linear(x: Array, taper: str) -> list[float]:
    hz, density = signal.periodogram(x, RATE, taper)
    power, hz = density * hz[1], hz.round(12)
    total = power[(hz >= 0.5) & (hz < 180)].sum()
    low = (hz >= 0.5) & (hz < 40)
    cumulative = power[low].cumsum()
    edge = np.argmax(cumulative >= cumulative[-1] / 2)
    centred = x - x.mean()
    z = stats.zscore(x, ddof=1)
    return [
        *(power[(hz >= lo) & (hz < hi)].sum() / total for lo, hi in BANDS),
        total,
        *antropy.hjorth_params(x),
        hz[low][edge],
        cumulative[edge],
        float(np.argmax(np.correlate(centred, centred, "full")[len(x) - 1 :] <= 0))
        / RATE,
        x.var(ddof=1),
        np.mean(z**3),
        np.mean(z**4) - 3,
    ]


def bispectral(x: Array) -> list[float]:
    segments = np.lib.stride_tricks.sliding_window_view(x, 256)[::128]
    spectra = np.fft.fft(signal.detrend(segments, type="constant")) / 256
    f1, f2 = np.array([(a, b) for b in range(1, 58) for a in range(b, 116 - b)]).T
    b = abs((spectra[:, f1] * spectra[:, f2] * spectra[:, f1 + f2].conj()).mean(axis=0))
    return [b.mean(), stats.entropy(b), stats.entropy(b**2)]


def features(random: np.random.Generator) -> Lines:
    x = (50 + 20 * signal.lfilter([1], [1, -0.97], random.normal(size=1600))).round()
    return {
        "x": x,
        "boxcar": linear(x, "boxcar"),
        "hann": linear(x, "hann"),
        "odd": linear(x[:1501], "boxcar"),
        "bispectral": bispectral(x),
    }


def write(crate: str, lines: Lines) -> None:
    with (CRATES / crate / "tests/data/reference.txt").open("w") as file:
        for name, values in lines.items():
            print(
                name, *(f"{v:.13g}" for v in np.ravel(values).astype(float)), file=file
            )


if __name__ == "__main__":
    write("learn", learning(np.random.default_rng(1)))
    write("features", features(np.random.default_rng(2)))
