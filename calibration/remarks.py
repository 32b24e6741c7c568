"""What a reader must know besides the numbers: the assumptions of a run."""

import re

from ..reliability.en1990 import EN1990
from ..reliability.kruppa import KRUPPA_CHECKED
from .formula_functions import CURVE_FUNCTIONS
from .predictions import Prediction
from .reliability_remarks import member_assumptions
from .specimens import Specimens
from .standard_choice import ASSUMED_BASIC_COVS, StandardChoice
from .study import Study
from .study_situations import NamedSituation

_HOW_CHECKED = {
    "second-hand": "were taken second-hand from a paper, and not checked against their source",
    "unchecked": "are unchecked: their source was not opened",
}


def assumptions(
    study: Study, situations: list[NamedSituation], beams: Specimens | None, models: list[Prediction]
) -> list[str]:
    """What betaphi assumed in a run."""
    found = []
    if beams:
        found += [
            *beams.assumptions,
            "The beams do not buckle globally or distortionally: Mne = My, and λ = √(My/Mcrl).",
        ]
    if standard := study.constants:
        found += [
            f"{'β0 is for' if study.situations else 'Every specimen is judged under'} the ambient load "
            f"combination {standard.load_combination}.",
            *member_assumptions(study, situations),
        ]
    else:
        found.append("Annex D takes P as lognormal, whatever distribution is named.")
        if any(model.predicted is None for model in models):
            found.append("With ratios alone every prediction counts as 1, so b is the mean ratio.")
    found += [
        "The specimens are treated as independent. Those that share a section or a test programme are not, "
        "so the statistics are less certain than n suggests.",
        "A result holds only within the range that was tested, and for predictions made with measured "
        "dimensions and material properties.",
    ]
    if any(model.kind == "identical" for model in models):
        found.append(
            "Each series is of identical specimens, so its prediction is its own mean and Pm = 1. That "
            "mean is not adjusted from the measured yield stress and thickness to the specified ones."
        )
    if beams or study.criteria.kruppa:
        stated_on = study.criteria.kruppa_ratio
        found.append(
            f"The limits of Kruppa's criteria on {stated_on} {_HOW_CHECKED[KRUPPA_CHECKED[stated_on]]}."
        )
    found += standard_assumptions(study.standard, study.criteria.target_beta)
    formulas = " ".join([*study.columns.values(), *(model.formula or "" for model in models)])
    curves = {
        name: curve for name, curve in CURVE_FUNCTIONS.items() if re.search(rf"\b{name}\s*\(", formulas)
    }
    curves |= {model.name: model.curve for model in models if model.curve}
    for checked, how in _HOW_CHECKED.items():
        if names := [name for name, curve in curves.items() if curve.checked == checked]:
            found.append(f"The coefficients of {' and '.join(names)} {how}.")
    return found


def standard_assumptions(choice: StandardChoice, target_beta: float | None) -> list[str]:
    """How far the standard's constants have been checked, and what they are for."""
    standard = choice.constants(target_beta)
    if not standard:
        return [
            "The procedure of EN 1990 D8 is unchecked: the standard was not opened. The fractile factors "
            "of its Tables D1 and D2, for an unknown COV, are from two matching transcriptions.",
            "Unless a nominal prediction is given, the prediction itself is taken as nominal, so γM* takes "
            "in no over-strength of the material.",
        ]
    found = []
    if standard.checked in _HOW_CHECKED:
        found.append(
            f"The constants of the standard {choice.name} {_HOW_CHECKED[standard.checked]}. "
            "The study can override each of them."
        )
    if choice.component:
        found.append(f"M and F are those of AISI S100-16, Table K2.1.1-1, for {choice.component}.")
    elif not {"m_mean", "m_cov", "f_mean", "f_cov", "target_beta"} & choice.overrides(target_beta).keys():
        found.append(
            "M, F and the target β are those of a member. A connection needs its own: name its component."
        )
    return found


def standard_warnings(choice: StandardChoice) -> list[str]:
    """A constant that the user should give, and did not."""
    assumed = " and ".join(map(str, ASSUMED_BASIC_COVS))
    warning = (
        f"The COVs of the basic variables were not given. {assumed} were assumed, for geometry and for "
        f"material, so Vrt = {choice.v_rt:.4f}. Give your own with --basic-cov (in a study: "
        "standard.basic_covs)."
    )
    return [warning] if choice.name == EN1990 and choice.basic_covs is None else []


def assumed_phi(choice: StandardChoice) -> str:
    """What is judged where no φ is given."""
    if choice.name == EN1990:
        return (
            f"No γM was given, so {1 / choice.usual_phi:.2f} is judged. Give yours with --gamma (in a "
            "study: gamma)."
        )
    return (
        f"No φ was given, so β0 is for φ = {choice.usual_phi:.3g}; the φ required does not depend on that. "
        "Give yours with --phi (in a study: phi)."
    )


def far_mean(mean: float) -> str:
    return f"A mean of {mean:g} is far from 1. Give tested/predicted as a plain ratio, such as 1.05."
