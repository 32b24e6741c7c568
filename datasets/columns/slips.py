"""Signs of slips in a database. They warn, and change nothing."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..table import Table

# No usable design rule is out by this factor; a slip of unit or decimal point is out by more.
SUSPECT_FACTOR = 2.5
# The factors by which a strength is out when a unit has slipped, and the likely pair of units.
UNIT_SLIPS = {
    1e9: "N·mm and MN·m",
    1e6: "N·mm and kN·m, or N and MN",
    1e3: "N and kN, or mm and m",
    224.81: "lbf and kN",
    145.04: "psi and MPa",
    112.985: "N·m and kip-in",
    100: "a percentage and a fraction, or kN·cm and kN·m",
    25.4: "mm and inches",
    12: "inches and feet",
    10: "mm and cm",
    9.80665: "kN and tonnes",
    8.85075: "kip-in and kN·m",
    6.89476: "MPa and ksi",
    4.44822: "kN and kips",
}
# However tight the rest, a result this near the median is scatter.
_ORDINARY_FACTOR = 1.25
_FALSE_ALARMS = 0.01
_MAD_TO_SIGMA, _MAD_EFFICIENCY = 1.4826, 0.37
# A lost decimal point multiplies by ten or more, and leaves at least this gap beside a column's usual spread.
_GAP, _FAR = 3.0, 3.5
_MOST_SLIPS_SHARE = 0.05
# How many repeats chance may be expected to give, before they mean nothing.
_CHANCE, _CHANCE_UNDER_NEW_IDS = 1.0, 0.1


def is_near_one(ratio: float) -> bool:
    """Whether a ratio is strictly within the suspect factor of 1."""
    return 1 / SUSPECT_FACTOR < ratio < SUSPECT_FACTOR


def is_far_from_one(ratio: float) -> bool:
    """Whether a ratio is strictly beyond the suspect factor."""
    return abs(math.log(ratio)) > math.log(SUSPECT_FACTOR)


def _deviations(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    """Of the logarithms from their median, with a standard deviation that outliers cannot inflate."""
    deviations = np.log(values) - np.median(np.log(values))
    return deviations, _MAD_TO_SIGMA * float(np.median(np.abs(deviations)))


def scatter(values: NDArray[np.float64], others: NDArray[np.float64]) -> float:
    """The standard deviation of the logarithm of their ratio, where both are positive."""
    rows = (values > 0) & (others > 0) & np.isfinite(values) & np.isfinite(others)
    return float(np.std(np.log(values[rows]) - np.log(others[rows]))) if rows.any() else 0.0


def outlying_ratios(ratios: NDArray[np.float64]) -> NDArray[np.intp]:
    """The rows beyond the reach of a lognormal sample of this size, the farthest first."""
    deviations, sigma = _deviations(ratios)
    n = len(ratios)
    reach = sigma * stdtrit(max(1, _MAD_EFFICIENCY * n), 1 - _FALSE_ALARMS / (2 * n))
    limit = np.clip(reach, math.log(_ORDINARY_FACTOR), math.log(SUSPECT_FACTOR))
    rows = np.flatnonzero(np.abs(deviations) > limit)
    return rows[np.argsort(-np.abs(deviations[rows]), kind="stable")]


def isolated_values(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """The few rows that a wide gap parts from the rest of a column's positive values."""
    rows = np.flatnonzero(np.isfinite(values) & (values > 0))
    if len(rows) < 4:
        return rows[:0]
    deviations, sigma = _deviations(values[rows])
    most = min(len(rows) // 4, max(2, int(_MOST_SLIPS_SHARE * len(rows))))
    isolated = np.zeros(len(rows), dtype=bool)
    for side in (deviations, -deviations):
        top = np.sort(side)[-most - 1 :]
        beyond = top[1:][(np.diff(top) > math.log(_GAP)) & (top[1:] > _FAR * sigma)]
        if len(beyond):
            isolated |= side >= beyond[0]
    return rows[isolated]


def repeated_rows(table: Table, rows: NDArray[np.intp]) -> list[tuple[int, int]]:
    """Each of these rows that repeats an earlier one, with that one.

    A first column of ids is left out of the comparison. Nothing is found where chance would give repeats.
    """
    codes = [pd.factorize(column.cells[rows])[0] for column in table.columns if not column.is_origin]
    has_ids = len(codes) > 2 and codes[0].max() == len(rows) - 1
    if len(codes) < 2 or _repeats_by_chance(codes[int(has_ids) :]) >= (
        _CHANCE_UNDER_NEW_IDS if has_ids else _CHANCE
    ):
        return []
    codes = codes[int(has_ids) :]
    _, first, same = np.unique(np.column_stack(codes), axis=0, return_index=True, return_inverse=True)
    earlier = first[same.ravel()]
    return [
        (int(rows[row]), int(rows[earlier[row]])) for row in np.flatnonzero(earlier != np.arange(len(rows)))
    ]


def _repeats_by_chance(codes: list[NDArray[np.intp]]) -> float:
    """The pairs of equal rows to expect if the columns were independent."""
    pairs = math.comb(len(codes[0]), 2)
    counts = (np.bincount(column) for column in codes)
    return pairs * math.prod(max(1, int(count @ (count - 1)) // 2) / pairs for count in counts)
