"""The partial factor γM, by the design value of EN 1990, Annex D."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np

from ...errors.messages import Message
from ...inputs.values import Cov, StudyTable
from ...reliability import AnnexD, annex_d
from ...reliability.codes import en1990
from ...result_base.digits import beside_limit, fixed, rounded_down, rounded_up
from ..results.factor_result import FactorResult
from ..results.study_results import Assessment, Factors, Results, StandardResult
from .interface import Cell, Rows, SafetyFormat, Sample, Step, Working, factors_without_index

# Of the geometry, and of the material.
_ASSUMED_COVS = (0.03, 0.05)


class AnnexDKeys(StudyTable):
    basic_covs: list[Cov] | None = None


class AnnexDFormat(SafetyFormat):
    TITLES: ClassVar = {"en1990": "EN 1990 Annex D"}
    KEYS = AnnexDKeys
    TAKES = frozenset({"models.nominal", "simulated"})
    SYMBOL = "γM"
    DIVIDES = True
    FEWEST_TESTS = en1990.FEWEST_FOR_DESIGN
    GUESSES_FROM_STATISTICS = (Message("The mean was taken as b, and the COV as Vδ.", kind="note"),)

    @classmethod
    def applied(cls, name: str, given: dict[str, Any]) -> Self:
        v_rt = math.hypot(*given.get("basic_covs", _ASSUMED_COVS))
        assumed = Message(
            f"The COVs of the basic variables were not given. {_ASSUMED_COVS[0]} and {_ASSUMED_COVS[1]} were "
            f"assumed, for geometry and for material, so Vrt = {v_rt:.4f}.",
            advice="Give your own with {standard.basic_covs}.",
        )
        standard = StandardResult(name=name, constants=None, overridden=[], v_rt=v_rt)
        return cls(standard, [] if "basic_covs" in given else [assumed])

    @property
    def v_rt(self) -> float:
        """The COV that the basic variables give a prediction."""
        return self.standard.v_rt or 0

    def judge(self, sample: Sample) -> Factors:
        """A partial factor of 1/φ on the nominal resistance is enough if it is at least γM*."""
        if sample.ratios is None:
            own = en1990.annex_d_from_statistics(
                n=sample.n, b=sample.mean, v_delta=sample.cov, v_rt=self.v_rt, simulation=sample.simulation
            )
        else:
            rt = np.ones(sample.n) if sample.predicted is None else sample.predicted
            re = sample.ratios * rt * (1 if sample.relative_bias is None else sample.relative_bias)
            own = annex_d(
                tested=re, predicted=rt, v_rt=self.v_rt, nominal=sample.nominal, simulation=sample.simulation
            )
        required = 1 / own.gamma_m_star if own.gamma_m_star else None
        return factors_without_index(sample, required, gamma_required=own.gamma_m_star, annex_d=own)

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


def _evaluation(found: Factors) -> AnnexD:
    assert found.annex_d
    return found.annex_d
