"""Cross-validation, and the choice between equations. In the appendix: each fold, and other targets."""

from functools import partial

from ...calibration.results.search_results import (
    Calibration,
    CrossValidatedGroup,
    CrossValidation,
    PriceOfSafety,
    PricePoint,
    Recommendation,
)
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...errors.messages import first_few, in_words
from ..document.blocks import Band, Block, Column, Picture, Row, Table, listing, paragraphs, subheading
from ..document.text import outcome
from ..figures import calibration_figures
from ..words import formatting as show
from .parts import Section, numbers, words
from .proposed_equation import describe_constraints

_MOST_MISSES = 3


def section(results: Results) -> Section:
    feasible = [one for one in results.calibrations if one.feasible]
    tested = [(one, one.cross_validation) for one in feasible if one.cross_validation]
    body: list[Block] = [subheading("Cross-validation")]
    appendix: list[Block] = []
    if tested:
        body.append(paragraphs(_method(tested[0][1])))
        appendix += [subheading("Each fold of the cross-validation"), _folds(tested)]
    body.append(paragraphs(*(_verdict(results, one) for one in feasible)))
    if tested:
        caption = (
            "P of each specimen by the equation as proposed, and by the refit without its fold. Where the "
            "second lies lower, the fit is optimistic."
        )
        body += [
            _statistics(results, feasible),
            Picture("left-out", caption, partial(calibration_figures.cross_validation, results)),
            paragraphs(*_fold_problems(feasible)),
        ]
    if results.price_of_safety:
        appendix += _other_targets(results, results.price_of_safety)
    return Section([*body, *_choice(results)], appendix)


def _method(validation: CrossValidation) -> str:
    units = f"{len(validation.folds)} folds of {validation.by}s"
    if validation.by == "cluster" and all(len(fold.clusters) == 1 for fold in validation.folds):
        units = f"the {len(validation.folds)} clusters"
    text = (
        f"Each equation was fitted again without each of {units} in turn, and then predicted those specimens."
    )
    if validation.by == "specimen":
        text += (
            " Specimens of one section or programme fall on both sides, which favours the equation unless "
            "they are named as clusters."
        )
    return text


def _verdict(results: Results, calibration: Calibration) -> str:
    name, validation, robust = calibration.model, calibration.cross_validation, calibration.robust
    if not validation:
        return f"{name} is not cross-validated, so it may miss the criteria on other specimens."
    sentences = [f"In cross-validation, {name} {_outcome(results, validation)}."]
    if not robust:
        if (needed := calibration.reduction_needed) and not any(one.robust for one in results.calibrations):
            sentences.append(
                f"With a reduction to {show.exact(needed)} it would pass. A robust fit applies one."
            )
        return " ".join(sentences)
    share = results.study.get("calibration", {}).get("margin")
    margin = f", with a margin of {100 * share:.3g}%" if share else ""
    if robust.reduction < 1:
        sentences.append(f"Its factor of {show.exact(robust.reduction)} was chosen for that{margin}.")
    else:
        sentences.append(f"It needs no reduction for that{margin}.")
    if robust.ordinary_efficiency:
        sentences.append(
            f"Its efficiency is {calibration.efficiency:.3f}, against {robust.ordinary_efficiency:.3f} for "
            "the ordinary fit."
        )
    if not (nested := robust.outer_loop):
        return " ".join([*sentences, "A quick run has no nested cross-validation to check that choice."])
    factors = sorted(fold.reduction for fold in nested.folds)
    span = " to ".join(dict.fromkeys(map(show.exact, (factors[0], factors[-1]))))
    sentences.append(
        f"In nested cross-validation, where the other folds alone choose each fold's factor ({span}), it "
        f"{_outcome(results, nested)}."
    )
    return " ".join(sentences)


def _outcome(results: Results, validation: CrossValidation) -> str:
    criteria = [one for group in validation.groups if group.decides for one in group.criteria]
    misses = describe_constraints(results, [one for one in criteria if not one.passed])
    if len(misses) > _MOST_MISSES:
        misses[_MOST_MISSES:] = [f"and {len(misses) - _MOST_MISSES} more"]
    if failed := sum(bool(fold.problem) for fold in validation.folds):
        misses.insert(0, f"{failed} of the {len(validation.folds)} folds found no sound equation")
    return f"fails: {'; '.join(misses)}" if misses else "meets every criterion"


def _validations(calibrations: list[Calibration]) -> list[tuple[str, str, CrossValidation]]:
    """Each with its model and its title."""
    return [
        (one.model, title, validation)
        for one in calibrations
        for title, validation in (
            (one.model, one.cross_validation),
            (f"{one.model}, nested", one.robust and one.robust.outer_loop),
        )
        if validation
    ]


