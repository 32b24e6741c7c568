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
from ....inputs.database import Database
from ....inputs.limit_states.member_variables import HOLE_SHARE, MEMBER_VARIABLES, Effect
from ....inputs.limit_states.member_variables import TEMPERATURE as OF_TEMPERATURE
from ...models.equation_inputs import input_values, member_names
from ...models.equation_model import FormulaOnRows
from ...models.own_inputs import own_inputs
from ...results.equation import SLENDERNESS, CurveKeys
from ...results.suggestion_results import TriedVariable
from ...specimens.prepare import Specimens
from ...specimens.strengths import TESTED
from ...study.search_keys import MOST_VARIABLES, Typed
from ..fit_inputs import FitInputs
from ..trial_equation import Trial

KEY = "calibration.variables"
# By its name, a column measures a hole or a slenderness, so that a greater value may only weaken a member.
_HOLE = re.compile(r"(?i:(?<![a-z])(hole|opening|perforat|d_?h(?![a-z])))|Hole")
_SLENDERNESS = re.compile(r"(?i)(?<![a-z])(slender|lambda|λ|[bdh] ?(/|_over_) ?t(?![a-z]))")
_NO_SIZE = re.compile(r"(?i)spac|pitch|dist|gap|between|offset|position|\w ?- ?\w")
_A_RESULT = re.compile(r"(?i)ratio|bias|(error|resid)\w*")
_SAME, _AS_A_RESULT = 1e-6, 0.99


@dataclass(frozen=True, eq=False, kw_only=True)
class Variable:
    """`operand` is its formula, in brackets if it needs them. `least` counts the specimens set aside too."""

    name: str
    operand: str
    values: Array
    least: float
    effect: Effect | None = None
    is_of_the_hole: bool = False
    is_a_temperature: bool = False


def find_variables(
    inputs: FitInputs, own: Trial, ratios: Array
) -> tuple[list[Variable], list[TriedVariable], list[str]]:
    """Those to try; the others, each with its reason; and messages. `ratios` are by the `own` equation."""
    named, database = inputs.search.variables, inputs.database
    columns = own_inputs(database, inputs.specimens, inputs.models)
    strengths = [one for one in columns.values() if _is_a_strength(one, own.tested)]
    results = [ratios, *(own.tested / one for one in strengths)]
    usable: list[Variable] = []
    others, messages = [], []
    for text in dict.fromkeys(named or _at_hand(inputs, own, columns)):
        variable, reason = _read(inputs, text)
        if not reason and (same := next((one for one in usable if _are_the_same(one, variable)), None)):
            reason = f"it is {same.name} in another scale"
        if named and reason:
            problem = f"{text} cannot be tried: {reason}. Correct that, or leave it out."
            raise database.origin.error(KEY, problem)
        if not reason and _seems_a_result(variable, results):
            doubt = f"{text} seems to be a result of the tests, which a designer would lack."
            if named:
                messages.append(f"{doubt} If so, do not use a term in it.")
            else:
                reason, advice = "it seems to be a result", "If not, name it with {calibration.variables}."
                messages.append(Message(f"{doubt} No term was sought in it.", advice=advice))
        if reason:
            others.append(TriedVariable(name=text, reason=reason))
        else:
            usable.append(variable)
    missed = {one.name: f"{one.name}, since {one.reason}" for one in others}
    if not usable:
        raise database.origin.error(
            "calibration.suggest",
            "there is no dimensionless variable in which to seek a term."
            + f" Not usable: {'; '.join(missed.values())}." * bool(missed),
            advice="Name columns or formulas, such as h/t, with {calibration.variables}.",
        )
    # Every study of solid or cold members would have a note on those of the members.
    if noted := [text for name, text in missed.items() if name not in MEMBER_VARIABLES]:
        messages.append(Message(f"No term was sought in {'; '.join(noted)}.", kind="note"))
    return usable, others, messages


def _at_hand(inputs: FitInputs, own: Trial, columns: dict[str, Array]) -> list[str]:
    """The members' variables, the equation's quotients, and those `columns` that have no dimension."""
    database, specimens, members = inputs.database, inputs.specimens, inputs.specimens.dsm
    found = [*members.variables] if members else []
    if members and members.loads.has_hole.any():
        found.append(members.net_share)
    if members and own.predictor.formula:
        found.append(SLENDERNESS)
    found += [text for formula in own.predictor.formulas for text in formula.split.ratios]
    passed_over = {
        column for one in specimens.quantities.values() for column in database.scope.sources(one.formula)
    }
    passed_over |= {column for name in database.keys.cluster for column in database.table.answers(name)}
    if members and members.variables:
        # Their variables stand for their dimensions and their temperature.
        words = [word for text in own.plan.texts for word in words_in(text)]
        passed_over |= {*specimens.used} - {
            column for word in words for column in database.table.matches(word)
        }
    for name, values in columns.items():
        if name in database.scope.named:
            # A loaded equation's definitions are not the study's own.
            if name not in inputs.columns:
                continue
            unit = database.quantity(f"columns.{name}", name).unit
        elif (column := database.table.column(name)) in passed_over:
            continue
        else:
            unit = database.quiet_columns.numbers(column).unit
        if unit.kind in (NUMBER, TEMPERATURE) if unit else not _is_a_strength(values, own.tested):
            found.append(name)
    return found[:MOST_VARIABLES]


