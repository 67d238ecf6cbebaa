"""Write reference values for the tests of epicycle-modes, MEMD apart.

Imputation, NNSVD-LRC and the spectra are plain NumPy statements of the
methods. The analytic signal is SciPy's, and converged NMF is scikit-learn's.
"""

import warnings
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.signal import hilbert  # type: ignore[import-untyped]
from sklearn.decomposition import NMF  # type: ignore[import-untyped]

Array = NDArray[np.float64]
DATA = Path(__file__).parents[2] / "crates/methods/modes/tests/data"


def save(name: str, values: ArrayLike) -> None:
    """Save as C-ordered float64, the one layout that the tests read."""
    np.save(DATA / f"{name}.npy", np.ascontiguousarray(values, dtype=np.float64))


def imputation() -> None:
    """Fill gaps without noise, some near each other and near the ends."""
    x = np.random.default_rng(1).standard_normal(80).cumsum()
    gaps = [(2, 7), (15, 16), (20, 26), (28, 33), (50, 52), (70, 77)]
    for start, end in gaps:
        x[start:end] = np.nan
    y = x.copy()
    for start, end in gaps:
        n = end - start
        before, after = y[max(start - n, 0) : start], y[end : end + n]
        if n == 1 or start < n:
            y[start:end] = np.nanmean(np.concatenate([before, after]))
        else:
            m1, m2 = np.nanmean(before), np.nanmean(after)
            y[start:end] = m1 + (m2 - m1) * np.arange(1, n + 1) / (n + 2)
    save("impute", [x, y])


def hals(target: Array, fixed: Array, solved: Array, positive: int) -> Array:
    """Lower |target - fixed @ solved| over `solved`."""
    (m, r), n = fixed.shape, solved.shape[1]
    gram, cross, solved = fixed.T @ fixed, fixed.T @ target, solved.copy()
    changes: list[float] = []
    for _ in range(int(1 + 0.5 * (positive + m * r) / (n * r + n))):
        old = solved.copy()
        for k in range(r):
            step = (cross[k] - gram[k] @ solved) / gram[k, k]
            solved[k] = np.maximum(solved[k] + step, 0)
            if not solved[k].any():
                solved[k] = 1e-16 * solved.max()
        changes.append(float(((solved - old) ** 2).sum()))
        if changes[-1] < 1e-4 * changes[0]:
            break
    return solved


