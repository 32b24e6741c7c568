"""What a reader must know of an elastic buckling analysis, for a study and for one section alike."""

import math
from collections import Counter
from collections.abc import Callable, Mapping

from ...errors.messages import Message
from ...resistance import Buckling, CentrelineSection
from ...resistance.buckling.elastic import DISTORTING
from ...resistance.buckling.end_restraint import FREE, TERMS
from ...resistance.buckling.global_modes import LENGTH_FACTORS
from ...resistance.buckling.loaded_section import Mode
from ...resistance.finite_strips.end_conditions import EFFECTIVE_LENGTH
from ...resistance.finite_strips.restraints import Restraint
from ...resistance.rules.limits import MOST_FY, beyond_limits
from ...resistance.sections.outline import STRIPS_PER_CORNER, STRIPS_PER_FLAT
from .section_rows import Case

HIGH_FY = f"fy is over {MOST_FY:.0f} MPa (95 ksi)"
RESTRAINED = (
    "The axis of bending is not a principal one. The beam is taken to be restrained, so that the neutral "
    "axis stays parallel to it."
)
CLOSED_FORM = "cre_closed_form"
CHECK_THE_UNIT = "Check its unit, and state any other under [database.units]."
NO_RESERVE = "a beam with a hole has no inelastic reserve, so none was used."
_STIFFENER = (
    "is the first, and a stiffener or a fold between the flats moves in it. That is distortional "
    "buckling, but the DSM Design Guide calls it local."
)
_WHERE = {
    "shoulder": "where the curve levels out",
    "pure-mode": "at the half-wavelength where a purely distortional mode has its minimum",
    "longest": "at the longest half-wavelength where the mode is local",
}


def outside_limit(limit: str, value: str = "") -> str:
    return (
        f"{limit}{f' (it is {value})' * bool(value)}, which is outside the usual limits of the Direct "
        "Strength Method. It was computed all the same, but the curves and their φ may not hold."
    )


def unit_doubts(case: Case, E: float, fy: float | None) -> list[str]:
    """What suggests that a number is in another unit than it was taken to be."""
    outline = case.section.outline
    thickest = max(plate.thickness for plate in outline.plates)
    doubts = {
        "the thickness is outside 0.2 to 25 mm": not 0.2 <= thickest <= 25,
        "the length is less than the section's size": case.span and case.span.length < outline.size,
        "fy is outside 0.05 to 1% of E": fy and not 0.0005 <= fy / E <= 0.01,
    }
    return [doubt for doubt, applies in doubts.items() if applies]


def treatments(
    case: Case, found: Buckling, letter: str, shown: Callable[[float], str] | None = None
) -> list[str]:
    """How all that is not a plain minimum was treated. With `shown`, which words a length, in figures."""

    def of(mode: Mode) -> str:
        return f" of {shown(mode.half_wavelength)}" if shown else ""

    sentences = _chosen_lengths(found, letter)
    sentences += [
        f"{f'the minimum at a half-wavelength{of(mode)}' if shown else 'a minimum of the signature curve'} "
        f"{_STIFFENER if mode.kind == 'stiffener' else 'lies between local and distortional buckling.'} "
        f"It counts as {_counted_as(mode)}."
        for mode in found.minima
        if mode.kind in ("mixed", "stiffener")
    ]
    for name, mode in (("local", found.gross_local), ("distortional", found.gross_distortional)):
        if not (case.span and mode) or mode.by_ends:
            continue
        if mode.half_wavelength > case.span.length and mode.chosen != "length":
            key = "distortional_length" if shown else "member.distortional_length"
            can_be_held = name == "distortional" and mode.chosen == "minimum" and not case.distortional_length
            sentences.append(
                Message(
                    f"the {name} half-wave{of(mode)} is longer than the member. {letter}cr{name[0]} was read "
                    "there all the same, which is on the safe side.",
                    advice=f"If both ends are held against distortion, give the length as {{{key}}} too."
                    if can_be_held
                    else "",
                )
            )
    sentences += _other_factors(case)
    if found.unsolved:
        sentences.append(
            "round-off ends the signature curve"
            + (f" at a half-wavelength of {shown(found.unsolved)}," if shown else "")
            + " before it meets the closed form. No longer minimum was sought, and a longer member has the "
            "closed form, though its section may distort."
        )
    return list(dict.fromkeys([*sentences, *_global_treatments(found, letter, in_figures=bool(shown))]))


