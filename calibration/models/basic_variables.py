"""Whether the models have the basic variables that a study names, and a slope in each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...errors import suggest
from ...errors.messages import Message, in_words
from ...inputs.arrays import Array
from ...inputs.database import Database
from ..safety.interface import Sensitivity
from ..specimens.variations import COVS_KEY, OVER_STRENGTH_KEY, Variations
from .prediction import Prediction

_NO_SCATTER = 1e-9
_HOW = (
    "A column of the file does not follow the variables behind it: write it as a formula in them, or give "
    "their share of Vrt with {standard.basic_covs}."
)


def with_sensitivity(model: Prediction, ratios: Variations[Array], database: Database) -> Prediction:
    """`ratios` are the model's own, in each variation."""
    if not ratios:
        return model
    sensitivity = ratios.sensitivity(model.ratios, np.asarray)
    check_sensitivity(model.name, sensitivity, database)
    return replace(model, sensitivity=sensitivity, lacks=ratios.without_effect(model.ratios, np.asarray))


def check_sensitivity(name: str, sensitivity: Sensitivity, database: Database) -> None:
    for values, key, problem in (
        (sensitivity.nominal, OVER_STRENGTH_KEY, "no positive strength at the nominal values"),
        (sensitivity.cov, COVS_KEY, "no slope in a basic variable, as where it tests one with =="),
    ):
        if values is not None and (rows := ~np.isfinite(values)).any():
            raise database.origin.error(
                key,
                f"{name} has {problem}. Correct the formula, or leave those rows out by a filter.",
                file=database.table.path.name,
                lines=database.lines[rows],
            )
    # Where that is so for all of them, it is an error of `check_variables`.
    if sensitivity.cov is not None and (rows := sensitivity.cov < _NO_SCATTER).any() and not rows.all():
        database.warn(f"{name} changes with none of the basic variables there.", rows=rows, advice=_HOW)


def check_variables(
    lacking: Mapping[str, Sequence[str]], variations: Variations, database: Database
) -> list[Message]:
    """`lacking` has, for each model, the variables without effect. It may lack some that others have."""
    for name in variations.nudged:
        if all(name in own for own in lacking.values()):
            known = [*database.scope.named, *database.table.names]
            is_known = name in known or database.table.answers(name)
            raise database.origin.error(
                f"{COVS_KEY if name in variations.covs else OVER_STRENGTH_KEY}.{name}",
                f"no prediction of {in_words([*lacking])} depends on {name}."
                + ("" if is_known else f" {suggest(name, known)}"),
                advice=_HOW
                if name in variations.covs
                else "Name a variable of the formula, or give a plain number.",
            )
    for model, own in lacking.items():
        if variations.covs and {*own} >= {*variations.covs}:
            problem = f"no prediction of {model} depends on any of these, so they would give it no scatter."
            raise database.origin.error(COVS_KEY, problem, advice=_HOW)
    return [
        Message(
            f"No prediction of {model} depends on {in_words(own)}, so its factor takes no account of that.",
            advice=_HOW if {*own} & {*variations.covs} else "",
        )
        for model, own in lacking.items()
        if own
    ]
