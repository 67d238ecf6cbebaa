"""Write references for EMD, EEMD, CEEMDAN and noise-assisted MEMD.

    python scripts/reference/modes_emd.py

Each file is one array: the input, then its modes, each time x variables.

`numpy_*` are the published formulas, written out here with SciPy's splines.
`pyemd_*` and `pysdkit_*` come from EMD-signal and pysdkit. Both are given our
noise, and a fixed number of sifts since their stopping rules are not ours. Their
spline through three knots is not a parabola either, so only the first modes are
kept, which have more knots. `*_default` are their modes with nothing changed.
"""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import PyEMD
import pysdkit
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

Array = NDArray[np.float64]
DATA = Path(__file__).parents[2] / "crates/methods/modes/tests/data"
SEED, PAIRS, NOISE, SIFTS, FIRST_MODES = 1, 3, 0.2, 8, 3
MASK = 2**64 - 1


def mix(state: int) -> int:
    """Take one step of SplitMix64."""
    z = (state + 0x9E3779B97F4A7C15) & MASK
    z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ z >> 27) * 0x94D049BB133111EB) & MASK
    return z ^ z >> 31


def uniforms(purpose: str, index: int) -> Iterator[float]:
    """Follow a stream of epicycle-random."""
    state = mix(SEED)
    for byte in purpose.encode():
        state = mix(state ^ byte)
    state = mix(mix(state) ^ index)
    a, b, c, d = [state := mix(state) for _ in range(4)]
    while True:
        total = (a + d) & MASK
        yield ((((total << 23 | total >> 41) + a) & MASK) >> 11) / 2**53
        c, d = c ^ a, d ^ b
        a, b, c = a ^ d, b ^ c, c ^ (b << 17 & MASK)
        d = (d << 45 | d >> 19) & MASK


def normals(purpose: str, index: int, length: int) -> Array:
    """Draw white noise as the Rust code does."""
    u = uniforms(purpose, index)
    return np.array(
        [
            math.sqrt(-2 * math.log(1 - next(u))) * math.cos(math.tau * next(u))
            for _ in range(length)
        ]
    )


def trial_noises(variable: int, length: int) -> list[Array]:
    """Return the noise of every trial: each draw, and its negative."""
    draws = [
        normals("ensemble noise", variable << 32 | pair, length)
        for pair in range(PAIRS)
    ]
    return [sign * draw for draw in draws for sign in (1, -1)]


def extrema(x: Array) -> tuple[list[int], list[int]]:
    """List the maxima and minima of a signal without plateaus."""
    turn = np.diff(np.sign(np.diff(x)))
    return list(np.flatnonzero(turn < 0) + 1), list(np.flatnonzero(turn > 0) + 1)


def left_knots(x: Array) -> list[dict[int, float]]:
    """Mirror two extrema beyond the start, for the upper and the lower envelope."""
    maxima, minima = extrema(x)
    if minima[0] < maxima[0]:
        return [{t: -y for t, y in knots.items()} for knots in left_knots(-x)[::-1]]
    axis, sets = 0, [maxima[:2], [0, minima[0]]]
    if x[0] > x[minima[0]]:
        axis, sets = maxima[0], [maxima[1:3], minima[:2]]
        if any(2 * axis - max(samples) > 0 for samples in sets):
            axis, sets = 0, [maxima[:2], minima[:2]]
    return [{2 * axis - t: x[t] for t in samples} for samples in sets]


def oscillates(x: Array) -> bool:
    """Say whether a signal has envelopes."""
    return sum(map(len, extrema(x))) >= 3


def envelopes(x: Array) -> Iterator[Array]:
    """Yield the upper and the lower envelope."""
    for inner, left, right in zip(
        extrema(x), left_knots(x), left_knots(x[::-1]), strict=True
    ):
        knots = left | {t: x[t] for t in inner}
        knots |= {len(x) - 1 - t: y for t, y in right.items()}
        yield CubicSpline(*zip(*sorted(knots.items()), strict=True))(np.arange(len(x)))


def first_mode(x: Array) -> Array:
    """Sift by Rilling's rule. A signal without envelopes has a mode of zeros."""
    if not oscillates(x):
        return np.zeros_like(x)
    while oscillates(x):
        upper, lower = envelopes(x)
        ratio = np.abs(upper + lower) / np.abs(upper - lower)
        if np.mean(ratio > 0.075) <= 0.075 and not np.any(ratio > 0.75):
            break
        x = x - (upper + lower) / 2
    return x


def emd(x: Array) -> list[Array]:
    """Return the modes and the residue."""
    modes = []
    while oscillates(x):
        modes.append(first_mode(x))
        x = x - modes[-1]
    return [*modes, x]


