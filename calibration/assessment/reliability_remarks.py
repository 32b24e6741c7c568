"""What a verdict assumes, and the warnings about it."""

import math
from collections.abc import Iterator

from ...errors.messages import Message
from ...inputs.values import WHOLE_DATABASE
from ...reliability import LOADS, Load
from ...reliability.codes.closed_form import LEAST_CORRELATION, SERIES_DEVIATION, SERIES_IF_SCATTERED
from ...reliability.codes.kruppa import KRUPPA_CHECKED
from ...reliability.codes.standards import HOW_CHECKED
from ...reliability.member.cases import INDEX_METHODS
from ..criteria.basis import Basis
from ..criteria.verdicts import Subject
from ..results.situation_results import INDEX_NAMES
from ..results.study_results import Assessment
from ..study.schema import BEST
from ..study.situation_keys import NamedSituation
from .data_warnings import case_name, examples

# By this many tests β0's correction for their number is down to a tenth.
_MANY_TESTS = 30
_FITS = {"moments": "with the sample's mean and COV", "likelihood": "fitted by maximum likelihood"}


def assumptions(basis: Basis, subjects: list[Subject]) -> list[str]:
    samples = [one.sample for one in subjects if one.sample.ratios is not None]
    found = [
        *basis.safety.study_assumptions(only_ratios=any(one.predicted is None for one in samples)),
        *(_member_assumptions(basis, has_specimens=bool(samples)) if basis.situations else ()),
        _independence(basis.cluster, has_specimens=bool(samples)),
        "A result holds only within the range that was tested, and for predictions made with measured "
        "dimensions and material properties.",
    ]
    if any(one.is_series for one in subjects):
        found.append(
            "Each series is of identical specimens, so its prediction is its own mean and Pm = 1. That "
            "mean is not adjusted from the measured yield stress and thickness to the specified ones."
        )
    if basis.shows_kruppa:
        ratio = basis.criteria.kruppa_ratio
        found.append(f"The limits of Kruppa's criteria on {ratio} {HOW_CHECKED[KRUPPA_CHECKED[ratio]]}.")
    return found + basis.safety.assumptions()


def warnings(basis: Basis, assessments: list[Assessment]) -> list[str]:
    return [
        *basis.safety.warnings,
        *(text.format(examples(own, case_name)) for text, own in basis.safety.remarks(assessments) if own),
        *_of_the_tests(basis, assessments),
        *_of_the_member(basis, assessments),
        *(_of_a_deciding_index(assessments) if basis.by_member else ()),
    ]


def far_mean(mean: float) -> str:
    return f"A mean of {mean:g} is far from 1. Give tested/predicted as a plain ratio, such as 1.05."


def mixed_series(groups: list[str]) -> Iterator[str]:
    if groups:
        yield Message(
            f"A series of identical specimens pools strengths of several sources: {examples(groups, repr)}.",
            advice="To judge them apart, name the column of the source with {database.by}.",
        )


def _independence(cluster: list[str], *, has_specimens: bool) -> str:
    if cluster:
        return (
            f"Specimens with the same {', '.join(cluster)} form a cluster. The intervals, the paired "
            "differences and any cross-validation treat the clusters as independent. The verdict and the "
            "trends treat the specimens as independent."
        )
    return Message(
        "The specimens are treated as independent. Those that share a section or a test programme are not, "
        "so the statistics are less certain than n suggests.",
        advice="Name such clusters with {database.cluster}." if has_specimens else "",
    )


def _member_assumptions(basis: Basis, *, has_specimens: bool) -> Iterator[str]:
    """The loads and the distributions in FORM and the exact index."""
    situations, choice = basis.situations, basis.professional_factor
    loads = {name: load for one in situations for name, load in one.design.acting.items()}
    own = [name for name, load in loads.items() if load != LOADS.get(name)]
    described = "; ".join(f"{name} is {_described(load)}" for name, load in loads.items())
    of_loads = [f"In FORM and the exact index, M and F are lognormal. Over its nominal value, {described}."]
    if own:
        of_loads.append(f"The statistics of {' and '.join(own)} are set by the study, and do not enter β0.")
    if len(own) < len(loads):
        of_loads.append("The built-in loads follow Santos, Brandão and Freitas.")
    yield " ".join(of_loads)
    if not has_specimens:
        of_p = "P has the stated distribution, mean and COV."
    elif choice.distribution == BEST:
        of_p = f"P has the distribution with the least A² in each group, {_FITS[choice.fit]}."
    else:
        of_p = f"P is taken as {choice.distribution}, {_FITS[choice.fit]}."
    unused = "β0 does not enter the verdict." if basis.by_member else "They do not enter the verdict."
    yield f"{of_p} These indices have no allowance for the number of tests, and no floor on VP. {unused}"
    if any(len(_variable_loads(one)) > 1 for one in situations):
        yield (
            "Variable loads combine by Turkstra's rule: each peaks in turn, with the others at a point in "
            "time, and the least β governs. That ignores a peak of the sum while none of them peaks."
        )


