"""What a study's models and its search ask of the specimens. φ, the standard and the criteria ask nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...datasets.formulas.quantities import Quantity
from ...inputs.database import Database
from ...inputs.limit_states.interface import MemberNeeds
from ...resistance.rules.dsm import CurveMode
from ..results.equation import Equation
from ..specimens.prepare import Needs
from ..specimens.strengths import Request
from ..study.model_keys import ModelTables
from ..study.search_keys import Plan
from .dsm_rules import S100_LOCAL
from .equation_inputs import check_units_of_inputs, refuse_shadowing, require_inputs
from .loaded_equation import LoadedEquation, SharedNames


def needs_of(keys: ModelTables, plans: Sequence[Plan] = ()) -> Needs:
    """`plans` are the equations that the search is to fit."""
    models = {f"models[{number}]": model for number, model in enumerate(keys.models, start=1)}
    has_loads = keys.has_curves
    loaded = [
        _LoadedInputs(f"{key}.file", model.label, model.equation, has_loads)
        for key, model in models.items()
        if model.equation
    ]
    searched = [_SearchedInputs(plan, plan.key, plan.task, has_loads) for plan in plans]
    names = SharedNames({one.key: one.equation for one in loaded}, tuple(t for p in plans for t in p.texts))
    return Needs(
        strengths=tuple(
            Request(f"{key}.{part}", text, model.unit, f"{key}.unit")
            for key, model in models.items()
            for part, text in (("predicted", model.predicted), ("nominal", model.nominal))
            if text
        ),
        ratios=tuple(Request(f"{key}.ratio", model.ratio) for key, model in models.items() if model.ratio),
        screens=(*([names] if loaded else []), *loaded, *searched),
        members=_member_needs(keys, loaded, plans) if has_loads or keys.limit_state.methods else None,
        series=any(model.identical for model in keys.models),
        model_count=len(models),
    )


@dataclass(frozen=True)
class _LoadedInputs:
    key: str
    name: str
    equation: Equation
    has_loads: bool

    def __call__(self, database: Database, tested: Quantity | None) -> None:
        LoadedEquation(database, self.key, self.name, self.equation, self.has_loads, tested)


@dataclass(frozen=True)
class _SearchedInputs:
    """A plan's parsed formulas cannot be compared, so its `task` stands for it."""

    plan: Plan = field(compare=False)
    key: str
    task: object
    has_loads: bool

    def __call__(self, database: Database, tested: Quantity | None) -> None:
        plan = self.plan
        refuse_shadowing(database, plan.key, plan.own_coefficients)
        parts = [typed for typed in (plan.formula, plan.factor) if typed]
        database.scope.read_together([typed.text for typed in parts])
        for typed in parts:
            require_inputs(database, typed, self.has_loads)
            gives_unit = tested if typed is plan.formula and not plan.unit else None
            check_units_of_inputs(database, typed, self.has_loads, gives_unit)


def _member_needs(keys: ModelTables, loaded: list[_LoadedInputs], plans: Sequence[Plan]) -> MemberNeeds:
    search, models = keys.calibration, keys.models
    named: dict[str, CurveMode] = {
        f"models[{number}].curve": "local" for number, model in enumerate(models, start=1) if model.curve
    }
    of_files: dict[str, CurveMode] = {
        one.key: one.equation.curve.mode for one in loaded if one.equation.curve
    }
    searched: dict[str, CurveMode] = (
        {"calibration.mode": search.mode} if search and not search.equation else {}
    )
    is_gross = any(one.gross_buckling for one in (*keys.loaded_curves, *plans))
    return MemberNeeds(
        methods=frozenset(model.method for model in models if model.method),
        modes=named | of_files | searched,
        mode=next(iter((searched | of_files).values()), None),
        local_only=keys.is_local_only,
        inelastic_reserve=any(one.inelastic_reserve for one in keys.rule_keys),
        gross_buckling="needed" if is_gross else "if known" if search and search.suggest else None,
        carbon_steel=any(model.dsm or model.curve == S100_LOCAL for model in models),
    )