def _read(inputs: FitInputs, text: str) -> tuple[Variable, str | None]:
    """With the reason why it cannot be used, if there is one."""
    database, members = inputs.database, inputs.specimens.dsm
    is_a_name = text in database.scope.named or database.table.matches(text)
    with database.origin.at(KEY):
        split = SplitFormula.of(Writer().write(ast.Name(text)) if is_a_name else text, ())
        of_members = member_names(database, split, bool(members))
        columns = database.scope.sources(split.needs(of_members))
    if {*database.scope.sources(inputs.specimens.quantities[TESTED].formula)[:1]} & {*columns}:
        raise database.origin.error(KEY, f"{text} rests on the tested strength, which a designer lacks.")

    def values_of(specimens: Specimens, reader: Database) -> Array:
        given = input_values(reader, Typed(KEY, split), specimens.dsm, CurveKeys(mode=inputs.search.mode))
        found = FormulaOnRows(split, given, len(reader.rows))({})
        return np.where(np.abs(found) < CREDIBLE_SIZE, found, np.nan)

    # The equation must have a value for the specimens that are set aside too.
    whole = inputs.all_specimens.reader()
    values, everywhere = values_of(inputs.specimens, database), values_of(inputs.all_specimens, whole)
    units = [database.quiet_columns.numbers(column).unit for column in columns]
    effect, is_of_the_hole = _effect(inputs, text)
    variable = Variable(
        name=text,
        operand=Writer().write(split.typed.tree, Binding.ATOM),
        values=values,
        least=float(everywhere.min()),
        effect=effect,
        is_of_the_hole=is_of_the_hole,
        is_a_temperature=OF_TEMPERATURE in of_members
        or any(one and one.kind == TEMPERATURE for one in units),
    )
    if (gaps := np.isnan(everywhere)).any():
        return variable, "it holds no numbers" if gaps.all() else f"it has no value in {whole.about(gaps)}"
    is_constant = np.ptp(values) <= _SAME * np.abs(values).max()
    return variable, f"it is {values[0]:.4g} in every specimen" if is_constant else None


def _effect(inputs: FitInputs, text: str) -> tuple[Effect | None, bool]:
    """And whether it measures the hole."""
    if text in MEMBER_VARIABLES:
        return MEMBER_VARIABLES[text].effect, text == HOLE_SHARE
    if (members := inputs.specimens.dsm) and text.replace(" ", "") == members.net_share:
        return "strengthens", True
    named = inputs.database.scope.named
    texts = [text, *([named[text].text] if text in named else [])]
    # Only a plain name or the numerator of a quotient surely grows with what it names.
    above = " ".join(one.partition("/")[0] for one in texts)
    if _NO_SIZE.search(above):
        return None, False
    is_of_the_hole = bool(_HOLE.search(above))
    is_slender = any(_SLENDERNESS.match(one.lstrip("`")) for one in texts) or _SLENDERNESS.search(above)
    return "weakens" if is_of_the_hole or is_slender else None, is_of_the_hole


def _is_a_strength(values: Array, tested: Array) -> bool:
    """Whether a column follows the tested strengths, as a prediction does."""
    return bool((values > 0).all() and np.log(values / tested).std() < np.log(tested).std() / 2)


def _seems_a_result(variable: Variable, results: list[Array]) -> bool:
    """By its name, or since it is a ratio of tested to predicted in some scale."""
    ratios = [one**power for one in results for power in (1, -1) if np.ptp(one)]
    follows = any(abs(np.corrcoef(variable.values, one)[0, 1]) > _AS_A_RESULT for one in ratios)
    return variable.name not in MEMBER_VARIABLES and (follows or bool(_A_RESULT.fullmatch(variable.name)))


def _are_the_same(first: Variable, second: Variable) -> bool:
    one, other = (own.values / np.abs(own.values).max() for own in (first, second))
    return bool(np.abs(one - other).max() < _SAME)
