"""The database: its source, groups and ranges. In the appendix: the rows left out, and what was guessed."""

from ...calibration.results.specimen_results import DatabaseResult
from ...calibration.results.study_results import Results
from ...errors.messages import first_few, in_words, place_of
from ...result_base.record import Exclusion
from ..document.blocks import Band, Block, Table, listing, paragraphs, subheading
from ..document.text import Text, code, joined, spans
from ..words import findings
from ..words import formatting as show
from ..words.cautions import guess_blocks
from ..words.phrases import file_name, quantity
from ..words.set_aside import groups_set_aside
from .parts import Section, words

_MOST_FILES = 20


def section(results: Results) -> Section:
    if not (table := results.predicted):
        return Section(appendix=guess_blocks(results.guesses))
    database = table.database
    return Section(
        body=[paragraphs(_description(results, database)), _groups(results), _ranges(results, database)],
        appendix=[*left_out(results.excluded), *guess_blocks(results.guesses)],
    )


def _description(results: Results, database: DatabaseResult) -> Text:
    keys = results.study.get("database", {})
    sheet = spans(", sheet ", code(database.sheet)) if database.sheet else ""
    sentences: list[Text] = [spans("The specimens are those of ", code(file_name(database.file)), sheet, ".")]
    if len(stacked := [one for one in database.files if not one.joined]) > 1:
        each = [f"{place_of(one.file, one.sheet)} ({one.rows} row{'s' * (one.rows > 1)})" for one in stacked]
        sentences = [f"The specimens are those of {first_few(each, _MOST_FILES)}."]
    if others := [place_of(one.file, one.sheet) for one in database.files if one.joined]:
        sentences.append(f"Each is joined to its row in {in_words(others)}.")
    if database.source:
        sentences.append(f"Source: {database.source}.")
    if where := keys.get("where"):
        sentences.append(spans("The filter is ", code(where), "."))
    if results.excluded:
        sentences.append("The appendix lists each row that was left out.")
    elif not database.filtered:
        sentences.append("No row was left out.")
    if tested := keys.get("tested"):
        unit = f", in {database.unit}" if database.unit else ""
        sentences.append(spans("The tested strength is ", code(tested), f"{unit}."))
    if count := findings.simulated_count(results):
        own = database.simulated
        which = "The strengths" if count == database.n else f"{count} of the strengths"
        how = f" by finite elements ({own.solver})" if own and own.n == count else ""
        sentences.append(f"{which} are simulated{how}, also where this report says tested.")
        if own and own.at_strain_limit:
            sentences.append(f"Read at the strain limit: {own.at_strain_limit}.")
    if results.specimens.cluster:
        sentences.append(spans("The clusters are by ", code(", ".join(keys["cluster"])), "."))
    return joined(sentences)


def _groups(results: Results) -> Table:
    rows = [
        {"Group": one.name, "n": str(len(one.rows)), "Condition": code(one.where) if one.where else ""}
        for one in results.groups[:-1]
        if results.database
    ]
    by = results.study["database"].get("by")
    caption = spans("The groups, by ", code(", ".join(by)), ".") if by else "The groups."
    note = "The group 'all' is the whole database."
    if results.simulated and len(results.simulated[0].rows) < len(results.specimens.line):
        note += " The tests and each simulation are judged apart too."
    if aside := [f"'{one.name}'" for one in groups_set_aside(results)]:
        note += (
            f" The specimens of {in_words(aside)} are set aside: they take no part in any fit or "
            "cross-validation, or in the choice of the equation. They count in every verdict."
        )
    return listing(rows, ("Group", "Condition"), caption, note)


def _ranges(results: Results, database: DatabaseResult) -> Table:
    rows = [
        {
            "Quantity": meaning.label,
            "Column": code(one.name) if meaning.name != one.name else "",
            "n": str(one.n) if any(other.n != database.n for other in database.ranges) else "",
            "Distinct values": str(one.distinct),
            "Min": show.significant(one.low, 5),
            "Median": show.significant(one.median, 5),
            "Max": show.significant(one.high, 5),
        }
        for one in database.ranges
        for meaning in [quantity(results, one.name)]
    ]
    note = "A result holds only within these ranges, and only for the combinations that were tested."
    return listing(rows, ("Quantity", "Column"), "The range of each quantity.", note)


def left_out(excluded: list[Exclusion]) -> list[Block]:
    rows = [[lines, reason] for reason, lines in findings.lines_by_reason(excluded).items()]
    caption = "Each row that was left out, by its line in the file."
    return [subheading("Rows left out"), Table(caption, words("Lines", "Reason"), [Band(rows)])]
