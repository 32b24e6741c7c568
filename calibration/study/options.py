"""The options of `assess` and `calibrate`, each with the key of a study that it stands for.

A new option is one line here, and one in cli/study_commands.py for its flag.
"""

import inspect
import os
import re
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial, wraps
from typing import Annotated, Any, NamedTuple, ParamSpec, TypedDict, TypeVar, get_args

import pandas as pd

from ...errors import InputError, suggest
from ...errors.messages import Message
from ...errors.origin import errors_in_arguments
from ...inputs.arguments import checked_tables, given, listed, with_tables
from ...inputs.limit_states import DEFAULT_STATE, DSM_STATES, state_of_loads
from ...inputs.values import CALIBRATED, SET_ASIDE
from ...tasks.progress import Progress
from ..results.study_results import Results
from ..safety import FORMATS
from .schema import RESERVED_NAMES
from .simulated_keys import as_tables

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

Texts = str | Sequence[str]
Numbers = float | Sequence[float]
File = str | os.PathLike[str]

_NAMED = re.compile(r"\s*([^\W\d](?:[\w ./-]|\([\w .-]*\))*?)\s*=(?!=)(.+)", re.DOTALL)
_TABLES_OF_LOADS = [f"{state.table}.*" for state in DSM_STATES.values()]
# No one option fills these, so an error in them names none.
_WHOLE = ("database", "database.file", "standard", "models", "calibration")


class Key(NamedTuple):
    """Where an option goes in a study, and as what. A `*` is any name in a dict.

    An error at one of the keys under `also` is this option's too.
    """

    path: str
    convert: Callable[[Any], Any] = lambda value: value
    also: Sequence[str] = ()


def all_of(conditions: Texts) -> str | None:
    each = listed(conditions)
    return " and ".join(f"({one})" for one in each) if len(each) > 1 else next(iter(each), None)


def _one_or_several(names: Texts) -> Any:
    each = listed(names)
    return each[0] if len(each) == 1 else each or None


def _situations(live_to_dead: Numbers) -> list[dict[str, Any]] | None:
    return [{"nominal": {"L": ratios}}] if (ratios := listed(live_to_dead)) else None


def _bounds(bounds: Numbers) -> Any:
    values = listed(bounds)
    return values[0] if len(values) == 1 else values


def _bounds_of_each(coefficients: Mapping[str, Numbers]) -> dict[str, Any]:
    return {name: _bounds(bounds) for name, bounds in coefficients.items()}


class DatabaseOptions(TypedDict, total=False):
    """Those that describe the specimens."""

    tested: Annotated[str | None, Key("database.tested")]
    by: Annotated[Texts, Key("database.by", listed)]
    cluster: Annotated[Texts, Key("database.cluster", listed)]
    where: Annotated[Texts, Key("database.where", all_of)]
    trends: Annotated[Sequence[str] | None, Key("database.trends", listed)]
    loads: Annotated[Mapping[str, str] | None, Key(f"{DEFAULT_STATE.table}.*", dict, also=_TABLES_OF_LOADS)]
    unit: Annotated[str | None, Key("database.unit")]
    column_units: Annotated[Mapping[str, str] | None, Key("database.units.*")]
    sheet: Annotated[Texts | None, Key("database.sheet", _one_or_several)]
    header_line: Annotated[int | None, Key("database.header_line")]
    encoding: Annotated[str | None, Key("database.encoding")]
    decimal_mark: Annotated[str | None, Key("database.decimal_mark")]
    fill_down: Annotated[Sequence[str] | None, Key("database.fill_down", listed)]
    summary_rows: Annotated[bool, Key("database.summary_rows")]
    hidden_rows: Annotated[bool, Key("database.hidden_rows")]
    transposed: Annotated[bool | None, Key("database.transposed")]
    model_column: Annotated[str | None, Key("long.model")]
    specimen_column: Annotated[Texts, Key("long.specimen", lambda names: listed(names) or None)]
    tables: Mapping[str, Any] | None


