"""Writes the peers' answers for the tests of cycles in crates/methods/stats.

The peers are SciPy, pandas, scikit-learn, statsmodels and skglm. Each line of the
file is a name and its numbers.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.typing import ArrayLike, NDArray
from scipy import stats
from skglm import GroupLasso
from sklearn.linear_model import LinearRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict

Array = NDArray[np.float64]
Values = dict[str, ArrayLike]

FILE = (
    Path(__file__).resolve().parents[2] / "crates/methods/stats/tests/data/cycles.txt"
)
LAMBDAS = np.logspace(5, -3, 101)
# The last has more coefficients than there are observations.
CANDIDATES = [[0, 1, 2], [3, 4], [0, 2, 4, 6, 8, 10], list(range(14))]


def small_tests(random: np.random.Generator) -> Values:
    # Sixteenths tie, and are exact in binary.
    a, b = random.integers(5, 16, 14) / 16, random.integers(2, 13, 11) / 16
    distinct = random.normal(0.6, 0.2, 39).round(6)
    every_sign = stats.PermutationMethod(n_resamples=np.inf)
    values: Values = {"tied_a": a, "tied_b": b, "distinct": distinct}
    for name, x, method in [("tied_a", a, every_sign), ("distinct", distinct, "exact")]:
        tests = [
            stats.wilcoxon(x - 0.5, alternative=side, method=method)
            for side in ["greater", "less", "two-sided"]
        ]
        values[f"{name}_signed"] = [tests[0].statistic, *(t.pvalue for t in tests)]
    table = random.integers(1, 12, (3, 4))
    series = random.integers(0, 30, 60).astype(np.float64)
    series[[0, 7, *range(20, 29), 58]] = np.nan
    for window in [1, 4, 7, 200]:
        rolling = pd.Series(series).rolling(window, center=True, min_periods=1)
        values[f"rolling_{window}"] = rolling.median().to_numpy()
    return values | {
        "auc": roc_auc_score([1] * len(a) + [0] * len(b), np.r_[a, b]),
        "rank_sum": list(stats.mannwhitneyu(a, b, method="asymptotic")),
        "pearson": list(stats.pearsonr(a, distinct[: len(a)])),
        "t": list(stats.ttest_ind(a, b)),
        "table": table,
        "chi_squared": list(stats.chi2_contingency(table, correction=False))[:3],
        "series": series,
    }


def waves(phases: Array) -> Array:
    return np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(len(phases), -1)


def circular_tests(random: np.random.Generator) -> Values:
    phases = random.vonmises(1, 0.8, 8).round(3) + 2 * np.pi * np.arange(-4, 4)
    linear = np.array([3, 1, 4, 1, 5, 9, 2, 6.0])
    points = waves(2 * np.pi * stats.rankdata(phases % (2 * np.pi))[:, None] / 8)
    ranks = stats.rankdata(linear)

    def u(x: Array) -> float:
        return float(24 * np.sum((x @ points) ** 2) / (8 * 8 * 9))

    exact = stats.permutation_test(
        [ranks],
        u,
        permutation_type="pairings",
        alternative="greater",
        n_resamples=np.inf,
    )
    return {
        "angles": phases,
        "linear": linear,
        "mardia": [exact.statistic, exact.pvalue],
        "locking": [1 - stats.circvar(phases), stats.circmean(phases, np.pi, -np.pi)],
    }


def path(
    phases: Array, z: Array, y: Array, train: NDArray[np.bool_], lambdas: Array
) -> tuple[Array, Array]:
    """Predictions of all rows, and coefficients of cos and sin, at each λ."""
    x = waves(phases) - waves(phases)[train].mean(axis=0)
    whiten = np.zeros((x.shape[1], x.shape[1]))
    for j in range(0, x.shape[1], 2):
        _, s, vt = np.linalg.svd(x[train, j : j + 2], full_matrices=False)
        whiten[j : j + 2, j : j + 2] = vt.T / s * np.sqrt(train.sum())
    # Covariates are groups of weight 0, so that skglm fits them too.
    design = np.c_[x @ whiten, (z - z[train].mean(axis=0)) / z[train].std(axis=0)]
    model = GroupLasso(
        [2] * phases.shape[1] + [1] * z.shape[1],
        weights=np.r_[np.full(phases.shape[1], np.sqrt(2)), np.zeros(z.shape[1])],
        tol=1e-12,
        max_iter=1000,
        max_epochs=100_000,
        warm_start=True,
    )
    predictions, coefficients = [], []
    for alpha in lambdas:
        model.set_params(alpha=alpha).fit(design[train], y[train])
        assert model.stop_crit_ <= 1e-12
        predictions.append(model.predict(design))
        coefficients.append(whiten @ model.coef_[: x.shape[1]])
    return np.array(predictions), np.array(coefficients)


def refit(x: Array, y: Array) -> Values:
    design = np.c_[np.ones(len(y)), x]
    if design.shape[1] >= len(y):
        return {"scores": []}
    ols = sm.OLS(y, design).fit()
    plain = LinearRegression(fit_intercept=False)
    held_out = cross_val_predict(plain, design, y, cv=LeaveOneOut())
    return {
        "scores": [ols.rsquared_adj, np.sqrt(np.mean((y - held_out) ** 2))],
        "ols": ols.params,
        "fitted": ols.fittedvalues,
    }


def candidate(phases: Array, z: Array, y: Array) -> Values:
    folds = np.arange(len(y)) % 10
    errors = np.zeros(len(LAMBDAS))
    for fold in range(10):
        predictions, _ = path(phases, z, y, folds != fold, LAMBDAS)
        errors += np.sum((predictions - y)[:, folds == fold] ** 2, axis=1) / len(y)
    chosen = int(np.argmin(errors.round(10)))
    _, coefficients = path(phases, z, y, folds >= 0, LAMBDAS)
    kept = coefficients[chosen].reshape(-1, 2).any(axis=1)
    values: Values = {
        "cv": [LAMBDAS[chosen], errors[chosen]],
        "lasso": coefficients[chosen],
        "last": coefficients[-1],
        "scores": [],
    }
    if kept.any():
        values |= refit(np.c_[z, waves(phases[:, kept])], y)
    return values


def regressions(random: np.random.Generator) -> Values:
    n = 24
    phases = random.vonmises(0, 0.7, (n, 14)).round(3)
    z = np.c_[50 + 20 * np.cos(phases[:, 1]) + random.normal(0, 10, n), np.arange(n)]
    z = z.round(3)
    signal = np.cos(phases[:, 0] - 1) + 0.7 * np.sin(phases[:, 2]) + 0.02 * z[:, 0]
    y = (4 + signal + random.normal(0, 0.4, n)).round(3)
    values: Values = {"phases": phases, "covariates": z, "response": y}
    for name, covariates in [("plain", z[:, :0]), ("adjusted", z)]:
        fits = [candidate(phases[:, cycles], covariates, y) for cycles in CANDIDATES]
        for index, fit in enumerate([*fits, refit(covariates, y)]):
            values |= {f"{name}_{index}_{key}": value for key, value in fit.items()}
    return values


def main() -> None:
    random = np.random.default_rng(1)
    values = small_tests(random) | circular_tests(random) | regressions(random)
    lines = (
        " ".join([key, *(f"{v:.13g}" for v in np.ravel(value))]) + "\n"
        for key, value in values.items()
    )
    FILE.write_text("".join(lines))


if __name__ == "__main__":
    main()
