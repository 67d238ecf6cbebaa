"""Write one simulated recording in every format, whole and cut into uneven files.

Beside them goes its band power by SciPy. Run it from anywhere:

    python scripts/reference/formats_simulated.py
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
from formats_writers import RATE, WRITERS, Cut
from scipy import integrate, signal  # type: ignore[import-untyped]

FOLDER = Path(__file__).resolve().parents[2] / "crates/io/formats/tests/data/simulated"
CUTS_S = [0, 1, 5, 6]
EPOCH_S = 3
BANDS = [(2, 8), (8, 30), (30, 80)]


def main() -> None:
    """Write a folder for each format, and `power.txt` by epoch, channel and band."""
    times = np.arange(CUTS_S[-1] * RATE) / RATE
    noise = np.random.default_rng(1).normal(0, 20, (2, len(times)))
    waves = 80 * np.sin(2 * np.pi * np.outer([5.3, 21.7], times))
    values = (noise + waves * times / times[-1]).astype(np.float32)
    for name, write in WRITERS.items():
        for part in ["whole", "cut"]:
            (FOLDER / name / part).mkdir(parents=True, exist_ok=True)
        write(FOLDER / name / "whole/x", Cut(values))
        for number, (start, end) in enumerate(pairwise(CUTS_S), 1):
            write(
                FOLDER / name / f"cut/x_{number}",
                Cut(values[:, start * RATE : end * RATE], start),
            )

    epochs = values.astype(float).reshape(2, -1, EPOCH_S * RATE).swapaxes(0, 1)
    hz, density = signal.welch(
        epochs, RATE, "hann", RATE, RATE // 2, detrend="constant"
    )
    power = [
        integrate.simpson(density[..., (hz >= low) & (hz <= high)])
        for low, high in BANDS
    ]
    np.savetxt(FOLDER / "power.txt", np.stack(power, axis=-1).ravel(), fmt="%.10g")


if __name__ == "__main__":
    main()
