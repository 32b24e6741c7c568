"""One section's properties, critical loads, signature curves and strength."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, NoSolutionError
from ...errors.messages import Message
from ...errors.origin import Origin, errors_in_file
from ...inputs.arguments import given
from ...inputs.arrays import Array
from ...inputs.limit_states import DSM_STATES
from ...inputs.limit_states.direct_strength import DsmLimitState
from ...inputs.members import buckling_remarks
from ...inputs.members.cufsm_file import CufsmModel, read_cufsm
from ...inputs.members.section_rows import Case
from ...inputs.validation import validate
from ...resistance import CURVES, Buckling, elastic_buckling
from ...resistance.buckling.elastic import Compressed
from ...resistance.buckling.loaded_section import LoadedSection
from ...resistance.finite_strips.end_conditions import ends_named
from ...resistance.rules.dsm import HOLE_OPTIONS, OPTION_5_DOUBT, MemberLoads, Rule
from ...resistance.rules.limits import MOST_FY, beyond_limits
from ...resistance.sections.outline import Mesh, Point, pieces
from ...resistance.sections.properties import Properties
from ..unit_systems import OWN_UNITS, UnitSystem, unit_system
from .cufsm_member import (
    NoMemberError,
    file_properties,
    file_section,
    file_units,
    guessed_fy,
    inclined_axis,
    pure_action,
    with_file_keys,
)
from .load_factors import load_factors
from .member import BuckleKeys, member_case, member_section, steel
from .result import (
    SHAPE_DECIMALS,
    BucklingResult,
    LoadCaseResult,
    MinimumResult,
    ModeResult,
    OptionResult,
    PropertiesResult,
    SignatureResult,
)
from .strip_model import strip_model

_CURVE_POINTS = 120


def buckle(shape: str | os.PathLike[str], **options: Any) -> BucklingResult:
    """Analyse 'rhs', 'channel', 'zed', 'hat', a centreline's file or CUFSM's .mat, and write nothing.

    docs/members.md explains the options, such as `depth=200, inner_radius=3, units="mm"`.
    """
    plain = {
        key: value.item() if isinstance(value, np.generic) else value for key, value in given(options).items()
    }
    keys = validate(BuckleKeys, plain, Origin())
    name = os.fspath(shape)
    if Path(name).suffix.casefold() == ".mat":
        return _of_cufsm(name, keys)
    units = unit_system(keys.units)
    E, fy, warnings = steel(keys, units)
    with _naming_the_unit(units):
        case = member_case(member_section(name, keys, units, E), keys, units)
        result = _analysed(name, keys, units, case, keys.compressed, E, fy, warnings)
    models = [
        one.model_copy(update={"model": strip_model(case.section, keys, one.load, units, E, fy)})
        for one in result.cases
    ]
    return result.model_copy(update={"cases": models, "given": result.given | {"units": keys.units}})


def _of_cufsm(name: str, keys: BuckleKeys) -> BucklingResult:
    """The load factors; and, where the Direct Strength Method can take the model, all that a shape has."""
    model = read_cufsm(Path(name))
    keys = with_file_keys(model, keys)
    units, guesses, warnings = file_units(model, keys)
    with errors_in_file(name):
        factors, cufsm, doubts = load_factors(model, keys.length, ends_named(keys.ends))
        try:
            result = _file_as_member(name, model, keys, units)
        except (NoMemberError, NoSolutionError) as error:
            why = error.messages[0]
            result = BucklingResult(
                shape=name,
                given=keys.model_dump(exclude_unset=True),
                units=units.names,
                E=model.E,
                fy=None,
                gross=_properties(file_properties(model, units.length), units),
                net=None,
                loads={},
                cases=[],
                warnings=[Message.of(why, text=f"There are only load factors: {why.text}", kind="warning")],
                guesses=[],
                assumptions=[],
            )
    return result.model_copy(
        update={
            "load_factors": factors,
            "cufsm": cufsm,
            "guesses": [*guesses, *result.guesses],
            "warnings": [*guesses, *warnings, *doubts, *result.warnings],
        }
    )


def _file_as_member(name: str, model: CufsmModel, keys: BuckleKeys, units: UnitSystem) -> BucklingResult:
    action, section = pure_action(model), file_section(model, keys, units)
    fy, warnings = (keys.fy, []) if keys.fy else guessed_fy(model, units)
    keys = keys.model_copy(update={"load": action.load} | ({"fy": fy} if fy else {}))
    keys.check_for_load()
    E, fy, _ = steel(keys, units)
    with _naming_the_unit(units):
        case, warnings = member_case(section, keys, units), warnings + inclined_axis(model, action)
        result = _analysed(name, keys, units, case, action.towards, E, fy, warnings)
    state = DSM_STATES[action.load]
    in_newtons = action.size * units.stress * units.length ** (2 + action.is_bending)
    return result.model_copy(
        update={
            "given": result.given | ({"compressed": action.side} if action.is_bending else {}),
            "loads": result.loads | {f"{state.letter}ref": in_newtons / getattr(units, state.measure)},
        }
    )


@contextmanager
def _naming_the_unit(units: UnitSystem) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if units.names["length"] != "in" or " mm" not in str(error):
            raise
        *others, last = error.messages
        advice = f"{last.advice} (This message is in mm; give inches.)".lstrip()
        raise InputError(*others, Message.of(last, advice=advice)) from None


def _analysed(
    name: str,
    keys: BuckleKeys,
    units: UnitSystem,
    case: Case,
    compressed: Compressed | Point,
    E: float,
    fy: float | None,
    warnings: list[str],
) -> BucklingResult:
    solved = {
        state.name: elastic_buckling(
            E=E, nu=keys.nu, load=state.strip_load, compressed=compressed, **case._asdict()
        )
        for state in keys.limit_states
        if state.strip_load
    }
    values, cases = {}, []
    for state in keys.limit_states:
        found, per_unit = solved[state.name], getattr(units, state.measure)
        loads = _loads(state, found, fy or 1.0)
        reserve = keys.inelastic_reserve and "inelastic_reserve" not in state.idle_keys
        rule = Rule(local=CURVES[keys.curve], inelastic_reserve=reserve)
        by_symbol = _by_symbol(state, loads, rule if fy else None)
        values |= {symbol: value / per_unit for symbol, value in by_symbol.items()}
        cases.append(
            LoadCaseResult(
                load=state.name,
                modes=_modes(case, found, units.length, per_unit),
                curves=_curves(case, found, units.length, per_unit / E),
                global_mode=found.overall.name if found.overall else None,
                governing=str(rule.strength(loads).mode) if fy else None,
                hole_options=_hole_options(state, loads, rule, per_unit) if fy and case.hole else [],
                minima=_minima(case, found, units.length, per_unit),
            )
        )
    first = next(iter(solved.values()))
    guesses = _guesses(keys, is_braced=not (case.span or any(one.overall for one in solved.values())))
    return BucklingResult(
        shape=name,
        given=keys.model_dump(exclude_unset=True),
        units=units.names,
        E=E / units.stress,
        fy=fy and fy / units.stress,
        gross=_properties(first.gross, units),
        net=_properties(first.net, units) if case.hole else None,
        loads=values,
        cases=cases,
        warnings=[
            *guesses,
            *warnings,
            *_warnings(keys, units, case, solved, E, fy),
            *_above_full_yield(keys, values),
        ],
        guesses=guesses,
        assumptions=_assumptions(keys, case, solved, fy),
    )


def _loads(state: DsmLimitState, found: Buckling, fy: float) -> MemberLoads:
    gross, net = np.array(found.yielding) * fy
    return MemberLoads(
        load=state.name,
        gross=gross,
        net=net,
        local=np.array(found.local.load),
        distortional=found.distortional and np.array(found.distortional.load),
        overall=np.array(found.overall.load) if found.overall else None,
        plastic=np.array(found.gross.plastic_modulus * fy) if "plastic" in state.symbols else None,
    )


def _by_symbol(state: DsmLimitState, loads: MemberLoads, rule: Rule | None) -> dict[str, float]:
    """With no rule, only the critical loads."""
    wanted = state.symbols if rule else ("local", "distortional", "overall")
    found = {state.symbols[load]: getattr(loads, load) for load in wanted}
    if rule:
        strength, nominal = rule.strength(loads), f"{state.letter}n"
        found |= {
            f"{nominal}e": strength.global_strength,
            f"{nominal}l": strength.local,
            f"{nominal}d": strength.distortional,
            nominal: strength.nominal,
        }
    return {
        symbol: float(value) for symbol, value in found.items() if value is not None and np.isfinite(value)
    }


def _hole_options(
    state: DsmLimitState, loads: MemberLoads, rule: Rule, per_unit: float
) -> list[OptionResult]:
    strengths = {option: replace(rule, hole_option=option).strength(loads) for option in state.hole_options}
    return [
        OptionResult(option=option, strength=float(found.nominal) / per_unit, governing=str(found.mode))
        for option, found in strengths.items()
    ]


def _properties(of: Properties, units: UnitSystem) -> PropertiesResult:
    def in_units(value: Any, power: int, scale: float) -> Any:
        """What is round-off beside `scale` is zero."""
        return (np.where(np.abs(value) < 1e-9 * scale, 0.0, value) / units.length**power).tolist()

    least, greatest = np.linalg.eigvalsh(of.inertia)
    reach, is_built_up = np.sqrt(greatest / of.area), pieces(len(of.mesh.nodes), of.mesh.strips).any()
    return PropertiesResult(
        area=of.area / units.length**2,
        centroid=in_units(of.centroid, 1, reach),
        Ixx=of.Ixx / units.length**4,
        Iyy=of.Iyy / units.length**4,
        Ixy=in_units(of.Ixy, 4, greatest),
        I1=greatest / units.length**4,
        I2=least / units.length**4,
        S=of.modulus / units.length**3,
        Z=of.plastic_modulus / units.length**3,
        J=of.J / units.length**4,
        Cw=None if is_built_up else in_units(of.Cw, 6, of.J * reach**2),
        shear_centre=None if is_built_up else in_units(of.shear_centre, 1, 1e3 * reach),
    )


def _modes(case: Case, found: Buckling, per_length: float, per_unit: float) -> list[ModeResult]:
    def result(name: str, section: str, mesh: Mesh, shape: Array, **reading: Any) -> ModeResult:
        return ModeResult(
            name=name,
            section=section,
            load=reading.pop("load") / per_unit,
            half_wavelength=reading.pop("length") / per_length,
            nodes=(mesh.nodes / per_length).tolist(),
            strips=mesh.strips[mesh.thickness > 0].tolist(),
            shape=(shape.round(SHAPE_DECIMALS) + 0).tolist(),
            **reading,
        )

    gross, thinned = found.gross.mesh, found.distortional if case.hole else None
    readings = [
        ("local", "gross", gross, found.gross_local, found.local is found.gross_local),
        ("local", "net", found.net.mesh, found.net_local, found.local is found.net_local),
        ("distortional", "gross", gross, found.gross_distortional, not thinned),
        ("distortional", "thinned web", gross, thinned, True),
    ]
    modes = [
        result(
            name,
            section,
            mesh,
            mode.shape,
            load=mode.load,
            length=mode.half_wavelength,
            chosen="ends" if mode.by_ends else mode.chosen,
            governs=governs,
        )
        for name, section, mesh, mode, governs in readings
        if mode
    ]
    overall, swaying = found.overall, found.swaying
    for mode in filter(None, (overall, found.rigid_overall)):
        on_curve = swaying if mode is overall else None
        read = "closed-form" if not on_curve else "ends" if on_curve.by_ends else "curve"
        length = case.span.length if case.span else math.inf
        modes.append(
            result(
                "global",
                "averaged" if case.hole and case.span else "gross",
                gross,
                mode.shape,
                load=mode.load,
                length=on_curve.half_wavelength if on_curve else length,
                chosen=read,
                governs=mode is overall,
            )
        )
    return modes


def _minima(case: Case, found: Buckling, per_length: float, per_unit: float) -> list[MinimumResult]:
    return [
        MinimumResult(
            half_wavelength=mode.half_wavelength / per_length,
            load=mode.load / per_unit,
            counts_as=[name for name in ("local", "distortional") if mode.counts_as(name)],
            in_part=[name for name in ("local", "distortional") if 0 < getattr(mode, f"as_{name}") < 1],
            within_length=not case.span or mode.half_wavelength <= case.span.length,
        )
        for mode in found.minima
    ]


def _curves(case: Case, found: Buckling, per_length: float, per_unit: float) -> list[SignatureResult]:
    """The gross curve runs on into global buckling, and the net one a little past the hole's length."""
    outline, distortional = case.section.outline, found.gross_distortional
    longest = max(
        25 * outline.size,
        *(4 * mode.half_wavelength for mode in (distortional, *found.minima) if mode),
        2 * found.swaying.half_wavelength if found.swaying and not case.span else 0,
        1.2 * case.span.length if case.span else 0,
    )
    sections = {
        "gross": (
            LoadedSection(outline, found.loading),
            longest,
            [found.gross_local, distortional, *found.minima],
        )
    }
    if hole := case.hole:
        net = LoadedSection(outline, found.loading, hole=hole.depth, held=hole.corners == "restrained")
        sections["net"] = (net, max(2 * hole.extent, outline.size), [found.net_local])
    curves = []
    for name, (section, end, modes) in sections.items():
        marked = [mode.half_wavelength for mode in modes if mode]
        start = min(section.shortest, found.gross_local.half_wavelength / 5, *marked)
        lengths = np.union1d(np.geomspace(start, end, _CURVE_POINTS), marked)
        loads = np.array([section.load_or_gap(length) for length in lengths])
        known = np.isfinite(loads)
        curves.append(
            SignatureResult(
                section=name,
                half_wavelengths=(lengths[known] / per_length).tolist(),
                loads=(loads[known] / per_unit).tolist(),
                cut_short=not known.all(),
            )
        )
    return curves


