"""What a reader must know besides the numbers: assumptions, and signs of bad data."""

import numpy as np

from ..datasets.table import Table, list_lines
from ..reliability.kruppa import KRUPPA_CHECKED
from ..reliability.standards import DEAD_BIAS, DEAD_COV, LIVE_BIAS, LIVE_COV
from .results import Assessment, ModelResult
from .specimens import Specimens
from .study import Study

# No usable design rule is out by this factor; a slip of unit or decimal point is out by more.
_SUSPECT_FACTOR = 2.5
_HOW_CHECKED = {
    "second-hand": "were taken second-hand from a paper, and not checked against their source",
    "unchecked": "are unchecked: their source was not opened",
}


def assumptions(study: Study, specimens: Specimens, models: list[ModelResult]) -> list[str]:
    """Every assumption of the run, the study's own last."""
    standard = study.constants
    found = [
        *specimens.assumptions,
        "The beams do not buckle globally or distortionally: Mne = My, and λ = √(My/Mcrl).",
        f"Every specimen is judged under the ambient load combination {standard.load_combination}.",
        f"In FORM, M and F are lognormal, D is normal (mean {DEAD_BIAS:.2f}·Dn, COV {DEAD_COV:.2f}) and L is "
        f"Gumbel (mean {LIVE_BIAS:.2f}·Ln, COV {LIVE_COV:.2f}), after Santos, Brandão and Freitas. P is "
        f"taken as {study.professional_factor.distribution} with the sample's mean and COV; that choice is "
        "not tested, and has no allowance for sample size. FORM does not enter the verdict.",
        "β0 treats the specimens as independent. Beams that share a section or a test programme are not, so "
        "the statistics are less certain than n suggests.",
        f"The limits of Kruppa's criteria on {study.criteria.kruppa_ratio} "
        f"{_HOW_CHECKED[KRUPPA_CHECKED[study.criteria.kruppa_ratio]]}.",
    ]
    if standard.checked in _HOW_CHECKED:
        found.append(
            f"The constants of the standard {study.standard.name} {_HOW_CHECKED[standard.checked]}. "
            "The study can override each of them."
        )
    for checked, how in _HOW_CHECKED.items():
        if names := [model.name for model in models if model.checked == checked]:
            found.append(f"The coefficients of {' and '.join(names)} {how}.")
    return found + study.assumptions


def data_warnings(table: Table, model: ModelResult) -> list[str]:
    """Slips of unit or decimal point, as one model's P shows them. Nothing is changed."""
    ratios, found = np.array(model.professional_factor), []
    median = np.median(ratios)
    if abs(np.log(median)) > np.log(_SUSPECT_FACTOR):
        found.append(
            f"The median of tested / predicted is {median:.3g} for {model.name}, far from 1. "
            "Check the units: of the strengths, and mm and MPa for the section and the material."
        )
    suspect = np.abs(np.log(ratios / median)) > np.log(_SUSPECT_FACTOR)
    if suspect.any():
        found.append(
            f"{table.path.name}, {list_lines(table.lines[suspect])}: tested / predicted for {model.name} is "
            f"off its median by a factor of more than {_SUSPECT_FACTOR:g}. Look for a typing slip. "
            "Every row was kept."
        )
    return found


def solver_warnings(assessments: list[Assessment]) -> list[str]:
    """The cases in which the member limit state has no answer."""
    return [
        f"FORM or the exact index did not converge for {assessment.model} in the group {assessment.group}."
        for assessment in assessments
        if any(None in (found.beta_form, found.beta_exact) for found in assessment.situations)
    ]