def padded(decompositions: list[list[Array]]) -> Array:
    """Stack as modes x time x decompositions, with zeros before the residues."""
    count = max(map(len, decompositions))
    full = [[*d[:-1], *[0 * d[0]] * (count - len(d)), d[-1]] for d in decompositions]
    return np.stack(full, axis=-1)


def eemd(x: Array, noises: list[Array]) -> list[Array]:
    """Average the modes, and the residues, of noisy copies."""
    return list(padded([emd(x + NOISE * x.std() * w) for w in noises]).mean(axis=-1))


def ceemdan(x: Array, noises: list[Array]) -> list[Array]:
    """Average local means, as Colominas, Schlotthauer and Torres (2014) do."""
    noise_modes = [emd(w)[:-1] for w in noises]
    modes: list[Array] = []
    while oscillates(x):
        k, means = len(modes), []
        for own in noise_modes:
            beta = NOISE * x.std() / (own[0].std() if k == 0 else 1)
            noisy = x + beta * own[k] if k < len(own) else x
            means.append(noisy - first_mode(noisy))
        residue = np.mean(means, axis=0)
        modes.append(x - residue)
        x = residue
    return [*modes, x]


def peer_eemd(peer: Any, x: Array, noises: list[Array]) -> Array:
    """Run a peer's EEMD on our noise."""
    draws = iter(noises)
    ensemble = peer.EEMD(
        trials=len(noises), ext_EMD=peer.EMD(FIXE=SIFTS), parallel=False
    )
    ensemble.generate_noise = lambda *_, **__: NOISE * x.std() * next(draws)
    return np.asarray(ensemble(x))


def pyemd_ceemdan(x: Array, noises: list[Array]) -> Array:
    """Run EMD-signal's CEEMDAN on our noise."""
    ensemble = PyEMD.CEEMDAN(
        trials=len(noises), epsilon=NOISE, ext_EMD=PyEMD.EMD(FIXE=SIFTS), parallel=False
    )
    ensemble.generate_noise = lambda *_, **__: np.array(noises)
    return np.asarray(ensemble(x))


def save(name: str, x: Array, modes: Array) -> None:
    """Write an input and its modes."""
    np.save(
        DATA / f"{name}.npy", np.ascontiguousarray(np.concatenate([x[None], modes]))
    )


def write_formulas(rng: np.random.Generator) -> None:
    """Decompose noise and a smooth walk, which has fewer modes."""
    x = rng.standard_normal((150, 2))
    x[:, 1] = 30 * np.convolve(x[:, 1].cumsum(), np.hanning(9), "same")
    methods: dict[str, Callable[[Array, list[Array]], list[Array]]] = {
        "emd": lambda column, _: emd(column),
        "eemd": eemd,
        "ceemdan": ceemdan,
    }
    for name, method in methods.items():
        each = [method(x[:, v], trial_noises(v, len(x))) for v in range(2)]
        save(f"numpy_{name}", x, padded(each))


def write_peers(rng: np.random.Generator) -> None:
    """Decompose noise under our conditions, and two tones under the peers' own."""
    x = rng.standard_normal(300)
    noises = trial_noises(0, len(x))
    found = {"pyemd_ceemdan": pyemd_ceemdan(x, noises)[:1]}
    for name, peer in [("pyemd", PyEMD), ("pysdkit", pysdkit)]:
        found[f"{name}_emd"] = peer.EMD(FIXE=SIFTS)(x)[:FIRST_MODES]
        found[f"{name}_eemd"] = peer_eemd(peer, x, noises)[:FIRST_MODES]
    for name, modes in found.items():
        save(name, x[:, None], modes[..., None])
    t = np.arange(400)
    x = np.sin(t / 2.1) + 2 * np.sin(t / 13 + 1)
    for name, peer in [("pyemd", PyEMD), ("pysdkit", pysdkit)]:
        save(f"{name}_default", x[:, None], peer.EMD()(x)[:2, :, None])


def write_assisted(rng: np.random.Generator) -> None:
    """Run pysdkit's MEMD with our two channels of noise."""
    x = rng.standard_normal((120, 2)).cumsum(axis=0) * [1, 3]
    size = NOISE * np.sqrt(x.var(axis=0).mean())
    noise = [size * normals("noise channel", c, len(x)) for c in range(2)]
    modes = pysdkit.MEMD().fit_transform(np.vstack([x.T, *noise]))
    save("pysdkit_assisted", x, modes[..., :2])


if __name__ == "__main__":
    for write in (write_formulas, write_peers, write_assisted):
        write(np.random.default_rng(0))
