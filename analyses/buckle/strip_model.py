"""The finite strip model of a section, for another program to solve."""

import numpy as np

from ...datasets.units import MOMENT
from ...inputs.limit_states import DSM_STATES
from ...resistance.buckling.elastic import Section, section_properties
from ...resistance.finite_strips.restraints import FREEDOMS, Freedom, eliminated
from ..unit_systems import UnitSystem
from .member import BuckleKeys
from .result import ModelResult


def strip_model(
    section: Section, keys: BuckleKeys, load: str, units: UnitSystem, E: float, fy: float | None
) -> ModelResult:
    """The greatest stress is fy, or else 1. No node is tied to one that is itself tied or fixed."""
    state, restraints = DSM_STATES[load], section.outline.restraints
    gross = section_properties(section, compressed=keys.compressed)
    stress = gross.unit_stress(bending=state.kind == MOMENT)
    size = (fy or units.stress) / np.abs(stress).max()
    gone: list[tuple[int, Freedom, dict[int, float]]] = [
        (place // 4, FREEDOMS[place % 4], kept) for place, kept in sorted(eliminated(restraints).items())
    ]
    return ModelResult(
        nodes=(gross.mesh.nodes / units.length).tolist(),
        strips=gross.mesh.strips.tolist(),
        thickness=(gross.mesh.thickness / units.length).tolist(),
        nu=keys.nu,
        load=size / getattr(units, state.measure),
        stress=(size * stress / units.stress).tolist(),
        fixed=[(node, freedom) for node, freedom, kept in gone if not kept],
        ties=[(node, to // 4, freedom) for node, freedom, kept in gone for to in kept],
        springs=[
            (own.node, other[0].node if other else None, own.freedom, E * over_E / units.spring(own.freedom))
            for (own, *other), over_E in restraints
            if over_E < np.inf
        ],
    )
