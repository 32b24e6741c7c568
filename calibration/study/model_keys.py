"""A study's models and its search, and what they must agree on with its members."""

from dataclasses import fields
from typing import Annotated, Any

from pydantic import Field, model_validator

from ...datasets.reading.read import Reading
from ...errors import InputError
from ...errors.messages import in_words
from ...inputs.limit_states import DEFAULT_GLOBAL_STATE, DEFAULT_STATE, DSM_STATES, LIMIT_STATES
from ...inputs.limit_states.direct_strength import LOCAL_LOADS, DsmLimitState
from ...inputs.members.keys import RuleKeys
from ...inputs.values import as_list
from ...resistance.rules.curves import CURVES, DEFAULT_GLOBAL_FORM, FORMS
from ..results.equation import CurveKeys
from .search_keys import Search
from .specimen_keys import SpecimenTables
from .tables import Model

MOST_MODELS = 1000
GOVERNING_MODE = "governing_mode"
_FOR_CURVES = ("section", "material", "member", *(one.table for one in DSM_STATES.values()))


class ModelTables(SpecimenTables):
    models: Annotated[list[Model], Field(max_length=MOST_MODELS)] = []
    calibration: Search | None = None

    @model_validator(mode="before")
    @classmethod
    def _usual_for_global_buckling(cls, content: Any) -> Any:
        """A curve that is fitted to it has the Eurocode's form, and the standard's curves are its rivals."""
        if not isinstance(content, dict) or not (state := _global_state(content)):
            return content
        if not _has(content, state.table, "member"):
            content = content | {"member": {"load": state.name}}
        search = content.get("calibration")
        if not isinstance(search, dict) or _has(search, "equation"):
            return content
        # A factor that the search is given holds for them too.
        fixed = {key: search[key] for key in ("phi", "gamma") if isinstance(search.get(key), int | float)}
        return content | {
            "calibration": {"form": DEFAULT_GLOBAL_FORM} | search,
            "models": content.get("models") or [{"curve": name} | fixed for name in state.curves],
        }

    @property
    def has_curves(self) -> bool:
        """Whether the specimens need their yield and buckling loads."""
        search, models = self.calibration, self.models
        if (search and not search.equation) or any(model.kind == "curve" for model in models):
            return True
        may_use_loads = bool(search) or not models or any(model.equation for model in models)
        return may_use_loads and any(getattr(self, key) for key in _FOR_CURVES)

    @property
    def loaded_curves(self) -> list[CurveKeys]:
        return [model.equation.curve for model in self.models if model.equation and model.equation.curve]

    @property
    def rule_keys(self) -> list[RuleKeys]:
        return [*self.models, *self.loaded_curves, *filter(None, [self.calibration])]

    @property
    def is_local_only(self) -> bool:
        return _is_local_only(self.model_dump(exclude_defaults=True))

    @property
    def reading(self) -> Reading:
        """How the database is to be read, with the columns that point to its sheet and its header."""
        database, wide = self.data, self.unfold
        formulas = [database.tested, *database.by, *database.cluster, database.where, *self.columns.values()]
        formulas += [text for model in self.models for text in (model.predicted, model.ratio)]
        formulas += self.member_formulas
        formulas += [self.long.model, *self.long.specimen] if self.long else []
        formulas += (
            [source for _, source in self.simulation.imperfections.values()] if self.simulation else []
        )
        sources = [name for source in (wide.columns.values() if wide else ()) for name in as_list(source)]
        return Reading(
            **database.model_dump(include={field.name for field in fields(Reading)}),
            expressions=[*(text for text in formulas if isinstance(text, str)), *sources],
            made_later={GOVERNING_MODE, *self.columns, *([wide.label, *wide.columns] if wide else [])}
            - set(sources),
        )

    def check_members(self) -> None:
        """For a validator: the members' tables and the models must be of one limit state."""
        if not (self.has_curves or self.simulation) and any(getattr(self, key) for key in _FOR_CURVES):
            raise ValueError(
                f"{in_words([f'[{key}]' for key in _FOR_CURVES])} serve a curve, and no model is one. "
                "Add a curve, or take them out."
            )
        for one in (one for one in LIMIT_STATES.values() if one.methods):
            if bool(getattr(self, one.table)) != any(model.kind == one.table for model in self.models):
                methods = " or ".join(f'"{method}"' for method in one.methods)
                raise ValueError(
                    f"[{one.table}] and a model with  {one.table} = {methods}  go together. Add the other."
                )
            if getattr(self, one.table) and self.has_curves:
                raise ValueError(f"a {one.noun} has no DSM curve. Give each kind of member its own study.")
        state = self.limit_state
        if other := next((one for one in self.states_with_a_table if one is not state), None):
            raise ValueError(
                f"[{other.table}] is for {other.nouns}, and [{state.table}] for {state.nouns}. Keep one, and "
                "make member.load agree."
            )
        if isinstance(state, DsmLimitState):
            self._check_rules(state)
            self._check_kind_of_curves(state)

    def _check_rules(self, state: DsmLimitState) -> None:
        for curve in self.loaded_curves:
            if curve.load != state.name:
                raise InputError(
                    f"a model's file holds a curve for {curve.load}, and these members are in {state.name}.",
                    advice=f"Name its loads with {{{DSM_STATES[curve.load].table}}}, or take that model out.",
                )
        for keys in self.rule_keys:
            if keys.inelastic_reserve and "inelastic_reserve" in state.idle_keys:
                raise ValueError(f"inelastic_reserve is not for {state.nouns}. Leave it out.")
            if keys.hole_option not in (None, *state.hole_options):
                raise ValueError(f"hole_option = {keys.hole_option} is not for {state.nouns}. Leave it out.")

    def _check_kind_of_curves(self, state: DsmLimitState) -> None:
        """Else a global curve would be taken for a local one, and that of AISI S100 be applied on top."""
        search = self.calibration
        named = [*(model.curve for model in self.models), search and search.local_curve]
        named += [curve.local_curve for curve in self.loaded_curves]
        forms = [one.form for one in (*self.loaded_curves, *([search, *search.candidates] if search else []))]
        kinds = {name: CURVES[name].IS_GLOBAL for name in named if name}
        kinds |= {model.label: False for model in self.models if model.dsm}
        kinds |= {form: True for form in forms if FORMS[form].IS_GLOBAL}
        name = next((name for name, is_global in kinds.items() if is_global != state.is_global), None)
        if name and state.is_global:
            raise InputError(
                f"{name} is for local buckling, and {state.symbols['local']} is a global buckling load. "
                f"Choose from: {', '.join(state.curves)}."
            )
        if name:
            choices = [
                f"{' and '.join(one.symbols.values())} of {one.nouns} with {{{one.table}}}"
                for one in DSM_STATES.values()
                if one.is_global
            ]
            raise InputError(
                f"{name} is for global buckling, and these members are set up for the Direct Strength "
                "Method, which has its own curve for that.",
                advice=f"In their place, name {', or '.join(choices)}.",
            )
        if state.is_global and any(getattr(keys, "net_section_cap", None) for keys in self.rule_keys):
            raise ValueError("net_section_cap is for a local curve. Leave it out.")


