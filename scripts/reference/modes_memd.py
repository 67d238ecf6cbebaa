"""Write pysdkit's MEMD of generated series, for the tests of epicycle-modes.

    python scripts/reference/modes_memd.py             # the committed cases
    python scripts/reference/modes_memd.py FOLDER 60   # a wider sweep

To check a sweep, set EPICYCLE_MEMD_CASES=FOLDER and run the crate's tests.
Each file is one array: the input, then its modes, each time x variables.

A sweep may differ where a plateau lies in the last few samples. BLAS rounds the
last rows of a product differently, so pysdkit sees a step between equal samples,
and its own result then changes with OPENBLAS_CORETYPE.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pysdkit import MEMD  # type: ignore[import-untyped]

Array = NDArray[np.float64]
DATA = Path(__file__).parents[2] / "crates/methods/modes/tests/data"
KINDS = ["noise", "positive", "plateaus", "short", "tiny", "walk"]
COMMITTED = [
    ("noise", 3, 300),
    ("positive", 5, 280),
    ("positive", 12, 100),
    ("plateaus", 3, 200),
    ("plateaus", 5, 90),
    ("short", 5, 14),
    ("short", 12, 20),
    ("tiny", 3, 80),
]


def series(kind: str, channels: int, length: int, seed: int) -> Array:
    """Generate one input, time x variables."""
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((length, channels))
    if kind == "positive":
        angle = 6 * np.pi * np.arange(length)[:, None] / length
        daily = np.sin(angle + rng.uniform(0, 6, channels))
        drift = 0.1 * rng.standard_normal((length, channels)).cumsum(axis=0)
        return np.asarray(1 / (1 + np.exp(-(daily + drift + 0.3 * noise))))
    if kind == "plateaus":
        return np.repeat(noise, rng.integers(1, 6, length), axis=0)[:length]
    if kind == "tiny":
        return 3e-5 * noise
    return noise.cumsum(axis=0) if kind == "walk" else noise


def sweep(count: int) -> list[tuple[str, int, int]]:
    """Cover every kind of input at each width, with random lengths."""
    rng = np.random.default_rng(0)
    cases = []
    for i in range(count):
        kind = KINDS[i % len(KINDS)]
        low, high = (17, 30) if kind == "short" else (30, 700)
        channels = (3, 5, 12)[i // len(KINDS) % 3]
        cases.append((kind, channels, int(rng.integers(low, high))))
    return cases


def main() -> None:
    """Decompose each case and save it."""
    wide = len(sys.argv) > 1
    folder = Path(sys.argv[1]) if wide else DATA
    folder.mkdir(parents=True, exist_ok=True)
    cases = sweep(int(sys.argv[2])) if wide else COMMITTED
    for seed, (kind, channels, length) in enumerate(cases, 100 if wide else 0):
        x = series(kind, channels, length, seed)
        modes = MEMD().fit_transform(x.T)
        name = f"memd_{kind}_{length}x{channels}_seed{seed}.npy"
        np.save(folder / name, np.ascontiguousarray(np.concatenate([x[None], modes])))


if __name__ == "__main__":
    main()
