"""What is tested: beams, columns, castellated beams. To add one, write its file and register it here."""

from collections.abc import Collection
from typing import Annotated

from ..values import one_of
from .bending import BENDING
from .castellated import CASTELLATED
from .compression import COMPRESSION
from .direct_strength import DsmLimitState
from .global_buckling import FLEXURAL_BUCKLING, LATERAL_TORSIONAL_BUCKLING
from .interface import LimitState

LIMIT_STATES: dict[str, LimitState] = {}
# Those whose strength follows a curve. A study, an equation and the results name one as `load`.
DSM_STATES: dict[str, DsmLimitState] = {}
DEFAULT_STATE, DEFAULT_GLOBAL_STATE = BENDING, FLEXURAL_BUCKLING
LoadName = Annotated[str, one_of("load", DSM_STATES)]


def register(*states: LimitState) -> None:
    """A study's schema is built from these when it is imported."""
    LIMIT_STATES.update({one.name: one for one in states})
    DSM_STATES.update({one.name: one for one in states if isinstance(one, DsmLimitState)})


register(BENDING, COMPRESSION, FLEXURAL_BUCKLING, LATERAL_TORSIONAL_BUCKLING, CASTELLATED)


def state_of_loads(symbols: Collection[str]) -> DsmLimitState:
    """The one that these loads belong to, such as Py and Pcrl, even if they are misspelt."""

    def likeness(state: DsmLimitState) -> int:
        return sum((name in state.symbols.values()) + name.startswith(state.letter) for name in symbols)

    return max(DSM_STATES.values(), key=likeness)
