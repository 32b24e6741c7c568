"""The partial factor γM, by the design value of EN 1990, Annex D."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import InputError
from ...errors.messages import Message, in_words
from ...inputs.arrays import Array
from ...reliability import AnnexD, SimulationFactor
from ...reliability.codes import en1990
from ...reliability.codes.criterion import Criterion
from ...result_base.digits import beside_limit, exact, fixed, rounded_down, rounded_up
from ..results.equation import gamma_of
from ..results.factor_result import FactorResult
from ..results.study_results import Assessment, Factors, Results, StandardResult
from .annex_d_keys import WHOLE_SERIES, AnnexDKeys
from .interface import (
    Candidates,
    Case,
    Cell,
    Draws,
    ResistanceModel,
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
    AXES = ("Predicted, rt", "Tested, re")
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
        warning = Message(
            "The over-strength is on the whole resistance, as if that were in proportion to fy. Where a "
            "member buckles it is not, and γM* is then too low.",
            advice="For a formula or a curve, name the variable: {standard.over_strength.fy=1.2}.",
        )
        is_doubtful = bool(count) and (self._of_the_resistance or 1) > 1
        return replace(self, count=count, warnings=[*self.warnings, *[warning] * is_doubtful])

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

    def resistance_model(self, found: Factors) -> ResistanceModel | None:
        own = _evaluation(found)
        if not own.k_dn:
            return None
        return ResistanceModel(own.b, own.v_delta, own.k_dn / en1990.K_D_INFINITE, own.v_rt, own.nominal)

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

    def remarks(self, cases: Sequence[Case]) -> list[tuple[str, list[Case]]]:
        def is_tilted(found: Factors) -> bool:
            if not isinstance(found, Assessment) or found.mixed_phi:
                return False
            bias = found.simulation_factor.mean if found.simulation_factor else 1
            return _evaluation(found).b > _MOST_SLOPE_OVER_MEAN * found.mean * bias

        known = self.standard.known_v_delta
        return [
            (
                f"b is over {_MOST_SLOPE_OVER_MEAN - 1:.0%} above the mean of P for {{}}. The strongest "
                "specimens decide b, so γM* is too low for the others. Judge them in groups by size.",
                list(filter(is_tilted, cases)),
            ),
            (
                f"The tests scatter more than the known Vδ of {known} for {{}}, so their own Vδ is used. "
                "Check that Vδ is really known.",
                [one for one in cases if known and _evaluation(one).v_delta > known],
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

    def conditions_of_use(self) -> list[str]:
        whole = {"resistance": self._of_the_resistance or 1}
        means = [
            f"the mean {name} is {exact(value)} times the nominal one"
            for name, value in (self.over_strengths or whole).items()
            if value != 1
        ]
        if not means:
            return []
        return [
            f"γM is for nominal values, not measured ones. It assumes that {in_words(means)}. Any range of "
            "validity is that of the measured values."
        ]

    def assumptions(self) -> list[str]:
        own = self.standard
        found = [
            "The procedure of EN 1990 D8 is not verified against the standard. The fractile factors of its "
            f"Tables D1 and D2, for {'a known' if own.known_v_delta else 'an unknown'} COV, are from two "
            "matching transcriptions."
        ]
        if own.student_t:
            quantile = "the normal distribution" if own.known_v_delta else "Student's t"
            found.append(f"kn and kd,n are from {quantile} at every n, in place of those tables.")
        if own.known_v_delta:
            found.append(
                f"Vδ is known beforehand to be {exact(own.known_v_delta)}, unless the tests scatter more."
            )
        if own.series_size:
            series = "database" if own.series_size == WHOLE_SERIES else f"series of {own.series_size} tests"
            found.append(
                f"kn and kd,n are those of the whole {series} (D8.2.2.5(4)). That takes every subset's Vδ to "
                "be as well known as the whole's."
            )
        if named := [f"{name} over {exact(value)}" for name, value in self.over_strengths.items()]:
            return [*found, f"The nominal resistance is the prediction with {in_words(named)}."]
        if self._of_the_resistance:
            return [
                *found,
                f"The nominal resistance is the prediction over {exact(self._of_the_resistance)}.",
            ]
        return [
            *found,
            "Unless a nominal prediction is given, the prediction itself is taken as nominal, so γM* takes "
            "in no over-strength of the material.",
        ]

    def study_assumptions(self, *, only_ratios: bool) -> list[str]:
        found = ["Annex D takes P as lognormal, whatever distribution is named."]
        if only_ratios:
            found.append("With ratios alone every prediction counts as 1, so b is the mean ratio.")
        if self.basic_variables:
            found.append(
                "The basic variables are independent, and each specimen's measured values are their means. "
                "Every other column of the file stays as it is when one changes; but a curve's yield loads "
                "follow fy, and its buckling loads follow E. At a kink, the steeper side counts."
            )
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
        if named := [f"{name} ({exact(cov)})" for name, cov in self.basic_variables.items()]:
            rest = f", and takes in a further {self.v_rt:.4f}" if self.v_rt else ""
            v_rt = (
                f"V_{{rt}} follows at each specimen from the slopes of the rule in {in_words(named)}, with "
                f"those COVs{rest}: V_{{rt}}² = Σ(∂r_{{t}}/∂X_{{i}} · σ_{{i}}/r_{{t}})². So each specimen "
                "has its own "
                "r_{d}, and γM* is the mean of r_{n}/r_{d}."
            )
        else:
            v_rt = f"V_{{rt}} = {self.v_rt:.4f} is from the basic variables."
        return Working(
            "The method is that of EN 1990, Annex D. r_{e} is the tested resistance and r_{t} the "
            "prediction, so P = r_{e}/r_{t}. b is the least-squares slope of r_{e} against r_{t}, and V_{δ} "
            f"the COV of the error about it. V_{{r}}² = V_{{δ}}² + V_{{rt}}². {v_rt} With each Q² = ln(1 + "
            "V²), the design value is:",
            [["rd", f"b * rt * exp(-({en1990.K_D_INFINITE} * Qrt**2 + kdn * Qδ**2) / Q - Q**2 / 2)"]],
            f"From {en1990.MANY_TESTS} tests on, the first term is {en1990.K_D_INFINITE}Q. "
            * (not self.standard.student_t)
            + "The characteristic value r_{k} follows likewise. γM* = r_{n}/r_{d} is the factor by which to "
            "divide the nominal resistance r_{n}, so a design has R_{d} = R_{k}/γM with R_{k} = r_{n}. The "
            "rule passes if its γM is at least γM*.",
        )

    def table(self, results: Results) -> Rows:
        def row(found: Assessment, own: AnnexD) -> dict[str, str | Cell]:
            return {
                "b": fixed(own.b, 4),
                "V_{δ}": fixed(own.v_delta, 4),
                **({"V_{rt}": fixed(own.v_rt, 4)} if self.basic_variables else {"V_{r}": fixed(own.v_r, 4)}),
                "k_{n}": fixed(own.k_n, 2),
                "k_{d,n}": fixed(own.k_dn, 2),
                "r_{k}/r_{t}": rounded_down(own.characteristic),
                "r_{d}/r_{t}": rounded_down(own.design),
                "r_{k}/r_{d}": rounded_up(own.gamma_m),
                "r_{n}/r_{t}": fixed(own.nominal),
                "γM*": rounded_up(own.gamma_m_star),
                "γM": "mixed" if found.mixed_phi else self.factor(found.phi),
                "γM\xa0≥\xa0γM*": Cell.verdict(self.margin(found) >= 0, marginal=found.marginal)
                if found.decides
                else "pooled",
                "Efficiency": fixed(found.efficiency),
            }

        notes = {
            "r_{k}, r_{d}, their ratio and γM* are rounded to the safe side.": True,
            "V_{rt} is the root mean square of the specimens' own.": self.basic_variables,
            "Where γM is mixed, the predictions are scaled to the least γM.": any(
                one.mixed_phi for one in results.assessments
            ),
        }
        return Rows(
            "The evaluation by Annex D.",
            [row(found, _evaluation(found)) for found in results.assessments],
            [note for note, applies in notes.items() if applies],
        )

    def workbook_constants(self) -> dict[str, float]:
        return {"Vrt": self.v_rt} | ({"known Vδ": known} if (known := self.standard.known_v_delta) else {})

    def workbook_steps(self, results: Results, found: Assessment) -> list[Step]:
        model, own, gamma = results.model(found.model), _evaluation(found), gamma_of(found.phi)
        known = "[Vrt]^2" + "+[own Vrt]^2" * bool(model.v_rt) + "+[CS]*[VS]^2" * results.has_simulation_factor
        scale = f"({gamma}*[own φ])"
        ratio = "[P]" + "*[own Sm]" * results.has_simulation_factor + f"/{scale}" * found.mixed_phi
        weight = f"([predicted]*{scale})^2" if found.mixed_phi else "[predicted]^2"

        def precise(heading: str, value: float | None, formula: str) -> Step:
            return Step(heading, "none") if value is None else Step(heading, value, fixed(value, 5), formula)

        def fractile(heading: str, value: float | None, k_infinite: float, k: str) -> Step:
            q = f"SQRT(LN(1+[Vδ]^2+{known}))" if model.v_rt else "[Q]"
            few = f"({k_infinite}*LN(1+{known})+{k}*LN(1+[Vδ]^2))/({q}+1E-99)"
            is_many = (own.series_size or found.n) >= en1990.MANY_TESTS and not self.standard.student_t
            spread = f"{f'{k}*{q}' if is_many else few}+{q}^2/2"
            if not model.v_rt:
                return precise(heading, value, f"[b]*EXP(-({spread}))")
            share = "[own rn/rt]/[rn/rt]*" * bool(model.nominal_share)
            return precise(heading, value, f"[b]/AVERAGE{{{share}EXP({spread})}}")

        needed, shown = own.gamma_m_star, beside_limit(own.gamma_m_star or 0, gamma, 5)
        slope = f"SUM{{{ratio}*{weight}}}/SUM{{{weight}}}"
        mean = "[Mean]" if ratio == "[P]" else f"AVERAGE{{{ratio}}}"
        scatter, floor = f"SQRT(EXP(VAR{{LN({ratio})}})-1)", self.standard.known_v_delta
        whole = known.replace("[own Vrt]^2", "AVERAGE{[own Vrt]^2}")
        return [
            precise("b", own.b, slope if model.predicted else mean),
            precise("Vδ", own.v_delta, f"MAX({scatter},[known Vδ])" if floor else scatter),
            precise("Q", math.sqrt(math.log1p(own.v_r**2)), f"SQRT(LN(1+[Vδ]^2+{whole}))"),
            Step("kn", own.k_n, "0.00"),
            Step("kd,n", own.k_dn or "none", "0.00"),
            fractile("rk/rt", own.characteristic, en1990.K_INFINITE, "[kn]"),
            fractile("rd/rt", own.design, en1990.K_D_INFINITE, "[kd,n]"),
            precise("rk/rd", own.gamma_m, "[rk/rt]/[rd/rt]"),
            Step("rn/rt", own.nominal, "0.0000", "AVERAGE{[own rn/rt]}" * bool(model.nominal_share)),
            Step("γM*", needed, shown, "[rn/rt]/[rd/rt]") if needed else Step("γM*", "none"),
            Step("γM", gamma, self.factor(found.phi)),
            Step.verdict("γM ≥ γM*", self.margin(found) >= 0, "IF(ISNUMBER([γM*]),[γM]>=[γM*],FALSE)"),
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
