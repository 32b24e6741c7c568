"""The specimens that a fit may see: all but those of the groups that are set aside."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors.messages import Message, first_few
from ...inputs.arrays import Groups, Mask
from ...reliability.codes.closed_form import FEWEST_TESTS
from ...reliability.samples.pivots import FEWEST_CLUSTERS
from ..study.tables import Group
from .clusters import Clustering
from .prepare import Specimens


def set_aside_key(groups: Sequence[Group]) -> str | None:
    """For errors: the key in the study of the first group that is set aside, if any is."""
    return next((f"groups[{n}].where" for n, one in enumerate(groups, start=1) if one.set_aside), None)


def for_the_fit(specimens: Specimens, groups: Sequence[Group], key: str) -> tuple[Specimens, Mask]:
    """The remaining specimens, as if the table had no others; and which they are.

    Their `messages` are only about the split. A group with too few of them to judge is not among theirs.
    """
    assert specimens.tested is not None
    database, seen = specimens.reader(), np.ones(len(specimens.tested), dtype=bool)
    for group in (one for one in groups if one.set_aside):
        seen[specimens.groups[group.name]] = False
    clustering, messages = specimens.clustering, []
    count = len(np.unique(clustering.codes[seen])) if clustering else int(seen.sum())
    fewest, units = (FEWEST_CLUSTERS, "clusters") if clustering else (FEWEST_TESTS, "specimens")
    if count < fewest:
        raise database.origin.error(
            key, f"a fit needs at least {fewest} {units}, and this leaves {count}. Set fewer specimens aside."
        )
    if clustering:
        present, codes = np.unique(clustering.codes[seen], return_inverse=True)
        if len(split := np.intersect1d(present, clustering.codes[~seen])):
            names = first_few([clustering.names[code] for code in split])
            messages.append(
                Message(
                    f"The fit has seen other specimens of {len(split)} of the clusters that are set aside "
                    f"({names}), so the check on them favours the equation. Set whole clusters aside."
                )
            )
        clustering = Clustering([clustering.names[code] for code in present], codes)
    remaining = replace(
        specimens,
        tested=specimens.tested[seen],
        members=specimens.members and specimens.members.only(seen),
        labelled=_among(specimens.labelled, seen, 1),
        groups=_among(specimens.groups, seen, FEWEST_TESTS),
        clustering=clustering,
        messages=messages,
        _database=database.only(seen),
    )
    return remaining, seen


def _among(groups: Groups, seen: Mask, fewest: int) -> Groups:
    place = np.cumsum(seen) - 1
    return {name: place[rows[seen[rows]]] for name, rows in groups.items() if seen[rows].sum() >= fewest}