def nnsvd_lrc(x: Array, r: int) -> tuple[Array, Array]:
    """Factor by the method of Atif, Qazi and Gillis (2019)."""
    norm = np.linalg.norm
    p = int(np.ceil(r / 2 + 1))
    u, s, vt = np.linalg.svd(x, full_matrices=False)
    y, z = u[:, :p] * np.sqrt(s[:p]), np.sqrt(s[:p, None]) * vt[:p]
    for j in range(p):
        plus = norm(y[:, j].clip(0)) * norm(z[j].clip(0))
        if plus < norm((-y[:, j]).clip(0)) * norm((-z[j]).clip(0)):
            y[:, j], z[j] = -y[:, j], -z[j]
    columns, rows = [abs(y[:, 0])], [abs(z[0])]
    for i in range(2, r + 1):
        sign, pair = (1, i // 2 + 1) if i % 2 == 0 else (-1, (i + 3) // 2)
        columns.append((sign * y[:, pair - 1]).clip(0))
        rows.append((sign * z[pair - 1]).clip(0))
    w, h, yz = np.array(columns).T, np.array(rows), y @ z
    scale = np.sqrt((yz * (w @ h)).sum() / norm(w @ h) ** 2)
    w, h = w * scale, h * scale
    positive = int((y > 0).sum() + (z > 0).sum())
    errors = [norm(yz - w @ h) / norm(yz)]
    for _ in range(20):
        w = hals(yz.T, h.T, w.T, positive).T
        h = hals(yz, w, h, positive)
        errors.append(norm(yz - w @ h) / norm(yz))
        if errors[-2] - errors[-1] <= 0.05 * errors[0]:
            break
    return w, h


def largest_correlation(rows: Array) -> float:
    """Give the largest absolute correlation of two different rows."""
    return float(abs(np.corrcoef(rows) - np.eye(len(rows))).max())


def rank_search() -> None:
    """Search ranks 3-15 of a sigmoid of mixed sources."""
    rng = np.random.default_rng(2)
    mixed = rng.standard_normal((25, 4)) @ rng.standard_normal((4, 150)) / 2
    x = 1 / (1 + np.exp(-mixed - 0.15 * rng.standard_normal((25, 150))))
    table = []
    for r in range(3, 16):
        w, h = nnsvd_lrc(x, r)
        c = max(largest_correlation(w.T), largest_correlation(h))
        table.append((r, float(abs(x - w @ h).mean()), c))
    chosen = min((c, r) for r, error, c in table if error < 0.05)[1]
    w, h = nnsvd_lrc(x, chosen)
    save("nmf_x", x)
    save("nmf_ranks", table)
    save("nmf_w", w)
    save("nmf_h", h)
    w, h = nnsvd_lrc(x, 3)
    model = NMF(3, init="custom", tol=1e-12, max_iter=50_000)
    w = model.fit_transform(x, W=np.ascontiguousarray(w), H=h)
    save("nmf_refined", w @ model.components_)


def stability() -> None:
    """Measure instability on the whole matrix, with four planted patterns."""
    rng = np.random.default_rng(3)
    weights = rng.random((90, 4)) * (rng.random((90, 4)) < 0.6)
    patterns = rng.random((4, 50)) * (rng.random((4, 50)) < 0.6)
    noisy = weights @ patterns + 0.05 * rng.random((90, 50))
    x = noisy.astype(np.float32).astype(np.float64)
    # Ranks that fit noise never meet so strict a tolerance.
    warnings.filterwarnings("ignore", "Maximum number of iterations")
    instability = []
    for r in range(1, 8):
        bases, fits = [], []
        for seed in range(25):
            model = NMF(r, init="random", tol=1e-7, max_iter=5000, random_state=seed)
            fits.append(model.fit_transform(x) @ model.components_)
            bases.append(model.components_)
        matches = [np.corrcoef(a, b)[:r, r:] for a, b in combinations(bases, 2)]
        best = [(c.max(0).mean() + c.max(1).mean()) / 2 for c in matches]
        instability.append(1 - np.mean(best))
        if r == 4:
            save("denoise_fit", min(fits, key=lambda fit: ((x - fit) ** 2).sum()))
    save("denoise_x", x)
    save("denoise_instability", instability)


def spectra(length: int) -> None:
    """Analyse two noisy tones in three dimensions, every seventh sample masked."""
    rng = np.random.default_rng(length)
    t = np.arange(length)[None, :, None]
    period = np.array([9.0, 41.0])[:, None, None]
    modes = np.array([0.5, 1.1, 1.9]) * np.sin(2 * np.pi * t / period)
    modes += 0.01 * rng.standard_normal(modes.shape)
    z = hilbert(modes, axis=1)
    turns = np.diff(np.unwrap(np.angle(z), axis=1), axis=1) / (2 * np.pi)
    frequency = np.concatenate([np.full((2, 1, 3), np.nan), 2880 * turns], axis=1)
    save(f"hilbert_{length}", [modes, abs(z), np.angle(z), frequency])
    edges = np.geomspace(1e-3, 1440, 800)
    marginal = []
    for kept in (np.arange(1, length), np.flatnonzero(np.arange(length) % 7 != 0)):
        for f, a in zip(frequency[:, kept], abs(z)[:, kept], strict=True):
            power = np.histogram(f, edges, weights=a**2)[0] / 3 / (len(kept) - 1)
            marginal.append(np.where(np.histogram(f, edges)[0] < 40, 0, power))
    save(f"marginal_{length}", np.reshape(marginal, (2, 2, -1)))
    energy = (abs(z)[:, 1:] ** 2).mean(axis=1)
    save(f"energy_{length}", [energy, energy / energy.sum(axis=1, keepdims=True)])


def overlap() -> None:
    """Test one saved set of modes against the other, as if it were a shuffle's."""
    real = np.load(DATA / "hilbert_300.npy")[0]
    noise = np.load(DATA / "hilbert_301.npy")[0, :, :300]

    def samples(mode: Array) -> tuple[Array, Array, list[tuple[int, int]]]:
        z = hilbert(mode, axis=0)
        f = 2880 * np.diff(np.unwrap(np.angle(z), axis=0), axis=0) / (2 * np.pi)
        f, a = f[f > 0], abs(z)[1:][f > 0]
        rows = np.digitize(f, np.geomspace(1e-3, 1e4, 801)).tolist()
        columns = np.digitize(a, np.geomspace(1e-4, 10, 401)).tolist()
        return f, a, list(zip(rows, columns, strict=True))

    edges = np.geomspace(1e-3, 1440, 800)
    table = []
    for mode, other in zip(real, noise, strict=True):
        f, a, cells = samples(mode)
        occupied = set(samples(other)[2])
        kept = np.array([cell not in occupied for cell in cells])
        power = np.histogram(f[kept], edges, weights=a[kept] ** 2)[0] / 3 / 298
        power[np.histogram(f[kept], edges)[0] < 40] = 0
        table.append([1 - kept.mean(), *power])
    save("overlap", table)


if __name__ == "__main__":
    imputation()
    rank_search()
    stability()
    spectra(300)
    spectra(301)
    overlap()