class SharedOptions(DatabaseOptions, total=False):
    """Those of both calls."""

    predicted: Annotated[Texts, Key("models.predicted", listed, also=["models.name"])]
    ratio: Annotated[Texts, Key("models.ratio", listed)]
    identical: Annotated[bool, Key("models.identical")]
    model_file: Annotated[File | Sequence[File], Key("models.file", listed)]
    nominal: Annotated[Texts, Key("models.nominal", listed)]
    predicted_unit: Annotated[Texts, Key("models.unit", listed)]
    standard: Annotated[str, Key("standard.name")]
    component: Annotated[str | None, Key("standard.component")]
    basic_covs: Annotated[Sequence[float] | None, Key("standard.basic_covs", listed)]
    basic_variables: Annotated[
        Mapping[str, float] | None, Key("standard.basic_variables.*", lambda covs: covs or None)
    ]
    v_rt: Annotated[float | None, Key("standard.v_rt")]
    over_strength: Annotated[float | Mapping[str, float] | None, Key("standard.over_strength.*")]
    known_v_delta: Annotated[float | None, Key("standard.known_v_delta")]
    series_size: Annotated[int | str | None, Key("standard.series_size")]
    student_t: Annotated[bool, Key("standard.student_t", lambda asked: asked or None)]
    constants: Annotated[Mapping[str, float] | None, Key("standard.*", dict)]
    simulated: Annotated[str | Mapping[str, Any] | None, Key("simulated.*", as_tables)]
    target_beta: Annotated[float | None, Key("criteria.target_beta")]
    kruppa: Annotated[bool, Key("criteria.kruppa")]
    index: Annotated[str, Key("criteria.index")]
    distribution: Annotated[str, Key("professional_factor.distribution")]
    fit: Annotated[str, Key("professional_factor.fit")]
    live_to_dead: Annotated[Numbers, Key("situations", _situations)]
    resamples: Annotated[int | None, Key("intervals.resamples")]
    seed: Annotated[int | None, Key("intervals.seed", also=["calibration.seed"])]
    title: Annotated[str | None, Key("title", lambda title: title or None)]
    authors: Annotated[Texts, Key("authors", listed)]
    workers: int | None
    quick: bool
    progress: Progress
    cancel: threading.Event | None


class AssessOptions(SharedOptions, total=False):
    phi: Annotated[Numbers, Key("models.phi", listed)]
    gamma: Annotated[Numbers, Key("models.gamma", listed)]


class CalibrateOptions(SharedOptions, total=False):
    equation: Annotated[Texts, Key("calibration.equation", listed, also=["calibration.candidates"])]
    coefficients: Annotated[
        Mapping[str, Numbers] | None,
        Key("calibration.coefficients.*", _bounds_of_each, also=["calibration.candidates.coefficients.*"]),
    ]
    equation_unit: Annotated[str | None, Key("calibration.unit")]
    mode: Annotated[str | None, Key("calibration.mode")]
    form: Annotated[str | None, Key("calibration.form")]
    gross_buckling: Annotated[bool, Key("calibration.gross_buckling")]
    factor: Annotated[str | None, Key("calibration.factor")]
    suggest: Annotated[bool, Key("calibration.suggest")]
    variables: Annotated[Texts, Key("calibration.variables", lambda texts: listed(texts) or None)]
    phi: Annotated[Numbers | None, Key("calibration.phi", _bounds)]
    gamma: Annotated[Numbers | None, Key("calibration.gamma", _bounds)]
    per_group: Annotated[Texts, Key("calibration.per_group", listed)]
    objective: Annotated[str, Key("calibration.objective")]
    set_aside: Annotated[Texts, Key("groups.where", listed)]
    robust: Annotated[bool, Key("calibration.robust")]
    margin: Annotated[float | None, Key("calibration.margin")]
    folds: Annotated[int | None, Key("calibration.folds")]
    digits: Annotated[int | None, Key("calibration.digits")]
    phi_step: Annotated[float | None, Key("calibration.phi_step")]
    gamma_step: Annotated[float | None, Key("calibration.gamma_step")]
    price_targets: Annotated[Sequence[float] | None, Key("calibration.price_targets", listed)]
    predicted_phi: Annotated[Numbers, Key("models.phi", listed)]
    predicted_gamma: Annotated[Numbers, Key("models.gamma", listed)]


@cache
def keys_of(kind: type) -> dict[str, Key]:
    """By the option's name, for those that stand for a key."""
    hints = kind.__annotations__.items()
    return {name: key for name, hint in hints for key in get_args(hint) if isinstance(key, Key)}


def study_keys(kind: type, options: Mapping[str, Any], columns: Sequence[str] = ()) -> dict[str, Any]:
    """The keys that the `options` give, and no defaults. `columns` are the table's, once it has been read."""
    keys: dict[str, Any] = {}
    if kind is CalibrateOptions and _gamma_is_of_the_rules(options):
        options = {**options, "gamma": None, "predicted_gamma": options.get("gamma")}
    for name, key in keys_of(kind).items():
        value = options.get(name)
        if get_args(kind.__annotations__[name])[0] in (Texts, str | None) and _holds_numbers(value):
            raise InputError("found a column's values. Give its name.", setting=key.path)
        if value is None or (value := key.convert(value)) is None:
            continue
        for part in reversed(key.path.removesuffix(".*").split(".")):
            value = {part: value}
        keys = with_tables(keys, value)
    if loads := keys.pop(DEFAULT_STATE.table, None):
        keys[state_of_loads(loads).table] = loads
    if models := _models(keys.pop("models", {}), columns):
        keys["models"] = models
    if kind is CalibrateOptions:
        keys["calibration"] = _search(keys.get("calibration", {}) | {"seed": options.get("seed")})
    aside = _groups_set_aside(keys.pop("groups", {}).get("where", []))
    keys = with_tables(keys, checked_tables(options.get("tables")))
    return keys | {"groups": [*listed(keys.get("groups", ())), *aside]} if aside else keys


