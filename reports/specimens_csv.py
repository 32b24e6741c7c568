"""specimens.csv: the database's columns, then what betaphi found for each specimen."""

from ..calibration.results import Results
from ..calibration.study_mechanics import LETTERS
from .csv_text import Cells, csv_bytes, typed_cells, unused_name

_STRENGTH_ENDINGS = {"global": "ne", "local": "nl", "distortional": "nd"}


def render_specimens(results: Results) -> bytes:
    """One row for each specimen. The loads are in the unit of the strengths."""
    table = results.predicted
    assert table
    database, models, specimens = table.database, table.models, table.specimens
    suffix = f" ({results.unit})" if results.unit else ""
    columns: list[tuple[str, Cells]] = [
        *((name, typed_cells(cells, database.decimal_mark)) for name, cells in specimens.inputs.items()),
        *specimens.named.items(),
        *specimens.material.items(),
    ]
    # Loads that came with the database are already among its columns.
    if specimens.material:
        loads = {name: getattr(specimens, name) for name in ("My", "Mynet", "Mcrl")} | specimens.loads
        columns += [
            *((f"{name}{suffix}", values) for name, values in loads.items()),
            *specimens.half_waves.items(),
        ]
    columns.append(("slenderness", specimens.slenderness))
    promised = [("tested", specimens.tested), *((model.name, model.predicted) for model in models)]
    letter, printed = (
        LETTERS[results.member.load if results.member else "bending"],
        results.published_predictions,
    )
    further = [
        *((f"P {model.name}", model.professional_factor) for model in models),
        *(
            (f"P left out {one.model}", one.cross_validation.professional_factor)
            for one in results.calibrations
            if one.cross_validation
        ),
        *((f"phi {model.name}", model.phis) for model in models),
        *((f"mode {model.name}", model.governing) for model in models),
        *(
            (f"{letter}{_STRENGTH_ENDINGS[mode]} {model.name}", values)
            for model in models
            for mode, values in model.strengths.items()
        ),
        *((f"difference {model.model}", model.differences) for model in (printed.models if printed else ())),
    ]
    taken = {name for name, values in promised if values}
    before, after = (
        [(unused_name(name, taken), values) for name, values in part if values] for part in (columns, further)
    )
    return csv_bytes({name: values for name, values in before + promised + after if values})
