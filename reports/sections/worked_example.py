"""One specimen through the proposed equation, for a designer to follow by hand."""

import ast

from ...calibration.results.equation import SLENDERNESS, Range
from ...calibration.results.search_results import WorkedExample
from ...calibration.results.specimen_table import naming_columns
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...datasets.numbers import is_number
from ...errors.messages import in_words
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ..document.blocks import Equations, Relation, Table, listing, paragraphs, subheading
from ..document.text import Text, code, joined, spans, symbol
from ..equations.equation_trees import RESULT_DIGITS, STEP_DIGITS, Trees, number_of
from ..equations.equation_words import group_of
from ..equations.typesetting import Printed
from ..words.formatting import significant
from ..words.phrases import file_name, quantity, with_unit
from .parts import Section

_AS_IF_NOMINAL = (
    " The example takes the measured values as if they were nominal. A design takes nominal ones."
)


def section(results: Results) -> Section:
    proposed = results.proposed
    if not (proposed and proposed.example and proposed.equation):
        return Section()
    example, equation = proposed.example, proposed.equation
    trees = Trees(equation, equation.parts[example.part])
    return Section(
        [
            subheading("Worked example"),
            paragraphs(joined([*_specimen(results, trees, example), *_loads(results, example)])),
            _limits(results, trees, example),
            Equations(trees.worked(example, proposed.slope_decimals), trees.spellings),
            paragraphs(joined(_to_nominal(results, trees, example, proposed.model))),
            _design_strength(results, trees, example),
            paragraphs(
                f"The tested strength is {_amount(results.specimens.tested[example.row], results.unit)}."
                + _AS_IF_NOMINAL * bool(safety_of(results.standard).conditions_of_use())
            ),
        ]
    )


def _specimen(results: Results, trees: Trees, example: WorkedExample) -> list[Text]:
    assert results.database
    specimens, row, equation = results.specimens, example.row, trees.equation
    cells = {
        name: specimens.inputs[name][row] for name in naming_columns(specimens) if name not in example.values
    }
    names = [f"{name} {cell}" if is_number(cell) else cell for name, cell in cells.items()]
    named = f" ({', '.join(names)})" if names else ""
    file = code(specimens.place[row] if specimens.place else file_name(results.database.file))
    sentences: list[Text] = [spans(f"The specimen is on line {specimens.line[row]} of ", file, f"{named}.")]
    if equation.parts[1:]:
        sentences.append(f"It is in the group {group_of(equation, trees.part)}.")
    given = [
        f"{meaning.name} = {_amount(value, meaning.unit)}"
        for name, value in example.values.items()
        if name in {one.name for one in equation.tested_on}
        for meaning in [quantity(results, name)]
    ]
    for column, own in specimens.material.items():
        name, _, unit = column.partition("_")
        given.append(f"{name} = {_amount(own[row], unit)}")
    return [*sentences, f"It has {in_words(given)}."] if given else sentences


def _loads(results: Results, example: WorkedExample) -> list[Text]:
    loads = [spans(symbol(name), f" = {_amount(one, results.unit)}") for name, one in example.loads.items()]
    source = "From these, betaphi finds" if results.specimens.material else "The database gives"
    return [spans(f"{source} ", joined(loads, ", "), ".")] if loads else []


def _limits(results: Results, trees: Trees, example: WorkedExample) -> Table:
    equation, limits = trees.equation, {one.name: one for one in trees.part.validity}
    values = {name: results.specimens.named.get(name, []) for name in equation.columns}
    values = {name: own[example.row] for name, own in values.items() if own} | example.values
    rows = [
        {
            "Quantity": _variable(trees, name),
            "Value": significant(value, STEP_DIGITS),
            "Limits": _span(limits[name]) if name in limits else "",
        }
        for name in dict.fromkeys([*limits, *equation.columns, *trees.inputs])
        if (value := values.get(name)) is not None
    ]
    return listing(rows, ("Quantity",), "The variables of the example, and the limits of the equation.")


def _variable(trees: Trees, name: str) -> str:
    equation = trees.equation
    if name in trees.variables:
        return f"{trees.variables[name]}: {MEMBER_VARIABLES[name].meaning}"
    if name in equation.columns:
        return f"{name} = {equation.columns[name]}"
    if name == SLENDERNESS and equation.curve:
        return "λ"
    return with_unit(name, equation.units.get(name))


def _to_nominal(results: Results, trees: Trees, example: WorkedExample, model: str) -> list[Text]:
    """What lies between the printed lines and the nominal strength."""

    def shown(value: float) -> str:
        return _amount(value, results.unit, RESULT_DIGITS)

    unit = trees.equation.unit if trees.equation.formula else results.unit
    own = _amount(example.strength, unit, RESULT_DIGITS)
    sentences: list[Text] = [spans("So ", symbol(trees.result_symbol), f" = {own}.")]
    if own != shown(example.in_mode):
        how = "That is" if trees.equation.formula else "With the allowance for a hole or a reserve, it is"
        sentences.append(f"{how} {shown(example.in_mode)}.")
    if example.nominal < example.in_mode:
        mode = results.model(model).governing[example.row]
        sentences.append(f"Another limit ({mode}) is lower, and governs: {shown(example.nominal)}.")
    elif trees.equation.curve and trees.equation.curve.modes[1:]:
        sentences.append("No other mode of buckling gives less.")
    return [*sentences, "The design strength" + f", in {results.unit}," * bool(results.unit) + " is"]


def _design_strength(results: Results, trees: Trees, example: WorkedExample) -> Equations:
    safety = safety_of(results.standard)
    sides = [(ast.Name("`factor"), ast.Name("`nominal"))]
    factor = ast.Constant(Printed(safety.factor(trees.part.phi)))
    left, right = (
        ast.BinOp(strength, ast.Div(), one) if safety.DIVIDES else ast.BinOp(one, ast.Mult(), strength)
        for one, strength in (*sides, (factor, number_of(example.nominal, RESULT_DIGITS)))
    )
    first, *rest = *[ast.Name("`design")] * safety.DIVIDES, left, right
    return Equations(
        [Relation(first, [*rest, number_of(example.design, RESULT_DIGITS)])],
        {"`design": "Rd", "`factor": safety.SYMBOL, "`nominal": trees.result_symbol[:2]},
    )


def _amount(value: float, unit: str | None, digits: int = STEP_DIGITS) -> str:
    return significant(value, digits) + f" {unit}" * bool(unit)


def _span(limits: Range) -> str:
    return f"{significant(limits.low)} to {significant(limits.high)}"
