"""An equation on the specimens: as a function of its coefficients, and with their values, as a model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...datasets.formulas.compiled import numeric_formula
from ...datasets.formulas.functions import FUNCTIONS
from ...datasets.formulas.splitting import SplitFormula
from ...inputs.arrays import Array
from ...inputs.limit_states.direct_strength import DsmMembers
from ...resistance.rules.dsm import Rule
from ..results.equation import CurveKeys, Equation
from .prediction import Prediction, ratios_of

# Each coefficient is a number, a row with one for each specimen, or a column or a table of candidates.
Coefficients = Mapping[str, Any]


class FormulaOnRows:
    """A search evaluates a formula for many candidates, so all that has no coefficient is worked out once."""

    def __init__(self, split: SplitFormula, inputs: dict[str, Array], count: int) -> None:
        self.split, self.inputs, self.count = split, inputs, count
        folded, terms = split.folded()
        self._evaluate = numeric_formula(folded, [*terms, *split.coefficients], FUNCTIONS)
        with np.errstate(all="ignore"):
            self._terms = {
                name: np.broadcast_to(numeric_formula(term, inputs, FUNCTIONS)(inputs), count)
                for name, term in terms.items()
            }
        table = np.column_stack([np.zeros(count), *self._terms.values()])
        _, first, self._kind_of_row = np.unique(table, axis=0, return_index=True, return_inverse=True)
        self._distinct = {name: values[first] for name, values in self._terms.items()}
        self._repeats = len(first) < count / 2

    def __call__(self, coefficients: Coefficients) -> Array:
        own = {name: coefficients[name] for name in self.split.coefficients}
        # A term in the hole size, say, takes only a few values.
        once = self._repeats and self._terms and all(np.shape(one)[-1:] in ((), (1,)) for one in own.values())
        with np.errstate(all="ignore"):
            found = np.asarray(self._evaluate(own | (self._distinct if once else self._terms)), dtype=float)
        if once:
            return found.take(self._kind_of_row.ravel(), axis=-1)
        return np.broadcast_to(found, (*found.shape[:-1], self.count))


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """The DSM curve or a formula, times a factor. `to_tested` brings the formula to the tests' unit.

    With `decimals`, the curve is rounded as it is printed.
    """

    curve: CurveKeys | None = None
    members: DsmMembers | None = None
    formula: FormulaOnRows | None = None
    to_tested: float = 1
    factor: FormulaOnRows | None = None
    decimals: int | None = None

    @property
    def formulas(self) -> list[FormulaOnRows]:
        return [one for one in (self.formula, self.factor) if one]

    def rule(self, coefficients: Coefficients, factor: ArrayLike | None = None) -> Rule:
        assert self.curve
        curve = self.curve.curve_of(coefficients, factor)
        return self.curve.rule_with(curve.rounded(self.decimals) if self.decimals else curve)

    def multiplier(self, coefficients: Coefficients, reduction: ArrayLike = 1) -> ArrayLike | None:
        """The factor times the reduction; None where that is plainly 1."""
        plain = not np.ndim(reduction) and reduction == 1
        if not self.factor:
            return None if plain else reduction
        return self.factor(coefficients) if plain else self.factor(coefficients) * np.asarray(reduction)

    def alone(self, coefficients: Coefficients, reduction: ArrayLike = 1) -> Array:
        """The strengths by the equation, before any other mode of buckling limits them."""
        multiplier = self.multiplier(coefficients, reduction)
        with np.errstate(all="ignore"):
            if self.formula:
                return self.formula(coefficients) * np.multiply(
                    self.to_tested, 1 if multiplier is None else multiplier
                )
            assert self.curve and self.members
            return self.rule(coefficients, multiplier).in_mode(self.members.loads, self.curve.mode)

    @cached_property
    def other_modes(self) -> Array | None:
        """The least strength in the modes that the curve is not for, if the members have any."""
        if not (self.curve and self.members and len(self.members.modes) > 1):
            return None
        found = self.curve.rule_with().strength(self.members.loads)
        other = found.distortional if self.curve.mode == "local" else found.local
        return np.minimum(found.global_strength, other)


def coefficients_by_specimen(equation: Equation, part_of: NDArray[np.intp]) -> dict[str, Array]:
    parts = equation.parts
    return {
        name: np.array([part.coefficients[name] for part in parts])[part_of] for name in parts[0].coefficients
    }


def applied(
    name: str, equation: Equation, predictor: Predictor, part_of: NDArray[np.intp], tested: Array | None
) -> Prediction:
    """`part_of` gives each specimen's place among the equation's parts."""
    parts, values = equation.parts, coefficients_by_specimen(equation, part_of)
    phis = np.array([part.phi for part in parts])[part_of]
    rule, strength, group_rules = None, None, {}
    with np.errstate(all="ignore"):
        if predictor.curve and predictor.members:
            multiplier = predictor.multiplier(values, equation.reduction)
            strength = predictor.rule(values, multiplier).strength(predictor.members.loads)
            rules = {part.group: _to_draw(equation, predictor, part.coefficients) for part in parts}
            rule, group_rules = rules[parts[0].group], {} if equation.has_one_shape else rules
        predicted = strength.nominal if strength else predictor.alone(values, equation.reduction)
        ratios = ratios_of(tested, predicted)
    return Prediction(
        name=name,
        kind="curve" if predictor.curve else "predicted",
        phi=float(phis.min()),
        phis=phis if np.ptp(phis) else None,
        part_of=part_of if len(parts) > 1 else None,
        ratios=ratios,
        predicted=predicted,
        rule=rule,
        group_rules=group_rules,
        strength=strength,
        modes=strength.mode.tolist() if strength else [],
        equation=equation,
    )


def _to_draw(equation: Equation, predictor: Predictor, coefficients: dict[str, float]) -> Rule:
    """With the reduction, but not with a factor that differs from one specimen to the next."""
    assert predictor.curve
    rule = predictor.rule(coefficients, None if equation.reduction == 1 else equation.reduction)
    curve = replace(rule.curve(predictor.curve.mode, predictor.curve.load), source=equation.source)
    return replace(rule, **{predictor.curve.mode: curve})
