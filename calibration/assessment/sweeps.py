"""β against the load ratio and against φ, for the report to plot."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...inputs.arrays import Array
from ...reliability import DesignSituation
from ...reliability.member.index import situation_index
from ...reliability.statistics import or_none
from ..criteria.basis import Basis
from ..results.situation_results import Sweep, SweepCurve
from ..results.study_results import Assessment
from ..study.situation_keys import NamedSituation

_MOST_CURVES, _MOST_SWEEPS, _POINTS = 8, 4, 25
_USUAL_RATIOS = (0.1, 10.0)


def sweeps(basis: Basis, assessments: list[Assessment]) -> list[Sweep]:
    """One for each set of situations that differ only in the load ratio."""
    families: dict[str, list[int]] = {}
    for row, one in enumerate(basis.situations):
        mix = {name: round(value, 9) for name, value in _at_ratio(one, 1.0).items()}
        families.setdefault(repr((one.combinations, mix, one.phi, one.design.target_beta)), []).append(row)
    shown = _shown([one for one in assessments if one.phi_calibration and not one.mixed_phi])
    return [_sweep(shown, rows, basis) for rows in [*families.values()][:_MOST_SWEEPS] if shown]


def _shown(assessments: list[Assessment]) -> list[Assessment]:
    """Every group if there is room; else each model in the group that needs the lowest φ."""
    if len(assessments) <= _MOST_CURVES:
        return assessments
    lowest_last = sorted(assessments, key=lambda one: -(one.phi_calibration[one.method].floor or 0))
    governing = {one.model: one for one in lowest_last}
    return [one for one in assessments if one is governing[one.model]][:_MOST_CURVES]


def _totals(situation: NamedSituation) -> tuple[float, float]:
    """Of the variable nominal loads, and of the permanent ones."""
    totals = [0.0, 0.0]
    for name, load in situation.design.acting.items():
        totals[load.permanent] += abs(situation.nominal[name])
    return totals[0], totals[1]


def _at_ratio(situation: NamedSituation, ratio: Any) -> dict[str, Any]:
    """The nominal loads in the same mix, but with this ratio of variable to permanent."""
    variable, permanent = _totals(situation)
    return {
        name: value / (permanent or 1)
        if situation.design.acting[name].permanent
        else value * ratio / (variable or 1)
        for name, value in situation.nominal.items()
    }


def _sweep(shown: list[Assessment], rows: list[int], basis: Basis) -> Sweep:
    family, method = [basis.situations[row] for row in rows], shown[0].method
    own = [variable / permanent for variable, permanent in map(_totals, family) if variable and permanent]
    ratios, swept = np.empty(0), None
    if own:
        # Where a load counteracts, a lower ratio may leave nothing to design for.
        usual = _USUAL_RATIOS[1:] if min(family[0].nominal.values()) < 0 else _USUAL_RATIOS
        ratios = np.union1d(np.geomspace(min(*own, *usual), max(*own, *usual), _POINTS), own)
        swept = replace(family[0].design, nominal=_at_ratio(family[0], ratios))
    marked = [found.situations[rows[0]].phi for found in shown]
    for found in shown:
        marked += sorted(filter(None, (found.situations[row].phi_required(method) for row in rows)))[:1]
    phis = np.geomspace(0.85 * min(marked), 1.1 * max(marked), _POINTS)
    curves = []
    for found in shown:
        phi = found.situations[rows[0]].phi
        by_phi = np.min([_index(found, phis, one.design, basis) for one in family], axis=0)
        curves.append(
            SweepCurve(
                model=found.model,
                group=found.group,
                phi=phi,
                by_ratio=list(map(or_none, _index(found, phi, swept, basis))) if swept else [],
                by_phi=list(map(or_none, by_phi)),
            )
        )
    return Sweep(
        situations=[one.name for one in family],
        method=method,
        target_beta=family[0].design.target_beta,
        own_ratios=own,
        ratios=ratios.tolist(),
        phis=phis.tolist(),
        curves=curves,
    )


def _index(found: Assessment, phi: float | Array, design: DesignSituation, basis: Basis) -> Array:
    assert found.distribution
    given = {"p_mean": found.distribution.mean, "p_cov": found.distribution.cov, "phi": phi}
    given |= basis.resistance_with(found.simulation_factor)
    return situation_index(found.distribution.name, given, design, found.method)
