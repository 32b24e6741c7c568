"""The partial factor γM, by the design value of EN 1990, Annex D."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import InputError
from ...errors.messages import Message
from ...inputs.arrays import Array
from ...reliability import AnnexD, SimulationFactor
from ...reliability.codes import en1990
from ...reliability.codes.criterion import Criterion
from ...result_base.digits import beside_limit, fixed, rounded_down, rounded_up
from ..results.equation import gamma_of
from ..results.factor_result import FactorResult
from ..results.study_results import Assessment, Factors, Results, StandardResult
from .annex_d_keys import WHOLE_SERIES, AnnexDKeys
from .interface import (
    Candidates,
    Cell,
    Draws,
    Rows,
    SafetyFormat,
    Sample,
    Sensitivity,
    Step,
    Working,
    factors_without_index,
)

# Of the geometry, and of the material.
_ASSUMED_COVS = (0.03, 0.05)
_MOST_SLOPE_OVER_MEAN = 1.05
_MOST_GAMMA = 1e100
_NODES = 41


@dataclass(frozen=True)
class AnnexDFormat(SafetyFormat):
    """`count` is that of the database. With `caps_b`, b counts only up to the mean of P."""

    count: int | None = None
    caps_b: bool = False

    TITLES: ClassVar = {"en1990": "EN 1990 Annex D"}
    KEYS = AnnexDKeys
    TAKES = frozenset({"models.nominal", "simulated", "calibration", "partial_factors"})
    SYMBOL = "γM"
    DIVIDES = True
    USUAL_BOUNDS = (0.5, 1.0)
    GUESSES_FROM_STATISTICS = (Message("The mean was taken as b, and the COV as Vδ.", kind="note"),)

    # Settings

    @classmethod
    def applied(cls, name: str, given: dict[str, Any]) -> Self:
        keys, is_assumed = dict(given), given.keys().isdisjoint({"basic_covs", "basic_variables", "v_rt"})
        keys.setdefault("v_rt", math.hypot(*keys.pop("basic_covs", _ASSUMED_COVS * is_assumed)))
        assumed = Message(
            f"The COVs of the basic variables were not given. {_ASSUMED_COVS[0]} and {_ASSUMED_COVS[1]} were "
            f"assumed, for geometry and for material, so Vrt = {keys['v_rt']:.4f}.",
            advice="Give your own with {standard.basic_covs}.",
        )
        return cls(StandardResult(name=name, constants=None, overridden=[], **keys), [assumed] * is_assumed)

    def for_database(self, count: int | None) -> Self:
        if not count and (
            self.basic_variables or self.over_strengths or self.standard.series_size == WHOLE_SERIES
        ):
            raise InputError(
                "statistics have no formula and no database. Give Vrt, the over-strength and the size of the "
                "series as plain numbers."
            )
        return replace(self, count=count)

    def for_reshaping(self) -> Self:
        """The strongest specimens decide b. To under-predict those would raise rd for all the others."""
        return replace(self, caps_b=True)

    @property
    def v_rt(self) -> float:
        """The part of Vrt that is given as a number, for every specimen."""
        return self.standard.v_rt or 0

    @cached_property
    def fractiles(self) -> en1990.Fractiles:
        own, size = self.standard, self.standard.series_size
        return en1990.Fractiles(
            known_v_delta=own.known_v_delta,
            series_size=self.count if size == WHOLE_SERIES else size,
            student_t=own.student_t,
        )

    @property
    def fewest_tests(self) -> int:
        return self.fractiles.fewest_tests

    @property
    def basic_variables(self) -> Mapping[str, float]:
        return self.standard.basic_variables

    @property
    def over_strengths(self) -> Mapping[str, float]:
        return own if isinstance(own := self.standard.over_strength, dict) else {}

    @property
    def _of_the_resistance(self) -> float | None:
        """An over-strength that names no variable."""
        return None if isinstance(own := self.standard.over_strength, dict) else own

    def nominal(self, sensitivity: Sensitivity) -> Array | float:
        return 1 / (self._of_the_resistance or 1) if sensitivity.nominal is None else sensitivity.nominal

    # The verdict

    def judge(self, sample: Sample) -> Factors:
        """A partial factor of 1/φ on the nominal resistance is enough if it is at least γM*."""
        b, v_delta = _slope_and_scatter(sample)
        own = en1990.annex_d_from_statistics(b=b, v_delta=v_delta, **vars(self._of_sample(sample)))
        required = 1 / own.gamma_m_star if own.gamma_m_star else None
        return factors_without_index(sample, required, gamma_required=own.gamma_m_star, annex_d=own)

    def criterion(self, sample: Sample) -> Criterion:
        b, v_delta = _slope_and_scatter(sample)
        name, b = ("gamma_by_mean", sample.mean) if self.caps_b and sample.mean < b else ("gamma", b)
        needed = np.minimum(self._of_sample(sample).over_design(b, v_delta), _MOST_GAMMA)
        return Criterion(name, needed, "<=", gamma_of(sample.phi))

    def greatest_phi(self, groups: Sequence[Candidates]) -> Array:
        def of_group(one: Candidates) -> Array:
            ratios = one.errors.corrected(one.ratios)
            b, v_delta = en1990.slope_and_scatter(ratios, one.tested / one.ratios)
            b = np.minimum(b, ratios.mean(axis=-1)) if self.caps_b else b
            return 1 / self._evaluation(len(one.tested), one.sensitivity, one.errors.factor).over_design(
                b, v_delta
            )

        with np.errstate(all="ignore"):
            return np.nan_to_num(np.array(list(map(of_group, groups))))

    def intervals(self, found: Assessment, draws: Draws) -> dict[str, Any]:
        """Of b and Vδ. As in the other format, the allowance for the number of tests stays as it is."""
        sample = draws.sample
        if not found.gamma_required:
            return {}
        evaluation, v_delta = self._of_sample(sample), _slope_and_scatter(sample)[1]

        def needed(b: Array, cov: Array) -> Array:
            # Vδ is taken to move with the COV. Nodes spare a sum over the specimens for each draw.
            drawn = cov * (v_delta / sample.cov if sample.cov else 1)
            nodes = np.unique([drawn[0], *np.quantile(drawn, np.linspace(0, 1, _NODES))])
            logs = np.log(np.minimum(evaluation.over_design(1, nodes), _MOST_GAMMA))
            return np.exp(np.interp(drawn, nodes, logs)) / b

        low, high = draws.pivotal(needed, _predictions(sample) ** 2)
        return {"gamma_required": (low, high), "phi_required": (1 / high, 1 / low)} if low else {}

    def remarks(self, assessments: Sequence[Assessment]) -> list[tuple[str, list[Assessment]]]:
        def slope(found: Assessment) -> float:
            return _evaluation(found).b / (found.simulation_factor.mean if found.simulation_factor else 1)

        known = self.standard.known_v_delta
        return [
            (
                f"b is over {_MOST_SLOPE_OVER_MEAN - 1:.0%} above the mean of P for {{}}. The strongest "
                "specimens decide b, so γM* is too low for the others. Judge them in groups by size.",
                [
                    one
                    for one in assessments
                    if slope(one) > _MOST_SLOPE_OVER_MEAN * one.mean and not one.mixed_phi
                ],
            ),
            (
                f"The tests scatter more than the known Vδ of {known} for {{}}, so their own Vδ is used. "
                "Check that Vδ is really known.",
                [one for one in assessments if known and _evaluation(one).v_delta > known],
            ),
        ]

    def _of_sample(self, sample: Sample) -> en1990.Evaluation:
        return self._evaluation(sample.n, sample.sensitivity, sample.simulation)

    def _evaluation(
        self, n: int, sensitivity: Sensitivity, simulation: SimulationFactor | None
    ) -> en1990.Evaluation:
        return en1990.Evaluation(
            n=n,
            v_rt=self.v_rt if sensitivity.cov is None else np.hypot(self.v_rt, sensitivity.cov),
            nominal=self.nominal(sensitivity),
            simulation=simulation,
            fractiles=self.fractiles,
        )

    # Words

    def requirement(self, found: Factors) -> str:
        needed = found.gamma_required
        return f"a partial factor γM* of at least {rounded_up(needed)}" if needed else "more tests"

    def assumptions(self) -> list[str]:
        return [
            "The procedure of EN 1990 D8 is not verified against the standard. The fractile factors of its "
            "Tables D1 and D2, for an unknown COV, are from two matching transcriptions.",
            "Unless a nominal prediction is given, the prediction itself is taken as nominal, so γM* takes "
            "in no over-strength of the material.",
        ]

    def study_assumptions(self, *, only_ratios: bool) -> list[str]:
        found = ["Annex D takes P as lognormal, whatever distribution is named."]
        if only_ratios:
            found.append("With ratios alone every prediction counts as 1, so b is the mean ratio.")
        return found

    def verdict_cells(self, own: Sequence[Factors]) -> dict[str, Cell]:
        return dict(zip(("γM", "γM* required"), super().verdict_cells(own).values(), strict=True))

    def factor_lines(self, result: FactorResult) -> list[str]:
        own = _evaluation(result)
        return [
            *super().factor_lines(result),
            f"Vrt = {own.v_rt:.4f}, Vr = {own.v_r:.4f}, kn = {own.k_n:.2f}, kd,n = {fixed(own.k_dn, 2)}",
            f"rk/rt = {rounded_down(own.characteristic)}, rd/rt = {rounded_down(own.design)}, "
            f"rk/rd = {rounded_up(own.gamma_m)}",
        ]

    def simulation_method(self) -> Working:
        return Working(
            "In Annex D, b takes in S_{m}. The scatter of S counts with that of the basic variables:",
            [["Vr**2", "Vδ**2 + Vrt**2 + CS * VS**2"]],
        )

    def method(self) -> Working:
        return Working(
            "The method is that of EN 1990, Annex D. r_{t} is the prediction. b is the least-squares slope "
            "of tested against predicted, and V_{δ} the COV of the error about it. V_{r}² = V_{δ}² + "
            f"V_{{rt}}², with V_{{rt}} = {self.v_rt:.4f} from the basic variables. r_{{k}} and r_{{d}} are "
            "the characteristic and the design value; γM = r_{k}/r_{d}. γM* = r_{n}/r_{d} is the factor by "
            "which to divide the nominal resistance r_{n}, which is the prediction itself unless the rule "
            "gives another."
        )

    def table(self, results: Results) -> Rows:
        def row(found: Assessment, own: AnnexD) -> dict[str, str | Cell]:
            return {
                "b": fixed(own.b, 4),
                "V_{δ}": fixed(own.v_delta, 4),
                "V_{r}": fixed(own.v_r, 4),
                "k_{n}": fixed(own.k_n, 2),
                "k_{d,n}": fixed(own.k_dn, 2),
                "r_{k}/r_{t}": rounded_down(own.characteristic),
                "r_{d}/r_{t}": rounded_down(own.design),
                "γM": rounded_up(own.gamma_m),
                "r_{n}/r_{t}": fixed(own.nominal),
                "γM*": rounded_up(own.gamma_m_star),
                "γ judged": self.factor(found.phi),
                "γ\xa0≥\xa0γM*": Cell.verdict(self.margin(found) >= 0),
                "Efficiency": fixed(found.efficiency),
            }

        return Rows(
            "The evaluation by Annex D.",
            [row(found, _evaluation(found)) for found in results.assessments],
            ["The characteristic and design values and both partial factors are rounded to the safe side."],
        )

    def workbook_constants(self) -> dict[str, float]:
        return {"Vrt": self.v_rt}

    def workbook_steps(self, results: Results, found: Assessment) -> list[Step]:
        known, ratio = (
            ("[Vrt]^2+[CS]*[VS]^2", "[P]*[own Sm]") if results.has_simulation_factor else ("[Vrt]^2", "[P]")
        )

        def precise(heading: str, value: float | None, formula: str) -> Step:
            return Step(heading, "none") if value is None else Step(heading, value, fixed(value, 5), formula)

        def fractile(heading: str, value: float | None, k_infinite: float, k: str) -> Step:
            few = f"({k_infinite}*LN(1+{known})+{k}*LN(1+[Vδ]^2))/[Q]"
            spread = f"IF(OR([n]>={en1990.MANY_TESTS},[Q]=0),{k}*[Q],{few})"
            return precise(heading, value, f"[b]*EXP(-{spread}-[Q]^2/2)")

        own, gamma = _evaluation(found), 1 / found.phi
        needed, shown = own.gamma_m_star, beside_limit(own.gamma_m_star or 0, gamma, 5)
        slope = f"SUM{{{ratio}*[predicted]^2}}/SUM{{[predicted]^2}}"
        mean = f"AVERAGE{{{ratio}}}" if results.has_simulation_factor else "[Mean]"
        return [
            precise("b", own.b, slope if results.model(found.model).predicted else mean),
            precise("Vδ", own.v_delta, f"SQRT(EXP(VAR{{LN({ratio})}})-1)"),
            precise("Q", math.sqrt(math.log1p(own.v_r**2)), f"SQRT(LN(1+[Vδ]^2+{known}))"),
            Step("kn", own.k_n, "0.00"),
            Step("kd,n", own.k_dn or "none", "0.00"),
            fractile("rk/rt", own.characteristic, en1990.K_INFINITE, "[kn]"),
            fractile("rd/rt", own.design, en1990.K_D_INFINITE, "[kd,n]"),
            precise("γM", own.gamma_m, "[rk/rt]/[rd/rt]"),
            Step("rn/rt", own.nominal, "0.0000"),
            Step("γM*", needed, shown, "[rn/rt]/[rd/rt]") if needed else Step("γM*", "none"),
            Step("γ judged", gamma, self.factor(found.phi)),
            Step.verdict("γ ≥ γM*", self.margin(found) >= 0, "IF(ISNUMBER([γM*]),[γ judged]>=[γM*],FALSE)"),
            Step("γM* by betaphi", needed or "none", shown),
        ]


def _predictions(sample: Sample) -> Array:
    """rt, as it goes with the `scaled` ratios."""
    assert sample.ratios is not None and sample.scaled is not None
    if sample.predicted is None:
        return np.ones(sample.n)
    bias = 1 if sample.relative_bias is None else sample.relative_bias
    return sample.predicted * (sample.ratios * bias / sample.scaled)


def _slope_and_scatter(sample: Sample) -> tuple[float, float]:
    if sample.scaled is None:
        return sample.mean, sample.cov
    b, v_delta = en1990.slope_and_scatter(sample.scaled, _predictions(sample))
    return float(b), float(v_delta)


def _evaluation(found: Factors) -> AnnexD:
    assert found.annex_d
    return found.annex_d
