"""A section's strips, stresses and signature curve, as a .mat file for CUFSM 4.3 and later."""

import io
from typing import Any

import numpy as np

from ...analyses.buckle.result import ModelResult, SignatureResult
from ...inputs.members.cufsm_file import CUFSM_FREEDOMS
from ...resistance.finite_strips.restraints import FREEDOMS

_MATERIAL = 100
# In place of scipy's, which holds the time.
_HEADING = b"MATLAB 5.0 MAT-file, written by betaphi".ljust(116)
_NO_MODE_CLASSES = dict.fromkeys(("glob", "dist", "local", "other"), 0.0)
_USUAL_BASIS = {"ospace": 1.0, "couple": 1.0, "orth": 2.0, "norm": 1.0}


def cufsm_bytes(model: ModelResult, curve: SignatureResult, E: float) -> bytes:
    from scipy.io import savemat

    free = np.ones((len(model.nodes), 4))
    for node, freedom in model.fixed:
        free[node, CUFSM_FREEDOMS.index(freedom)] = 0
    ties = [
        [node + 1, way, 1, to + 1, way]
        for node, to, freedom in model.ties
        for way in [CUFSM_FREEDOMS.index(freedom) + 1]
    ]
    springs = [
        [node + 1, 0 if to is None else to + 1, *(stiffness * (way == freedom) for way in FREEDOMS), 0, 0, 0]
        for node, to, freedom, stiffness in model.springs
    ]
    points = np.column_stack([curve.half_wavelengths, np.divide(curve.loads, model.load)])
    variables = {
        "prop": np.array([[_MATERIAL, E, E, model.nu, model.nu, E / (2 + 2 * model.nu)]]),
        "node": _numbered(model.nodes, free, model.stress),
        "elem": _numbered(np.add(model.strips, 1), model.thickness, [_MATERIAL] * len(model.strips)),
        "lengths": points[:, 0],
        "springs": _numbered(springs) if springs else 0.0,
        "constraints": np.array(ties, dtype=float) if ties else 0.0,
        "GBTcon": _NO_MODE_CLASSES | _USUAL_BASIS,
        "BC": "S-S",
        "m_all": _cells(np.ones((len(points), 1))),
        "curve": _cells(points),
    }
    savemat(file := io.BytesIO(), variables)
    return _HEADING + file.getvalue()[len(_HEADING) :]


def _numbered(*columns: Any) -> Any:
    return np.column_stack([np.arange(1.0, len(columns[0]) + 1), *columns])


def _cells(rows: Any) -> Any:
    return np.fromiter(rows, dtype=object, count=len(rows))
