"""Equations that were fitted to some of the specimens, applied to all."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors.messages import Message
from ...inputs.arrays import Mask
from ..models.loaded_equation import LoadedEquation
from ..models.prediction import Prediction
from ..results.search_results import Calibration, CrossValidation
from ..specimens.prepare import Specimens
from ..specimens.strengths import TESTED
from ..specimens.variations import Variations
from .calibrate import Calibrated


def on_all_specimens(
    calibrated: Calibrated, specimens: Specimens, variations: Variations[Specimens], seen: Mask, key: str
) -> Calibrated:
    """The fit has `seen` these of the `specimens`. An error names the `key` that set the others aside."""
    applied = [_applied(model, specimens, variations, seen, key) for model in calibrated.models]
    return replace(
        calibrated,
        calibrations=[_calibration_on_all(one, seen) for one in calibrated.calibrations],
        models=[model for model, _ in applied],
        warnings=[*calibrated.warnings, *(note for _, notes in applied for note in notes)],
    )


def _applied(
    fitted: Prediction, specimens: Specimens, variations: Variations[Specimens], seen: Mask, key: str
) -> tuple[Prediction, list[Message]]:
    """Just as a later study would apply its file."""
    assert fitted.equation
    database, members = specimens.reader(), specimens.dsm
    loaded = LoadedEquation(
        database, key, fitted.name, fitted.equation, bool(members), specimens.quantities[TESTED]
    )
    model, unseen = loaded.prediction(specimens, None, variations), None
    if fitted.cross_validated is not None:
        unseen = model.ratios.copy()
        unseen[seen] = fitted.cross_validated
    # What names no rows is about the equation, and the fit has said it.
    notes = [Message.of(one, kind="note") for one in database.messages if one.lines]
    return replace(model, keeps_phi=fitted.keeps_phi, cross_validated=unseen), notes


def _calibration_on_all(calibration: Calibration, seen: Mask) -> Calibration:
    """Its lists get an entry for each specimen."""

    def spread(values: list[Any]) -> list[Any]:
        found = np.full(len(seen), None)
        found[seen] = values
        return found.tolist()

    def on_all(own: CrossValidation | None) -> CrossValidation | None:
        return own and own.model_copy(
            update={"fold_of": spread(own.fold_of), "professional_factor": spread(own.professional_factor)}
        )

    robust, example = calibration.robust, calibration.example
    return calibration.model_copy(
        update={
            "example": example and example.model_copy(update={"row": int(np.flatnonzero(seen)[example.row])}),
            "cross_validation": on_all(calibration.cross_validation),
            "robust": robust and robust.model_copy(update={"outer_loop": on_all(robust.outer_loop)}),
        }
    )
