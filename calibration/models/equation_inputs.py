"""What the names in an equation stand for in a database, and in which units."""

import ast
from collections.abc import Collection, Iterable, Mapping
from itertools import combinations

import numpy as np

from ...datasets.formulas.compiled import numeric_formula
from ...datasets.formulas.functions import FUNCTIONS
from ...datasets.formulas.parser import Formula, replaced, words_in
from ...datasets.formulas.quantities import Quantity
from ...datasets.formulas.splitting import SplitFormula
from ...datasets.formulas.units_by_row import Scales, check_row_units, columns_read
from ...datasets.table import Column
from ...datasets.units import FRACTION, TEMPERATURE, Unit, cell_unit, factor, parse_unit, same_unit
from ...errors import InputError
from ...errors.messages import Message, first_few
from ...inputs.arrays import Array
from ...inputs.database import Database
from ...inputs.limit_states import DSM_STATES
from ...inputs.limit_states.direct_strength import DsmMembers
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ..results.equation import SLENDERNESS, CurveKeys
from ..specimens.strengths import warn_of_an_unchosen_unit
from ..study.search_keys import Typed

# For a coefficient or a load, where only the form of an equation counts.
_ANY_VALUE = 0.0137
_LOADS = {symbol for state in DSM_STATES.values() for symbol in state.symbols.values()}


def member_names(database: Database, split: SplitFormula, has_members: bool) -> list[str]:
    """The inputs that the mechanics give, such as My and slenderness. A column of that name comes first."""
    return [
        name
        for name in split.inputs
        if has_members
        and name in (SLENDERNESS, *_LOADS, *MEMBER_VARIABLES)
        and name not in database.scope.named
        and not database.table.matches(name)
    ]


def require_inputs(database: Database, typed: Typed, has_members: bool, scales: Scales | None = None) -> None:
    """Check a formula's names, and leave out the rows that lack a value for it."""
    split = typed.split
    with database.origin.at(typed.key):
        numeric_formula(split.arithmetic, [*split.inputs, *split.coefficients], FUNCTIONS)
        needs = split.needs(member_names(database, split, has_members))
        try:
            database.scope.sources(needs)
        except InputError as error:
            first, *rest = error.messages
            # Its further lines point at the name in the formula.
            problem, *pointer = first.text.split("\n")
            text = "\n".join([f"{problem} If it is a coefficient, give its bounds.", *pointer])
            raise InputError(Message.of(first, text=text), *rest) from None
        database.need(database.evaluator.numbers(needs, scales))


def check_units_of_inputs(
    database: Database,
    typed: Typed,
    has_members: bool,
    tested: Quantity | None,
    fixed: Collection[Column] = (),
) -> None:
    """Warn of a unit that was only the commonest in its rows. `tested` gives its unit to the result."""
    split, scope = typed.split, database.scope
    unknown = {*split.coefficients, *member_names(database, split, has_members)}

    def as_number(node: ast.expr) -> ast.expr | None:
        is_unknown = isinstance(node, ast.Name) and node.id in unknown
        return ast.Constant(_ANY_VALUE, col_offset=node.col_offset) if is_unknown else None

    formula = Formula(typed.text, replaced(split.typed.tree, as_number))
    in_one_unit, as_typed = columns_read(scope, formula)
    for column, found in as_typed.items():
        if split.coefficients and len(found.row_units) > 1:
            database.warn(
                f"The range of validity of {column.name} in {typed.text} mixes {first_few(found.row_units)}, "
                "since the equation takes it as typed. Check that range yourself."
            )
    units = [found.unit for found in in_one_unit.values()]
    result = tested.unit if tested and tested.unit in units else None
    with database.origin.at(typed.key):
        check_row_units(scope, formula, database.evaluator.numbers, {}, result=result, fixed=fixed)
    if tested and not result:
        warn_of_an_unchosen_unit(database, typed.text, tested)


def input_values(
    database: Database,
    typed: Typed,
    members: DsmMembers | None,
    slenderness_of: CurveKeys,
    scales: Scales | None = None,
    load_scale: float = 1,
) -> dict[str, Array]:
    """For the rows that are in. A value is NaN only in a row whose branch does not use it.

    `slenderness_of` is the curve whose λ that name stands for.
    """
    split, values = typed.split, {}
    of_members = member_names(database, split, members is not None)
    with database.origin.at(typed.key):
        for name, formula in split.inputs.items():
            if members and name in of_members:
                values[name] = _of_members(members, name, slenderness_of, load_scale)
                continue
            evaluate = database.evaluator.truths if name in split.conditions else database.evaluator.numbers
            found = evaluate(formula, scales)
            values[name] = np.where(found.defined, found.values, np.nan)[database.kept]
    return values


