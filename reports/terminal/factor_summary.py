"""The factor that published statistics require."""

from ...calibration.from_statistics import FactorResult
from ..words import formatting as show
from ..words import verdict
from .screen import Screen


def print_factor(screen: Screen, result: FactorResult) -> None:
    screen.lines(*factor_lines(result))


def factor_row(result: FactorResult) -> dict[str, str]:
    row = {"n": str(result.n), "Mean": f"{result.mean:g}", "COV": f"{result.cov:g}"}
    if result.annex_d:
        row |= {
            "γ judged": show.factor(1 / result.phi),
            "γM* required": show.rounded_up(result.gamma_required),
        }
    else:
        row |= {
            "φ": show.factor(result.phi),
            "β0": show.beta0(result),
            "φ required": show.phi_required(result),
        }
    return row | {"Verdict": "pass" if result.passed else "FAIL"}


def factor_lines(result: FactorResult) -> list[str]:
    """The factor required, with the numbers that it rests on."""
    lines = [
        f"n = {result.n}, mean {result.mean:g}, COV {result.cov:g}. Judged by "
        f"{verdict.standard_label(result.standard)}."
    ]
    if (annex := result.annex_d) is not None:
        lines += [
            f"Vrt = {annex.v_rt:.4f}, Vr = {annex.v_r:.4f}, kn = {annex.k_n:.2f}, kd,n = "
            f"{show.fixed(annex.k_dn, 2)}",
            f"rk/rt = {show.rounded_down(annex.characteristic)}, rd/rt = {show.rounded_down(annex.design)}, "
            f"γM = rk/rd = {show.rounded_up(annex.gamma_m)}",
            "",
            f"The rule needs {verdict.requirement(result)}.",
            f"γ = {show.factor(1 / result.phi)} is {'enough' if result.passed else 'not enough'}.",
        ]
    elif used := result.standard.constants:
        floor = " (the standard's floor)" if result.cov_used > result.cov else ""
        omega = (
            f"; Ω required in ASD: {show.rounded_up(result.omega_required, 2)}"
            if result.omega_required
            else ""
        )
        lines += [
            f"Cφ = {used.c_phi:.4g}, Mm = {used.m_mean:g}, VM = {used.m_cov:g}, Fm = {used.f_mean:g}, VF = "
            f"{used.f_cov:g}, VQ = {used.q_cov:.4g}, CP = {show.fixed(result.c_p)}, VP = "
            f"{result.cov_used:g}{floor}",
            "",
            f"φ required for β0 = {show.exact(used.target_beta)}: "
            f"{show.rounded_down(result.phi_required, 4)} (γ = 1/φ = "
            f"{show.rounded_up(result.gamma_required)}){omega}",
            f"With φ = {show.factor(result.phi)}, β0 = {show.beta0(result)}, which "
            f"{'meets' if result.passed else 'misses'} the target.",
        ]
    return [*lines, "", *result.assumptions]
