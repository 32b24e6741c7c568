"""The variables of a limit state, and their map from independent standard normal ones (Nataf's model)."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from numbers import Real

import numpy as np

from ...errors import InputError
from ..distributions import DISTRIBUTIONS, Array
from .correlation import Correlation, Reduced, normal_factor
from .families import family_named, parent_of
from .marginal import Marginal
from .solution import Described

CONSTANT = "constant"
_FURTHER = ("low", "high", "shift", "truncate_below", "truncate_above")


@dataclass(frozen=True)
class Variable:
    """By its mean and standard deviation, or by its own `parameters`. docs/limit-states.md lists them.

    `low` and `high` are where a distribution that has ends starts and stops. `shift` is added to one that is
    given by its parameters. Truncation comes last, so `mean` and `std` are those before it.
    A standard deviation of zero makes a constant, as does the distribution "constant".
    """

    name: str
    distribution: str
    mean: float | None = None
    std: float | None = None
    _: KW_ONLY
    parameters: Mapping[str, float] = field(default_factory=dict, hash=False)
    low: float | None = None
    high: float | None = None
    shift: float | None = None
    truncate_below: float | None = None
    truncate_above: float | None = None

    def __post_init__(self) -> None:
        try:
            self._check_numbers()
            self._check_moments()
            _ = self.from_scipy
        except InputError as error:
            raise InputError(f"variable '{self.name}': {error}") from None
        except (ArithmeticError, ValueError):
            raise InputError(
                f"variable '{self.name}': its distribution cannot be computed. Check its numbers."
            ) from None

    @property
    def is_random(self) -> bool:
        return self.std != 0

    @cached_property
    def from_scipy(self) -> tuple[Marginal, Described] | None:
        """None for a constant, and for a variable that two moments fix in one of the `DISTRIBUTIONS`."""
        moments = None if self.mean is None or self.std is None else (self.mean, self.std)
        if not self.is_random or (moments and self.distribution in DISTRIBUTIONS and not self._further):
            return None
        ends = {key: value for key, value in self._further.items() if key in ("low", "high")}
        with np.errstate(all="ignore"):
            parent, parameters = parent_of(self.distribution, {**self.parameters, **ends}, moments)
        cuts = self._further.get("truncate_below", -math.inf), self._further.get("truncate_above", math.inf)
        marginal = Marginal(parent, self.shift or 0, *cuts)
        found = {key: getattr(marginal, key) for key in ("mean", "std", "low", "high")}
        return marginal, Described(
            distribution=self.distribution,
            parameters={key: float(value) for key, value in (parameters | self._further).items()},
            **{key: value if math.isfinite(value) else None for key, value in found.items()},
        )

    @property
    def _further(self) -> dict[str, float]:
        """The numbers that are given besides the moments."""
        given = {key: getattr(self, key) for key in _FURTHER if getattr(self, key) is not None}
        return {**self.parameters, **given}

    def _check_numbers(self) -> None:
        if self.distribution != CONSTANT:
            family_named(str(self.distribution), (CONSTANT,))
        if not isinstance(self.parameters, Mapping):
            raise InputError('its parameters have no names. Give them as in {"shape": 2, "scale": 10}.')
        if twice := [key for key in _FURTHER if key in self.parameters and getattr(self, key) is not None]:
            raise InputError(f"its {twice[0]} is given twice. Give it once.")
        has_moments = self.mean is not None or self.std is not None or self.distribution == CONSTANT
        moments = {"mean": self.mean, "std": self.std} if has_moments else {}
        for key, value in (moments | self._further).items():
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"its {key} is {value!r}. Give a finite number.")

    def _check_moments(self) -> None:
        if self.mean is None or self.std is None:
            return
        if self.std < 0:
            raise InputError(f"its standard deviation is {self.std:g}. Give a std of zero or more.")
        if self.distribution == CONSTANT and self.std:
            raise InputError("a constant has no scatter. Give it a distribution, or no std.")
        if not self.std and self._further:
            raise InputError(f"it has no scatter, so it is a constant. Leave out {', '.join(self._further)}.")
        if self.shift is not None:
            raise InputError(
                "the mean could be that before or after the shift. Give the mean of the variable itself and, "
                "in place of the shift, the value at which it starts as low."
            )
        family = DISTRIBUTIONS.get(self.distribution)
        if family and family.positive_only and self.mean <= 0 and "low" not in self._further:
            raise InputError(
                f"its mean is {self.mean:g}, and a {self.distribution} variable is positive. Give the mean "
                "of the variable itself, above zero."
            )


class StandardSpace:
    """Points are arrays [random variable, point]."""

    def __init__(self, variables: Iterable[Variable], correlation: Correlation | None) -> None:
        variables = list(variables) if isinstance(variables, Iterable) else []
        if not variables or not all(isinstance(variable, Variable) for variable in variables):
            raise InputError('variables: give a list such as [Variable("R", "normal", mean=4, std=1)].')
        names = [variable.name for variable in variables]
        if twice := [name for position, name in enumerate(names) if name in names[:position]]:
            raise InputError(f"two variables are named '{twice[0]}'. Rename one.")
        random = [variable for variable in variables if variable.is_random]
        if not random:
            raise InputError("no variable is random. Give at least one a standard deviation above zero.")
        self.names = [variable.name for variable in random]
        self.constants = {one.name: float(one.mean or 0) for one in variables if not one.is_random}
        # Variables of one built-in family are mapped in one call.
        together: dict[str | int, list[int]] = {}
        for row, variable in enumerate(random):
            together.setdefault(row if variable.from_scipy else variable.distribution, []).append(row)
        self._maps = [(np.array(rows), _map([random[row] for row in rows])) for rows in together.values()]
        self.random = random
        self._factor = None
        if correlation is not None:
            marginals = {variable.name: _reduced(variable) for variable in random}
            self._factor = normal_factor(correlation, names, marginals)

    def values(self, u: Array) -> Array:
        """The random variables at these points."""
        z = u if self._factor is None else self._factor @ u
        x = np.empty_like(z)
        for rows, from_standard in self._maps:
            x[rows] = from_standard(z[rows])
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


def _map(variables: list[Variable]) -> Callable[[Array], Array]:
    """From the standard normal. Several variables must be of one family in `DISTRIBUTIONS`."""
    if own := variables[0].from_scipy:
        return own[0].from_standard
    mean, std = np.array([[[one.mean], [one.std]] for one in variables], dtype=float).transpose(1, 0, 2)
    family = DISTRIBUTIONS[variables[0].distribution].from_moments(mean, std)
    return lambda z: family.from_standard(z)[0]


def _reduced(variable: Variable) -> Reduced:
    moments, values = variable.from_scipy[0] if variable.from_scipy else variable, _map([variable])
    return lambda z: (values(z) - np.float64(moments.mean)) / np.float64(moments.std)
