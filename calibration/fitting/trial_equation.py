"""One equation to be fitted to the specimens: its variables, and the ratios that their values give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...inputs.arrays import CREDIBLE_RATIO, Array, Groups, Mask
from ...reliability.statistics import all_equal
from ...resistance.rules.curve_form import CurveForm
from ..criteria.basis import deciding_groups
from ..criteria.judge import Judge
from ..models.equation_model import Coefficients, Predictor
from ..models.prediction import Prediction
from ..results.equation import PHI
from ..safety.interface import SafetyFormat, Sensitivity
from ..specimens.variations import UNVARIED, Variations
from ..study.search_keys import Plan, Search

# With fewer specimens for each free coefficient, a fit follows their noise.
SPECIMENS_PER_COEFFICIENT = 5
_DRAWS = 32


class Variable(NamedTuple):
    """A coefficient; of one part of the database, or else of all."""

    coefficient: str
    part: int | None
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Fit:
    """A value for each variable, and a φ for each part. Unless it has `converged`, it is no result."""

    values: Array
    phis: Array
    solved: bool
    converged: bool = True


@dataclass(frozen=True, kw_only=True)
class Trial:
    """`parts` are the groups with values of their own, and `part_of` gives each specimen's place in them.

    Where the members have other modes, the ratios go on with those of the mode's own specimens by the curve
    alone, as a further group. Without it, a curve could rise above the tests that fix it, and leave another
    mode to hold their predictions down; in a member without that mode it would be unsafe.
    `falling` gives the margin by which a curve times its factor falls with λ, where that must hold.
    """

    plan: Plan
    search: Search
    predictor: Predictor
    tested: Array
    study_judge: Judge
    parts: list[str]
    part_of: NDArray[np.intp]
    reference: Prediction | None
    falling: Callable[[CurveForm, Coefficients], Array] | None = None
    variations: Variations[Predictor] = UNVARIED

    @property
    def count(self) -> int:
        return len(self.tested)

    @property
    def safety(self) -> SafetyFormat:
        return self.study_judge.basis.safety

    @cached_property
    def variables(self) -> list[Variable]:
        return [
            Variable(name, part, *bounds)
            for name, bounds in self.plan.bounds.items()
            for part in (range(len(self.parts)) if name in self.plan.per_group else [None])
        ]

    @cached_property
    def labels(self) -> list[str]:
        return [
            one.coefficient + ("" if one.part is None else f"[{self.parts[one.part]}]")
            for one in self.variables
        ]

    @cached_property
    def free(self) -> Mask:
        return np.array([one.low < one.high for one in self.variables], dtype=bool)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        return np.array([one.low for one in self.variables]), np.array([one.high for one in self.variables])

    @cached_property
    def first_of_each(self) -> NDArray[np.intp]:
        """For each variable, the place of the same coefficient in the first part."""
        return np.array([self._places[one.coefficient].start for one in self.variables], dtype=np.intp)

    def variables_of(self, part: int) -> Mask:
        return np.array([one.part in (None, part) for one in self.variables], dtype=bool)

    @cached_property
    def steps(self) -> Array:
        """The values that φ may take."""
        return self.safety.phi_steps(self.plan.phi, self.search.gamma_step or self.search.phi_step)

    @property
    def has_one_phi(self) -> bool:
        return PHI not in self.plan.per_group

    @cached_property
    def own(self) -> Mask:
        """Where the curve's mode would govern with the curve of AISI S100."""
        predictor = self.predictor
        if predictor.other_modes is None or not (predictor.curve and predictor.members):
            return np.ones(self.count, dtype=bool)
        return (
            predictor.curve.rule_with().in_mode(predictor.members.loads, predictor.curve.mode)
            <= predictor.other_modes
        )

    @cached_property
    def specimen_of(self) -> NDArray[np.intp]:
        """For each ratio, its specimen."""
        again = self.predictor.other_modes is not None and self.own.sum() >= self.safety.fewest_tests
        return np.r_[np.arange(self.count), np.flatnonzero(self.own & again)]

    @cached_property
    def judge(self) -> Judge:
        """The study's, on the groups that decide; and on the further group, if there is one."""
        groups = deciding_groups(self.study_judge.groups, self.part_of if len(self.parts) > 1 else None)
        judge = self.study_judge.at(self.specimen_of, groups)
        judge = judge.for_reshaping() if self._reshapes(groups) else judge
        further = np.arange(self.count, len(self.specimen_of))
        if not (len(further) and self.predictor.curve):
            return judge
        name, groups = f"{self.predictor.curve.mode} specimens, by the curve alone", {}
        # A part's own curve could otherwise rise unseen, among the specimens of the others.
        for place, part in enumerate(self.parts if len(self.parts) > 1 else ()):
            rows = further[self.part_of[self.specimen_of[further]] == place]
            groups |= {f"{name}, in {part}": rows} if len(rows) >= self.safety.fewest_tests else {}
        if sum(map(len, groups.values())) < len(further):
            groups[name] = further
        return replace(judge, groups=judge.groups | groups)

    @cached_property
    def _drawn(self) -> Coefficients:
        """Candidates from all over the bounds, to see what the coefficients can do."""
        return self.coefficients(
            np.random.default_rng(0).uniform(*self.bounds, (_DRAWS, len(self.variables)))
        )

    def _reshapes(self, groups: Groups) -> bool:
        """Whether the coefficients can do more than scale all predictions of a group alike."""
        if self.predictor.curve or not self.free.any():
            return bool(self.free.any())
        ratios = self.ratios(self._drawn)
        with np.errstate(all="ignore"):
            changes = ratios / ratios[0]
            return not all(all_equal(changes[:, rows]).all() for rows in groups.values())

    @cached_property
    def _places(self) -> dict[str, slice]:
        names = [one.coefficient for one in self.variables]
        return {
            name: slice(names.index(name), names.index(name) + names.count(name)) for name in self.plan.bounds
        }

    def shortage(self, training: Mask | None = None) -> str | None:
        """Why these specimens cannot fix the values, if they are too few. φ counts as one of them."""
        part_of = self.part_of if training is None else self.part_of[training]
        free, n = int(self.free.sum()), len(part_of)
        if n < max(free + 2, self.safety.fewest_tests):
            return f"{n} specimens for {free} free coefficients and {self.safety.SYMBOL}"
        own = len({*self.plan.free} & {*self.plan.per_group})
        for part, count in zip(self.parts, np.bincount(part_of, minlength=len(self.parts)), strict=True):
            if self.plan.per_group and count < max(own + 2, self.safety.fewest_tests):
                return f"{count} specimens in the group '{part}' for its own {', '.join(self.plan.per_group)}"
        return None

    def by_part(self, values: Array) -> dict[str, Array]:
        """Each coefficient, with its one value or that of each part along the last axis."""
        return {name: values[..., places] for name, places in self._places.items()}

    def shape_margins(self, values: Array) -> dict[str, Array]:
        """Of a curve, in each part."""
        if not (keys := self.predictor.curve):
            return {}
        curve = keys.curve_of(own := self.by_part(values))
        return curve.shape_margins() | ({"falling_factor": self.falling(curve, own)} if self.falling else {})

    def coefficients(self, values: Array) -> Coefficients:
        """Of one set of values, or of candidates in rows."""
        return {
            name: own if own.shape[-1] == 1 else own.take(self.part_of, axis=-1)
            for name, own in self.by_part(values).items()
        }

    def ratios(self, coefficients: Coefficients, reduction: ArrayLike = 1) -> Array:
        """Tested/predicted. Coefficients that are columns of candidates give a row for each."""
        return self._ratios(coefficients, reduction, self.predictor)

    def _ratios(self, coefficients: Coefficients, reduction: ArrayLike, predictor: Predictor) -> Array:
        alone, others = predictor.alone(coefficients, reduction), predictor.other_modes
        with np.errstate(all="ignore"):
            if others is None:
                return self.tested / alone
            further = (self.tested / alone).take(self.specimen_of[self.count :], axis=-1)
            return np.concatenate([self.tested / np.minimum(alone, others), further], axis=-1)

    def sensitivity(self, coefficients: Coefficients, ratios: Array, reduction: ArrayLike = 1) -> Sensitivity:
        """Of the `ratios` that these coefficients give."""
        return self.variations.sensitivity(ratios, partial(self._ratios, coefficients, reduction))

    @property
    def lacks(self) -> list[str]:
        """The study's basic variables with which no prediction changes, whatever the coefficients."""
        return self.variations.without_effect(self.ratios(self._drawn), partial(self._ratios, self._drawn, 1))

    def slopes(self, name: str, values: Array) -> tuple[Array, Array]:
        """The ratios of candidates in rows, and the size of their ∂ln g/∂ln X for a basic variable."""
        coefficients = self.coefficients(values)
        ratios = self.ratios(coefficients)
        return ratios, self.variations.slope(name, ratios, partial(self._ratios, coefficients, 1))

    def judged(self, fit: Fit, reduction: ArrayLike = 1) -> tuple[Array, Array, Sensitivity]:
        """The ratios of a fit, the φ for each, and their sensitivity."""
        coefficients = self.coefficients(fit.values)
        ratios, phis = self.ratios(coefficients, reduction), fit.phis[self.part_of[self.specimen_of]]
        return ratios, phis, self.sensitivity(coefficients, ratios, reduction)

    def efficiency(self, fit: Fit, reduction: float = 1) -> float:
        return self.judge.efficiency(*self.judged(fit, reduction), np.arange(self.count))


def is_usable(ratios: Array) -> Mask:
    """False where an equation gives no positive strength, or one out of all proportion."""
    return (ratios > 1 / CREDIBLE_RATIO) & (ratios < CREDIBLE_RATIO)
