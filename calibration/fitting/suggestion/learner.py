"""A Gaussian process on what a plain equation leaves: about the least error that the variables allow."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from ....inputs.arrays import Array, Mask

# Its time grows with the cube of the specimens, so it learns from a random sample of a large database.
_MOST_FOR_THE_KERNEL, _MOST_FOR_THE_FIT = 300, 2000
_MOST_ITERATIONS = 25


def features_of(columns: Iterable[Array]) -> Array:
    """Those that vary, standardised; the positive ones as logarithms."""
    kept = [
        np.log(one) if one.min() > 0 else one for one in columns if np.isfinite(one).all() and np.ptp(one)
    ]
    return np.column_stack([(one - one.mean()) / one.std() for one in kept])


def learnt_ratios(features: Array, ratios: Array, training: Mask, seed: list[int]) -> Array:
    """P of every specimen, once the equation that gave these `ratios` is corrected by what was learnt."""
    from scipy.optimize import minimize
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

    def briefly(objective: Any, start: Array, bounds: Array) -> tuple[Array, float]:
        options = {"maxiter": _MOST_ITERATIONS, "ftol": 1e-4}
        found = minimize(objective, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options)
        return found.x, found.fun

    rows, logs = np.random.default_rng(seed).permutation(np.flatnonzero(training)), np.log(ratios)

    def fitted(kernel: Any, optimiser: Any, most: int) -> GaussianProcessRegressor:
        process = GaussianProcessRegressor(kernel, optimizer=optimiser, normalize_y=True)
        return process.fit(features[rows[:most]], logs[rows[:most]])

    lengths = RBF(np.full(features.shape[1], 3.0), (0.3, 300))  # pyright: ignore[reportArgumentType]
    kernel = ConstantKernel(1, (1e-3, 1e3)) * lengths + WhiteKernel(0.2, (1e-4, 2))
    with warnings.catch_warnings():
        # A variable with no effect ends on its bound, as it should.
        warnings.simplefilter("ignore")
        kernel = fitted(kernel, briefly, _MOST_FOR_THE_KERNEL).kernel_
        process = fitted(kernel, None, _MOST_FOR_THE_FIT)
    return ratios / np.exp(process.predict(features))
