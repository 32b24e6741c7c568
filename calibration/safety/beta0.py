"""The resistance factor φ, by the closed-form index β0 (AISI S100-16, K2.1.1) and its kin."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, Field

from ...errors import InputError
from ...inputs.arrays import Array
from ...inputs.values import LEAST, Cov, Factor, StudyTable
from ...reliability import STANDARDS, Standard, beta0, phi_required
from ...reliability.codes.closed_form import beta0_steps, greatest_phi, sample_correction
from ...reliability.codes.components import FACTOR_STATISTICS, THROUGH_FASTENED, find_component
from ...reliability.codes.criterion import Criterion
from ...reliability.codes.standards import BORROWED_LOAD_RATIOS, HOW_CHECKED, PARTLY_CHECKED
from ...reliability.statistics import mean_and_cov
from ...result_base import digits
from ...result_base.digits import beside_limit, exact, fixed, rounded_down, rounded_up
from ..results.factor_result import FactorResult
from ..results.study_results import Assessment, Factors, Results, StandardResult
from .interface import Candidates, Cell, Draws, Rows, SafetyFormat, Sample, Step, Working, has_mixed_phi

_BETA0 = "ln(Cφ * Mm * Fm * Pm / φ) / sqrt(VM**2 + VF**2 + CP * VP**2 + VQ**2)"
_WITH_S = "ln(Cφ * Mm * Fm * Pm * Sm / φ) / sqrt(VM**2 + VF**2 + CP * VP**2 + CS * VS**2 + VQ**2)"
_CORRECTION = "(1 + 1 / n) * ((n - 1) / (n - 3))"
_LOAD_KEYS = {"gamma_dead", "gamma_live", "live_to_dead"}
# By key: its name in a formula, its symbol in a table, and its meaning.
_CONSTANTS = {
    "c_phi": ("Cφ", "C_{φ}", "factored over mean load"),
    "q_cov": ("VQ", "V_{Q}", "COV of the load effect"),
    "m_mean": ("Mm", "M_{m}", "mean of the material factor"),
    "m_cov": ("VM", "V_{M}", "its COV"),
    "f_mean": ("Fm", "F_{m}", "mean of the fabrication factor"),
    "f_cov": ("VF", "V_{F}", "its COV"),
    "least_p_cov": ("least VP", "Least V_{P}", "floor on the COV of P"),
    "target_beta": ("target β", "Target β", "that β0 must reach"),
}
_CHECKED = {
    "text": Cell("read in the standard"),
    "second-hand": Cell("quoted by a paper", False),
    "unchecked": Cell("not verified", False),
}


class Beta0Keys(StudyTable):
    component: Annotated[str, AfterValidator(lambda name: find_component(name)[0])] | None = None
    c_phi: Factor | None = None
    q_cov: Annotated[float, Field(ge=LEAST, lt=1)] | None = None
    m_mean: Factor | None = None
    m_cov: Cov | None = None
    f_mean: Factor | None = None
    f_cov: Cov | None = None
    least_p_cov: Cov | None = None
    gamma_dead: Factor | None = None
    gamma_live: Factor | None = None
    live_to_dead: Annotated[float, Field(ge=0, le=1000)] | None = None


class Beta0Format(SafetyFormat):
    TITLES: ClassVar = {name: standard.title for name, standard in STANDARDS.items()}
    KEYS = Beta0Keys
    TAKES = frozenset(
        {
            "target_beta",
            "criteria.index",
            "situations",
            "loads",
            "statistics",
            "calibration",
            "published",
            "simulated",
        }
    )
    SYMBOL = "φ"

    # Settings

    @classmethod
    def applied(cls, name: str, given: dict[str, Any]) -> Self:
        standard, overrides = STANDARDS[name], dict(given)
        if component := overrides.pop("component", None):
            if component == THROUGH_FASTENED and _LOAD_KEYS & overrides.keys():
                raise InputError(
                    f"Cφ and VQ of {component} do not follow from dead and live loads. Give c_phi and q_cov."
                )
            standard = standard.for_component(component, target_beta=overrides.get("target_beta"))
        constants = standard.overridden(**overrides)
        return cls(
            StandardResult(name=name, constants=constants, overridden=[*overrides], component=component)
        )

    @property
    def constants(self) -> Standard:
        assert self.standard.constants
        return self.standard.constants

    @property
    def member_constants(self) -> Standard:
        return self.constants

    @property
    def has_foreign_target(self) -> bool:
        return self.standard.component == THROUGH_FASTENED

    @property
    def usual_phi(self) -> float:
        return self.constants.phi

    @property
    def target_beta(self) -> float:
        return self.constants.target_beta

    def with_target(self, target_beta: float) -> Self:
        constants = replace(self.constants, target_beta=target_beta)
        return replace(self, standard=self.standard.model_copy(update={"constants": constants}))

    # The verdict

    def judge(self, sample: Sample) -> Factors:
        index, constants = self.criterion(sample), self.constants
        required = float(
            phi_required(
                n=sample.n,
                p_mean=sample.mean,
                p_cov=sample.cov,
                standard=constants,
                simulation=sample.simulation,
            )
        )
        # At an absurd scatter the φ required rounds to zero.
        has_inverse = required > 1e-300
        return Factors(
            phi=sample.phi,
            beta0=float(index.value),
            target_beta=index.limit,
            beta0_passed=bool(index.passed),
            phi_required=required,
            gamma_required=1 / required if has_inverse else None,
            omega_required=constants.omega(required) if has_inverse else None,
            simulation_factor=sample.simulation,
            passed=bool(index.passed),
        )

    def criterion(self, sample: Sample) -> Criterion:
        index = beta0(
            n=sample.n,
            p_mean=sample.mean,
            p_cov=sample.cov,
            phi=sample.phi,
            standard=self.constants,
            simulation=sample.simulation,
        )
        return Criterion("beta0", index, ">=", self.target_beta)

    def greatest_phi(self, groups: Sequence[Candidates]) -> Array:
        moments = [mean_and_cov(one.errors.corrected(one.ratios)) for one in groups]
        mean, cov = np.array(moments).swapaxes(0, 1)
        c_p = _corrections(*(len(one.tested) for one in groups))
        errors = [one.errors for one in groups]
        if not any(own.factor for own in errors):
            return greatest_phi(c_p, mean, cov, self.constants)
        return np.array(
            [
                greatest_phi(c_p[row], mean[row], cov[row], self.constants, own.factor)
                for row, own in enumerate(errors)
            ]
        )

    def margin(self, found: Factors) -> float:
        return (found.beta0 or 0) - self.target_beta

    def intervals(self, found: Assessment, draws: Draws) -> dict[str, Any]:
        given: dict[str, Any] = {
            "n": found.n,
            "standard": self.constants,
            "simulation": found.simulation_factor,
        }

        def index(mean: Array, cov: Array) -> Array:
            return beta0(p_mean=mean, p_cov=cov, phi=found.phi, **given)

        def required(mean: Array, cov: Array) -> Array:
            return phi_required(p_mean=mean, p_cov=cov, **given)

        ends = dict.fromkeys(("beta", "beta0"), draws.pivotal(index))
        return ends | {"beta0_percentiles": draws.bootstrap(index), "phi_required": draws.pivotal(required)}

    def corrections(self, n: int, cov: float) -> tuple[float, float]:
        return max(cov, self.constants.least_p_cov), float(sample_correction(n))

    # Words

    @property
    def source(self) -> str:
        return self.constants.source

    @property
    def checked(self) -> str:
        return self.constants.checked

    def requirement(self, found: Factors) -> str:
        plain, omega = super().requirement(found), found.omega_required
        return f"{plain} (in ASD, Ω of at least {rounded_up(omega, 2)})" if omega else plain

    def assumptions(self) -> list[str]:
        found, name, given = [], self.standard.name, self.standard.overridden
        if how := HOW_CHECKED.get(self.checked):
            found.append(f"The constants of {self.title} {how}. The study can override each of them.")
        if name in PARTLY_CHECKED:
            found.append(PARTLY_CHECKED[name][1])
        if name in BORROWED_LOAD_RATIOS and "live_to_dead" not in given:
            found.append(BORROWED_LOAD_RATIOS[name])
        if self.standard.component:
            own = "F is that" if {"m_mean", "m_cov"} <= {*given} else "M and F are those"
            found.append(f"{own} of AISI S100-16, Table K2.1.1-1, for {self.standard.component}.")
        elif {*FACTOR_STATISTICS, "target_beta"}.isdisjoint(given):
            found.append(
                "M, F and the target β are those of a member. A connection needs its own: name its component."
            )
        return found

    def study_assumptions(self, *, only_ratios: bool) -> list[str]:
        return [
            f"For every specimen, β0 is for the ambient load combination {self.constants.load_combination}."
        ]

    # The summary

    def verdict_cells(self, own: Sequence[Factors]) -> dict[str, Cell]:
        cells = super().verdict_cells(own)
        return {"φ": cells["φ"], "β0": self._index(min(own, key=self.margin))} | cells

    def factor_lines(self, result: FactorResult) -> list[str]:
        used, omega = self.constants, result.omega_required
        own = result.simulation_factor
        asd = f"; Ω required in ASD: {rounded_up(omega, 2)}" if omega else ""
        floor = " (the standard's floor)" if result.cov_used > result.cov else ""
        return [
            f"φ required for β0 = {exact(used.target_beta)}: {rounded_down(result.phi_required, 4)} "
            f"(γ = 1/φ = {rounded_up(result.gamma_required)}){asd}",
            f"With {self.factor_text(result.phi)}, β0 = {self._index(result).text}, which "
            f"{'meets' if result.passed else 'misses'} the target.",
            f"Cφ = {used.c_phi:.4g}, Mm = {used.m_mean:g}, VM = {used.m_cov:g}, Fm = {used.f_mean:g}, "
            f"VF = {used.f_cov:g}, VQ = {used.q_cov:.4g}, CP = {fixed(result.c_p)}, "
            f"VP = {result.cov_used:g}{floor}"
            + (f", Sm = {own.mean:g}, VS = {own.cov:g}, CS = {fixed(own.c_s)}" if own else ""),
        ]

    # The report

    def method(self) -> Working:
        return Working(
            f"β0 is the closed form of {self.label}, under its own loads, {self.constants.load_combination}. "
            "M is the material factor, F the fabrication factor and Q the load effect; the subscript m marks "
            "a mean, and V is a COV. C_{P} allows for the number of tests.",
            [["β0", _BETA0]],
        )

    def simulation_method(self) -> Working:
        return Working("β0 is then:", [["β0", _WITH_S]])

    def worked(self, results: Results, found: Assessment) -> Working:
        mean, cov = _at_one_phi(results, found)
        steps = beta0_steps(found.n, mean, cov, self.constants, found.simulation_factor)
        phi, target, index = self.factor(found.phi), exact(self.target_beta), self._index(found).text
        required = self.required(found.phi_required, found.phi)
        decimals = _decimals_to_follow(steps.central, steps.spread, phi, target, index, required)
        c_p, v_p, central, spread, p_mean = (fixed(value, decimals) for value in (*steps, mean))
        values = {name: exact(round(value, 4), 2) for name, value in self.workbook_constants().items()}
        values |= {"n": str(found.n), "φ": phi, "Pm": p_mean, "VP": v_p, "CP": c_p}
        if own := found.simulation_factor:
            values |= {
                "Sm": fixed(own.mean, decimals),
                "VS": fixed(own.cov, decimals),
                "CS": fixed(own.c_s, decimals),
            }

        def in_numbers(formula: str) -> str:
            return re.sub(r"\w+", lambda name: values.get(name[0], name[0]), formula)

        equations = [
            ["CP", _CORRECTION, in_numbers(_CORRECTION), c_p] if found.n > 3 else ["CP", c_p],
            ["β0", in_numbers(_WITH_S if own else _BETA0)],
            ["", f"ln({central} / {phi}) / {spread}", index],
        ]
        floor = f" (the standard's floor; the COV is {fixed(cov, 4)})" if steps.v_p > cov else ""
        opening = f"n = {found.n}, Pm = {p_mean}, VP = {v_p}{floor} and φ = {phi}."
        if _mixes_biases(results, found):
            opening += " Each P is corrected by its own source's bias, over S_{m}."
        if found.mixed_phi:
            opening += " φ differs between its specimens, so P is scaled to the greatest φ."
        else:
            equations.append(["φreq", f"{central} * exp(-{target} * {spread})", required])
        outcome = "meets" if found.beta0_passed else "misses"
        return Working(
            opening, equations, f"That {outcome} the target of {target}. Each step was computed unrounded."
        )

    def table(self, results: Results) -> Rows:
        cases, constants = results.assessments, self.constants
        is_corrected = any(_mixes_biases(results, one) for one in cases)
        notes = {
            "The φ required is the greatest at which β0 reaches the target, rounded down.": True,
            f"Ω = {constants.omega_times_phi}/φ is the safety factor of ASD.": constants.omega_times_phi,
            f"VP is the COV, but at least {constants.least_p_cov}.": constants.least_p_cov,
            "C_{P} is 5.7 for three tests.": any(one.n == 3 for one in cases),
            "Where φ is mixed, β0 rests on tested over design strength, with each specimen's own φ.": any(
                one.mixed_phi for one in cases
            ),
            "β0 and the factors include the simulation's error S.": results.has_simulation_factor,
            "In a group of several sources, Pm and VP are those of the corrected ratios.": is_corrected,
            "Where each group has values of its own, the pooled groups decide nothing.": any(
                not one.decides for one in cases
            ),
        }
        rows = [self._row(results, found) for found in cases]
        if not is_corrected and not any(one.mixed_phi or one.cov < constants.least_p_cov for one in cases):
            # They would repeat the mean and the COV in the table of P.
            rows = [{name: cell for name, cell in row.items() if name not in ("Pm", "VP")} for row in rows]
        return Rows(
            "β0, and the φ that it requires.",
            rows,
            [note for note, applies in notes.items() if applies],
        )

    def _row(self, results: Results, found: Assessment) -> dict[str, str | Cell]:
        mean, cov = _at_one_phi(results, found)
        (v_p, c_p), cells = self.corrections(found.n, cov), self.verdict_cells([found])
        outcome = Cell.verdict(bool(found.beta0_passed), marginal=found.marginal and not found.by_member)
        row: dict[str, str | Cell] = {
            "Pm": digits.mean(mean),
            "VP": fixed(v_p),
            "C_{P}": fixed(c_p),
            "φ": cells["φ"],
            "β0": cells["β0"] if found.decides else cells["β0"].text,
            f"β0\xa0≥\xa0{exact(self.target_beta)}": outcome if found.decides else "pooled",
            "φ required by β0" if found.by_member else "φ required": cells["φ required"],
        }
        if self.constants.omega_times_phi:
            row["Ω required"] = "mixed" if has_mixed_phi(found) else rounded_up(found.omega_required, 2)
        if results.database:
            row["Efficiency"] = fixed(found.efficiency)
        return row

    def constants_table(self) -> Rows:
        constants, given = self.constants, self.standard.overridden

        def status(key: str) -> str | Cell:
            if key in given:
                return "given by the study"
            if key in ("c_phi", "q_cov") and _LOAD_KEYS.intersection(given):
                return "from the study's loads"
            if key in PARTLY_CHECKED.get(self.standard.name, [()])[0]:
                return _CHECKED["text"]
            is_tabled = self.standard.component and key in FACTOR_STATISTICS
            return "AISI S100-16, Table K2.1.1-1" if is_tabled else _CHECKED[constants.checked]

        rows = [
            {
                "Constant": symbol,
                "Value": exact(round(getattr(constants, key), 4), 2),
                "Meaning": meaning,
                "How far it was verified": status(key),
            }
            for key, (_, symbol, meaning) in _CONSTANTS.items()
            if key != "least_p_cov" or constants.least_p_cov or key in given
        ]
        overrides = [f"The study overrides {', '.join(given)}."] if given else []
        return Rows(f"The constants of {self.title}.", rows, [f"From {self.source}.", *overrides])

    def _index(self, found: Factors) -> Cell:
        """On its own side of the target, and marked if it is under."""
        return Cell(
            beside_limit(found.beta0 or 0, self.target_beta, 2), None if found.beta0_passed else False
        )

    # The workbook

    def workbook_constants(self) -> dict[str, float]:
        return {name: getattr(self.constants, key) for key, (name, _, _) in _CONSTANTS.items()}

    def workbook_steps(self, results: Results, found: Assessment) -> list[Step]:
        p_mean, p_cov = _at_one_phi(results, found)
        (v_p, c_p), index = self.corrections(found.n, p_cov), self._index(found).text
        row, mean, cov = [Step("φ", found.phi, self.factor(found.phi))], "[Mean]", "[COV]"
        has_s = results.has_simulation_factor
        if has_s or any(one.mixed_phi for one in results.assessments):
            how, scale = (
                "for β0" if has_s else "at one φ",
                "*[φ]/[own φ]" * found.mixed_phi + "*[own Sm]/[Sm]" * has_s,
            )
            if scale:
                mean, cov = f"AVERAGE{{[P]{scale}}}", f"STDEV{{[P]{scale}}}/[Mean {how}]"
            row += [
                Step(f"Mean {how}", p_mean, digits.mean(p_mean), mean),
                Step(f"COV {how}", p_cov, fixed(p_cov), cov),
            ]
            mean, cov = f"[Mean {how}]", f"[COV {how}]"
        central = f"[Cφ]*[Mm]*[Fm]*{mean}{'*[Sm]' * has_s}"
        spread = f"SQRT([VM]^2+[VF]^2+[CP]*[VP]^2{'+[CS]*[VS]^2' * has_s}+[VQ]^2)"
        otherwise = "fail" if found.decides else "pooled"
        row += [
            Step("VP", v_p, fixed(v_p), f"MAX({cov},[least VP])"),
            Step("CP", c_p, fixed(c_p), "IF([n]=3,5.7,(1+1/[n])*([n]-1)/([n]-3))"),
            Step("β0", found.beta0, index, f"LN({central}/[φ])/{spread}"),
            Step.verdict("β0 ≥ target", bool(found.beta0_passed), "[β0]>=[target β]", otherwise),
        ]
        required, decimals = found.phi_required or 0, digits.phi_decimals(found.phi)
        allowed, rounded = f"{central}*EXP(-[target β]*{spread})", rounded_down(required, decimals)
        factors = [
            Step("φ at the target", required, beside_limit(required, found.phi, 6), allowed),
            Step("φ required", float(rounded), rounded, f"ROUNDDOWN([φ at the target],{decimals})"),
        ]
        row += [Step(one.heading, "mixed") for one in factors] if found.mixed_phi else factors
        if results.database:
            design = "AVERAGE{[own φ]/[P]}" if found.mixed_phi else "AVERAGE{[φ]/[P]}"
            row.append(Step("Efficiency", found.efficiency, fixed(found.efficiency), design))
        return [*row, Step("β0 by betaphi", found.beta0, index)]


@lru_cache(maxsize=64)
def _corrections(*sizes: int) -> Array:
    return sample_correction(sizes)[:, None]


def _mixes_biases(results: Results, found: Assessment) -> bool:
    return bool(found.simulation_factor) and results.errors_in(found.group).relative_bias is not None


def _at_one_phi(results: Results, found: Assessment) -> tuple[float, float]:
    """The mean and the COV on which β0 rests: the assessment's, unless φ or the bias differs within it."""
    if not (found.mixed_phi or _mixes_biases(results, found)):
        return found.mean, found.cov
    model, rows = results.model(found.model), results.rows_of(found.group)
    phis = np.array(model.phis)[rows] if found.mixed_phi else found.phi
    sample = Sample.of(np.array(model.professional_factor)[rows], phis, errors=results.errors_in(found.group))
    return sample.mean, sample.cov


def _decimals_to_follow(
    central: float, spread: float, phi: str, target: str, index: str, required: str
) -> int:
    """The fewest with which a reader's calculator gives the printed β0 and φ required."""
    index_places, phi_places = (len(text.partition(".")[2]) for text in (index, required))
    for decimals in range(4, 9):
        top, bottom = round(central, decimals), round(spread, decimals)
        if (
            top
            and bottom
            and fixed(math.log(top / float(phi)) / bottom, index_places) == index
            and rounded_down(top * math.exp(-float(target) * bottom), phi_places) == required
        ):
            return decimals
    return 4
