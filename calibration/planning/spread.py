"""An even choice: as many members in each band of slenderness, and far from each other in every column."""

import numpy as np

from ...inputs.arrays import Array, Mask
from ..results.plan_results import SlendernessBand
from .ranges import Candidates

_BANDS = 10
# The few members beyond these shares of the pool would stretch the bands, and leave the outer ones empty.
_TAILS = (0.02, 0.98)


def rounded(slenderness: Array) -> Array:
    """So that the last digits of a solver, which differ between machines, decide nothing."""
    return np.maximum(slenderness.round(2), 0.01)


class Spread:
    """What a choice from the pool has covered so far. A member's band is one more of its coordinates."""

    def __init__(self, pool: Candidates, existing: Candidates | None) -> None:
        self._ends = (
            None if pool.slenderness is None else np.quantile(np.log(rounded(pool.slenderness)), _TAILS)
        )
        self._band, self._places = self._banded(pool)
        self._crowding, self._counts = np.zeros(len(pool)), np.zeros(_BANDS, dtype=int)
        self.free: Mask = np.ones(len(pool), dtype=bool)
        self.chosen: list[int] = []
        for band, place in zip(*self._banded(existing), strict=True) if existing else ():
            self._cover(band, place)

    def take(self, member: int) -> None:
        self.chosen.append(member)
        self.free[member] = False
        self._cover(self._band[member], self._places[member])

    def thinnest(self, among: Mask) -> int:
        """The least crowded in the emptiest band."""
        counts = self._counts[self._band]
        return self.least_crowded(among & (counts == counts[among].min()))

    def least_crowded(self, among: Mask) -> int:
        """The one that adds least to the wrap-around discrepancy (Hickernell 1998)."""
        return int(np.argmin(np.where(among, self._crowding, np.inf)))

    def with_room(self, among: Mask, most: int) -> Mask:
        """Those whose band has fewer than `most` chosen members; or all, if there are none."""
        found = among & (self._planned[self._band] < most)
        return found if found.any() else among

    @property
    def bands(self) -> list[SlendernessBand]:
        if self._ends is None:
            return []
        edges, planned = np.exp(np.linspace(self._ends[0], self._ends[1], _BANDS + 1)), self._planned
        return [
            SlendernessBand(low=edges[k], high=edges[k + 1], planned=own, existing=self._counts[k] - own)
            for k, own in enumerate(planned[: _BANDS if np.ptp(self._ends) else 1])
        ]

    @property
    def _planned(self) -> np.ndarray:
        return np.bincount(self._band[self.chosen], minlength=_BANDS)

    def _banded(self, members: Candidates) -> tuple[np.ndarray, Array]:
        if self._ends is None or members.slenderness is None or not np.ptp(self._ends):
            return np.zeros(len(members), dtype=int), members.places
        low, high = self._ends
        shares = (np.log(rounded(members.slenderness)) - low) / (high - low)
        band = np.clip((shares * _BANDS).astype(int), 0, _BANDS - 1)
        return band, np.c_[members.places, (band + 0.5) / _BANDS]

    def _cover(self, band: int, place: Array) -> None:
        apart = np.abs(self._places - place)
        self._crowding += np.prod(1.5 - apart * (1 - apart), axis=1)
        self._counts[band] += 1
