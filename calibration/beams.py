"""My, Mynet and Mcrl of each beam, for the studies that judge or calibrate a curve."""

import numpy as np

from ..datasets.formula_units import Quantity
from ..datasets.table import Table
from ..datasets.units import Unit, split_header
from ..errors import InputError
from .database import Database
from .geometry import specimens_from_geometry
from .progress import Progress
from .specimens import CREDIBLE_RATIO, Specimens
from .strengths import Request
from .study import Moments, Study

MUST_BE_POSITIVE = "but must be positive. Correct it, or take the row out of the file."


def moment_requests(study: Study, database: Database) -> list[Request]:
    """The database's own moments, if they are to be used; else they come from geometry."""
    found = moment_columns(database.table) if study.moments is None else {}
    needed = {"My", "Mcrl", "Mynet"} if study.section else {"My", "Mcrl"}
    moments = Moments(**found) if needed <= found.keys() else study.moments
    name, columns = database.table.path.name, ", ".join(found.values())
    if found and not moments:
        database.columns.warn(
            f"Not used: {columns} in {name}. The moments come from geometry unless the database has My, "
            "Mynet and Mcrl, or [moments] names them."
        )
    elif found and study.section:
        database.columns.warn(
            f"{name} has its own columns {columns}. They are used, and [section] and [material] are not. "
            "Rename them to compute the moments from geometry."
        )
    given = moments.model_dump(exclude_none=True) if moments else {}
    return [Request(f"moments.{symbol}", text) for symbol, text in given.items()]


def moment_columns(table: Table) -> dict[str, str]:
    """The columns named My, Mynet and Mcrl, with or without a unit."""
    symbols = {symbol.casefold(): symbol for symbol in Moments.model_fields}
    found: dict[str, str] = {}
    for column in table.names:
        if symbol := symbols.get(split_header(column)[0].replace("_", "").casefold()):
            if symbol in found:
                raise InputError(
                    f"{table.place}, line {table.header_line}: both '{found[symbol]}' and '{column}' could "
                    f"be {symbol}. Name the right one under [moments] in the study."
                )
            found[symbol] = column
    return found


def load_specimens(
    study: Study, database: Database, strengths: dict[str, Quantity], unit: Unit | None, progress: Progress
) -> Specimens:
    """The beams that are in. Rows that lack a value are left out here, so this comes last."""
    tested = strengths["database.tested"]
    moments = {
        symbol: strengths[key] for symbol in Moments.model_fields if (key := f"moments.{symbol}") in strengths
    }
    if moments:
        specimens = _specimens_from_columns(database, moments, tested, unit)
    else:
        specimens = specimens_from_geometry(study, database, tested.values, unit, progress)
    with np.errstate(all="ignore"):
        ratios = np.array([specimens.My, specimens.Mynet, specimens.Mcrl]) / specimens.tested
    credible = database.kept.copy()
    credible[database.rows] = np.all((ratios > 1 / CREDIBLE_RATIO) & (ratios < CREDIBLE_RATIO), axis=0)
    database.require(
        credible, tested, "out of all proportion to My, Mynet or Mcrl. Check the numbers in that row."
    )
    return specimens


def _specimens_from_columns(
    database: Database, moments: dict[str, Quantity], tested: Quantity, unit: Unit | None
) -> Specimens:
    My, Mcrl, Mynet = moments["My"], moments["Mcrl"], moments.get("Mynet")
    database.need(My.found)
    database.need(Mcrl.found)
    # To leave these rows out would drop every beam without a hole.
    if Mynet:
        database.require(
            Mynet.found.defined, Mynet, "but is needed. For a beam without a hole, repeat its My."
        )
    for quantity in moments.values():
        database.require(quantity.values > 0, quantity, MUST_BE_POSITIVE)
    origins = "; ".join(f"{symbol} from {quantity.formula.text}" for symbol, quantity in moments.items())
    assumptions = [
        f"The database gives the moments: {origins}. A column that states no unit is taken to be "
        f"in {unit or 'the unit of the others'}."
    ]
    if Mynet:
        database.require(
            Mynet.values <= My.values * (1 + 1e-3),
            Mynet,
            f"which is more than {My.formula.text}. A hole cannot add strength: check both columns.",
        )
    else:
        assumptions.append("No Mynet is given, so no beam is taken to have a hole and no cap acts.")
    database.require_enough_rows()
    return Specimens(
        tested=tested.values[database.kept],
        My=My.values[database.kept],
        Mynet=(Mynet or My).values[database.kept],
        Mcrl=Mcrl.values[database.kept],
        assumptions=assumptions,
    )
