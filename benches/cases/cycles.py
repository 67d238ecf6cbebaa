"""MEMD, NMF and the permutation test of the chapter on seizure evolution."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import ROOT, Array, Arrays, Race

DAY, WEEK = 2880, 7 * 2880
RANKS = range(3, 16)
DATA = Path(os.environ.get("EPICYCLE_DATA", ROOT.parent / "shared" / "data"))
ID08 = DATA / "thesis-results" / "pairs_ID08.csv"


def courses(random: np.random.Generator, count: int) -> tuple[Array, Array]:
    """A week of epochs: a daily cycle, and that with a faster one and red noise."""
    from scipy.signal import lfilter

    days = np.arange(WEEK)[:, None] / DAY
    daily, faster = (
        np.sin(2 * np.pi * (per_day * days + random.random(count)))
        for per_day in (1, 7)
    )
    noise = lfilter([0.3], [1, -0.8], random.standard_normal((WEEK, count)), axis=0)
    return daily, daily + 0.5 * faster + noise


def week(count: int) -> Callable[[np.random.Generator], Arrays]:
    def make(random: np.random.Generator) -> Arrays:
        daily, series = courses(random, count)
        return {"series": series, "daily": daily}

    return make


def modewise_memd(inputs: Arrays) -> Arrays:
    from modewise import memd

    modes = memd(np.ascontiguousarray(inputs["series"].T), DAY).modes
    return {"modes": modes.transpose(0, 2, 1)}


def pysdkit_memd(inputs: Arrays) -> Arrays:
    from pysdkit import MEMD

    return {"modes": MEMD().fit_transform(inputs["series"].T)}


def same_daily_cycle(inputs: Arrays, ours: Arrays, theirs: Arrays) -> tuple[bool, str]:
    """modewise has other directions, so its modes are alike but not equal."""

    def daily(modes: Array) -> Array:
        power = (np.abs(np.fft.rfft(modes, axis=1)) ** 2).sum(2)
        per_day = power.argmax(1) * DAY / WEEK
        return np.asarray(modes[(per_day > 0.5) & (per_day < 2)].sum(0).ravel())

    found = [daily(each["modes"]) for each in (ours, theirs)]
    alike = np.asarray(np.corrcoef([*found, inputs["daily"].ravel()]))[0, 1:]
    agree = bool(alike.min() > 0.95)
    return (
        agree,
        f"daily modes {'correlate' if agree else 'DIFFER'}, r = {alike[0]:.3f}",
    )


def band_power(random: np.random.Generator) -> Arrays:
    """As `normalise` gives it for 64 channels: six patterns and noise, through a sigmoid."""
    z = random.standard_normal((320, 6)) @ courses(random, 6)[1].T
    z = z / z.std() + 0.2 * random.standard_normal(z.shape)
    return {"x": 1 / (1 + np.exp(-z))}


def sklearn_ranks(inputs: Arrays) -> Arrays:
    """The thesis's search: 20 iterations from an SVD, and the mean absolute error."""
    import warnings

    from sklearn.decomposition import NMF

    x, errors = inputs["x"], []
    for rank in RANKS:
        model = NMF(rank, init="nndsvd", max_iter=20, random_state=1)
        with warnings.catch_warnings(action="ignore"):
            residual = model.fit_transform(x) @ model.components_
        residual -= x
        errors.append(np.abs(residual, out=residual).mean())
    return {"errors": np.array(errors)}


def errors_within(
    factor: float,
) -> Callable[[Arrays, Arrays, Arrays], tuple[bool, str]]:
    def judge(inputs: Arrays, ours: Arrays, theirs: Arrays) -> tuple[bool, str]:
        """Our error is recomputed here for the chosen rank, and compared at every rank."""
        errors, rank = ours["errors"], ours["w"].shape[1]
        again = np.abs(inputs["x"] - ours["w"] @ ours["h"]).mean()
        ratios = errors / theirs["errors"]
        agree = np.isclose(again, errors[RANKS.index(rank)]) and ratios.max() <= factor
        return bool(agree), (
            f"{'' if agree else 'WRONG: '}mean error {errors.mean():.4f} against"
            f" {theirs['errors'].mean():.4f}, at most {ratios.max():.3f} × at any rank"
        )

    return judge


