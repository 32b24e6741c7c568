"""The clusters of specimens that are not independent of each other: a section, or a test programme."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors.messages import first_few
from ...inputs.arrays import Groups
from ...inputs.database import Database
from ...reliability.samples.cluster_sums import Clusters
from ...reliability.samples.pivots import FEWEST_CLUSTERS
from .groups import NO_LABEL, rows_by_label

_KEY = "database.cluster"


@dataclass(frozen=True)
class Clustering:
    """`codes` gives each specimen's place in `names`."""

    names: list[str]
    codes: Clusters

    def within(self, rows: NDArray[np.intp]) -> Clusters | None:
        """Of some specimens, numbered anew; None if they have too few clusters for an interval."""
        present, codes = np.unique(self.codes[rows], return_inverse=True)
        return codes if len(present) >= FEWEST_CLUSTERS else None


def find_clusters(database: Database, texts: list[str]) -> Clustering | None:
    """`texts` are the columns or formulas that label them. None if there are none."""
    if not texts:
        return None
    labelled = rows_by_label(database, _KEY, texts)
    if len(labelled) < FEWEST_CLUSTERS:
        raise database.origin.error(
            _KEY,
            f"intervals and cross-validation need at least {FEWEST_CLUSTERS} clusters, and "
            f"{', '.join(texts)} gives {len(labelled)} in {database.table.path.name}: {', '.join(labelled)}. "
            "Name a column with more labels, or leave this out to treat each specimen as independent.",
        )
    if NO_LABEL in labelled:
        database.warn(
            f"{', '.join(texts)} is empty, so these specimens count as one cluster. Give each its label.",
            rows=labelled[NO_LABEL],
        )
    if database.table.is_stack:
        _note_shared_labels(database, texts, labelled)
    codes = np.empty(len(database.rows), dtype=np.intp)
    for code, rows in enumerate(labelled.values()):
        codes[rows] = code
    return Clustering(list(labelled), codes)


def _note_shared_labels(database: Database, texts: list[str], labelled: Groups) -> None:
    """Two programmes may each have a series 1."""
    if {"file", "sheet"} & {*texts}:
        return
    lines = database.lines
    if shared := [
        f"'{label}'"
        for label, rows in labelled.items()
        if label != NO_LABEL and len({line.order for line in lines[rows]}) > 1
    ]:
        which = "sheet" if len({line.file for line in lines}) == 1 else "file"
        database.warn(
            f"In {', '.join(texts)}, a label that several {which}s have is one cluster: {first_few(shared)}.",
            advice=f"If they share only the name, add the column {which} to {{database.cluster}}.",
        )
