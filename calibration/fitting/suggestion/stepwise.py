"""On some specimens: the best equation of each size, by least squares on ln P and a stepwise choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from ....inputs.arrays import CREDIBLE_RATIO, Array, Mask
from ....tasks.effort import checkpoint
from ..trial_equation import SPECIMENS_PER_COEFFICIENT, Trial, is_usable
from .terms import Falling, Term

MOST_COEFFICIENTS = 8
# A linear fit ranks all the terms, and so many of the best are then fitted in full.
_FITTED_IN_FULL = 2
_DRAWS, _STARTS = 300, 3
_STEP, _TOLERANCE, _LEAST_GAIN = 1e-6, 1e-4, 0.002
# The mean of ln P counts this little, or a term would be taken to stand in for a scale that is fixed.
_WEIGHT_OF_THE_MEAN = 0.03
_PRICE_OF_A_BREACH, _SLIGHT_BREACH = 3, 0.01


@dataclass(frozen=True)
class Pieces:
    """What an equation is built of: one of the `bases`, and terms in different variables."""

    bases: list[Trial]
    terms: list[Term]
    slenderness: Array | None


@dataclass(frozen=True, eq=False)
class Found:
    """`base` and `terms` are places among the pieces. `ratios` are of all specimens, over the fit's mean."""

    base: int
    terms: tuple[int, ...]
    values: Array
    squares: float
    ratios: Array

    @property
    def size(self) -> int:
        return len(self.values)


