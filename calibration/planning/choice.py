"""The two aims of a plan: an even spread, or the narrowest uncertainty of the fitted equation."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ...errors.messages import Message
from ...inputs.arrays import Mask
from ..results.plan_results import Narrowing
from ..specimens.prepare import Specimens
from ..study.plan_keys import PlanKeys
from .existing import Existing
from .ranges import Candidates
from .sections import Sections, among, every_few
from .spread import Spread
from .uncertainty import Uncertainty, linearised

# The strict optimum piles the members on a few corners, where they cannot show that the equation's form is
# wrong. So a band of slenderness gets at most this share, and nearly as good a gain is enough.
_MOST_IN_A_BAND, _NEARLY_AS_GOOD = 0.25, 0.8


class Choice(NamedTuple):
    """What goes with the members that a `Spread` has taken, in their order."""

    set_aside: Mask
    messages: list[Message]
    narrowing: Narrowing | None = None


def by_spread(keys: PlanKeys, spread: Spread, sections: Sections, pool: Candidates) -> Choice:
    while len(spread.chosen) < keys.members:
        spread.take(spread.thinnest(spread.free))
    chosen = np.array(spread.chosen)
    aside, is_new = sections.are_set_aside[chosen], sections.are_new[chosen]
    new = chosen[is_new]
    aside[is_new] = every_few(sections.of_pool[new], pool[new].slenderness, keys.set_aside, keys.seed)
    return Choice(aside, _of_none_aside(keys, aside))


def by_uncertainty(
    keys: PlanKeys,
    spread: Spread,
    sections: Sections,
    existing: Existing,
    pool: Candidates,
    solved: Specimens,
) -> Choice:
    """Those to be set aside come last, and are spread evenly: they are to judge the equation everywhere."""
    specimens, seen = existing.specimens, ~existing.set_aside
    assert existing.fitted and specimens.tested is not None
    equation, bounds, is_feasible = existing.fitted
    (predicted, slopes), (in_pool, pool_slopes) = (
        linearised(equation, bounds, one) for one in (specimens, solved)
    )
    seen &= np.isfinite(predicted)
    own, of_pool = _clusters(specimens, sections)
    residuals = np.log(specimens.tested) - predicted
    model = Uncertainty(
        slopes[seen], residuals[seen], [own[row] for row in np.flatnonzero(seen)], pool_slopes, of_pool
    )
    before, most = model.error, math.ceil(_MOST_IN_A_BAND * keys.members)

    to_fit = keys.members - int(keys.members * keys.set_aside + 0.5)
    while len(spread.chosen) < to_fit and (free := spread.free & ~sections.are_set_aside).any():
        free, gains = spread.with_room(free, most), model.gains()
        spread.take(spread.least_crowded(free & (gains >= _NEARLY_AS_GOOD * max(gains[free].max(), 0))))
        model.take(spread.chosen[-1])
    unseen = sections.are_set_aside | (
        sections.are_new & ~among(sections.of_pool, sections.of_pool[spread.chosen])
    )
    apart = Spread(pool, None)
    while len(spread.chosen) < keys.members:
        apart.take(apart.thinnest(free if (free := spread.free & unseen).any() else spread.free))
        spread.take(apart.chosen[-1])
        if not unseen[spread.chosen[-1]]:
            model.take(spread.chosen[-1])

    messages = _of_none_aside(keys, aside := unseen[spread.chosen])
    if not is_feasible:
        messages.append(Message("No equation meets the criteria, so the plan rests on the nearest miss."))
    if count := np.isnan(in_pool).sum():
        messages.append(
            Message(
                f"{equation.name} gives no positive strength for {count} of the {len(in_pool)} candidates, "
                "and its uncertainty there is not known.",
                advice="To cover those too, give {plan.aim=spread}.",
            )
        )
    narrowing = Narrowing(
        model=equation.name,
        coefficients=len(bounds),
        before=before,
        after=model.error,
        scatter=model.scatter,
        correlation=model.correlation,
    )
    return Choice(aside, messages, narrowing)


def _clusters(specimens: Specimens, sections: Sections) -> tuple[list[Hashable], list[Hashable]]:
    """Of the specimens and of the pool. A candidate joins the cluster of a specimen with its section."""
    if not specimens.clustering:
        return [*range(len(specimens.reader().rows))], [*sections.of_pool]
    codes = specimens.clustering.codes.tolist()
    of_section = dict(zip(sections.of_specimens, codes, strict=False))
    return codes, [of_section.get(label, label) for label in sections.of_pool]


def _of_none_aside(keys: PlanKeys, aside: Mask) -> list[Message]:
    text = "No member is set aside, since the plan has too few new sections for that share."
    return [Message(text, advice="Raise {plan.set_aside}, or ask for more members.")] * bool(
        keys.set_aside and not aside.any()
    )