def _other_factors(case: Case) -> list[str]:
    if not case.span or case.span.ends == "simple":
        return []
    own = EFFECTIVE_LENGTH[case.span.ends]
    others = [
        name for name in LENGTH_FACTORS if not math.isclose(getattr(case.span, name), own, rel_tol=0.01)
    ]
    return [
        f"global buckling takes {' and '.join(others)} as given, in place of the {own:.2g} of "
        f"{case.span.ends} ends. The local and distortional loads are still those of such ends."
    ] * bool(others)


def _counted_as(minimum: Mode) -> str:
    weights = {"local": minimum.as_local, "distortional": minimum.as_distortional}
    if min(weights.values()) == 1:
        return "both, so the lower of the two strengths governs"
    names = sorted((name for name in weights if weights[name]), key=lambda name: -weights[name])
    return ", and in part as ".join(names) + " alone" * (len(names) == 1)


def _global_treatments(found: Buckling, letter: str, *, in_figures: bool) -> list[str]:
    sentences = []
    if found.overall and found.rigid_overall:
        share = f"{found.overall.load / found.rigid_overall.load:.0%} of" if in_figures else "below"
        source = "the lowest mode" if found.swaying and found.swaying.by_ends else "the signature curve"
        sentences.append(
            f"the section distorts as it buckles globally ({DISTORTING[found.loading.bending]} buckling). So "
            f"{letter}cre comes from {source}, and is {share} the closed form"
            + (". " if in_figures else f", which the specimens' table gives as {letter}{CLOSED_FORM}. ")
            + "The Direct Strength Method has no curve for this mode: the global one was used, which counts "
            "on no strength after buckling."
            + " The curve itself is lower still: it counts only in part."
            * (in_figures and (found.distorting_global or 1) < 0.99)
        )
    if found.unused_curve:
        by = f"{1 - found.unused_curve:.0%} " * in_figures
        sentences.append(
            f"the signature curve at the member's length is {by}below the lowest critical load, because the "
            f"section distorts a little. {letter}cre does not follow it: AISI S100 has the closed form for "
            "this shape."
        )
    return sentences


def _chosen_lengths(found: Buckling, letter: str) -> list[str]:
    """How each half-wavelength was chosen, where the signature curve has no minimum to show it."""
    sentences = []
    for name, mode in (("local", found.gross_local), ("distortional", found.gross_distortional)):
        if not mode:
            continue
        symbol = f"{letter}cr{name[0]}"
        is_between = not math.isclose(mode.over_reading, 1, rel_tol=0.005)
        if mode.chosen == "length":
            sentences.append(
                f"the signature curve is still falling at the member's length, so {symbol} was read there."
            )
        elif mode.chosen in _WHERE:
            lower = "lower " * any(one.counts_as(name) for one in found.minima)
            sentences.append(
                f"the signature curve has no {lower}{name} minimum, so {symbol} was read "
                f"{_WHERE[mode.chosen]}."
                + " The lowest mode there is not distortional, so the first one that is was taken."
                * mode.higher_mode
                + " The curve could also be read at a second point, and the load lies between the two."
                * is_between
                + " It was then found again between the member's ends." * bool(mode.by_ends)
            )
        elif is_between:
            sentences.append(
                f"a point of the signature curve counts only in part as {name}, so {symbol} lies between "
                "that reading and the next."
            )
    return sentences