def best_of_each_size(pieces: Pieces, training: Mask, seed: list[int]) -> dict[int, Found]:
    """From the smallest base's size up to the most. Where nothing more helps, a smaller one stands in."""
    most = min(MOST_COEFFICIENTS, int(training.sum()) // SPECIMENS_PER_COEFFICIENT)
    found = [
        one
        for place in range(len(pieces.bases))
        for one in _Stepwise(pieces, place, training).path(most, np.random.default_rng(seed))
    ]
    return {
        size: min((one for one in found if one.size <= size), key=lambda one: one.squares)
        for size in range(min(one.size for one in found), MOST_COEFFICIENTS + 1)
    }


def without_terms(base: Trial, training: Mask, seed: list[int]) -> Found:
    return _Stepwise(Pieces([base], [], None), 0, training).path(0, np.random.default_rng(seed))[0]


def _about_the_mean(logs: Array) -> Array:
    return logs - (1 - _WEIGHT_OF_THE_MEAN) * logs.mean(axis=-1, keepdims=True)


class _Stepwise:
    def __init__(self, pieces: Pieces, base: int, training: Mask) -> None:
        self._pieces, self._base, self._rows = pieces, base, np.flatnonzero(training)
        self._trial = pieces.bases[base]
        self._own = int(self._trial.free.sum())
        self._fallings: dict[tuple[int, ...], Falling | None] = {}

    def path(self, most: int, rng: np.random.Generator) -> list[Found]:
        """Add the best term, then exchange terms for as long as that helps."""
        draws = rng.uniform(*self._bounds(()), (_DRAWS, self._own))
        starts = draws[np.argsort((self._residuals((), draws) ** 2).sum(axis=-1))[:_STARTS]]
        path = [min((self._fitted((), start) for start in starts), key=lambda one: one.squares)]
        while path[-1].size < most and (better := self._improved(path[-1], [None])):
            while exchanged := self._improved(better, range(len(better.terms))):
                better = exchanged
            path.append(better)
        return path

    def _improved(self, found: Found, places: Sequence[int | None]) -> Found | None:
        """With one more term, in one of these places; None adds it."""
        checkpoint()
        count, hopes = len(self._rows), []
        residuals, slopes = (one[:count] for one in self._linearised(found.terms, found.values))
        for place in places:
            kept = np.arange(found.size) != (-1 if place is None else self._own + place)
            terms = tuple(term for at, term in enumerate(found.terms) if at != place)
            without = residuals - slopes[:, ~kept] @ found.values[~kept]
            hopes += [
                (squares, (*terms, term), np.r_[found.values[kept], value])
                for squares, term, value in self._screened(without, slopes[:, kept], terms)
                if term not in found.terms
            ]
        enough = (1 - _LEAST_GAIN) * found.squares
        hopes = sorted((one for one in hopes if one[0] < enough), key=lambda one: one[0])
        fits = [self._fitted(terms, start) for _, terms, start in hopes[:_FITTED_IN_FULL]]
        sound = [one for one in fits if one.squares < enough and self._is_sound(one)]
        return min(sound, key=lambda one: one.squares, default=None)

    def _screened(
        self, residuals: Array, slopes: Array, present: tuple[int, ...]
    ) -> list[tuple[float, int, float]]:
        """For each term that may join, by a linear fit: the sum of squares, its place and its coefficient."""
        terms, both = self._pieces.terms, np.column_stack([residuals, self._shapes])
        rest = both - slopes @ np.linalg.lstsq(slopes, both, rcond=1e-6)[0]
        left, shapes = rest[:, 0], rest[:, 1:]
        low, high = np.array([term.bounds for term in terms]).T
        values = (left @ shapes / np.maximum((shapes**2).sum(axis=0), 1e-12)).clip(low, high)
        squares = ((left[:, None] - shapes * values) ** 2).sum(axis=0)
        taken = {terms[place].variable for place in present}
        return [
            (float(squares[place]), place, float(values[place]))
            for place, term in enumerate(terms)
            if values[place] and term.variable not in taken
        ]

    @cached_property
    def _shapes(self) -> Array:
        return _about_the_mean(np.array([term.shape[self._rows] for term in self._pieces.terms])).T

    def _fitted(self, terms: tuple[int, ...], values: Array) -> Found:
        if len(values):
            values = least_squares(
                lambda point: self._residuals(terms, point[None])[0],
                values,
                lambda point: self._linearised(terms, point)[1],  # pyright: ignore[reportArgumentType]
                bounds=self._bounds(terms),
                x_scale="jac",
                ftol=_TOLERANCE,
                xtol=_TOLERANCE,
            ).x
        squares = float((self._residuals(terms, values[None]) ** 2).sum())
        ratios = self._ratios(terms, values[None])[0]
        return Found(self._base, terms, values, squares, ratios / np.exp(np.log(ratios[self._rows]).mean()))

    def _bounds(self, terms: tuple[int, ...]) -> tuple[Array, Array]:
        own = np.transpose(self._trial.bounds)[self._trial.free]
        low, high = np.vstack([own, *(self._pieces.terms[place].bounds for place in terms)]).T
        return low, high

    def _linearised(self, terms: tuple[int, ...], values: Array) -> tuple[Array, Array]:
        """The residuals, and their slopes."""
        low, high = self._bounds(terms)
        steps = _STEP * np.minimum(high - low, np.abs(values) + (high - low) / 1000)
        found = self._residuals(terms, np.vstack([values, values + np.diag(steps)]))
        return found[0], (found[1:] - found[0]).T / steps

    def _residuals(self, terms: tuple[int, ...], candidates: Array) -> Array:
        """A row for each candidate: ln P of the training specimens, then a price on a wrong shape."""
        price = _PRICE_OF_A_BREACH * np.sqrt(len(self._rows)) * self._breach(terms, candidates)
        logs = np.log(self._ratios(terms, candidates).take(self._rows, axis=-1))
        return np.column_stack([_about_the_mean(logs), price])

    def _ratios(self, terms: tuple[int, ...], candidates: Array) -> Array:
        trial, own = self._trial, candidates[:, self._own :].T[..., None]
        logs = sum(self._pieces.terms[place].log(k) for place, k in zip(terms, own, strict=True))
        ratios = trial.ratios(trial.coefficients(self._of_the_base(candidates)), np.exp(logs))
        ratios = np.broadcast_to(ratios[..., : trial.count], (len(candidates), trial.count))
        return np.where(is_usable(ratios), ratios, CREDIBLE_RATIO)

    def _of_the_base(self, candidates: Array) -> Array:
        values = np.tile(self._trial.bounds[0], (len(candidates), 1))
        values[:, self._trial.free] = candidates[:, : self._own]
        return values

    def _breach(self, terms: tuple[int, ...], candidates: Array) -> Array:
        trial, values = self._trial, self._of_the_base(candidates)
        margins = [*trial.shape_margins(values).values()]
        names = [str(place) for place in terms]
        if (keys := trial.predictor.curve) and (falling := self._falling(terms)):
            own = dict(zip(names, candidates[:, self._own :].T[..., None], strict=True))
            margins.append(falling.margin(keys.curve_of(trial.by_part(values)), own))
        return sum((np.maximum(-one, 0).sum(axis=-1) for one in margins), np.zeros(len(candidates)))

    def _falling(self, terms: tuple[int, ...]) -> Falling | None:
        if terms not in self._fallings:
            own = [self._pieces.terms[place] for place in terms]
            self._fallings[terms] = Falling.of([*map(str, terms)], own, self._pieces.slenderness)
        return self._fallings[terms]

    def _is_sound(self, found: Found) -> bool:
        return bool(self._breach(found.terms, found.values[None])[0] < _SLIGHT_BREACH)
