"""Each model's prediction for each specimen. All models are judged on the same rows."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...datasets.columns.slips import is_near_one
from ...errors import InputError
from ...errors.messages import Message
from ...inputs.arrays import Array, Groups, Mask
from ..specimens.prepare import Specimens
from ..specimens.strengths import TESTED
from ..specimens.variations import UNVARIED, Variations
from ..study.tables import Model
from .basic_variables import with_sensitivity
from .dsm_rules import model_rule
from .loaded_equation import LoadedEquation
from .prediction import Prediction, ratios_of


def predict(
    specimens: Specimens,
    models: Sequence[Model],
    usual_phi: float,
    variations: Variations[Specimens] = UNVARIED,
) -> tuple[list[Prediction], list[Message]]:
    """The predictions, and the notes on them. The specimens were prepared for the needs of these models.

    `usual_phi` is for a model that has no φ.
    """
    database, predictions = specimens.reader(), []
    for number, model in enumerate(models, start=1):
        key = f"models[{number}]"
        if model.equation:
            tested = specimens.quantities.get(TESTED)
            loaded = LoadedEquation(
                database, f"{key}.file", model.label, model.equation, bool(specimens.dsm), tested
            )
            found = loaded.prediction(specimens, model.resistance_factor, variations)
        else:
            rule = partial(_prediction, kept=database.kept, key=key, model=model, usual_phi=usual_phi)
            varied = variations.map(lambda one, rule=rule: rule(one).ratios)
            found = with_sensitivity(rule(specimens), varied, database)
        if model.nominal:
            nominal = specimens.quantities[f"{key}.nominal"].values[database.kept]
            with database.origin.at(f"{key}.nominal"):
                share = _nominal_share(nominal, found.predicted)
            found = replace(found, sensitivity=found.sensitivity._replace(nominal=share))
        predictions.append(found)
    return predictions, database.messages


def _prediction(specimens: Specimens, kept: Mask, key: str, model: Model, usual_phi: float) -> Prediction:
    tested, dsm, phi = specimens.tested, specimens.dsm, model.resistance_factor
    rule, strength, ratios, modes = None, None, None, []
    if model.ratio:
        ratios = specimens.quantities[f"{key}.ratio"].values[kept]
        predicted = None if tested is None else tested / ratios
    elif model.predicted:
        predicted = specimens.quantities[f"{key}.predicted"].values[kept]
    elif model.identical:
        assert tested is not None
        predicted = _series_means(tested, specimens.labelled)
    elif model.method:
        assert specimens.members
        predicted, modes = specimens.members.by_method[model.method]
    else:
        assert dsm
        rule = model_rule(model)
        strength = rule.strength(dsm.loads)
        predicted, modes = strength.nominal, strength.mode.tolist()
        if model.curve and dsm.limit_state.takes_phi_of_curve:
            phi = phi or rule.local.phi
    if ratios is None:
        assert predicted is not None
        ratios = ratios_of(tested, predicted)
    return Prediction(
        name=model.label,
        kind=model.kind,
        phi=phi or usual_phi,
        phi_assumed=phi is None,
        ratios=ratios,
        predicted=predicted,
        formula=model.predicted or model.ratio,
        rule=rule,
        strength=strength,
        modes=modes,
    )


def _series_means(tested: Array, labelled: Groups) -> Array:
    means = np.full(len(tested), tested.mean())
    for rows in labelled.values():
        means[rows] = tested[rows].mean()
    return means


def _nominal_share(nominal: Array, predicted: Array | None) -> Array | None:
    """No statistic of P would show a slip here, and it scales γM* directly."""
    if predicted is None:
        return None
    share = float(np.mean(nominal / predicted))
    if not is_near_one(share) or (not np.ptp(nominal) and np.ptp(predicted)):
        raise InputError(
            f"this is {share:.3g} times the prediction on average. Give a strength for each specimen, in the "
            "prediction's unit, such as 0.9 * Pn."
        )
    return nominal / predicted