def _of_members(members: DsmMembers, name: str, keys: CurveKeys, load_scale: float) -> Array:
    if name == SLENDERNESS:
        return _slenderness(members, keys)
    if name not in MEMBER_VARIABLES:
        return _load(members, name) * load_scale
    if name not in members.variables:
        raise InputError(
            f"the study's [section] and [material] do not give {name}, which is "
            f"{MEMBER_VARIABLES[name].meaning}. Define it under [columns]."
        )
    return members.variables[name]


def _slenderness(members: DsmMembers, keys: CurveKeys) -> Array:
    if getattr(members.loads, keys.mode) is None:
        raise InputError(
            f"its {SLENDERNESS} is that of {keys.mode} buckling, which no specimen has. Name that load."
        )
    return keys.rule_with().slenderness(members.loads, keys.mode)


def _load(members: DsmMembers, name: str) -> Array:
    if (loads := members.by_symbol.get(name)) is None:
        raise InputError(f"these members have no {name}. Use another of their loads, or a column.")
    return loads


def refuse_shadowing(database: Database, key: str, coefficients: Collection[str]) -> None:
    """A formula could not say which of the two it means."""
    taken = {
        *database.scope.named,
        *(name for one in database.table.columns for name in (one.name, *one.aliases)),
    }
    for name in coefficients:
        if name in taken:
            raise database.origin.error(
                f"{key}.coefficients.{name}",
                f"a column is named {name} too. Give the coefficient another name.",
            )


def definitions(texts: Iterable[str], named: Mapping[str, str]) -> dict[str, str]:
    """Of the named columns, those on which these formulas rest."""
    needed = {word for text in texts for word in (text, *words_in(text))}
    for name in reversed(list(named)):
        needed |= {named[name], *words_in(named[name])} if name in needed else set()
    return {name: text for name, text in named.items() if name in needed}


def typed_columns(
    database: Database, texts: Iterable[str], coefficients: Collection[str]
) -> dict[str, Column]:
    """The columns that these formulas have read as numbers in one unit, by the names typed for them."""
    found = {}
    for text in texts:
        is_a_name = database.table.answers(text)
        for word in [text] * bool(is_a_name) + ([] if database.table.matches(text) else words_in(text)):
            column = None if word in coefficients else _plain_column(database, Formula.of_column(word))
            if column and column in database.columns.read and not database.scope.is_as_typed(text, column):
                found[word] = column
    return found


def _plain_column(database: Database, formula: Formula) -> Column | None:
    """As the scope would find it, but with no error: the word may be a load of the members."""
    name = getattr(formula.tree, "id", "")
    if name in database.scope.named:
        return _plain_column(database, database.scope.named[name])
    return next(iter(database.table.answers(name)), None)


def units_of(database: Database, columns: Mapping[str, Column]) -> dict[str, Unit]:
    return {word: unit for word, column in columns.items() if (unit := database.columns.read[column].unit)}


def mixed_units(name: str, units: Mapping[str, Unit]) -> list[str]:
    """A warning, if two inputs of one kind differ in their units."""
    return [
        f"In {name}, {first} is in {one} and {second} in {other}. They are used as they stand, so the "
        "coefficients hold for those units only."
        for (first, one), (second, other) in combinations(units.items(), 2)
        if one.kind and one.kind == other.kind and not same_unit(one, other)
    ][:1]


def scales_to(
    database: Database, name: str, columns: Mapping[str, Column], units: Mapping[str, str]
) -> Scales:
    """What brings each column to the unit in which the equation of this name was fitted."""
    scales, own_units = {}, units_of(database, columns)
    for word, column in columns.items():
        if word not in units:
            continue
        wanted, own = cell_unit(units[word]) or FRACTION, own_units.get(word)
        if not own:
            database.columns.guess(
                f"{column.name} states no unit, and was taken to be in {wanted} for {name}."
            )
        elif own.label != wanted.label and not same_unit(own, wanted):
            if not own.kind or own.kind != wanted.kind or own.kind == TEMPERATURE:
                raise InputError(
                    f"the equation needs {word} in {wanted}, and the column '{column.name}' is in {own}. "
                    f'Convert it under [columns], as  {word} = "...".{database.doubtful_names}'
                )
            scales[column] = factor(own, wanted)
            database.columns.guess(f"{column.name} was converted from {own} to {wanted} for {name}.")
    return scales


def strength_scale(stated: str | None, unit: Unit | None) -> float:
    """What brings an equation's result to the unit of the tested strengths."""
    if not stated or not unit or stated == unit.label:
        return 1.0
    if not (own := parse_unit(stated)):
        raise InputError(
            f"the equation's unit '{stated}' is not one that betaphi knows, and the tested strengths are in "
            f"{unit}. Correct it."
        )
    if own.kind != unit.kind:
        raise InputError(
            f"the equation gives {own.kind} in {own}, and the tested strengths are in {unit}. Correct one."
        )
    return factor(own, unit)
