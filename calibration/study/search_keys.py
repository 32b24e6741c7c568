"""A study's [calibration], and the plan for each equation that it asks for."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from ...datasets.formulas.splitting import SplitFormula
from ...errors import InputError, suggest
from ...errors.origin import Origin
from ...inputs.members.keys import RuleKeys
from ...inputs.values import (
    CALIBRATED,
    Formula,
    Name,
    Names,
    StudyTable,
    TargetBeta,
    UnitName,
    bounds_of,
    one_of,
    within,
)
from ...resistance.rules.curves import CURVES, DEFAULT_FORM, FORMS
from ...resistance.rules.dsm import CurveMode
from ..results.equation import GAMMA, PHI, FormName, checked_file_name
from ..results.search_results import Objective
from ..safety.interface import SafetyFormat

Interval = tuple[float, float]

# In per_group, it stands for every coefficient.
_EVERY_COEFFICIENT = "coefficients"
_MOST_COEFFICIENTS, _MOST_CANDIDATES, _MOST_FOLDS = 20, 20, 200
MOST_VARIABLES = 30
SUGGESTED = "suggested"
_OF_THE_CURVE = ("mode", "local_curve", "net_section_cap", *RuleKeys.model_fields)


def _usual_bounds(form: str | None) -> dict[str, Any]:
    """Of a curve's coefficients. A formula has no form, and no usual bounds."""
    return {name: list(one.bounds) for name, one in FORMS[form].COEFFICIENTS.items()} if form else {}


class EquationKeys(StudyTable):
    """What a candidate may change."""

    form: FormName = DEFAULT_FORM
    equation: Formula | None = None
    unit: UnitName | None = None
    factor: Formula | None = None
    coefficients: dict[str, Annotated[Interval, within(least=-1e12, most=1e12)]] = {}
    phi: Annotated[Interval, within(most=2)] = SafetyFormat.USUAL_BOUNDS
    gamma: Annotated[Interval, within(least=0.5, most=1000)] | None = None
    per_group: Names = []
    groups: Names = []
    objective: Objective = "efficiency"
    reference: Name | None = None
    robust: bool = False
    gross_buckling: bool = False

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if self.gamma and PHI in self.model_fields_set:
            raise ValueError("give phi or gamma, which is 1/phi, but not both.")
        return self

    def phi_bounds(self, usual: Interval) -> Interval:
        """Those that this table gives in either way, or else the `usual` ones."""
        if self.gamma:
            return 1 / self.gamma[1], 1 / self.gamma[0]
        return self.phi if PHI in self.model_fields_set else usual


class Candidate(EquationKeys):
    name: Annotated[str, AfterValidator(checked_file_name)]
    like: Name = CALIBRATED


class Search(RuleKeys, EquationKeys):
    mode: CurveMode = "local"
    local_curve: Annotated[str, one_of("curve", CURVES)] | None = None
    net_section_cap: bool = False
    seed: Annotated[int, Field(ge=0)] = 1
    digits: Annotated[int, Field(ge=2, le=6)] = 3
    phi_step: Annotated[float, Field(ge=0.0001, le=0.25)] = 0.05
    gamma_step: Annotated[float, Field(ge=0.0001, le=0.25)] | None = None
    cross_validate: bool = True
    folds: Annotated[int, Field(ge=3, le=_MOST_FOLDS)] | None = None
    price_targets: Annotated[list[TargetBeta], Field(max_length=50)] | None = None
    margin: Annotated[float, Field(ge=0, le=0.5)] = 0.0
    suggest: bool = False
    variables: Annotated[Names, Field(min_length=1, max_length=MOST_VARIABLES)] | None = None
    candidates: Annotated[list[Candidate], Field(max_length=_MOST_CANDIDATES)] = []

    @model_validator(mode="before")
    @classmethod
    def _with_usual_bounds(cls, content: Any) -> Any:
        if not isinstance(content, dict) or content.get("equation") is not None:
            return content
        given, form = content.get("coefficients", {}), content.get("form", DEFAULT_FORM)
        # Anything else is refused by the field's own check.
        is_valid = isinstance(given, dict) and form in list(FORMS)
        return content | {"coefficients": _usual_bounds(form) | given} if is_valid else content

    @model_validator(mode="after")
    def _keys_that_go_together(self) -> Self:
        if self.equation and (unused := [key for key in _OF_THE_CURVE if key in self.model_fields_set]):
            raise ValueError(
                f"{unused[0]} is for the DSM curve, and this has its own equation. Leave one out."
            )
        if self.mode == "local" and self.local_curve:
            raise ValueError(
                'local_curve is the one that stays fixed. Leave it out, or give  mode = "distortional".'
            )
        if self.mode == "distortional" and self.net_section_cap:
            raise ValueError(
                "net_section_cap is for the local curve. For the distortional one, give hole_option."
            )
        if self.gamma_step and "phi_step" in self.model_fields_set:
            raise ValueError("give phi_step or gamma_step, but not both.")
        is_robust = any(one.robust for one in (self, *self.candidates))
        if not self.cross_validate and (self.folds or is_robust or self.suggest):
            raise ValueError(
                "folds, robust and suggest need the cross-validation. Take out  cross_validate = false."
            )
        if self.margin and not (is_robust or self.suggest):
            raise ValueError("margin is for a robust equation. Give  robust = true, or leave it out.")
        if self.variables and not self.suggest:
            raise InputError(
                "the variables are those in which a term is sought.",
                advice="Give {calibration.suggest=true}.",
            )
        return self