def assumptions(solved: Mapping[Case, Buckling], letter: str) -> list[str]:
    """Those that apply to any of the members, which all have one kind of load."""
    first = next(iter(solved.values()))
    bending = first.loading.bending
    holes = [case.hole for case in solved if case.hole]
    drawn = any(isinstance(case.section, CentrelineSection) for case in solved)
    outlines = [case.section.outline for case in solved]
    restraints = [restraint for outline in outlines for restraint in outline.restraints]
    mesh = f"{'up to ' * drawn}{STRIPS_PER_FLAT} strips to a flat"
    held = [case for case in solved if case.span and case.span.ends != "simple"]
    found = [
        "Sections are centreline models"
        + ("" if drawn else " with rounded corners of radius (ro + ri)/2")
        + (", and My = fy·I/c, with c to the farthest face." if bending else ", and Py = fy·A."),
        f"{'The modes are named in' if held else 'Buckling loads come from'} a finite strip analysis with "
        "simply supported ends, one half-wave, "
        f"ν = {first.loading.nu:g}, and {'the strips of the file' if outlines[0].divisions else mesh}"
        + ("." if drawn else f" and {STRIPS_PER_CORNER} to a corner."),
    ]
    if any(is_restrained(one) for one in solved.values()):
        found.append(RESTRAINED)
    if holes:
        found.append(
            f"A {holes[0].shape} hole lies in the middle of each web. The net section, with "
            f"{holes[0].corners} corners, is read at its own minimum, or at the hole's length if that is "
            f"shorter. The lesser of the net and the gross {letter}crl governs (AISI S100-16, Appendix 2)."
        )
    if any(case.hole and one.distortional for case, one in solved.items()):
        found.append(
            f"For {letter}crd the hole makes the web t·(1 − Lh/L)^(1/3) thick, where Lh is its length. L is "
            "the gross section's distortional half-wavelength, or the holes' spacing if that is shorter."
        )
    if held:
        found += _of_the_ends(held, letter)
    if restraints:
        found += _of_the_restraints(restraints, letter, any(case.span for case in solved), bool(held))
    elif any(case.span for case in solved):
        kinds = {case.span.ends for case in solved if case.span}
        factors = ", ".join(
            f"{k:.2g} for {ends} ends" for ends, k in EFFECTIVE_LENGTH.items() if ends in kinds
        )
        found.append(
            f"{letter}cre is the classical closed form for a simply supported member under uniform "
            f"{'moment, times Cb' if bending else 'compression'}. The ends' restraint enters only through "
            "the effective length factors"
            + (
                f". One that is not given is {factors}."
                if held
                else ", and does not raise the local or distortional load."
            )
            + " Where the "
            f"signature curve is lower and no other check covers that, {letter}cre follows the curve; in a "
            "built-in channel, zed or hollow section, only if it is over 20% lower."
        )
    if any(case.span and case.hole for case in solved):
        found.append(
            f"For {letter}cre the properties are averaged by length between the gross and the net section, "
            "and Cw is the net section's. Without a spacing, there is one hole in the length."
        )
    if any(beyond_limits(case.section, bending=bending) for case in solved):
        found.append("The limits of the Direct Strength Method are not verified against the standard.")
    return found


def _of_the_restraints(
    restraints: list[Restraint], letter: str, has_length: bool, is_held: bool
) -> list[str]:
    counts = Counter(
        "springs" if not one.is_rigid else "ties" if one.terms[1:] else "fixed freedoms" for one in restraints
    )
    listed = ", ".join(f"{name}: {count}" for name, count in counts.items())
    return [
        f"The restraints act along the whole member ({listed}). The spacing and the strength of fasteners "
        "are not checked.",
        *[
            f"{letter}cre is the least global load of the strips with their restraints, over the half-waves "
            "that fit the length. A minimum in which the whole section moves counts as global alone."
            + " With these ends any half-wave up to the effective length counts, which is on the safe side."
            * is_held
        ]
        * has_length,
    ]


def _of_the_ends(cases: list[Case], letter: str) -> list[str]:
    kinds = dict.fromkeys(case.span.ends for case in cases if case.span)
    sentences = {
        f"With {' or '.join(kinds)} ends, {letter}crl and {letter}crd are those of the whole member under a "
        f"uniform stress along it, by a series of {TERMS} terms around each mode's number of half-waves. A "
        "clamped end holds every wall against movement, rotation and warping. The half-wavelengths are those "
        f"of the signature curve. Where no mode is mainly distortional, {letter}crd changes as the purely "
        "distortional load does.": True,
        "A free end is unstiffened, and carries the full stress. That lowers the local and distortional "
        f"loads. {letter}cre allows for the distortion of that end only where the member's lowest mode is "
        "over 5% below all three loads.": FREE in kinds,
        f"The ends do not change the net section's {letter}crl. They change the thinned web's {letter}crd as "
        "they do the gross section's.": any(case.hole for case in cases),
        f"{letter}crd is the greater of that between the ends and that between the restraints against "
        "distortion.": any(case.distortional_length for case in cases),
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def is_restrained(found: Buckling) -> bool:
    """Whether a moment about the axis alone would also bend the beam sideways."""
    if not found.loading.bending:
        return False
    x, y = found.loading.towards
    inertia = found.gross.inertia
    across = float((y, -x) @ inertia @ (y, -x))
    return abs(float((y, -x) @ inertia @ (x, y))) > 0.02 * (across * found.gross.second_moment) ** 0.5
