"""Kruppa's three criteria for a fire design rule."""

from typing import Literal, get_args

from numpy.typing import ArrayLike

from ..errors import InputError, check_choice
from .criteria import Criterion
from .statistics import positive, share_below_one

KruppaRatio = Literal["tested/predicted", "predicted/tested"]
# The first form is as Priestley and Prabowo (2024) give it.
KRUPPA_CHECKED: dict[KruppaRatio, str] = {"tested/predicted": "second-hand", "predicted/tested": "unchecked"}


def kruppa_criteria(
    ratios: ArrayLike, *, stated_on: KruppaRatio = "tested/predicted"
) -> tuple[Criterion, Criterion, Criterion]:
    """The criteria `mean`, `unsafe_share` and `worst`, along the last axis of tested/predicted ratios.

    Authors state them on either ratio, and the two forms differ: 1/1.15 is 0.870, not 0.85.
    """
    p = positive("ratios", ratios)
    if not p.ndim or not p.size:
        raise InputError("ratios: give a list of tested/predicted ratios.")
    check_choice("stated_on", stated_on, get_args(KruppaRatio))
    if stated_on == "tested/predicted":
        return (
            Criterion("mean", p.mean(axis=-1), ">=", 1.0),
            Criterion("unsafe_share", share_below_one(p), "<", 0.2),
            Criterion("worst", p.min(axis=-1), ">", 0.85),
        )
    return (
        Criterion("mean", (1 / p).mean(axis=-1), "<=", 1.0),
        Criterion("unsafe_share", share_below_one(p), "<=", 0.2),
        Criterion("worst", 1 / p.min(axis=-1), "<=", 1.15),
    )