@dataclass(frozen=True)
class Typed:
    """A formula, and the key under which it was given."""

    key: str
    split: SplitFormula

    @property
    def text(self) -> str:
        return self.split.typed.text


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One equation to calibrate. It has a `formula`, or else it is a DSM curve of this `form`."""

    name: str
    key: str
    form: str | None
    formula: Typed | None
    unit: str | None
    factor: Typed | None
    bounds: dict[str, Interval]
    phi: Interval
    per_group: tuple[str, ...]
    groups: tuple[str, ...]
    objective: Objective
    reference: str | None
    robust: bool
    gross_buckling: bool = False

    @property
    def has_usual_curve(self) -> bool:
        """Whether the study has left the curve's bounds as they are."""
        usual = _usual_bounds(self.form).items()
        return bool(usual) and all(list(self.bounds[name]) == pair for name, pair in usual)

    def in_form(self, form: str) -> Self:
        """With that curve's usual bounds."""
        own = {name: self.bounds[name] for name in self.own_coefficients}
        return replace(self, form=form, bounds={n: (*pair,) for n, pair in _usual_bounds(form).items()} | own)

    @property
    def free(self) -> list[str]:
        return [name for name, (low, high) in self.bounds.items() if low < high]

    @property
    def texts(self) -> list[str]:
        return [one.text for one in (self.formula, self.factor) if one]

    @property
    def own_coefficients(self) -> list[str]:
        """Those of the formula and the factor. There, the curve's names are columns."""
        return [name for name in self.bounds if name not in _usual_bounds(self.form)]

    @property
    def task(self) -> tuple[Any, ...]:
        """Plans with the same task differ at most in being robust."""
        texts = (one and one.text for one in (self.formula, self.factor))
        shape = (self.form, *texts, self.unit, self.gross_buckling, *self.bounds.items(), self.phi)
        return (*shape, self.per_group, self.groups, self.objective, self.reference)


def plans_of(search: Search, origin: Origin, usual_phi: Interval = SafetyFormat.USUAL_BOUNDS) -> list[Plan]:
    """The study's own equation, and then its candidates. Each inherits from an earlier one."""
    own = {key: (getattr(search, key), "calibration") for key in EquationKeys.model_fields}
    own[PHI] = search.phi_bounds(usual_phi), "calibration"
    settings = {CALIBRATED: own}
    bounds = {CALIBRATED: {name: (pair, "calibration") for name, pair in search.coefficients.items()}}
    plans = [_plan(search, CALIBRATED, "calibration", own, bounds[CALIBRATED], origin)]
    for number, candidate in enumerate(search.candidates, start=1):
        key, like = f"calibration.candidates[{number}]", candidate.like
        if like not in settings:
            raise origin.error(
                f"{key}.like", f"no equation above is named '{like}'. {suggest(like, settings)}"
            )
        parent, inherited = settings[like], bounds[like]
        settings[candidate.name] = parent | {
            name: (getattr(candidate, name), key) for name in candidate.model_fields_set & own.keys()
        }
        settings[candidate.name][PHI] = candidate.phi_bounds(parent[PHI][0]), key
        old, new = _form(parent), _form(settings[candidate.name])
        if old != new:
            # The old curve's names would otherwise take the place of columns, or of the new curve's own.
            usual = {name: (tuple(pair), key) for name, pair in _usual_bounds(new).items()}
            inherited = usual | {n: one for n, one in inherited.items() if n not in _usual_bounds(old)}
        bounds[candidate.name] = inherited | {
            name: (pair, key) for name, pair in candidate.coefficients.items()
        }
        plans.append(
            _plan(search, candidate.name, key, settings[candidate.name], bounds[candidate.name], origin)
        )
    _check_use(search, plans, origin)
    return plans