def seizure_pairs(random: np.random.Generator) -> Arrays:
    """ID08's 2415 pairs × 17 predictors, or without the data a simulation of that size."""
    if ID08.exists():
        table = np.loadtxt(ID08, delimiter=",", skiprows=1)
        return {"response": table[:, 2], "predictors": table[:, 3:]}
    a, b = np.triu_indices(70, 1)
    states = random.standard_normal((70, 17, 3))
    x = np.linalg.norm(states[a] - states[b], axis=2)
    return {
        "response": x[:, :3].sum(1) + random.standard_normal(len(x)),
        "predictors": x,
    }


def sklearn_test(inputs: Arrays) -> Arrays:
    """Each draw puts the seizures in the order that Epicycle drew.

    Both sides solve to 1e-10, since a published value changes at the usual 1e-4.
    """
    from sklearn.linear_model import Lasso, LassoCV, LinearRegression
    from sklearn.model_selection import KFold

    x, y = (
        (values - values.mean(0)) / values.std(0, ddof=1)
        for values in (inputs["predictors"], inputs["response"])
    )
    lambdas = np.logspace(2, -3, 100)
    folds = list(KFold(10, shuffle=True, random_state=42).split(y))
    exact = {"positive": True, "precompute": True, "tol": 1e-10, "max_iter": 100_000}

    def score(x: Array) -> float:
        errors = LassoCV(alphas=lambdas, cv=folds, **exact).fit(x, y).mse_path_
        best = len(lambdas) - 1 - errors.mean(1).round(4)[::-1].argmin()
        # No predictor survives above the largest covariance with the response.
        for alpha in lambdas[best:][lambdas[best:] < (y @ x).max() / len(y)][:1]:
            kept = x[:, Lasso(alpha, **exact).fit(x, y).coef_ > 0]
            r2 = LinearRegression().fit(kept, y).score(kept, y)
            return float(1 - (1 - r2) * (len(y) - 1) / (len(y) - kept.shape[1] - 1))
        return 0.0

    orders = inputs["orders"].astype(int)
    a, b = np.triu_indices(orders.shape[1], 1)
    places = np.zeros((orders.shape[1],) * 2, int)
    places[a, b] = places[b, a] = np.arange(len(a))
    null = [score(x[places[order[a], order[b]]]) for order in orders]
    return {"observed": score(x), "null": null}


CASES = [
    *(
        Race(
            name=f"memd-{count}-{peer}",
            work=f"7 days × {count} variables",
            crate="epicycle-modes",
            job="memd",
            inputs=week(count),
            peer=peer,
            theirs=theirs,
            tolerance=1e-9,
            judge=judge,
            target=target,
            runs=3,
            slow_peer=peer,
        )
        for count in (5, 15)
        for peer, theirs, judge, target in [
            ("modewise", modewise_memd, same_daily_cycle, 15),
            ("pysdkit", pysdkit_memd, None, 40),
        ]
    ),
    *(
        Race(
            name=name,
            work=f"Ranks 3–15 of 320 × 20,160, {how}",
            crate="epicycle-modes",
            inputs=band_power,
            peer="scikit-learn, 20 iterations",
            theirs=sklearn_ranks,
            judge=errors_within(factor),
            target=target,
            runs=3,
            slow_peer="sklearn.decomposition",
        )
        for name, how, factor, target in [
            # It fits an SVD of about half the rank, so its error has no bound but sense.
            ("nmf", "as the thesis does it", 3.0, 10),
            ("nmf-refined", "refined", 1.0, 2),
        ]
    ),
    Race(
        name="order-test",
        work=f"500 draws of {'ID08' if ID08.exists() else 'a simulated ID08'}",
        crate="epicycle-stats",
        inputs=seizure_pairs,
        lent=("orders",),
        peer="scikit-learn",
        theirs=sklearn_test,
        tolerance=1e-8,
        target=50,
        slow_peer="sklearn.linear_model",
    ),
]
