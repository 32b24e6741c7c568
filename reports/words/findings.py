"""The rows, the ranking and a series of tests, in words that the terminal and the report share."""

from ...calibration.results.situation_results import INDEX_NAMES
from ...calibration.results.specimen_results import DatabaseResult
from ...calibration.results.study_results import Assessment, Results
from ...calibration.safety import safety_of
from ...errors.messages import in_words
from ...inputs.values import WHOLE_DATABASE
from ...result_base.record import Exclusion
from .formatting import significant
from .partial_factor_words import situations_sentence


def ranking_sentence(results: Results) -> str:
    """Which model scatters least, and whether the data can tell."""
    whole = [found for found in results.differences if found.group == WHOLE_DATABASE]
    leaders = [rank.model for rank in results.ranking if (rank.group, rank.rank) == (WHOLE_DATABASE, 1)]
    if len(leaders) > 1:
        return f"{' and '.join(leaders)} tie for the least scatter."
    best = f"{leaders[0]} has the least scatter"
    close = [found.second for found in whole if found.first == whole[0].first and not found.cov.clear]
    if not close:
        return f"{best}, by a significant margin."
    return f"{best}, but its difference from {in_words(close)} is not significant."


def series_sentence(results: Results, found: Assessment) -> str:
    """The strength that a series of identical specimens supports."""
    assert found.series
    series, unit = found.series, f" {results.unit}" if results.unit else ""
    text = (
        f"{found.group}: the mean of {found.n} tests is {significant(series.mean_strength)}{unit}, and they "
        f"stray from it by up to {series.deviation:.1%}."
    )
    if not series.enough or not series.design_strength:
        return f"{text} More tests are needed."
    symbol, strength = safety_of(results.standard).SYMBOL, significant(series.design_strength, down=True)
    text += f" At the {symbol} required, the design strength is {strength}{unit}"
    if found.omega_required:
        allowable = series.mean_strength / found.omega_required
        text += f", and the allowable strength {significant(allowable, down=True)}{unit}"
    return f"{text}."


def row_count(results: Results) -> str:
    """What became of every row."""
    statistics = f"statistics of {len(results.assessments)} group{'s' * (len(results.assessments) > 1)}"
    if not (table := results.predicted):
        return f"Published {statistics}"
    database = table.database
    parts = [
        f"{database.n} specimen{'s' * (database.n > 1)}"
        + " with no tested strength" * bool(results.predictions)
    ]
    if clusters := len(set(results.specimens.cluster)):
        parts[0] += f" in {clusters} clusters"
    if count := simulated_count(results):
        parts[0] += f", {'all' if count == database.n else count} simulated"
        parts[0] += " (error unknown)" * (bool(results.simulated) and not results.has_simulation_factor)
    parts += rows_not_used(database, results.excluded)
    if results.predictions and results.assessments:
        parts.append(f"published {statistics}")
    return "; ".join(parts)


def simulated_count(results: Results) -> int:
    """Of the strengths that the study marks as simulated, or else that the database itself does."""
    own = results.database and results.database.simulated
    return max(sum(len(one.rows) for one in results.simulated), own.n if own else 0)


def rows_not_used(database: DatabaseResult, excluded: list[Exclusion]) -> list[str]:
    parts = [f"{database.filtered} more filtered out"] * bool(database.filtered)
    return parts + [f"{len(excluded)} row{'s' * (len(excluded) > 1)} left out"] * bool(excluded)


def opening(results: Results) -> str:
    """The rows, and what judges them."""
    if results.partial_factors and not results.has_specimens:
        return situations_sentence(results.partial_factors)
    if not (results.assessments or results.calibration):
        return f"{row_count(results)}."
    safety = safety_of(results.standard)
    if results.assessments and (first := results.assessments[0]).by_member:
        return f"{row_count(results)}. Judged by {INDEX_NAMES[first.index]}, with M and F of {safety.label}."
    return f"{row_count(results)}. Judged by {', '.join(filter(None, [safety.label, safety.target_text]))}."


def lines_by_reason(excluded: list[Exclusion]) -> dict[str, str]:
    """Every line that was left out, under its reason, with runs of lines as '7–12'."""
    runs: dict[str, dict[str, list[list[int]]]] = {}
    for row in excluded:
        own = runs.setdefault(row.reason, {}).setdefault(row.of_file, [])
        if own and row.line - own[-1][1] <= 1:
            own[-1][1] = row.line
        else:
            own.append([row.line, row.line])
    return {
        reason: "; ".join(
            ", ".join(f"{first}–{last}" if last > first else str(first) for first, last in own) + of_file
            for of_file, own in files.items()
        )
        for reason, files in runs.items()
    }