def _form(settings: dict[str, tuple[Any, str]]) -> str | None:
    return None if settings["equation"][0] else settings["form"][0]


def _plan(
    search: Search,
    name: str,
    key: str,
    settings: dict[str, tuple[Any, str]],
    bounds: dict[str, tuple[Interval, str]],
    origin: Origin,
) -> Plan:
    """Each setting and each pair of bounds comes with the table that gave it."""
    value = {setting: found for setting, (found, _) in settings.items()}
    at = {setting: f"{table}.{setting}" for setting, (_, table) in settings.items()}
    form = _form(settings)
    of_curve = FORMS[form].COEFFICIENTS if form else {}
    typed: dict[str, Typed] = {}
    for setting in ("equation", "factor"):
        if value[setting]:
            with origin.at(at[setting]):
                typed[setting] = Typed(
                    at[setting], SplitFormula.of(value[setting], bounds.keys() - {*of_curve})
                )
    used = {coefficient for one in typed.values() for coefficient in one.split.coefficients}
    own = {
        coefficient: bounds[coefficient][0]
        for coefficient in (*of_curve, *bounds)
        if coefficient in {*of_curve, *used}
    }
    for coefficient in of_curve:
        pair, table = bounds[coefficient]
        with origin.at(f"{table}.coefficients.{coefficient}"):
            bounds_of(list(pair), *of_curve[coefficient].allowed)
    if len(own) > _MOST_COEFFICIENTS:
        raise origin.error(key, f"this has {len(own)} coefficients. Use at most {_MOST_COEFFICIENTS}.")
    if not form and value["form"] != DEFAULT_FORM and at["form"] == f"{key}.form":
        raise origin.error(at["form"], "this is for the DSM curve, and there is an equation. Leave one out.")
    if form and search.inelastic_reserve and not FORMS[form].HAS_A_PLATEAU:
        raise origin.error(at["form"], "inelastic_reserve is for a curve with a plateau. Leave one out.")
    is_local = form and search.mode == "local"
    if value["gross_buckling"] and not is_local and at["gross_buckling"] == f"{key}.gross_buckling":
        raise origin.error(at["gross_buckling"], "this is for the local DSM curve. Leave it out.")
    if value["unit"] and form:
        raise origin.error(
            at["unit"], "this is the unit of your own equation, and there is none. Leave it out."
        )
    if value["reference"] and value["objective"] != "change" and at["reference"] == f"{key}.reference":
        raise origin.error(
            at["reference"],
            "this is for the least change.",
            advice='Give {calibration.objective="change"}, or leave this out.',
        )
    if value["groups"] and not value["per_group"] and at["groups"] == f"{key}.groups":
        raise origin.error(
            at["groups"], "these are the groups of per_group. Give that too, or leave them out."
        )
    # A coefficient of that name comes first.
    value["per_group"] = [PHI if one == GAMMA and one not in own else one for one in value["per_group"]]
    choices = [*own, PHI, GAMMA, _EVERY_COEFFICIENT]
    for asked in value["per_group"]:
        if asked not in choices:
            raise origin.error(at["per_group"], f"'{asked}' is no coefficient. {suggest(asked, choices)}")
    every = own if _EVERY_COEFFICIENT in value["per_group"] else ()
    return Plan(
        name=name,
        key=key,
        form=form,
        formula=typed.get("equation"),
        unit=value["unit"],
        factor=typed.get("factor"),
        bounds=own,
        phi=value["phi"],
        per_group=tuple(one for one in (*own, PHI) if one in (*value["per_group"], *every)),
        groups=tuple(value["groups"]),
        objective=value["objective"],
        reference=value["reference"] if value["objective"] == "change" else None,
        robust=value["robust"],
        gross_buckling=bool(value["gross_buckling"] and is_local),
    )


def _check_use(search: Search, plans: list[Plan], origin: Origin) -> None:
    """The study's own table may hold the bounds of its candidates' coefficients too."""
    for plan, table in zip(plans, (search, *search.candidates), strict=True):
        users = plans if table is search else [plan]
        words = [name for one in (plan.formula, plan.factor) if one for name in one.split.inputs]
        for name in table.coefficients:
            if name in (PHI, _EVERY_COEFFICIENT, "pi"):
                problem = "betaphi uses this name itself. Give the coefficient another."
            elif not any(name in user.bounds for user in users):
                problem = (
                    f"this is not known: neither the equation nor its factor uses it. "
                    f"{suggest(name, dict.fromkeys([*plan.bounds, *words]))}"
                )
            else:
                continue
            raise origin.error(f"{plan.key}.coefficients.{name}", problem)
