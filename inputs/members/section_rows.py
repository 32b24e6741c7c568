"""Each row's section, hole and span, from the dimensions that a study names."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, suggest
from ...resistance import CentrelineSection, Channel, Hat, Hole, HollowSection, Span, Zed
from ...resistance.buckling.elastic import NO_WEB, Section, fitted_hole
from ...resistance.buckling.global_modes import SPAN_FACTORS
from ...resistance.finite_strips.end_conditions import Ends, ends_named
from ..arrays import Array, Mask
from ..database import Database
from .dimensions import read_dimension, read_from_zero
from .keys import DIMENSIONS, SHAPE_KEYS, HoleKeys, MemberKeys, SectionKeys, check_shape_keys

_OPEN_SHAPES = {"channel": Channel, "zed": Zed, "hat": Hat}


class Case(NamedTuple):
    """All that the elastic buckling of one member rests on, besides its steel and its load."""

    section: Section
    hole: Hole | None
    span: Span | None
    distortional_length: float | None

    @property
    def width_and_depth(self) -> tuple[float, float]:
        """As the section states them; or else those of its centreline."""
        across, up = np.ptp(self.section.outline.points, axis=0)
        return getattr(self.section, "width", across), getattr(self.section, "depth", up)


def named_section(shape: str, sizes: Mapping[str, Any]) -> Section:
    """From its dimensions in mm."""
    if shape == "rhs":
        return HollowSection(**{"outer_radius": sizes["inner_radius"] + sizes["thickness"], **sizes})
    return _OPEN_SHAPES[shape](**sizes)


def read_cases(keys: SectionKeys, member: MemberKeys, database: Database) -> Callable[[int], Case]:
    """Read the columns, which can leave rows out, and return what builds the case of a row that is in."""
    section_of = _centrelines(keys, database) if keys.nodes else _named_sections(keys, database)
    hole_of = _holes(keys.hole, database) if keys.hole else lambda row, section: None
    lengths = {
        name: read_from_zero(database, f"member.{name}", getattr(member, name) or 0.0)
        for name in ("length", "distortional_length")
    }
    factors = {
        name: read_dimension(database, f"member.{name}", source, "", rows=lengths["length"] > 0)
        for name in SPAN_FACTORS
        if (source := getattr(member, name)) is not None
    }
    ends_of = _ends(member.ends or "simple", database)

    def case(row: int) -> Case:
        section, length, ends = section_of(row), float(lengths["length"][row]), ends_of(row)
        if not length and ends != "simple":
            raise InputError(
                f"{ends} ends can act only on a length, and this is 0. Give the member's length."
            )
        return Case(
            section,
            fitted_hole(section, hole_of(row, section)),
            Span(length=length, ends=ends, **{name: float(values[row]) for name, values in factors.items()})
            if length
            else None,
            float(lengths["distortional_length"][row]) or None,
        )

    return case


def _ends(source: str, database: Database) -> Callable[[int], Ends]:
    """From one name for all rows, or else from a column or a formula."""
    try:
        ends = ends_named(source)
        return lambda row: ends
    except InputError as no_name:
        try:
            found = database.labels("member.ends", source)
        except InputError:
            if not source.replace("-", "").isalpha():
                raise
            raise database.origin.error("member.ends", f"{no_name} Or name a column of them.") from None
    database.need(found)
    labels = np.array([str(label).strip() for label in found.values])
    database.leave_out(labels == "", lambda row: f"{source} is empty")
    return lambda row: ends_named(labels[row])


def _shapes(keys: SectionKeys, database: Database) -> np.ndarray:
    if not keys.shape_from:
        return np.full(len(database.table), keys.shape)
    found = database.labels("section.shape_from", keys.shape_from)
    database.need(found)
    shapes, known = (
        np.array([str(label).strip().casefold() for label in found.values]),
        ["rhs", *_OPEN_SHAPES],
    )
    for row in np.flatnonzero(database.kept & ~np.isin(shapes, known))[:1]:
        with database.at_line(database.table.lines[row]):
            raise InputError(f"there is no shape '{found.values[row]}'. {suggest(str(shapes[row]), known)}")
    return shapes


def _named_sections(keys: SectionKeys, database: Database) -> Callable[[int], Section]:
    shapes, sizes = _shapes(keys, database), {}
    having: dict[str, Mask] = {}
    for name in DIMENSIONS:
        key, source = f"section.{name}", getattr(keys, name)
        if source is None:
            continue
        rows = having[name] = np.isin(
            shapes, [shape for shape, own in SHAPE_KEYS.items() if name in own[0] + own[1]]
        )
        if name == "lip_angle":
            rows = having[name] = rows & ((sizes.get("lip", 0) > 0) | (sizes.get("bottom_lip", 0) > 0))
            sizes[name] = read_dimension(database, key, source, "degrees", rows=rows)
        elif name.endswith(("radius", "lip")):
            sizes[name] = read_from_zero(database, key, source, rows)
        else:
            sizes[name] = read_dimension(database, key, source, "mm", rows=rows)

    @cache
    def build(shape: str, *given: tuple[str, float]) -> Section:
        check_shape_keys(shape, set(dict(given)))
        return named_section(shape, dict(given))

    return lambda row: build(
        str(shapes[row]), *((name, float(sizes[name][row])) for name in sizes if having[name][row])
    )


def _centrelines(keys: SectionKeys, database: Database) -> Callable[[int], Section]:
    assert keys.nodes and keys.thickness is not None
    coordinates = np.array(
        [
            read_dimension(
                database, f"section.nodes[{number}]", source, "mm", np.isfinite, "must be a number"
            )
            for number, node in enumerate(keys.nodes, start=1)
            for source in node
        ]
    )
    thickness = read_dimension(database, "section.thickness", keys.thickness, "mm")

    @cache
    def build(wall: float, *flat: float) -> Section:
        return CentrelineSection(
            nodes=np.reshape(flat, (-1, 2)), thickness=wall, strips=keys.strips, webs=keys.webs
        )

    return lambda row: build(float(thickness[row]), *coordinates[:, row].tolist())


def _holes(keys: HoleKeys, database: Database) -> Callable[[int, Section], Hole | None]:
    if keys.size is not None:
        sizes = read_from_zero(database, "section.hole.size", keys.size)
    else:
        assert keys.percent_of_web is not None
        sizes = _percentages(database, keys.percent_of_web)
    along = {
        name: read_from_zero(database, f"section.hole.{name}", source, sizes > 0)
        for name in ("length", "spacing")
        if (source := getattr(keys, name)) is not None
    }

    def hole(row: int, section: Section) -> Hole | None:
        if not sizes[row]:
            return None
        if not section.outline.webs:
            raise InputError(NO_WEB)
        depth = float(sizes[row]) if keys.size is not None else float(sizes[row]) / 100 * section.web_depth
        own = {name: float(values[row]) or None for name, values in along.items()}
        return Hole(depth=depth, shape=keys.shape, corners=keys.corners, **own)

    return hole


def _percentages(database: Database, source: str | float) -> Array:
    percent = read_dimension(
        database,
        "section.hole.percent_of_web",
        source,
        "%",
        lambda percent: (percent >= 0) & (percent < 100),
        "must be from 0 to under 100: a hole has to be smaller than the web",
    )
    if 0 < percent[database.kept].max(initial=0) <= 1:
        database.warn("No hole is over 1% of the web. percent_of_web takes 50, not 0.5, for half the web.")
    return percent
