"""The matrix of seizure dissimilarities, as the `dtw` op computes it.

The two sides warp the same seizures, with the same steps and no band, but their local costs
differ. Epicycle's is the L1 distance in single precision, and it divides the total by the
path's length. dtaidistance has no L1 cost for several features: it sums squared differences
in double precision, which takes as many operations. So it gives only the time to beat.
All of Epicycle's distances are compared with dtw-python's L1 warping, which is not timed.
"""

from itertools import combinations

import numpy as np
from harness import Arrays, Race

SEIZURES, WINDOWS, FEATURES = 30, 60, 2976
STATES = 8


def pathways(random: np.random.Generator) -> Arrays:
    """Each seizure wanders among a few networks, as denoised seizures do."""
    states = random.random((STATES, FEATURES))
    walks = np.cumsum(0.3 * random.standard_normal((SEIZURES, WINDOWS, STATES)), 1)
    weights = np.exp(walks) / np.exp(walks).sum(2, keepdims=True)
    return {"networks": (weights @ states).astype(np.float32).astype(np.float64)}


def dtaidistance_matrix(inputs: Arrays) -> Arrays:
    """In C, with the pruning that leaves its answers unchanged."""
    from dtaidistance import dtw_ndim

    matrix = dtw_ndim.distance_matrix(
        inputs["networks"], use_c=True, use_pruning=True, compact=True
    )
    return {"euclidean": matrix}


def l1_matrix(inputs: Arrays) -> Arrays:
    from dtw import dtw

    networks, matrix = inputs["networks"], np.zeros((SEIZURES, SEIZURES))
    for a, b in combinations(range(SEIZURES), 2):
        path = dtw(networks[a], networks[b], "cityblock", "symmetric1")
        matrix[a, b] = matrix[b, a] = path.distance / len(path.index1)
    return {"dissimilarity": matrix}


CASES = [
    Race(
        name="dtw",
        work=f"{SEIZURES} seizures × {WINDOWS} windows × {FEATURES} features",
        crate="epicycle-connectivity",
        inputs=pathways,
        peer="dtaidistance",
        theirs=dtaidistance_matrix,
        expected=l1_matrix,
        tolerance=1e-6,
        target=10,
        runs=3,
    ),
]