def _gamma_is_of_the_rules(options: Mapping[str, Any]) -> bool:
    """Under a standard with a φ, released programs give the existing rules' factor as `gamma`."""
    table = checked_tables(options.get("tables")).get("standard")
    name = (table.get("name") if isinstance(table, Mapping) else None) or options.get("standard")
    has_rules = options.get("identical") or any(listed(options.get(one)) for one in ("predicted", "ratio"))
    divides = any(one.DIVIDES and name in [*one.TITLES] for one in FORMATS)
    return bool(has_rules) and not divides and options.get("predicted_gamma") is None


def _groups_set_aside(conditions: list[Any]) -> list[dict[str, Any]]:
    return [
        {"name": SET_ASIDE + f" {number}" * (len(conditions) > 1), "where": text, "set_aside": True}
        for number, text in enumerate(conditions, start=1)
    ]


def _holds_numbers(value: Any) -> bool:
    """Such as frame["Pn"], each of whose numbers would else become a model."""
    return isinstance(value, pd.Series) and pd.api.types.is_numeric_dtype(value)


def _models(keys: dict[str, Any], columns: Sequence[str]) -> list[dict[str, Any]]:
    """A table for each model. Any key that does not make a model has one value for all, or one for each."""
    models = [_model(kind, text, columns) for kind in ("predicted", "ratio") for text in keys.pop(kind, ())]
    if keys.pop("identical", False):
        models.append({"identical": True})
    files, count = [{"file": os.fspath(path)} for path in keys.pop("file", ())], len(models)
    for key, values in keys.items():
        if values and not models:
            advice = "this is for a rule given by {models.predicted} or {models.ratio}. Leave it out."
            raise InputError(advice=advice, setting=f"models.{key}")
        if len(values) not in (0, 1, count):
            raise InputError(
                f"there are {len(values)} values for {count} model{'s' * (count > 1)}. Give one value for "
                "all, or one for each.",
                setting=f"models.{key}",
            )
        for number, model in enumerate(models if values else ()):
            model |= given({key: values[number % len(values)]})
    return models + files


def _model(kind: str, text: Any, columns: Sequence[str]) -> dict[str, Any]:
    """'name = formula' names a model, unless that is a column's whole name."""
    if isinstance(text, str) and text not in columns and (named := _NAMED.fullmatch(text)):
        return {kind: named[2].strip(), "name": named[1]}
    return {kind: text, "name": f"{text} (column)"} if text in RESERVED_NAMES else {kind: text}


def _search(keys: dict[str, Any]) -> dict[str, Any]:
    """The first equation is the calibration's own, and the others are its candidates."""
    equations = [
        {"name": f"{CALIBRATED}-{number}"} | _model("equation", text, ())
        for number, text in enumerate(keys.pop("equation", ()), start=1)
    ]
    if not equations:
        return given(keys)
    if not keys.get("coefficients"):
        raise InputError(
            "the equation has none to fit. Give each with its bounds, or judge a fixed rule with assess.",
            setting="calibration.coefficients",
        )
    return given(keys | {"equation": equations[0]["equation"], "candidates": equations[1:] or None})


def option_of(kind: type, key: str, tables: Any = None) -> str:
    """Such as `constants.m_cov` for `standard.m_cov`. A key that the caller gave in `tables` stays a key."""
    plain = re.sub(r"\[\d+\]", "", key)
    table, name, *_ = *plain.split("."), ""
    own = tables.get(table) if isinstance(tables, Mapping) else None
    if own is not None and (not isinstance(own, Mapping) or name in own):
        return key
    if plain in _WHOLE:
        return ""
    paths = {path: option for option, one in keys_of(kind).items() for path in (one.path, *one.also)}
    for path in sorted(paths, key=len, reverse=True):
        stem = path.removesuffix(".*")
        if f"{plain}.".startswith(f"{stem}."):
            return paths[path] + (plain.removeprefix(stem) if path != stem else "")
    return key


def _reusable(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options are read more than once, and an iterator would be empty the second time."""
    return {
        name: list(value)
        if isinstance(value, Iterator)
        else _reusable(value)
        if type(value) is dict
        else value
        for name, value in options.items()
    }


def takes(kind: type) -> Callable[[Callable[_Parameters, _Result]], Callable[_Parameters, _Result]]:
    """For a function of `**options`: help() lists them, and its errors and warnings name them, not keys."""

    def decorate(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        named = {
            name: inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
            for name in kind.__annotations__
        }
        known = [*(one.name for one in own), *named]

        @wraps(function)
        def call(*arguments: _Parameters.args, **options: _Parameters.kwargs) -> Any:
            for name in options.keys() - known:
                raise TypeError(f"{function.__name__}() has no argument '{name}'. {suggest(name, known)}")
            options.update(_reusable(options))
            option = partial(option_of, kind, tables=options.get("tables"))
            with errors_in_arguments(option):
                result = function(*arguments, **options)
            if not isinstance(result, Results):
                return result
            notes = {
                field: [Message.of(one).in_arguments(option) for one in getattr(result, field)]
                for field in ("warnings", "guesses")
            }
            return result.model_copy(update=notes)

        vars(call)["__signature__"] = signature.replace(parameters=[*own, *named.values(), rest])
        return call

    return decorate
