"""What a simulation says of itself: each member's reason, the warnings, and the assumptions."""

from collections.abc import Sequence

from ...datasets.table import Table
from ...errors.messages import Message
from ...errors.origin import Origin
from ...finite_elements.analysis import finite_strips
from ...finite_elements.imperfections import global_mode
from ...finite_elements.member import Settings
from ...inputs.members import buckling_remarks
from ...inputs.members.grade_file import find_grade
from ...inputs.members.section_rows import Case
from ...resistance import Span
from ..results.saved_solutions import Solution
from ..results.simulation_results import ENDS, LENGTH, STUDY_FILE, SimulatedMember
from ..study.schema import Study
from .members import K_T, SHORT, SHORTEST_BEAM, Row

# Mcre/My and Pcre/Py, above which the DSM's global strength is within 2% of yield.
_AS_IF_BRACED = {"bending": 2.78, "compression": 20}
_RAISED = 1.15
_SMALLER_STEPS = "Try a smaller simulation.step, or a greater simulation.fineness."


def reason(solution: Solution, settings: Settings) -> str:
    """Empty for a member that passed its peak."""
    said = " ".join(solution.reason.split()).rstrip(".")
    return {
        "ok": "",
        "strain-limit": f"the load had no clear peak, so the strength is the highest load up to a strain of "
        f"{100 * settings.strain_limit:g}%.",
        "still-rising": "the load was still rising at the greatest rotation that the model allows. Give a "
        "shorter member, or a lower simulation.strain_limit.",
        "not-converged": f"the solver stopped converging before the peak. {_SMALLER_STEPS}",
        "out-of-balance": f"the forces at the two ends are not in equilibrium. {_SMALLER_STEPS}",
        "timed-out": f"it took more than {settings.timeout:g} s. Raise simulation.timeout, and run again.",
        "invalid": f"{said}.",
        "crashed": f"{said}. The next run tries it again.",
    }[solution.status]


def without_strength(table: Table, members: Sequence[SimulatedMember]) -> list[Message]:
    failed = [one for one in members if one.strength is None]
    text = f"no strength ({', '.join(dict.fromkeys(one.status for one in failed))})."
    return [Message(text, file=table.path.name, lines=[one.line for one in failed])] * bool(failed)


def unit_doubts(table: Table, rows: Sequence[Row]) -> list[Message]:
    places: dict[str, list[int]] = {}
    for place, member, *_ in rows:
        if member:
            case = Case(member.section, member.hole, Span(length=member.length), None)
            for doubt in buckling_remarks.unit_doubts(case, member.material.E, member.material.fy):
                places.setdefault(doubt, []).append(place)
    return [table.about(own, f"{doubt}. {buckling_remarks.CHECK_THE_UNIT}") for doubt, own in places.items()]


def length_remarks(study: Study, table: Table, rows: Sequence[Row]) -> list[Message]:
    found, long = [], unbraced_rows(rows)
    if short := [row.place for row in rows if row.member and not row.has_length and row.place not in long]:
        text = "Global buckling is left out: a member with no length is short, and has fixed ends."
        note = Message(text, kind="note", advice="To include it, give {member.length}.")
        is_all = len(short) == sum(bool(row.member) for row in rows)
        found.append(note if is_all else table.about(short, note.text, kind="note"))
    if long:
        text = (
            f"with no length, a member must still hold its buckles, and at that length these also buckle "
            f"globally. Their strengths are for {LENGTH} between fixed ends, not for a braced member, and "
            f"{STUDY_FILE} says so."
        )
        found.append(table.about(long, text, advice="For another length, give {member.length}."))
    if held := warping_rows(study, rows):
        text = f"The model's end plates stop warping, so these strengths are for k_t = {K_T}, and not for 1."
        found.append(table.about(held, text, advice=f"To agree to that, give {{member.k_t={K_T}}}."))
    return found


def unbraced_rows(rows: Sequence[Row]) -> list[int]:
    """Those with no length that are too long to count as braced."""
    return [
        place
        for place, member, _, has_length, *_ in rows
        if member and not has_length
        if global_mode(member).load < _AS_IF_BRACED[member.load] * member.yield_load
    ]


def stiffened_by_ends(
    table: Table, rows: Sequence[Row], solutions: Sequence[Solution | None]
) -> list[Message]:
    """A design rule has the buckling loads of the finite strips, whose ends are simple unless stated."""
    places = []
    for row, solution in zip(rows, solutions, strict=True):
        if row.is_clamped:
            continue
        if row.member and solution and solution.critical and solution.critical < 3 * row.member.yield_load:
            strips = finite_strips(row.member)
            lowest = min(one.load for one in (strips.gross_local, strips.gross_distortional) if one)
            places += [row.place] * (solution.critical > _RAISED * lowest)
    text = (
        f"the end plates raise the buckling load over {_RAISED - 1:.0%} above that of the finite strips, so "
        "a design rule will look safer than it is for a longer member."
    )
    advice = "Give a greater {member.length}. For fixed ends, {member.ends=clamped} tells the rule of them."
    return [table.about(places, text, advice=advice)] if places else []


def warping_rows(study: Study, rows: Sequence[Row]) -> list[int]:
    """Open sections that have a length, in a study which does not say how their ends warp."""
    if not study.member or "k_t" in study.member.model_fields_set:
        return []
    return [
        row.place
        for row in rows
        if row.member and row.has_length and not row.is_clamped and not row.member.section.outline.is_box
    ]


def as_solved(study: Study, rows: Sequence[Row]) -> dict[str, str | float]:
    """The keys of [member] that a design rule needs, to predict the members that were solved."""
    if unbraced_rows(rows):
        k = f"0.5 if {ENDS} == 'fixed' else 1"
        return {"length": LENGTH, "k_x": k, "k_y": k, "k_t": K_T}
    return {"k_t": K_T} if warping_rows(study, rows) else {}


def assumptions(study: Study, rows: Sequence[Row], origin: Origin) -> list[str]:
    assert study.material and study.simulation
    built = [row for row in rows if row.member]
    bending = any(row.member and row.member.bending for row in built)
    loading = "a uniform moment" if bending else "a force at the centroid of its gross section"
    found = [f"Each member lies between rigid end plates, which stop warping and twist, under {loading}."]
    if not all(row.has_length for row in built):
        least = f", and at least {SHORTEST_BEAM:g} mm" * bending
        found.append(
            f"A member with no length has fixed ends, and is {SHORT} times as long as it is deep{least}. It "
            f"is longer if it is wide, for its holes, or to hold several buckles."
        )
    if study.material.grade:
        source = find_grade(study.material.grade, origin)[0].source
        found.append(f"The stress–strain curve of {study.material.grade} steel follows {source}.")
    elif file := study.simulation.stress_strain:
        found.append(
            f"The stress–strain curve is that of {file} up to fu, as true stress and plastic strain."
        )
    else:
        found.append("The steel is elastic and perfectly plastic, with E and fy as given.")
    found.append("There are no residual stresses, and the corners are no stronger than the flats.")
    return found