def _global_state(content: dict[str, Any]) -> DsmLimitState | None:
    """That of a study which is not yet checked. A form alone tells it, if nothing describes the members."""
    member, search = content.get("member"), content.get("calibration")
    load = member.get("load") if isinstance(member, dict) else None
    for state in DSM_STATES.values():
        if state.is_global and (load == state.name or _has(content, state.table)):
            return state
    form = FORMS.get(str(search.get("form"))) if isinstance(search, dict) else None
    is_bare = not (_has(content, *_FOR_CURVES) or _has(search, "equation"))
    return DEFAULT_GLOBAL_STATE if form and form.IS_GLOBAL and is_bare else None


def is_of_fire_design(content: dict[str, Any]) -> bool:
    """Whether a study, not yet checked, judges or fits curves of the kind that Kruppa's criteria are for."""
    searches_a_curve = "calibration" in content and not _has(content["calibration"], "equation")
    has_curves = searches_a_curve or any(
        _has(model, "curve", "dsm") or _curve_of(model) for model in content.get("models", [])
    )
    fits = _is_local_only(content) or _has(content.get("material"), "temperature")
    fits = fits and not _global_state(content)
    return has_curves and fits and not _has(content.get("database"), "predict_only")


def _has(table: Any, *keys: str) -> bool:
    return isinstance(table, dict) and any(table.get(key) not in (None, False) for key in keys)


def _curve_of(model: Any) -> dict[str, Any] | None:
    """The keys of the curve that a model loads."""
    curve = (
        model["equation"]["curve"] if _has(model, "equation") and _has(model["equation"], "curve") else None
    )
    return curve if isinstance(curve, dict) else None


def _is_local_only(content: dict[str, Any]) -> bool:
    """Whether a study's keys ask only for local curves of beams: hollow ones, or ones with My and Mcrl."""
    section, rules = content.get("section"), [*content.get("models", []), content.get("calibration")]
    loaded = [curve for curve in map(_curve_of, rules) if curve]
    rules += loaded
    local = (*LOCAL_LOADS, "gross_local")
    beyond_local = [symbol for load, symbol in DEFAULT_STATE.symbols.items() if load not in local]
    return not (
        _has(content, "member", *(one.table for one in DSM_STATES.values() if one is not DEFAULT_STATE))
        or any(curve.get("modes", ["local"]) != ["local"] for curve in loaded)
        or _has(content.get(DEFAULT_STATE.table), *beyond_local)
        or (isinstance(section, dict) and section.get("shape") != "rhs")
        or any(_has(rule, "dsm", "hole_option", "inelastic_reserve") for rule in rules)
        or any(isinstance(rule, dict) and rule.get("mode") == "distortional" for rule in rules)
    )
