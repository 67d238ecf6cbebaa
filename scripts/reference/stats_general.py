"""Writes the peers' answers for the tests, smoothers and clusters of crates/methods/stats.

Each line of the file is a name and its numbers.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special, stats
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import TSNE, trustworthiness
from sklearn.metrics import silhouette_score
from skmisc.loess import loess

Array = NDArray[np.float64]

FILE = (
    Path(__file__).resolve().parents[2] / "crates/methods/stats/tests/data/general.txt"
)


def tests(x: Array, y: Array) -> dict[str, ArrayLike]:
    welch = stats.ttest_ind(x[:12], y, equal_var=False)
    single = stats.ttest_1samp(y, 0.3)
    line = stats.linregress(x, y)
    # Degrees of freedom as large as a day of windows has.
    long = np.tile(y, 2000)
    tails = [(6, 7, 0.01), (3, 20, 0.3), (1, 1, 0.2), (520, 1000, 0.5)]
    return {
        "quantiles": np.quantile(y, [0, 0.1, 0.5, 0.77, 1]),
        "mean_sd": [y.mean(), y.std(ddof=1)],
        "welch": [welch.statistic, welch.df, welch.pvalue],
        "one_sample": [single.statistic, single.pvalue],
        "anova": stats.f_oneway(y[:7], y[7:30], y[30:]),
        "anova_long": stats.f_oneway(long, long + 0.007),
        "line": [line.intercept, line.slope],
        "regression": [(line.slope / line.stderr) ** 2, line.pvalue],
        "binomial": [stats.binom.sf(k - 1, n, p) for k, n, p in tails],
    }


def information(x: Array, y: Array) -> float:
    """From the entropies of the copulas, each with the bias of its dimension."""
    n = len(x)
    z = stats.norm.ppf(stats.rankdata([x, y], "ordinal", axis=1) / (n + 1))

    def entropy(rows: Array) -> float:
        bias = special.digamma((n - np.arange(1, len(rows) + 1)) / 2).sum()
        return float(np.linalg.slogdet(np.atleast_2d(np.cov(rows)))[1] - bias) / 2

    return float((entropy(z[:1]) + entropy(z[1:]) - entropy(z)) / np.log(2))


def smoothers(x: Array, y: Array) -> dict[str, ArrayLike]:
    at = np.linspace(1, 9, 9)
    return {
        f"loess_{degree}": loess(x, y, span=span, degree=degree, surface="direct")
        .predict(at)
        .values
        for span, degree in [(0.75, 2), (0.4, 1)]
    }


def clusters(points: Array) -> dict[str, ArrayLike]:
    distances = pdist(points)
    tree = hierarchy.linkage(distances, "complete")
    cuts = [hierarchy.fcluster(tree, k, "maxclust") for k in range(2, 16)]
    square = squareform(distances)
    return {
        "linkage": tree[:, :3],
        "leaves": hierarchy.leaves_list(tree),
        "cut_at_3": hierarchy.fcluster(tree, 3, "distance"),
        "silhouettes": [
            silhouette_score(square, c, metric="precomputed") for c in cuts
        ],
    }


def layouts(cloud: Array) -> dict[str, ArrayLike]:
    # scikit-learn's gradient is four times that of Rtsne.
    fits = (
        TSNE(perplexity=20, init="random", learning_rate=50, random_state=seed)
        for seed in range(5)
    )
    return {
        "trust": [trustworthiness(cloud, fit.fit_transform(cloud)) for fit in fits],
        "trust_of_two_columns": trustworthiness(cloud, cloud[:, :2]),
    }


def main() -> None:
    random = np.random.default_rng(1)
    x = random.uniform(0, 10, 41).round(1)
    y = (np.sin(x) + 0.1 * x + random.normal(0, 0.4, 41)).round(3)
    centres = random.normal(0, 2, (4, 6))
    cloud = (centres[np.arange(200) % 4] + random.normal(size=(200, 6))).round(3)
    values: dict[str, ArrayLike] = {"x": x, "y": y, "cloud": cloud}
    values |= tests(x, y) | smoothers(x, y) | clusters(cloud[:30]) | layouts(cloud)
    values["information"] = information(x, y)
    lines = (
        " ".join([f"general_{key}", *(f"{v:.12g}" for v in np.ravel(value))]) + "\n"
        for key, value in values.items()
    )
    FILE.write_text("".join(lines))


if __name__ == "__main__":
    main()
