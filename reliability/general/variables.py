"""The variables of a limit state, and their map from independent standard normal ones (Nataf's model)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ...errors import InputError, suggest
from ..distributions import DISTRIBUTIONS, Array, Distribution
from .correlation import Correlation, normal_factor

CONSTANT = "constant"


@dataclass(frozen=True)
class Variable:
    """A standard deviation of zero makes a constant, as does the distribution "constant"."""

    name: str
    distribution: str
    mean: float
    std: float

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise InputError(f"variable '{self.name}': {problem}")

    def _problem(self) -> str | None:
        known = [*DISTRIBUTIONS, CONSTANT]
        if self.distribution not in known:
            return f"there is no distribution '{self.distribution}'. {suggest(str(self.distribution), known)}"
        for key, value in (("mean", self.mean), ("std", self.std)):
            if not isinstance(value, Real) or not math.isfinite(value):
                return f"its {key} is {value!r}. Give a finite number."
        if self.std < 0:
            return f"its standard deviation is {self.std:g}. Give a std of zero or more."
        if self.distribution == CONSTANT:
            return "a constant has no scatter. Give it a distribution, or no std." if self.std else None
        if DISTRIBUTIONS[self.distribution].positive_only and self.mean <= 0:
            return (
                f"its mean is {self.mean:g}, and a {self.distribution} variable is positive. Give the mean "
                "of the variable itself, above zero."
            )
        return None


class StandardSpace:
    """Points are arrays [random variable, point]."""

    def __init__(self, variables: Iterable[Variable], correlation: Correlation | None) -> None:
        variables = list(variables) if isinstance(variables, Iterable) else []
        if not variables or not all(isinstance(variable, Variable) for variable in variables):
            raise InputError('variables: give a list such as [Variable("R", "normal", mean=4, std=1)].')
        names = [variable.name for variable in variables]
        if twice := [name for position, name in enumerate(names) if name in names[:position]]:
            raise InputError(f"two variables are named '{twice[0]}'. Rename one.")
        random = [variable for variable in variables if variable.std]
        if not random:
            raise InputError("no variable is random. Give at least one a standard deviation above zero.")
        self.names = [variable.name for variable in random]
        self.constants = {variable.name: float(variable.mean) for variable in variables if not variable.std}
        # Variables of one family are mapped in one call.
        self._families: list[tuple[np.ndarray, Distribution]] = []
        for family in dict.fromkeys(variable.distribution for variable in random):
            rows = [row for row, variable in enumerate(random) if variable.distribution == family]
            self._families.append((np.array(rows), _distribution([random[row] for row in rows])))
        self._factor = None
        if correlation is not None:
            marginals = {variable.name: _distribution([variable]) for variable in random}
            self._factor = normal_factor(correlation, names, marginals)

    def values(self, u: Array) -> Array:
        """The random variables at these points."""
        z = u if self._factor is None else self._factor @ u
        x = np.empty_like(z)
        for rows, family in self._families:
            x[rows] = family.from_standard(z[rows])[0]
        return x

    def point(self, u: Array) -> dict[str, float]:
        """Every variable at one point."""
        return dict(zip(self.names, self.values(u[:, None])[:, 0].tolist(), strict=True)) | self.constants

    def importance(self, alpha: Array) -> dict[str, float]:
        """α by name. With correlation it is taken in the correlated normals, so that no order matters."""
        if self._factor is not None:
            correlated = np.linalg.solve(self._factor.T, alpha).astype(float)
            alpha = correlated / math.hypot(*correlated)
        return dict(zip(self.names, (alpha + 0.0).tolist(), strict=True))


def _distribution(variables: list[Variable]) -> Distribution:
    mean, std = np.array([[[one.mean], [one.std]] for one in variables], dtype=float).transpose(1, 0, 2)
    return DISTRIBUTIONS[variables[0].distribution].from_moments(mean, std)
