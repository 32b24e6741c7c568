"""What a summary says of simulated strengths."""

from collections.abc import Sequence

from ...calibration.results.simulated_sources import OWN_VALIDATION, SimulatedSource
from ...calibration.results.study_results import Assessment, Factors, Results
from ...calibration.safety import SafetyFormat
from ...calibration.safety.interface import has_mixed_phi
from ...errors.messages import in_words
from . import formatting as show
from .verdict import Verdict, some_names

_MOST_SOURCES = 2


def simulated_remark(results: Results) -> str:
    """The factor, and what the verdict would be without it. With no factor, the opening line says all."""
    if not results.has_simulation_factor:
        return ""
    verdicts = [Verdict.on(results, model.name) for model in results.models]
    proposed = results.proposed and results.proposed.model
    featured = min(verdicts, key=lambda one: (one.model.name != proposed, not one.passed))
    sentences = [
        sources_sentence(results.simulated),
        without_factor(featured.model.name, featured.safety, featured.assessments),
    ]
    for passes, verb in ((True, "pass"), (False, "fail")):
        turned = [
            one.model.name
            for one in verdicts
            if one is not featured and one.passed != passes and _passes_without(one.assessments) == passes
        ]
        sentences += [f"{some_names(turned)} would then {verb}."] if turned else []
    return " ".join(sentences)


def sources_sentence(sources: Sequence[SimulatedSource]) -> str:
    """A single source needs no name."""
    known = [one for one in sources if one.mean]
    if not known:
        return "The simulation's own error is unknown, so no factor allows for it."
    if len(sources) == 1:
        return f"This includes the simulation's own error ({_figures(known[0])})."
    each = [f"'{one.name}' ({_figures(one)})" for one in known]
    whose = in_words(each) if len(each) <= _MOST_SOURCES else f"{len(each)} simulations"
    unknown = [f"'{one.name}'" for one in sources if not one.mean]
    rest = f"; that of {some_names(unknown)} is unknown" if unknown else ""
    return f"This includes the error of {whose}{rest}."


def without_factor(name: str, safety: SafetyFormat, own: Sequence[Factors]) -> str:
    """Such as 'Without it, Pn passes: β0 = 2.61, φ required 0.923.' The worst case gives each."""
    plain = [one.without_factor for one in own if one.without_factor]
    figures = []
    if indexed := [one for one in plain if one.beta is not None]:
        least = min(indexed, key=lambda one: (one.beta or 0) - (one.target_beta or 0))
        symbol = "β" if isinstance(own[0], Assessment) and own[0].by_member else "β0"
        figures.append(f"{symbol} = {show.beside_limit(least.beta or 0, least.target_beta or 0, 2)}")
    if len({one.phi for one in own}) == 1 and not any(map(has_mixed_phi, own)):
        required = min(one.phi_required or 0 for one in plain) or None
        figures.append(f"{required_heading(safety, own[0])} {safety.required(required, own[0].phi)}")
    verdict = "passes" if _passes_without(own) else "fails"
    return f"Without it, {name} {verdict}{': ' * bool(figures)}{', '.join(figures)}."


def required_heading(safety: SafetyFormat, found: Factors) -> str:
    """Such as 'φ required'."""
    return [*safety.verdict_cells([found])][-1]


def _passes_without(own: Sequence[Factors]) -> bool:
    return all(one.without_factor and one.without_factor.passed for one in own)


def _figures(one: SimulatedSource) -> str:
    tests = "column tests" if one.validation == OWN_VALIDATION else "tests"
    return f"tested/simulated {one.mean:g}, COV {one.cov:g}" + f", {one.n} {tests}" * bool(one.n)
