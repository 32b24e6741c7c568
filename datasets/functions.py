"""The functions that any formula may call."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

_ANY_NUMBER = 1000


class Function(NamedTuple):
    """A function of arrays, with the fewest and the most arguments that it takes."""

    call: Callable[..., Any]
    fewest: int = 1
    most: int = 1
    positive_only: bool = False


TRIGONOMETRIC = ("sin", "cos", "tan", "cot")

FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(np.sqrt),
    "exp": Function(np.exp),
    "log": Function(np.log),
    "ln": Function(np.log),
    "log10": Function(np.log10),
    "abs": Function(np.abs),
    "min": Function(lambda *values: reduce(np.minimum, values), 2, _ANY_NUMBER),
    "max": Function(lambda *values: reduce(np.maximum, values), 2, _ANY_NUMBER),
    "hypot": Function(np.hypot, 2, 2),
    "floor": Function(np.floor),
    "ceil": Function(np.ceil),
    "sin": Function(np.sin),
    "cos": Function(np.cos),
    "tan": Function(np.tan),
    "cot": Function(lambda angle: 1 / np.tan(angle)),
    "asin": Function(np.arcsin),
    "acos": Function(np.arccos),
    "atan": Function(np.arctan),
    "atan2": Function(np.arctan2, 2, 2),
    "sinh": Function(np.sinh),
    "cosh": Function(np.cosh),
    "tanh": Function(np.tanh),
    "radians": Function(np.radians),
    "degrees": Function(np.degrees),
}