def _guesses(keys: BuckleKeys, *, is_braced: bool) -> list[str]:
    found = []
    if not (keys.E or keys.grade):
        found.append("No E was given, so 29,500 ksi (203,395 MPa) was taken. Give yours with {E}.")
    if is_braced:
        found.append("No {length} was given, so the member is taken to be braced against global buckling.")
    return [Message(advice=one, kind="note") for one in found]


def _warnings(
    keys: BuckleKeys, units: UnitSystem, case: Case, solved: dict[str, Buckling], E: float, fy: float | None
) -> list[str]:
    def shown(length: float) -> str:
        return f"{float(f'{length / units.length:.3g}'):g} {units.names['length']}"

    found: list[str] = [
        Message.of(sentence, text=f"In {load}, {Message.of(sentence).text}")
        for load, one in solved.items()
        for sentence in buckling_remarks.treatments(case, one, DSM_STATES[load].letter, shown)
    ]
    if case.distortional_length and not any(
        one.distortional and one.distortional.chosen == "given" for one in solved.values()
    ):
        found.append(
            Message(
                advice="Restraints at {distortional_length} raise no distortional load, so have no effect."
            )
        )
    outline = case.section.outline
    # A CUFSM model has its own stresses.
    if any(map(buckling_remarks.is_restrained, solved.values())) and not outline.divisions:
        found.append(
            Message(buckling_remarks.RESTRAINED, advice="For a principal axis, give {compressed=major}.")
        )
    if outline.restraints and not case.span:
        found += [
            Message(
                f"In {load}, the whole section moves at the minimum at {shown(one.swaying.half_wavelength)}, "
                f"so that was taken as {DSM_STATES[load].letter}cre. In a model of part of a section it can "
                "be the distortional mode, whose strength is higher. Longer modes were not checked.",
                advice="Give the member's {length}.",
            )
            for load, one in solved.items()
            if one.swaying
        ] or [
            Message(
                "The restraints along the member may not stop its global buckling, which was not checked.",
                advice="Give its {length}.",
            )
        ]
    if keys.inelastic_reserve and case.hole:
        found.append(buckling_remarks.NO_RESERVE.capitalize())
    found += [
        Message(
            advice=f"With {{units={units.names['length']}}}, {doubt}. Check the unit: mm takes MPa, and in "
            "takes ksi."
        )
        for doubt in buckling_remarks.unit_doubts(case, E, fy)
        if units.names != OWN_UNITS
    ]
    limits = beyond_limits(case.section, bending=any(one.loading.bending for one in solved.values()))
    if fy and fy > MOST_FY and keys.curve == "s100-local" and units.names != OWN_UNITS:
        limits[buckling_remarks.HIGH_FY] = ""
    found += [
        f"The section's {buckling_remarks.outside_limit(limit, value)}" for limit, value in limits.items()
    ]
    return found + [
        f"The source does not give {keys.curve} for {state.nouns}. It was used for the {state.noun} too."
        for state in keys.limit_states
        if keys.curve not in state.curves
    ]


