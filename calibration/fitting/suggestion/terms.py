"""The terms that may multiply an equation: each a form in one variable, with one coefficient."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....datasets.formulas.compiled import numeric_formula
from ....datasets.formulas.functions import FUNCTIONS
from ....datasets.formulas.parser import parse_formula
from ....datasets.formulas.writing import Binding, Writer
from ....inputs.arrays import Array
from ....inputs.limit_states.member_variables import Effect
from ....resistance.rules.curve_form import CurveForm
from ...results.equation import SLENDERNESS
from .variables import Variable

# Exponents, by where on the curve the term acts: everywhere, in stocky members, and in slender ones.
_EVERYWHERE = "{k}"
_WEIGHTED = "({k}/(1 + {lam}**2))", "({k} * {lam}**2/(1 + {lam}**2))"
_POLYNOMIALS = {1: "{x}", 2: "{x}**2", 3: "{x}**3", 0.5: "sqrt({x})"}
# Within the variable's range, a term's bounds keep it between about these.
_LEAST, _MOST = 0.1, 10
_MOST_EXPONENT = 5
_STEPS_OF_SLENDERNESS = 24
_PLACE = "\0"  # of the coefficient, in a template


@dataclass(frozen=True, eq=False)
class Term:
    """With its coefficient k: exp(k·shape) if it has an `exponent`, and else 1 + k·shape.

    `argument` is the variable over its reference value. `template` is the same as a formula.
    """

    variable: Variable
    template: str
    argument: Array
    shape: Array
    bounds: tuple[float, float]
    exponent: str | None = None

    def text(self, coefficient: str) -> str:
        return self.template.replace(_PLACE, coefficient)

    def log(self, k: Any) -> Array:
        """Its logarithm for each specimen. A column of values gives a row for each."""
        return k * self.shape if self.exponent else np.log1p(k * self.shape)

    @property
    def is_weighted(self) -> bool:
        return self.exponent in _WEIGHTED


def terms_in(variable: Variable, slenderness: Array | None) -> Iterator[Term]:
    """Every form that suits the variable's values. With `slenderness`, also those that are weighted by it."""
    values, effect = variable.values, variable.effect
    has_two_values = len(np.unique(values)) == 2
    if variable.least > 0 and not variable.is_a_temperature:
        middle = math.sqrt(values.min() * values.max())
        text, argument = _scaled(variable, 1 if 0.5 < middle < 2 else float(f"{middle:.0e}"))
        most = min(_rounded_down(math.log(_MOST) / np.abs(np.log(argument)).max()), _MOST_EXPONENT)
        for exponent in (_EVERYWHERE, *(() if slenderness is None else _WEIGHTED)):
            template = f"{text}**{exponent.format(k=_PLACE, lam=SLENDERNESS)}"
            shape = np.log(argument) * _weight(exponent, slenderness)
            yield Term(variable, template, argument, shape, _signed(-most, most, effect), exponent)
        if has_two_values:
            return
    size = np.abs(values).max()
    text, argument = _scaled(variable, 1 if 0.1 < size < 10 else 10.0 ** math.ceil(math.log10(size)))
    for power, form in _POLYNOMIALS.items():
        if power == 1 or (variable.least >= 0 and not has_two_values):
            shape, written = (
                argument**power,
                Writer().write(parse_formula(form.format(x=text)).tree, Binding.PRODUCT),
            )
            down, up = (_rounded_down(one / np.abs(shape).max()) for one in (1 - _LEAST, _MOST - 1))
            bounds = _signed(-down, up if values.min() >= 0 else down, effect)
            yield Term(variable, f"(1 + {_PLACE} * {written})", argument, shape, bounds)


@dataclass(frozen=True)
class Falling:
    """Whether a curve times its terms, which are by coefficient, falls as λ grows over the specimens' range.

    It takes each variable at the worse end of its range, whether or not a specimen lies there.
    """

    terms: Mapping[str, Term]
    slenderness: Array

    @classmethod
    def of(cls, names: Sequence[str], terms: Sequence[Term], slenderness: Array | None) -> "Falling | None":
        weighted = {name: term for name, term in zip(names, terms, strict=True) if term.is_weighted}
        return cls(weighted, slenderness) if weighted and slenderness is not None else None

    @cached_property
    def _grid(self) -> Array:
        known = self.slenderness[self.slenderness > 0]
        return np.geomspace(0.95 * known.min(), 1.05 * known.max(), _STEPS_OF_SLENDERNESS)

    @cached_property
    def _rises(self) -> dict[str, tuple[Array, Array]]:
        """In each step of λ, for a unit coefficient: at the variable's two ends."""
        found = {}
        for name, term in self.terms.items():
            steps = np.diff(_weight(term.exponent or _EVERYWHERE, self._grid))
            found[name] = math.log(term.argument.min()) * steps, math.log(term.argument.max()) * steps
        return found

    def margin(self, curve: CurveForm, coefficients: Mapping[str, Any]) -> Array:
        """The least of −d ln Rn / d ln λ. The coefficients' last axis is kept, with one entry."""
        with np.errstate(all="ignore"):
            rise = np.diff(np.log(np.maximum(curve.values(self._grid), 1e-9)), axis=-1)
        for name, (low, high) in self._rises.items():
            rise = rise + np.maximum(coefficients[name] * low, coefficients[name] * high)
        return -rise.max(axis=-1, keepdims=True) / math.log(self._grid[1] / self._grid[0])


def _weight(exponent: str, slenderness: Array | None) -> Any:
    formula = parse_formula(exponent.format(k=1, lam=SLENDERNESS))
    return numeric_formula(formula, [SLENDERNESS], FUNCTIONS)({SLENDERNESS: slenderness})


def _scaled(variable: Variable, reference: float) -> tuple[str, Array]:
    text = variable.operand if reference == 1 else f"({variable.operand}/{reference:g})"
    return text, variable.values / reference


def _signed(low: float, high: float, effect: Effect | None) -> tuple[float, float]:
    return 0.0 if effect == "strengthens" else low, 0.0 if effect == "weakens" else high


def _rounded_down(value: float) -> float:
    """To two digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.floor(value / unit + 1e-9) * unit:.2g}")
