"""The variables in which a term is sought: those that the study names, or else all that are at hand."""

import ast
import re
from dataclasses import dataclass

import numpy as np

from ....datasets.formulas.parser import words_in
from ....datasets.formulas.splitting import SplitFormula
from ....datasets.formulas.writing import Binding, Writer
from ....datasets.units import NUMBER, TEMPERATURE
from ....errors.messages import Message
from ....inputs.arrays import CREDIBLE_SIZE, Array
from ....inputs.limit_states.member_variables import HOLE_SHARE, MEMBER_VARIABLES, Effect
from ....inputs.limit_states.member_variables import TEMPERATURE as OF_TEMPERATURE
from ...models.equation_inputs import input_values, member_names
from ...models.equation_model import FormulaOnRows
from ...models.own_inputs import own_inputs
from ...results.equation import SLENDERNESS, CurveKeys
from ...results.suggestion_results import TriedVariable
from ...specimens.strengths import TESTED
from ...study.search_keys import MOST_VARIABLES, Typed
from ..fit_inputs import FitInputs
from ..trial_equation import Trial

KEY = "calibration.variables"
# Of a column that the user names so, a greater value may only weaken a member.
_WEAKENS = re.compile("hole|opening|perfor|slender", re.IGNORECASE)
_NO_SIZE = re.compile("spac|pitch|dist|gap|between|offset|position", re.IGNORECASE)
_SAME = 1e-6


@dataclass(frozen=True, eq=False)
class Variable:
    """`operand` is its formula, in brackets if it needs them. A scale of temperature has no natural zero."""

    name: str
    operand: str
    values: Array
    effect: Effect | None
    has_a_natural_zero: bool


def find_variables(inputs: FitInputs, own: Trial) -> tuple[list[Variable], list[TriedVariable], list[str]]:
    """Those to try; the others, each with its reason; and a note on these. A named one must be usable."""
    named, database = inputs.search.variables, inputs.database
    usable: list[Variable] = []
    others = []
    for text in dict.fromkeys(named or _at_hand(inputs, own)):
        variable = _read(inputs, text)
        if not (reason := _fault(inputs, variable)):
            same = next((one for one in usable if _are_the_same(one, variable)), None)
            reason = same and f"it is {same.name} in another scale"
        if named and reason:
            raise database.origin.error(
                KEY, f"{text} cannot be tried: {reason}. Correct that, or leave it out."
            )
        if reason:
            others.append(TriedVariable(name=text, reason=reason))
        else:
            usable.append(variable)
    missed = [f"{one.name}, since {one.reason}" for one in others]
    if not usable:
        raise database.origin.error(
            "calibration.suggest",
            "there is no dimensionless variable in which to seek a term."
            + f" Not usable: {'; '.join(missed)}." * bool(missed),
            advice="Name columns or formulas, such as h/t, with {calibration.variables}.",
        )
    # Every study of solid or cold members would have a note on those of the members.
    own = [text for text, one in zip(missed, others, strict=True) if one.name not in MEMBER_VARIABLES]
    return usable, others, [Message(f"No term was sought in {'; '.join(own)}.", kind="note")] * bool(own)


def _at_hand(inputs: FitInputs, own: Trial) -> list[str]:
    """The members' variables, the equation's quotients, and the columns of numbers that have no dimension."""
    database, specimens, members = inputs.database, inputs.specimens, inputs.specimens.dsm
    found = [*members.variables] if members else []
    if members and HOLE_SHARE not in found and members.loads.has_hole.any():
        found.append("/".join(members.limit_state.symbols_of("net", "gross")))
    if members and own.predictor.formula:
        found.append(SLENDERNESS)
    found += [text for formula in own.predictor.formulas for text in formula.split.ratios]
    strengths = {
        column for one in specimens.quantities.values() for column in database.scope.sources(one.formula)
    }
    # The members' variables stand for their dimensions and their temperature.
    passed_over = strengths | ({*specimens.used} if members and members.variables else set())
    for name, values in own_inputs(database, specimens, inputs.models).items():
        if name in database.scope.named:
            unit = database.quantity(f"columns.{name}", name).unit
        elif (column := database.table.column(name)) in passed_over - _read_by(inputs, own):
            continue
        else:
            unit = database.quiet_columns.numbers(column).unit
        if unit.kind in (NUMBER, TEMPERATURE) if unit else not _is_a_strength(values, own.tested):
            found.append(name)
    return found[:MOST_VARIABLES]


def _is_a_strength(values: Array, tested: Array) -> bool:
    """Whether a column that states no unit follows the tested strengths, as a prediction does."""
    return bool((values > 0).all() and np.log(values / tested).std() < np.log(tested).std() / 2)


def _read_by(inputs: FitInputs, own: Trial) -> set[object]:
    """The columns that the equation's factor takes."""
    factor, table = own.plan.factor, inputs.database.table
    return {column for word in (words_in(factor.text) if factor else ()) for column in table.matches(word)}


def _read(inputs: FitInputs, text: str) -> Variable:
    database, members = inputs.database, inputs.specimens.dsm
    is_a_name = text in database.scope.named or database.table.matches(text)
    with database.origin.at(KEY):
        split = SplitFormula.of(Writer().write(ast.Name(text)) if is_a_name else text, ())
        of_members = member_names(database, split, bool(members))
        columns = database.scope.sources(split.needs(of_members))
    tested = database.scope.sources(inputs.specimens.quantities[TESTED].formula)[:1]
    if {*tested} & {*columns}:
        raise database.origin.error(KEY, f"{text} rests on the tested strength, which a designer lacks.")
    given = input_values(database, Typed(KEY, split), members, CurveKeys(mode=inputs.search.mode))
    values = FormulaOnRows(split, given, len(database.rows))({})
    is_temperature = OF_TEMPERATURE in of_members or any(
        (unit := database.quiet_columns.numbers(column).unit) and unit.kind == TEMPERATURE
        for column in columns
    )
    return Variable(
        name=text,
        operand=Writer().write(split.typed.tree, Binding.ATOM),
        values=np.where(np.abs(values) < CREDIBLE_SIZE, values, np.nan),
        effect=_effect(inputs, text),
        has_a_natural_zero=not is_temperature,
    )


def _effect(inputs: FitInputs, text: str) -> Effect | None:
    if text in MEMBER_VARIABLES:
        return MEMBER_VARIABLES[text].effect
    members = inputs.specimens.dsm
    if members and text.replace(" ", "") == "/".join(members.limit_state.symbols_of("net", "gross")):
        return "strengthens"
    # Only a plain name or the numerator of a quotient surely grows with what it names.
    named = inputs.database.scope.named
    words = " ".join(one.partition("/")[0] for one in (text, *([named[text].text] if text in named else [])))
    return "weakens" if _WEAKENS.search(words) and not (_NO_SIZE.search(words) or "-" in words) else None


def _fault(inputs: FitInputs, variable: Variable) -> str | None:
    values = variable.values
    if (gaps := np.isnan(values)).any():
        return f"it has no value in {inputs.database.about(gaps)}"
    if np.ptp(values) <= _SAME * np.abs(values).max():
        return f"it is {values[0]:.4g} in every specimen"
    return None


def _are_the_same(first: Variable, second: Variable) -> bool:
    one, other = (own.values / np.abs(own.values).max() for own in (first, second))
    return bool(np.abs(one - other).max() < _SAME)
