"""The tables among a MATLAB file's variables."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ....errors import InputError
from ....errors.messages import Message, first_few
from ..grid import Grid
from ..matlab import Unread, matlab_variables
from .fields import text_of
from .shapes import tables_in

_WAY_OUT = (
    "Save a table T in MATLAB with writetable(T, 'tests.csv'); or with S = table2struct(T) and then "
    "save('tests.mat', 'S', '-v7'), once its strings and categories are plain text (cellstr)."
)


def matlab_grids(content: bytes, wanted: Collection[str]) -> list[Grid]:
    """Each table of plain arrays."""
    variables = matlab_variables(content)
    unread = [f"{text_of(name)} ({one.kind})" for name, one in variables.items() if isinstance(one, Unread)]
    plain = {name: _nested(one) for name, one in variables.items() if not isinstance(one, Unread)}
    problem = f"only plain arrays can be read, and not {first_few(unread)}. {_WAY_OUT}"
    if grids := tables_in(plain, wanted, {}):
        return [replace(grid, messages=grid.messages + [Message(problem)] * bool(unread)) for grid in grids]
    raise InputError(
        problem
        if unread
        else "this MATLAB file holds no table. Save a vector for each column, an array of structs, or a "
        "matrix with a cell array of its columns' names."
    )


def _nested(value: Any) -> Any:
    """As JSON would hold it: a vector is a list, and a matrix a list of rows."""
    if isinstance(value, dict):
        return {name: _nested(one) for name, one in value.items()}
    if not isinstance(value, np.ndarray):
        return value
    if not value.size:
        return None
    array = value.squeeze()
    if array.dtype != object:
        return array.tolist()
    return [_nested(one) for one in array] if array.ndim else _nested(array.item())
