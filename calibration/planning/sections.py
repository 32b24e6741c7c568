"""The section of each member, and the sections that are set aside from a later fit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...inputs.arrays import Array, Mask
from ...inputs.database import Database
from ..study.schema import Study
from .existing import Existing
from .ranges import Candidates
from .reader import Reader, as_cells, can_read
from .spread import rounded

Labels = NDArray[np.object_]

_IN_A_LABEL = ("shape_from", "depth", "width", "bottom_width", "lip", "bottom_lip", "thickness")


class Sections(NamedTuple):
    """The labels. A section of the pool is new to the database, or set aside in it, or else in its fit."""

    of_pool: Labels
    of_specimens: Labels
    are_new: Mask
    are_set_aside: Mask


def sections_of(study: Study, reader: Reader, pool: Candidates, existing: Existing | None) -> Sections:
    """If nothing names the sections, each member is one."""
    formulas = _naming_formulas(study)
    labels = _labels(reader.database(pool.columns), formulas)
    known = _labels(existing.specimens.reader(), formulas) if existing and len(labels) else labels[:0]
    labels = labels if len(labels) else np.arange(len(pool)).astype(str).astype(object)
    aside = known[existing.set_aside] if existing and len(known) else []
    return Sections(labels, known, ~among(labels, known), among(labels, aside))


def _naming_formulas(study: Study) -> list[str | float]:
    """The main dimensions; or, with no [section], whatever names the study's clusters."""
    if not (keys := study.section):
        return [*study.database.cluster] if study.database else []
    nodes = dict.fromkeys(one for node in keys.nodes or () for one in node if isinstance(one, str))
    return [*nodes, *(one for key in _IN_A_LABEL if (one := getattr(keys, key)) is not None)]


def _labels(database: Database, formulas: list[str | float]) -> Labels:
    """Such as 240x350x1.5, for the rows that are in. Empty if the table lacks a column for that."""
    if not (formulas and all(can_read(database, one) for one in formulas if isinstance(one, str))):
        return np.array([], dtype=object)

    def cells(given: str | float) -> Labels:
        if not isinstance(given, str):
            return as_cells(np.full(len(database.table), float(given)))
        if not database.evaluator.is_numeric(database.formula("section", given)):
            return database.labels("section", given).values
        found = database.quantity("section", given).found
        return as_cells(np.where(found.defined, found.values, np.nan))

    parts = zip(*(cells(one)[database.kept] for one in formulas), strict=True)
    return np.array(["x".join(filter(None, own)) for own in parts], dtype=object)


def every_few(sections: Labels, slenderness: Array | None, share: float, seed: int) -> Mask:
    """The members to set aside: for a share of 0.2, every fifth section in the order of slenderness."""
    order = np.zeros(len(sections)) if slenderness is None else rounded(slenderness)
    codes, labels = pd.factorize(sections)
    ranked = np.asarray(labels)[np.argsort(np.bincount(codes, order) / np.bincount(codes), kind="stable")]
    # Each whole number that the running share passes takes a section.
    passed = np.floor(np.arange(len(ranked) + 1) * share + np.random.default_rng([seed, 1]).random())
    return among(sections, ranked[np.diff(passed) > 0])


def among(sections: Labels, others: Iterable[str]) -> Mask:
    known = set(others)
    return np.array([one in known for one in sections], dtype=bool)
