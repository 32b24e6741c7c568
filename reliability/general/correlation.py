"""From the correlation of the variables to that of the normal variables behind them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import roots_hermitenorm

from ...errors import InputError, suggest
from ..distributions import Array

# Pearson's coefficients: a matrix in the order of the variables; or (name, name, value) for each pair; or
# a dict of the same.
Correlation = Mapping[tuple[str, str], float] | Sequence[Sequence[Any]] | Array
# From the standard normal to a variable, less its mean and over its standard deviation.
Reduced = Callable[[Array], Array]

_LEAST_EIGENVALUE = 1e-10


def normal_factor(correlation: Correlation, names: list[str], marginals: dict[str, Reduced]) -> Array:
    """The Cholesky factor for the random variables, which are those in `marginals`."""
    if isinstance(correlation, Mapping):
        correlation = [
            (*pair, value) if isinstance(pair, tuple) else (pair, value)
            for pair, value in correlation.items()
        ]
    has_names = isinstance(correlation, Sequence) and all(
        isinstance(row, Sequence) and any(isinstance(cell, str) for cell in row) for row in correlation
    )
    given = _of_pairs(correlation, names) if has_names else _of_rows(correlation, names)
    for (i, first), (j, second) in combinations(enumerate(names), 2):
        if not abs(given[i, j]) <= 1:
            raise _error(f"that of {first} and {second} is {given[i, j]:g}. Give a number between −1 and 1.")
    random, rows = list(marginals), [names.index(name) for name in marginals]
    matrix = given[np.ix_(rows, rows)]
    _check_definite(matrix, random, "")
    for (i, first), (j, second) in combinations(enumerate(random), 2):
        if matrix[i, j]:
            matrix[i, j] = matrix[j, i] = _of_normals(matrix[i, j], first, second, marginals)
    _check_definite(matrix, random, " once it is adjusted for their distributions")
    return np.linalg.cholesky(matrix).astype(float)


def _error(problem: str) -> InputError:
    return InputError(f"correlation: {problem}")


def _of_pairs(entries: Iterable[Any], names: list[str]) -> Array:
    matrix, seen = np.eye(len(names)), set()
    for *pair, value in entries:
        if len(pair) != 2 or pair[0] == pair[1] or not isinstance(value, Real):
            raise _error(
                f'found {[*pair, value]}. Give two different variables and a number: ["R", "S", 0.5].'
            )
        for name in pair:
            if name not in names:
                raise _error(f"there is no variable '{name}'. {suggest(str(name), names)}")
        if frozenset(pair) in seen:
            raise _error(f"that of {pair[0]} and {pair[1]} is given twice. Give it once.")
        seen.add(frozenset(pair))
        i, j = map(names.index, pair)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def _of_rows(rows: Any, names: list[str]) -> Array:
    try:
        matrix = np.array(rows, dtype=float)
    except (TypeError, ValueError, OverflowError):
        matrix = np.empty(0)
    if matrix.shape != (len(names), len(names)):
        raise _error(
            f"give {len(names)} rows of {len(names)} numbers, in the order {', '.join(names)}; or name each "
            "pair."
        )
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > 1e-9)[:1]:
        raise _error(
            f"that of {names[i]} and {names[j]} is both {matrix[i, j]:g} and {matrix[j, i]:g}. Make the "
            "matrix symmetric."
        )
    for i in np.flatnonzero(~(np.abs(matrix.diagonal() - 1) <= 1e-9))[:1]:
        raise _error(f"that of {names[i]} with itself is {matrix[i, i]:g}. Give 1, and not a covariance.")
    return matrix


def _check_definite(matrix: Array, names: list[str], when: str) -> None:
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < _LEAST_EIGENVALUE:
        involved = [name for name, part in zip(names, vectors[:, 0], strict=True) if abs(part) > 0.05]
        raise _error(
            f"the matrix of {', '.join(involved)} is not positive definite{when}. Weaken their correlations; "
            "if one variable fixes another, write that into the limit state."
        )


def _of_normals(wanted: float, first: str, second: str, marginals: dict[str, Reduced]) -> float:
    nodes, weights = roots_hermitenorm(64)
    weights = weights / weights.sum()

    for name in (first, second):
        if not abs(marginals[name](nodes[None])[0] ** 2 @ weights - 1) < 0.01:
            raise _error(
                f"Pearson's coefficient needs a standard deviation, and the tail of {name} is too heavy for "
                "one. Truncate it, or leave its correlations out."
            )
    across = weights * marginals[first](nodes[None])[0]

    def pearson(rho: float) -> float:
        return float(across @ marginals[second](rho * nodes[:, None] + np.sqrt(1 - rho**2) * nodes) @ weights)

    low, high = pearson(-1), pearson(1)
    if not low < wanted < high:
        raise _error(
            f"the distributions of {first} and {second} cannot have a correlation of {wanted:g}. Give one "
            f"between {low:.3f} and {high:.3f}."
        )
    return float(brentq(lambda rho: pearson(rho) - wanted, -1, 1))  # pyright: ignore[reportArgumentType]
