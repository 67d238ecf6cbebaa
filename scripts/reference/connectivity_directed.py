"""Writes statsmodels', MNE's and plain NumPy's answers for directed flow.

Each line of the file is a name and its numbers. The tests make the same signal
from the same Lehmer generator.
"""

from pathlib import Path

import numpy as np
from mne.time_frequency import tfr_array_morlet
from numpy.typing import NDArray
from statsmodels.tsa.api import VAR
from statsmodels.tsa.stattools import acovf, levinson_durbin

Array = NDArray[np.float64]

FOLDER = Path(__file__).resolve().parents[2] / "crates/methods/connectivity/tests/data"
RATE = 100.0
BAND = np.arange(3.0, 14.0)
UPDATE = 0.001


def signal(channels: int, samples: int) -> Array:
    """A chain of oscillators, whose noises are correlated."""
    x, state = np.zeros((channels, samples + 2)), 1
    for n in range(2, samples + 2):
        noise = 0.0
        for i in range(channels):
            state = state * 48271 % 2147483647
            noise = 0.3 * noise + 2 * state / 2147483647 - 1
            driven = 0.2 * x[i - 1, n - 2] if i else 0.0
            x[i, n] = 1.2 / (1 + i) * x[i, n - 1] - 0.6 * x[i, n - 2] + driven + noise
    return x[:, 2:]


def yule_walker(x: Array, order: int, ridge: float = 0.0) -> tuple[Array, Array]:
    """The coefficients and the noise, from the whole block-Toeplitz system."""
    x, n = x - x.mean(axis=1, keepdims=True), x.shape[1]
    r = [x[:, m:] @ x[:, : n - m].T / n for m in range(order + 1)]
    r[0] = r[0] + ridge * np.diag(r[0].diagonal())
    lags = range(order)
    system = np.block(
        [[r[j - i] if j >= i else r[i - j].T for j in lags] for i in lags]
    )
    right = np.hstack(r[1:])
    a = np.linalg.solve(system, right.T).T
    return a, r[0] - a @ right.T


def bic(x: Array, order: int) -> float:
    k, n = x.shape
    fit = np.linalg.slogdet(yule_walker(x, order)[1])[1]
    return float(fit + order * k * k * np.log(n) / n)


def transfer_squared(a: Array) -> Array:
    k = len(a)
    lags = a.reshape(k, -1, k)
    turns = np.exp(-2j * np.pi * np.outer(BAND, 1 + np.arange(lags.shape[1])) / RATE)
    h = np.linalg.inv(np.eye(k) - np.einsum("imj,fm->fij", lags, turns))
    return np.array(np.abs(h) ** 2)


def swadtf(x: Array, order: int, full: bool, warm_up: int, step: int) -> Array:
    k, size = len(x), len(x) * order
    a, z, r = np.zeros((k, size)), np.zeros(size), np.eye(k)
    p, results = np.eye(k * size if full else size), []
    for n, sample in enumerate(x.T):
        e = sample - a @ z
        r = (1 - UPDATE) * r + UPDATE * np.outer(e, e)
        if full:
            c = np.kron(np.eye(k), z)
            g = p @ c.T @ np.linalg.inv(c @ p @ c.T + r)
            a, p = a + (g @ e).reshape(k, size), p - g @ c @ p
        else:
            g = p @ z / (z @ p @ z + np.trace(r) / k)
            a, p = a + np.outer(e, g), p - np.outer(g, z @ p)
        p = p + UPDATE * np.eye(len(p))
        z = np.concatenate([sample, z[:-k]])
        if n >= warm_up and (n - warm_up) % step == 0:
            h = transfer_squared(a)
            w = np.einsum("fij,fj->ij", h, h.sum(axis=2))
            results.append(w / w.sum(axis=1, keepdims=True))
    return np.array(np.mean(results, axis=0))


def main() -> None:
    short, long = signal(4, 600), signal(4, 50_000)
    centred = short - short.mean(axis=1, keepdims=True)
    a, noise = yule_walker(short, 5)
    h = transfer_squared(a)
    model = VAR(long.T)
    least_squares = model.fit(2)
    wavelets = np.array([2.0, 7.0, 49.0])
    power = tfr_array_morlet(
        centred[None], RATE, wavelets, n_cycles=7.0, zero_mean=True, output="power"
    )
    values = {
        "toeplitz": a,
        "toeplitz_noise": noise,
        "toeplitz_ridge": yule_walker(short, 2, 0.05)[0],
        "bic": [bic(short, order) for order in range(1, 6)],
        "dtf": (h / h.sum(axis=2, keepdims=True)).mean(axis=0),
        "one_channel": levinson_durbin(acovf(short[0]), 6, isacov=True)[1],
        "var": np.hstack(least_squares.coefs),
        "var_noise": least_squares.sigma_u_mle,
        "var_order": [model.select_order(10).bic],
        "morlet": power[0].mean(axis=0)[:, ::23],
        "swadtf_shared": swadtf(short, 3, False, 200, 5),
        "swadtf_full": swadtf(short, 3, True, 200, 5),
        "swadtf_wide": swadtf(signal(40, 300), 2, False, 100, 3)[::13],
    }
    lines = (
        " ".join([key, *(f"{v:.12g}" for v in np.ravel(np.array(value)))]) + "\n"
        for key, value in values.items()
    )
    (FOLDER / "directed.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
