"""Writes scikit-learn's, statsmodels' and SciPy's answers for crates/methods/stats.

Each line of the file is a name and its numbers.
"""

from itertools import permutations
from pathlib import Path

import numpy as np
import statsmodels.api as sm
from numpy.typing import ArrayLike, NDArray
from scipy import stats
from scipy.spatial.distance import squareform
from sklearn.linear_model import Lasso
from sklearn.model_selection import KFold

Array = NDArray[np.float64]

FILE = (
    Path(__file__).resolve().parents[2]
    / "crates/methods/stats/tests/data/reference.txt"
)
LAMBDAS = np.logspace(-3, 2, 100)


def selection(x: Array, y: Array, positive: bool) -> dict[str, ArrayLike]:
    x, y = stats.zscore(x, ddof=1), stats.zscore(y, ddof=1)
    folds = list(KFold(10, shuffle=True, random_state=42).split(x))
    errors, path = np.zeros((100, 10)), np.zeros((100, x.shape[1]))
    for i, alpha in enumerate(LAMBDAS):
        model = Lasso(alpha, positive=positive, tol=1e-14, max_iter=1_000_000)
        for k, (train, test) in enumerate(folds):
            predicted = model.fit(x[train], y[train]).predict(x[test])
            errors[i, k] = np.mean((y[test] - predicted) ** 2)
        path[i] = model.fit(x, y).coef_
    chosen = int(np.argmin(errors.mean(axis=1).round(4)))
    accepted = max(i for i in range(chosen + 1) if path[i].any())
    survivors = np.flatnonzero(path[accepted])
    ols = sm.OLS(y, sm.add_constant(x[:, survivors])).fit()
    terms = [survivors, ols.params[1:], ols.bse[1:], ols.conf_int()[1:]]
    return {
        "cv_mean": errors.mean(axis=1),
        "cv_se": stats.sem(errors, axis=1),
        "path": path[::5],
        "indices": [chosen, accepted],
        "terms": np.column_stack(terms),
        "r2": [ols.rsquared, ols.rsquared_adj],
    }


def exact_mantel(x: Array, y: Array) -> list[float]:
    square = squareform(x)
    null = np.array(
        [
            stats.spearmanr(squareform(square[np.ix_(order, order)]), y).statistic
            for order in permutations(range(len(square)))
        ]
    )
    return [null[0], np.mean(null >= null[0] - 1e-12), stats.zscore(null)[0]]


def main() -> None:
    random = np.random.default_rng(1)
    x = (random.normal(size=(45, 6)) + 2 * random.normal(size=(45, 1))).round(3)
    y = (x @ [1, 0.5, -1, 0, 0, 0.2] + random.normal(size=45)).round(3)
    noise = random.normal(size=45).round(3)
    a = random.integers(1, 7, 15).astype(np.float64)
    b = a + random.integers(0, 12, 15)
    p = (random.uniform(size=20) ** 3).round(3)
    values: dict[str, ArrayLike] = {"x": x, "y": y, "noise": noise}
    for name, response, positive in [
        ("positive", y, True),
        ("free", y, False),
        ("noise", noise, False),
    ]:
        for key, value in selection(x, response, positive).items():
            values[f"{name}_{key}"] = value
    values |= {
        "order": np.random.RandomState(7).permutation(3000)[::100],
        "a": a,
        "b": b,
        "ranks": stats.rankdata(a),
        "mantel": exact_mantel(a, b),
        "p": p,
        "q": stats.false_discovery_control(p),
    }
    lines = (
        " ".join([key, *(f"{v:.12g}" for v in np.ravel(value))]) + "\n"
        for key, value in values.items()
    )
    FILE.write_text("".join(lines))


if __name__ == "__main__":
    main()