def _statistics(results: Results, calibrations: list[Calibration]) -> Table:
    def row(model: str, group: CrossValidatedGroup) -> Row:
        lowest = (one for one in group.criteria if one.name.startswith("beta") and one.value == group.beta)
        return {
            "Model, group": group.group,
            "n": str(group.n),
            "Mean": show.mean(group.mean),
            "COV": show.fixed(group.cov),
            "Min": show.ratio(group.min, results.assessment(model)),
            "P < 1": show.unsafe_share(group.share_below_one),
            "Lowest β": next(map(show.check_value, lowest), ""),
            "γM*": next(
                (show.check_value(one) for one in group.criteria if one.name.startswith("gamma")), ""
            ),
            "Criteria": outcome(group.passed) if group.decides else "pooled",
        }

    bands = {
        title: [row(model, group) for group in validation.groups]
        for model, title, validation in _validations(calibrations)
    }
    note = "Each specimen is judged as in the verdict, with the factor of its own refit."
    groups = [group for _, _, validation in _validations(calibrations) for group in validation.groups]
    if any(one.name == "gamma_by_mean" for group in groups for one in group.criteria):
        note += " In γM*, b counts only up to the mean of P."
    return listing(bands, ("Model, group",), "The statistics of the cross-validated P.", note)


def _fold_problems(calibrations: list[Calibration]) -> list[str]:
    return [
        f"{title}, without {first_few(fold.clusters) or f'fold {number}'}: {fold.problem}."
        for _, title, validation in _validations(calibrations)
        for number, fold in enumerate(validation.folds, start=1)
        if fold.problem
    ]


def _folds(tested: list[tuple[Calibration, CrossValidation]]) -> Table:
    rows = [
        [str(place + 1), *[first_few(fold.clusters, 4)] * bool(fold.clusters), str(fold.n)]
        + [show.fixed(value) for _, own in tested for value in (own.folds[place].mean, own.folds[place].min)]
        for place, fold in enumerate(tested[0][1].folds)
    ]
    columns = [Column("Fold"), *words("Clusters") * (tested[0][1].by == "cluster"), Column("n")]
    columns += [column for one, _ in tested for column in numbers("Mean", "Min", under=one.model)]
    return Table("The cross-validated P of each fold.", columns, [Band(rows)])


def _choice(results: Results) -> list[Block]:
    if not (chosen := results.recommendation):
        return []
    coefficients = {one.model: one.free_coefficients for one in results.calibrations}
    rows = [
        {
            "Model": one.model,
            "Coefficients": str(coefficients[one.model]),
            "Cross-validated COV": show.fixed(one.error),
            "Compared with": one.simpler or "",
            "Difference": show.signed(one.difference.value, 3) if one.difference else "",
            "Standard error": show.fixed(one.standard_error) if one.simpler else "",
            "Significant improvement": {True: "yes", False: "no", None: ""}[one.earns_its_place],
        }
        for one in chosen.contests
    ]
    note = (
        "Further coefficients are a significant improvement if they lower the cross-validated COV of P by "
        "more than one standard error of the difference. The choice is itself made on these specimens."
    )
    return [
        subheading("Choice of the equation"),
        paragraphs(_recommendation(results, chosen)),
        listing(rows, ("Model", "Compared with"), "The candidates compared.", note),
    ]


def _recommendation(results: Results, chosen: Recommendation) -> str:
    sentences = [f"Recommended: {chosen.model}.", *chosen.reasons]
    contests = {one.model: one for one in chosen.contests}
    if (own := contests[chosen.model]).earns_its_place is False:
        sentences.append(f"Its further coefficients are no significant improvement on {own.simpler}.")
    if others := [one.model for one in results.calibrations if one.feasible and one.model not in contests]:
        sentences.append(
            f"The cross-validation of {in_words(others)} is not complete, and could not be compared."
        )
    return " ".join(sentences)


def _other_targets(results: Results, price: PriceOfSafety) -> list[Block]:
    rows = [
        [show.exact(points[0].target_beta, 2), *(_efficiency(results, point) for point in points)]
        for points in zip(*(curve.points for curve in price.curves), strict=True)
    ]
    by_group = any(one.equation and len(one.equation.parts) > 1 for one in results.calibrations)
    return [
        subheading("Efficiency at other targets"),
        Table(
            "The greatest efficiency of each equation when fitted to another target, with no robust margin.",
            [Column("Target β"), *(Column(curve.model) for curve in price.curves)],
            [Band(rows)],
            "Where the factor differs between groups, the most severe is shown." * by_group,
        ),
        Picture(
            "price-of-safety",
            "Efficiency against the target β. Each mark is a model as it stands, at its lowest β. The lines "
            "join the refits, so a mark between two can lie above them. Where a line is level, something "
            "other than β limits it.",
            partial(calibration_figures.price_of_safety, price),
        ),
    ]


def _efficiency(results: Results, point: PricePoint) -> str:
    if point.phi is not None:
        return f"{point.efficiency:.3f} ({safety_of(results.standard).factor_text(point.phi)})"
    if point.converged:
        return "none found"
    return "failed" if (point.problem or "").startswith("the search failed") else "did not converge"
