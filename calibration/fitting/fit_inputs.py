"""From the plan for an equation to its trial on the database; and from a fit to the equation in full."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...datasets.units import Unit
from ...errors import suggest
from ...errors.messages import Message, first_few
from ...inputs.arrays import Array
from ...inputs.database import Database
from ...inputs.limit_states.direct_strength import DsmMembers
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ...inputs.values import WHOLE_DATABASE
from ..criteria.judge import Judge
from ..models import equation_inputs as inputs
from ..models import equation_range as validity
from ..models.equation_model import FormulaOnRows, Predictor
from ..models.prediction import Prediction
from ..results.equation import SLENDERNESS, CurveKeys, Equation, Part
from ..specimens.clusters import Clustering
from ..specimens.prepare import Specimens
from ..specimens.variations import Variations
from ..study.search_keys import Plan, Search
from .trial_equation import SPECIMENS_PER_COEFFICIENT, Fit, Trial

_FEWER = "Fix some of them at one value, or add specimens."


@dataclass(frozen=True, kw_only=True)
class FitInputs:
    """What every equation of a study shares. `database` is a reader of the specimens.

    An equation carries those of the study's `columns`, groups' `conditions` and labels (`by`) that it needs.
    `all_specimens` has those set aside too. It serves only to see whether a variable has a value in each.
    """

    search: Search
    database: Database
    specimens: Specimens
    all_specimens: Specimens
    models: list[Prediction]
    judge: Judge
    clustering: Clustering | None
    columns: Mapping[str, str]
    conditions: Mapping[str, str]
    by: list[str]
    variations: Variations[Specimens]

    def trial(self, plan: Plan) -> Trial:
        assert self.specimens.tested is not None
        parts, part_of = self._parts(plan)
        trial = Trial(
            plan=plan,
            search=self.search,
            predictor=self._predictor(plan, self.database, self.specimens.dsm),
            tested=self.specimens.tested,
            study_judge=self.judge,
            parts=parts,
            part_of=part_of,
            reference=self._reference(plan),
            variations=self.variations.map(lambda one: self._predictor(plan, one.reader(), one.dsm)),
        )
        self._refuse_small_groups(trial)
        # Every study of format 1 must run, and the plain curve was never refused in it.
        if (shortage := trial.shortage()) and (plan.formula or plan.factor or plan.per_group):
            raise self.database.origin.error(
                f"{plan.key}.coefficients",
                f"there are more coefficients than the data can carry: {shortage}. {_FEWER}",
            )
        return trial

    def notes(self, trial: Trial) -> list[str]:
        """On the equation's units, and on whether the specimens are enough for it."""
        plan, free = trial.plan, int(trial.free.sum())
        found = inputs.mixed_units(plan.name, self._units(plan, plan.texts))
        if plan.unit and not self.specimens.unit:
            guess = f"The tested strengths state no unit, and were taken to be in {plan.unit}."
            found.append(Message(guess, kind="note"))
        too_many = f"{plan.name} has more coefficients than the data can carry"
        if shortage := trial.shortage():
            found.append(f"{too_many}: {shortage}. Do not design with it. {_FEWER}")
        elif trial.count < SPECIMENS_PER_COEFFICIENT * free:
            found.append(
                f"{too_many} well: {free} for {trial.count} specimens, where each should have "
                f"{SPECIMENS_PER_COEFFICIENT}. It will follow their noise. {_FEWER}"
            )
        return found

    def equation(self, trial: Trial, fit: Fit, reduction: float) -> Equation:
        plan, database, conditions = trial.plan, self.database, self.conditions
        by = self.by if len(trial.parts) > 1 and {*trial.parts} - conditions.keys() else []
        texts = [*plan.texts, *(conditions[part] for part in trial.parts if part in conditions), *by]
        columns = inputs.definitions(texts, self.columns)
        units = self._units(plan, [*texts, *columns.values()])
        values = validity.quantities(trial.predictor, self.bearing_slenderness(trial, fit, reduction))
        by_part = {
            name: np.broadcast_to(own, len(trial.parts)) for name, own in trial.by_part(fit.values).items()
        }
        members = self.specimens.dsm
        of_members = [
            name
            for one in trial.predictor.formulas
            for name in inputs.member_names(database, one.split, bool(members))
        ]
        of_columns = {name for one in trial.predictor.formulas for name in one.inputs} - {*of_members}
        tested_unit = self.specimens.unit and self.specimens.unit.label
        return Equation(
            name=plan.name,
            source=f"Fitted by betaphi to {trial.count} specimens in {database.table.path.name}"
            + ", with a factor for their simulation's error" * bool(self.judge.basis.errors.factor),
            curve=trial.predictor.curve,
            formula=plan.formula and plan.formula.text,
            unit=plan.unit or tested_unit,
            factor=plan.factor and plan.factor.text,
            reduction=reduction,
            slenderness=members.buckling if members and SLENDERNESS in of_members else None,
            variables=[name for name in values if name in MEMBER_VARIABLES and name not in of_columns],
            by=by,
            columns=columns,
            units={name: unit.label for name, unit in units.items()},
            parts=[
                Part(
                    group=part,
                    where=conditions.get(part),
                    phi=float(fit.phis[place]),
                    coefficients={name: float(own[place]) for name, own in by_part.items()},
                    validity=validity.ranges(values, trial.part_of == place),
                )
                for place, part in enumerate(trial.parts)
            ],
            tested_on=validity.ranges(self._other_inputs(values), np.ones(trial.count, dtype=bool)),
        )

    def bearing_slenderness(self, trial: Trial, fit: Fit, reduction: float) -> Array | None:
        """λ of the specimens that bear on a curve: where it governs, or the standard's one would."""
        predictor = trial.predictor
        if not (predictor.curve and predictor.members):
            return None
        coefficients = trial.coefficients(fit.values)
        governs = (
            predictor.other_modes is None or predictor.alone(coefficients, reduction) <= predictor.other_modes
        )
        return np.where(
            trial.own | governs,
            predictor.rule(coefficients).slenderness(predictor.members.loads, predictor.curve.mode),
            np.nan,
        )

    def _refuse_small_groups(self, trial: Trial) -> None:
        """No equation could pass in them."""
        safety = trial.safety
        for group, rows in trial.judge.groups.items():
            if len(rows) < safety.fewest_tests:
                raise self.database.origin.error(
                    "calibration",
                    f"{safety.title} needs {safety.fewest_tests} tests for a design value, and the group "
                    f"'{group}' has {len(rows)}.",
                    advice="Add tests, or leave that group out with {database.where}.",
                )

    def _units(self, plan: Plan, texts: list[str]) -> dict[str, Unit]:
        return inputs.units_of(
            self.database, inputs.typed_columns(self.database, texts, plan.own_coefficients)
        )

    def _other_inputs(self, own: dict[str, Array]) -> dict[str, Array]:
        """The dimensions and the material, on which the strengths rest although the equation hides them."""
        database = self.database
        strengths = {
            column
            for one in self.specimens.quantities.values()
            for column in database.scope.sources(one.formula)
        }
        return {
            column.name: database.columns.read[column].values[database.kept]
            for column in self.specimens.used
            if column not in strengths and not own.keys() & {column.name, *column.aliases}
        }

    def _predictor(self, plan: Plan, database: Database, members: DsmMembers | None) -> Predictor:
        with database.origin.at(f"{plan.key}.unit"):
            to_tested = inputs.strength_scale(plan.unit, self.specimens.unit)
        curve = (
            CurveKeys(mode=members.mode if members else "local") if plan.formula else self._curve_keys(plan)
        )
        formula, factor = (
            typed
            and FormulaOnRows(
                typed.split,
                inputs.input_values(database, typed, members, curve, load_scale=1 / to_tested),
                len(database.rows),
            )
            for typed in (plan.formula, plan.factor)
        )
        if formula:
            return Predictor(formula=formula, factor=factor, to_tested=to_tested)
        return Predictor(curve=curve, members=members, factor=factor)

    def _curve_keys(self, plan: Plan) -> CurveKeys:
        search, members = self.search, self.specimens.dsm
        assert members
        return CurveKeys.model_validate(
            search.model_dump(
                include={"mode", "local_curve", "hole_option", "inelastic_reserve", "local_transition"}
            )
            | {
                "form": plan.form,
                "gross_buckling": plan.gross_buckling,
                "load": members.loads.load,
                "modes": members.modes,
                "holes": bool(members.loads.has_hole.any()),
                "net_section_cap": search.net_section_cap or None,
            }
        )

    def _parts(self, plan: Plan) -> tuple[list[str], NDArray[np.intp]]:
        """The groups that get values of their own. Each specimen must be in just one."""
        database, groups = self.database, self.judge.groups
        count = len(database.rows)
        if not plan.per_group:
            return [WHOLE_DATABASE], np.zeros(count, dtype=np.intp)
        # The study's own: a source of strengths is no case of a design rule.
        known = [name for name in groups if name in self.conditions or name in self.specimens.labelled]
        parts, key = list(dict.fromkeys(plan.groups or known)), f"{plan.key}.per_group"
        if unknown := [name for name in parts if name not in known]:
            raise database.origin.error(
                f"{plan.key}.groups", f"there is no group '{unknown[0]}'. {suggest(unknown[0], known)}"
            )
        if len(parts) < 2:
            raise database.origin.error(
                key, "this needs at least two groups.", advice="Name them with {database.by} or {groups}."
            )
        memberships = np.bincount(np.concatenate([groups[name] for name in parts]), minlength=count)
        if (memberships != 1).any():
            rows, problem = (
                (memberships > 1, "several") if memberships.max() > 1 else (memberships < 1, "none")
            )
            raise database.origin.error(
                key,
                f"each specimen must be in just one group, and these are in {problem} of {first_few(parts)}: "
                f"{database.about(rows)}. A group needs three tests.",
                advice="Filter them out with {database.where}, or choose {calibration.groups}.",
            )
        part_of = np.empty(count, dtype=np.intp)
        for place, name in enumerate(parts):
            part_of[groups[name]] = place
        return parts, part_of

    def _reference(self, plan: Plan) -> Prediction | None:
        if plan.objective != "change":
            return None
        models = {model.name: model for model in self.models if model.kind != "identical"}
        if not models:
            raise self.database.origin.error(
                f"{plan.key}.objective",
                "the least change needs the existing rule.",
                advice="Give it with {models.predicted}.",
            )
        if plan.reference and plan.reference not in models:
            raise self.database.origin.error(
                f"{plan.key}.reference",
                f"there is no model '{plan.reference}'. {suggest(plan.reference, models)}",
            )
        return models[plan.reference or next(iter(models))]
