"""The results of `plan`."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...calibration.results.plan_results import (
    PLAN_STUDY,
    PLAN_TABLE,
    PLANNED_SLENDERNESS,
    SECTION,
    SET_ASIDE,
    PlanResult,
)
from ...errors.messages import counted, first_few
from ..document.blocks import Block, Picture, Sentences, Table, listing
from ..figures.figure_style import COLOURS, WIDE, fitted, legend, logarithmic, panels, rings
from ..formats.csv_text import csv_bytes, typed_cells
from .page import Page

_MOST_PANELS, _MOST_LABELS = 12, 12


def plan_page(result: PlanResult) -> Page:
    details: list[Block] = [_bands(result)] if result.bands else []
    if result.bands or len(result.varied) > 1:
        caption = (
            f"{'Slenderness' if result.bands else result.varied[0]} against each column that the plan varies."
        )
        details.append(Picture("planned-members", caption, partial(_figure, result)))
    return Page(
        name="plan",
        title=result.title,
        answer=[Sentences([_opening(result), *_aim(result), *_set_aside(result)]), _ranges(result)],
        details=details,
        assumptions=_assumptions(result),
        files=partial(_files, result),
        inputs=result.inputs,
        outdated=(PLAN_STUDY,),
        kept=(PLAN_TABLE, PLAN_STUDY),
    )


def _opening(result: PlanResult) -> str:
    columns = result.columns
    sections = f" on {counted(len({*columns[SECTION]}), 'section')}" if SECTION in columns else ""
    slenderness = columns.get(PLANNED_SLENDERNESS)
    span = f", with λ from {min(slenderness):.2f} to {max(slenderness):.2f}" if slenderness else ""
    return f"Planned: {counted(result.n, 'new member' if result.existing else 'member')}{sections}{span}."


def _aim(result: PlanResult) -> list[str]:
    existing, found = result.existing, result.uncertainty
    if not existing:
        return [f"They are spread evenly in {'slenderness and in ' * bool(result.bands)}every column."]
    if not found:
        return [
            f"They lie where {existing.file} is thinnest. The ranges include {existing.within} of its "
            f"{counted(existing.n, 'specimen')}."
        ]
    narrower = f": {1 - found.after / found.before:.0%} narrower" if found.before else ""
    return [
        f"They lie where the equation '{found.model}', fitted to {existing.file}, is least certain. Its "
        f"standard error over the ranges should fall from {found.before:.2%} to {found.after:.2%}{narrower}."
    ]


def _set_aside(result: PlanResult) -> list[str]:
    count = [*result.columns.get(SET_ASIDE, ())].count("yes")
    return [f"Set aside, to judge an equation and not to fit it: {counted(count, 'member')}."] * bool(count)


def _ranges(result: PlanResult) -> Table:
    def row(name: str) -> dict[str, str]:
        own = sorted({*result.columns[name]})
        values = (
            first_few(own)
            if isinstance(own[0], str)
            else " to ".join(_cells([*dict.fromkeys([own[0], own[-1]])]))
        )
        return {"column": name, "range": values, "values": str(len(own))}

    return listing([row(name) for name in result.varied], text=("column", "range"))


def _bands(result: PlanResult) -> Table:
    rows = [
        {
            "λ": f"{one.low:.2f} to {one.high:.2f}",
            "planned": str(one.planned),
            "in the database": str(one.existing) * bool(result.existing),
        }
        for one in result.bands
    ]
    note = "The first and the last band also count the members beyond them."
    return listing(rows, text=("λ",), caption="Members in each band of slenderness.", note=note)


def _assumptions(result: PlanResult) -> list[str]:
    found = [f"They were chosen among {result.candidates} valid members, drawn with the seed {result.seed}."]
    if own := result.uncertainty:
        found.append(
            "The standard error is that of ln Rn after a least-squares fit, with the equation taken as "
            f"linear in its {counted(own.coefficients, 'free coefficient')}. ln P has a scatter of "
            f"{own.scatter:.3f}, and a correlation of {own.correlation:.2f} within a cluster. An error in "
            "the equation's form is not counted."
        )
    return found


def _cells(values: Sequence[float | str]) -> list[str]:
    return [one if isinstance(one, str) else f"{one:.12g}" for one in values]


def _files(result: PlanResult) -> dict[str, bytes]:
    table = csv_bytes({name: typed_cells(_cells(values), ".") for name, values in result.columns.items()})
    return {PLAN_TABLE: table} | ({PLAN_STUDY: result.next_study.encode()} if result.next_study else {})


def _figure(result: PlanResult) -> Figure:
    up, *names = [*[PLANNED_SLENDERNESS] * bool(result.bands), *result.varied][: 1 + _MOST_PANELS]
    figure, all_axes = panels(len(names), columns=3, height=1.6, share="y", width=WIDE)
    columns, existing = result.columns, result.existing
    aside = np.array(columns.get(SET_ASIDE, ["no"] * result.n)) == "yes"
    series = [
        ("planned", columns, ~aside, "o", "#000000"),
        ("planned, set aside", columns, aside, "s", COLOURS[1]),
    ]
    if existing and up in existing.columns:
        series.insert(
            0,
            (
                "database, within the ranges",
                existing.columns,
                np.ones(existing.within, bool),
                "^",
                COLOURS[4],
            ),
        )
    handles = []
    for axes, name in zip(all_axes, names, strict=True):
        handles = [
            axes.plot(
                *(np.array(own[one])[rows] for one in (name, up)),
                **rings(len(rows), marker, colour),
                label=f"{label} ({rows.sum()})",
            )[0]
            for label, own, rows, marker, colour in series
            if rows.any()
        ]
        axes.set_xlabel(fitted(name, 24))
        if isinstance(columns[name][0], str):
            axes.tick_params(axis="x", labelrotation=35, labelbottom=len({*columns[name]}) <= _MOST_LABELS)
    if result.bands:
        logarithmic(all_axes[0], "y", 10)
    for axes in all_axes[::3]:
        axes.set_ylabel("λ" if result.bands else fitted(up, 24))
    legend(figure, handles)
    return figure