def _above_full_yield(keys: BuckleKeys, loads: dict[str, float]) -> list[str]:
    pairs = [(f"{one.letter}n", one.symbols_of("plastic", "gross")[0]) for one in keys.limit_states]
    return [
        f"{nominal} is above {most}. The curve counts on strain hardening there: use it only for the steel "
        "and the members that it was made for."
        for nominal, most in pairs
        if nominal in loads and loads[nominal] > 1.001 * loads[most]
    ]


def _assumptions(keys: BuckleKeys, case: Case, solved: dict[str, Buckling], fy: float | None) -> list[str]:
    found = [
        sentence
        for load, one in solved.items()
        for sentence in buckling_remarks.assumptions({case: one}, DSM_STATES[load].letter)
    ]
    if fy:
        curve = CURVES[keys.curve]
        how = "" if curve.checked == "text" else f" Its coefficients are {curve.checked}."
        found.append(
            "Strengths are nominal, with no φ, by AISI S100-16. The local curve is that of "
            f"{curve.source}.{how}"
        )
    if fy and case.hole:
        found += [f"Hole option {option}: {words}." for option, words in HOLE_OPTIONS.items()]
        found.append(f"The hole options are second-hand. {OPTION_5_DOUBT}")
    return list(dict.fromkeys(found))
