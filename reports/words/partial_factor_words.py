"""Partial factors for loads and materials, in words that the terminal and the report share."""

from ...calibration.results.partial_factor_results import ModeResult, PartialFactor, PartialFactors
from ...errors.messages import counted, in_words
from ...inputs.values import WHOLE_DATABASE
from ...reliability.codes.eurocode_loads import TARGET_BETA
from ..document.text import shortened
from . import formatting as show

_MOST_NAMED, _LONGEST_LABEL = 4, 32
_AT_THE_FLOOR = 1e-4


def situations_sentence(found: PartialFactors) -> str:
    floor = f", floor {show.exact(found.floor_beta)}" if found.floor_beta else ""
    return (
        f"{counted(len(found.situations), 'design situation')}: {counted(len(found.modes), 'mode')}, "
        f"{counted(len(found.loads), 'load')}. Eq. {found.equation} of EN 1990, target β = "
        f"{show.exact(found.target_beta)}{floor}."
    )


def _values(factors: list[PartialFactor]) -> str:
    named = [f"{shortened(one.label, _LONGEST_LABEL)} = {one.after:.3f}" for one in factors[:_MOST_NAMED]]
    return in_words(named + [f"{len(factors) - len(named)} more"] * (len(factors) > len(named)))


def factors_sentence(found: PartialFactors) -> str:
    before, after, free = found.before, found.after, found.free
    if not free:
        return (
            f"No factor is free. With those given, the weighted β is {before.weighted_beta:.3f}, the least "
            f"{show.rounded_down(before.least_beta)}, and M = {before.M:.4f}."
        )
    return (
        f"Calibrated: {_values(free)}. The weighted β goes from {before.weighted_beta:.2f} to "
        f"{after.weighted_beta:.2f}, and M = Σw(β − βt)² from {before.M:.4f} to {after.M:.4f}."
    )


def tests_of(mode: ModeResult) -> str:
    assert mode.tests
    group = mode.tests.group
    return mode.tests.model + f", {group}" * (group != WHOLE_DATABASE)


def why_they_differ(found: PartialFactors) -> str:
    """γM and Annex D's γM*."""
    modes = [one for one in found.modes if one.tests and found.factor("gamma_M", one.name).bounds]
    if not (tests := [one.tests for one in modes if one.tests]):
        return ""
    shares = sorted(one.alpha_R for one in tests)
    alpha = " to ".join(dict.fromkeys(f"{one:.2f}" for one in (shares[0], shares[-1])))
    floor = found.floor_beta
    is_floored = floor and any(one.after.least_beta < floor + _AT_THE_FLOOR for one in modes)
    sentences = {
        "The two differ since γM* assumes αR = 0.8 at β = 3.8, whatever the loads. γM takes in their scatter "
        f"and their factors, which give αR = {alpha}; and it rests on the median P, not the slope b.": True,
        f"γM aims at β = {show.exact(found.target_beta)}.": found.target_beta != TARGET_BETA,
        "The floor on β raises γM.": is_floored,
        "For a fitted model γM takes the cross-validated ratios, and γM* does not.": any(
            one.cross_validated for one in tests
        ),
    }
    return " ".join(text for text, applies in sentences.items() if applies)