def _of_the_tests(basis: Basis, assessments: list[Assessment]) -> Iterator[str]:
    """The conditions on a set of tests."""
    weak = [one for one in assessments if one.correlation is not None and one.correlation < LEAST_CORRELATION]
    if weak:
        weak.sort(key=lambda one: one.group != WHOLE_DATABASE)
        cases = examples(
            weak, lambda one: f"{math.floor(100 * (one.correlation or 0)) / 100:.2f} for {case_name(one)}"
        )
        yield (
            f"The correlation of tested with predicted is under {LEAST_CORRELATION:.2f}, which AISI S100 "
            f"asks of a prediction model: {cases}. A slip in the data or a narrow range of strengths can "
            "cause this."
        )
    if short := [one for one in assessments if one.series and not one.series.enough]:
        cases = examples(short, lambda one: f"'{one.group}' has {one.n}")
        yield (
            f"Identical specimens that stray more than {SERIES_DEVIATION:.0%} from their mean need at least "
            f"{SERIES_IF_SCATTERED} tests, and {cases}. Test more before you use that {basis.safety.SYMBOL}."
        )
    if few := [one for one in assessments if one.n < basis.safety.fewest_tests]:
        yield (
            f"{basis.safety.title} gives no design value from so few tests: {examples(few, case_name)}. It "
            f"needs {basis.safety.fewest_tests}."
        )
    unclustered = [*{one.group: None for one in assessments if one.intervals and not one.intervals.clusters}]
    if basis.cluster and unclustered:
        yield (
            f"Fewer than three clusters in the group{'s' * (len(unclustered) > 1)} "
            f"{examples(unclustered, repr)}. Those intervals treat the specimens as independent, and say "
            "nothing of other clusters."
        )


def _of_the_member(basis: Basis, assessments: list[Assessment]) -> Iterator[str]:
    """Solvers that failed, and loads that do not suit."""
    if basis.has_foreign_loads:
        yield (
            "FORM and the exact index are for dead and live load here, and this component's target is not. "
            "Do not set them against it; use β0."
        )
    if failed := [
        one for one in assessments if any(None in (s.beta_form, s.beta_exact) for s in one.situations)
    ]:
        yield f"FORM or the exact index did not converge for {examples(failed, case_name)}."
    for method in INDEX_METHODS:
        if unreached := [
            one for one in assessments if one.phi_calibration and one.phi_calibration[method].floor is None
        ]:
            cases = examples(unreached, case_name)
            warning = f"No φ was found at which {INDEX_NAMES[method]} reaches the target, for {cases}."
            if any(one.situations[0].p_distribution in ("normal", "gumbel-min") for one in unreached):
                warning += " A wide normal or gumbel-min P is too often below zero."
            yield warning
    if equal := [
        one
        for one in assessments
        if one.distribution and one.distribution.notes and not one.distribution.candidates
    ]:
        yield (
            f"All values of P are equal for {examples(equal, case_name)}, so no distribution can be fitted. "
            "Check that the prediction does not come from the tested strength."
        )
    peaks = {
        name: None
        for one in basis.situations
        if len(loads := _variable_loads(one)) > 1
        for name, load in loads.items()
        if not load.point_in_time
    }
    if peaks:
        yield (
            f"No point_in_time statistics are given for {' and '.join(peaks)}, so each is at its greatest "
            "even while another load peaks. That understates β. Give them under [loads]."
        )


def _of_a_deciding_index(assessments: list[Assessment]) -> Iterator[str]:
    if few := [one for one in assessments if one.n < _MANY_TESTS]:
        yield (
            "FORM and the exact index take the mean and COV as certain, which is unsafe with few tests: "
            f"{examples(few, lambda one: f'{one.n} for {case_name(one)}')}. β0 allows for their number."
        )
    if rejected := [
        one
        for one in assessments
        if one.distribution and one.distribution.used and one.distribution.used.rejected
    ]:
        yield (
            "The verdict rests on a distribution of P that the data reject, for "
            f"{examples(rejected, case_name)}. The report has β under each candidate."
        )


def _variable_loads(situation: NamedSituation) -> dict[str, Load]:
    nominal = situation.nominal
    return {
        name: load for name, load in situation.design.acting.items() if nominal[name] and not load.permanent
    }


def _described(load: Load) -> str:
    text = f"{load.distribution} with a mean of {load.bias:g} and a COV of {load.cov:g}"
    return f"{text} (at a point in time, {_described(load.point_in_time)})" if load.point_in_time else text
