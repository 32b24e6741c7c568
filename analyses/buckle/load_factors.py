"""The load factors of a CUFSM model: its own strips, stresses and lengths, in its own units."""

import math

import numpy as np

from ...errors import InputError, NoSolutionError
from ...inputs.arrays import Array
from ...inputs.members.cufsm_file import CufsmModel
from ...resistance.buckling.end_restraint import member_load
from ...resistance.finite_strips.end_conditions import Ends
from ...resistance.finite_strips.series import series_load
from ...resistance.finite_strips.signature import StripModel
from .result import SHAPE_DECIMALS, FactorsResult, ModeResult, SignatureResult

# Over the section's size: the half-waves of a file that names none; and the longest at which CUFSM's curve
# is compared, since it can be round-off beyond that.
_USUAL_LENGTHS, _COMPARED = np.geomspace(0.03, 100, 100), 25
# The shares that earn a warning: against the stored curve, closer lengths or more terms, and narrower strips.
_AGREES, _COARSE, _WIDE = 0.01, 0.02, 0.05


def load_factors(
    model: CufsmModel, length: float | None, ends: Ends
) -> tuple[list[float], FactorsResult, list[str]]:
    """The minima, or the factor at each of a member's lengths; all that goes with them; and warnings."""
    strips = _strip_model(model)
    size = float(np.hypot(*np.ptp(model.nodes, axis=0)))
    lengths = model.lengths or (size * _USUAL_LENGTHS).tolist()
    solved = _solved(strips, model, lengths)
    known, loads = list(solved), [load for load, _ in solved.values()]

    def mode(name: str, at: float, load: float, shape: Array, chosen: str) -> ModeResult:
        return ModeResult(
            name=name,
            section="gross",
            load=load,
            half_wavelength=at,
            chosen=chosen,
            governs=True,
            nodes=model.nodes.tolist(),
            strips=model.strips.tolist(),
            shape=(shape.round(SHAPE_DECIMALS) + 0).tolist(),
        )

    dips = [] if model.terms else _dips(strips, known, loads)
    modes = [mode("minimum", known[dip], *solved[known[dip]], "minimum") for dip in dips]
    if not modes:
        lowest = known[int(np.argmin(loads))]
        modes.append(mode("lowest", lowest, *solved[lowest], "length"))
    if length:
        load, shape = member_load(strips, length, ends)
        # The file's own terms may have given it already.
        if modes[0].half_wavelength != length or not math.isclose(load, modes[0].load, rel_tol=_AGREES):
            modes.append(mode("member", length, load, shape, "ends"))
    factors = FactorsResult(
        ends=model.ends if model.terms else None,
        curve=SignatureResult(
            section="gross", half_wavelengths=known, loads=loads, cut_short=len(known) < len(lengths)
        ),
        stored=SignatureResult(
            section="CUFSM", half_wavelengths=list(model.stored), loads=list(model.stored.values())
        ),
        modes=modes,
    )
    warnings = [
        *_against_stored(
            model, dict(zip(known, loads, strict=True)), math.inf if model.terms else _COMPARED * size
        ),
        *(warning for dip in dips for warning in _too_coarse(strips, known[dip - 1 : dip + 2], loads[dip])),
        *_too_few_strips(strips, model, known[dips[0]] if dips else size / 2),
        *(_too_few_terms(strips, model.ends, known[-1], loads[-1]) if model.terms else []),
    ]
    return loads if model.terms else [loads[dip] for dip in dips], factors, warnings


def _strip_model(model: CufsmModel) -> StripModel:
    return StripModel(
        nodes=model.nodes,
        strips=model.strips,
        thickness=model.thickness,
        stress=model.stress,
        E=model.E,
        nu=0,
        materials=model.materials,
        restraints=model.restraints,
    )


def _solved(strips: StripModel, model: CufsmModel, lengths: list[float]) -> dict[float, tuple[float, Array]]:
    """The load factor and the shape, up to any half-wave at which round-off swamps them."""
    if model.terms:
        return {at: series_load(strips, at, model.ends, model.terms[at]) for at in lengths}
    found = {}
    for at in lengths:
        try:
            load, vector = strips.mode(at)
        except NoSolutionError:
            if not found:
                raise
            break
        found[at] = load, strips.in_plane_shape(vector)
    return found


def _dips(strips: StripModel, lengths: list[float], loads: list[float]) -> list[int]:
    """Those that are no work of round-off."""
    return [
        place
        for place in range(1, len(loads) - 1)
        if loads[place - 1] >= loads[place] < loads[place + 1]
        and max(loads[place - 1], loads[place + 1]) - loads[place] > 3 * strips.round_off(lengths[place + 1])
    ]


def _against_stored(model: CufsmModel, found: dict[float, float], longest: float) -> list[str]:
    shared = [at for at in found if at in model.stored and at <= longest]
    worst = max(shared, key=lambda at: abs(found[at] / model.stored[at] - 1), default=None)
    if worst is None or abs(found[worst] / model.stored[worst] - 1) <= _AGREES:
        return []
    return [
        f"The curve saved in the file differs: at a length of {worst:g} it has {model.stored[worst]:.4g}, "
        f"and betaphi {found[worst]:.4g}. The model may have changed since. Solve it again in CUFSM."
    ]


def _too_coarse(strips: StripModel, around: list[float], load: float) -> list[str]:
    least, at = min((strips.load_factor(at), at) for at in np.geomspace(around[0], around[2], 9).tolist())
    return [
        f"The file's lengths are far apart: the minimum of {load:.4g} at {around[1]:g} falls to {least:.4g} "
        f"at {at:.3g}. Add lengths there."
    ] * (least < (1 - _COARSE) * load)


def _too_few_terms(strips: StripModel, ends: Ends, length: float, load: float) -> list[str]:
    """At the longest length, whose local mode has the most half-waves."""
    try:
        least = member_load(strips, length, ends)[0]
    except (InputError, NoSolutionError):
        return ["Whether the file has enough terms along the length (m_all) could not be checked."]
    return [
        f"The file's terms (m_all) miss a lower mode: with others, the load factor of {load:.4g} at a length "
        f"of {length:g} falls to {least:.4g}. Add terms around that mode's number of half-waves."
    ] * (least < (1 - _COARSE) * load)


def _too_few_strips(strips: StripModel, model: CufsmModel, length: float) -> list[str]:
    """Wide strips are too stiff. So the load factor is found again, with each strip cut in two."""
    middles = len(model.nodes) + np.arange(len(model.strips))
    finer = _strip_model(
        model._replace(
            nodes=np.vstack([model.nodes, model.nodes[model.strips].mean(axis=1)]),
            strips=np.vstack([np.column_stack([ends, middles]) for ends in model.strips.T]),
            thickness=np.tile(model.thickness, 2),
            stress=np.r_[model.stress, model.stress[model.strips].mean(axis=1)],
            materials=model.materials * 2,
        )
    )
    try:
        load, least = strips.load_factor(length), finer.load_factor(length)
    except NoSolutionError:
        return []
    return [
        f"The file's strips are too wide: with each cut in two, the load factor of {load:.4g} at "
        f"{length:g} falls to {least:.4g}. So the loads are too high. Divide the elements in CUFSM."
    ] * (least < (1 - _WIDE) * load)
