"""Writes dtw-python's and scikit-learn's answers for warping and PCA.

Each line of the file is a name and its numbers.
"""

from pathlib import Path

import numpy as np
from dtw import dtw
from numpy.typing import ArrayLike, NDArray
from sklearn.decomposition import PCA

FOLDER = Path(__file__).resolve().parents[2] / "crates/methods/connectivity/tests/data"


def band(
    i: NDArray[np.int64], j: NDArray[np.int64], query_size: int, reference_size: int
) -> NDArray[np.bool_]:
    return np.abs(i / (query_size - 1) - j / (reference_size - 1)) <= 0.1


def main() -> None:
    random = np.random.default_rng(1)
    a, b = (random.normal(size=n).cumsum().round(6) for n in (24, 38))
    x = (random.normal(size=(20, 5)) @ random.normal(size=(5, 5)) + 3).round(3)
    values: dict[str, ArrayLike] = {"a": a, "b": b, "x": x}
    for steps in ("Symmetric1", "Symmetric2"):
        for kind, window in (("free", None), ("banded", band)):
            warp = dtw(a, b, step_pattern=steps.lower(), window_type=window)
            values[f"{steps}_{kind}"] = warp.distance
            values[f"{steps}_{kind}_path"] = np.column_stack([warp.index1, warp.index2])
    fit = PCA(3).fit(x)
    signs = np.sign(fit.components_.sum(axis=1))
    values["shares"] = fit.explained_variance_ratio_
    values["loadings"] = fit.components_.T * signs
    values["scores"] = fit.transform(x) * signs
    lines = (
        " ".join([key, *(f"{v:.12g}" for v in np.ravel(value))]) + "\n"
        for key, value in values.items()
    )
    (FOLDER / "families.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
