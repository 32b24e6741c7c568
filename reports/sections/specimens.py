"""In the appendix only: every specimen. A page lets its reader sort and filter them."""

from ...calibration.results.specimen_results import DatabaseResult
from ...calibration.results.specimen_table import naming_columns
from ...calibration.results.study_results import Results
from ..document.blocks import Band, Block, Column, SpecimenList, Table, paragraphs, subheading
from ..document.text import Text
from ..words import formatting as show
from ..words.phrases import with_unit
from .parts import Section, numbers, words

_MOST_PRINTED, _LONGEST_NAMES = 500, 40


def section(results: Results) -> Section:
    if not (table := results.predicted):
        return Section()
    return Section(appendix=[subheading("The specimens"), SpecimenList([_printed(results, table.database)])])


def _printed(results: Results, database: DatabaseResult) -> Block:
    note = f"specimens.csv has every input and prediction of the {database.n} specimens."
    if not (results.database and results.models) or database.n > _MOST_PRINTED:
        return paragraphs(note)
    specimens, columns = results.specimens, naming_columns(results.specimens)
    judged = [
        (model.professional_factor, next(one for one in results.assessments if one.model == model.name))
        for model in results.models
    ]
    rows: list[list[Text]] = [
        [
            specimens.line_name(row),
            *(specimens.inputs[name][row] for name in columns),
            *([show.significant(specimens.tested[row], 5)] if specimens.tested else []),
            *(show.ratio(ratios[row], found) for ratios, found in judged),
        ]
        for row in range(database.n)
    ]
    heads = [
        *(words if specimens.place else numbers)("Line"),
        *words(*columns),
        *[Column(with_unit("Tested", results.unit))] * bool(specimens.tested),
    ]
    names = [model.name for model in results.models]
    if len("".join(names)) <= _LONGEST_NAMES:
        heads, key = heads + [Column(name, "P") for name in names], ""
    else:
        heads += [Column(f"({number})", "P") for number in range(1, len(names) + 1)]
        key = ": " + "; ".join(f"({number}) {name}" for number, name in enumerate(names, start=1))
    return Table(
        f"P of each specimen, by each model{key}.", heads, [Band(rows)], note, keys=1 + bool(columns)
    )
