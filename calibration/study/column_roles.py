"""A best guess at which columns hold the tested strength, the predictions and the labels."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...datasets.columns.column_values import Columns
from ...datasets.columns.slips import is_near_one
from ...datasets.table import Column
from ...datasets.units import TEMPERATURE, factor, split_header
from ...errors import InputError
from ...reliability.codes.closed_form import FEWEST_TESTS

_SYMBOL = r"^[pmvnfrtq][ _,]?"
_TESTED = re.compile(
    rf"test|exp(?!o)|meas|obs|ult|peak|fail|versuch|ensa[iy]o|(?<![a-z])fe[am]?$|{_SYMBOL}(t|u|e|fe[am]?|max)$",
    re.I,
)
_PREDICTED = re.compile(
    rf"pred|calc|nom|design|theo|model|code|dsm|aisi|asce|nbr|euro|ec[23]|(?<![a-z])r[dk]$|{_SYMBOL}(n[lde]?|r[dk]|p)$",
    re.I,
)
_RATIO = re.compile(
    r"^(ratio|p|sf)$|professional|(test|exp|fe|[pmvn]_?[tu]).*(/|to).*(pred|calc|dsm|[pmvn]_?n)",
    re.IGNORECASE,
)
_NO_STRENGTH = re.compile(
    r"(?<![a-z])(id|no|nr|number|year|date|mode|thickness|width|depth|length|span|temp\w*)(?![a-z])"
    r"|^(f[ _]?[yu]|[tbhdle][ _])|^[fe][ _]?[tp]$",
    re.IGNORECASE,
)
_DIMENSIONS = ("a length", "an area", TEMPERATURE)
_MOST_LABELS = 12


@dataclass(frozen=True, kw_only=True)
class Roles:
    """`by_order` says that no name gave a hint, and that the two columns of numbers were taken in order."""

    tested: Column | None
    predicted: list[Column]
    ratio: Column | None
    labels: list[Column]
    by_order: bool


def guess_roles(columns: Columns, of_members: Collection[Column] = ()) -> Roles:
    """Names give the candidates; a prediction must also be of the tested strength's size.

    Beside the columns `of_members`, a stress is the steel's, and no two columns are taken by their order.
    """
    kinds = (*_DIMENSIONS, *["a stress"] * bool(of_members))
    numeric = [column for column in columns.table.columns if median_of(columns, column) > 0]
    sizes = [
        column
        for column in numeric
        if column in of_members or ((unit := columns.with_doubts(column).unit) and unit.kind in kinds)
    ]
    stems = {
        column: split_header(column.name)[0]
        for column in numeric
        if column not in sizes and not _NO_STRENGTH.search(column.name)
    }
    ratio = next(
        (
            column
            for column, stem in stems.items()
            if _RATIO.search(stem) and is_near_one(median_of(columns, column))
        ),
        None,
    )
    plain = {column: stem for column, stem in stems.items() if "/" not in stem and column is not ratio}
    predictions = [column for column, stem in plain.items() if _PREDICTED.search(stem)]
    tests = [column for column, stem in plain.items() if _TESTED.search(stem) and column not in predictions]
    # 'test' says more than 'u' or 'max' does.
    tests.sort(key=lambda column: not re.search("test|exp", column.name, re.IGNORECASE))

    pairs = [(test, _of_its_size(columns, test, predictions)) for test in tests]
    tested, predicted = next((pair for pair in pairs if pair[1]), pairs[0] if pairs else (None, []))
    by_order = False
    # A spare dimension may be of a strength's size.
    are_strengths = not of_members or predictions or all(columns.with_doubts(one).unit for one in plain)
    if not predicted and not ratio and len(plain) == 2 and are_strengths:
        first = tested or next((column for column in plain if column not in predictions), next(iter(plain)))
        if predicted := _of_its_size(columns, first, [column for column in plain if column is not first]):
            by_order, tested = not tested and not predictions, first
    labels = [
        column for column in columns.table.columns if column not in numeric and _makes_groups(columns, column)
    ]
    return Roles(tested=tested, predicted=predicted, ratio=ratio, labels=labels, by_order=by_order)


def median_of(columns: Columns, column: Column) -> float:
    """NaN unless the column is one of numbers."""
    try:
        values = columns.with_doubts(column).values if columns.holds_numbers(column) else np.array([])
    except InputError:
        return np.nan
    return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def _of_its_size(columns: Columns, tested: Column, candidates: list[Column]) -> list[Column]:
    """Those that differ from the tested strengths by a modest factor, the closest match of names first."""
    found, own = [], columns.with_doubts(tested)
    for column in candidates:
        other, by = columns.with_doubts(column), 1.0
        if own.unit and other.unit and own.unit != other.unit:
            if not own.unit.kind or own.unit.kind != other.unit.kind or own.unit.kind == TEMPERATURE:
                continue
            by = factor(other.unit, own.unit)
        rows = (own.values > 0) & (other.values > 0)
        if rows.any() and is_near_one(
            float(np.exp(np.median(np.log(own.values[rows]) - np.log(other.values[rows])))) / by
        ):
            found.append(column)
    # V_Rd goes with V_test, and v_Rd with v_test.
    return [column for column in found if column.name[0] == tested.name[0]] or found


def _makes_groups(columns: Columns, column: Column) -> bool:
    sizes = Counter(columns.cells(column, as_labels=True))
    return 1 < len(sizes) <= _MOST_LABELS and max(sizes.values()) >= FEWEST_TESTS
