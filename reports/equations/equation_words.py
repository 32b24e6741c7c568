"""A calibrated equation as it is printed: its lines, what goes with it, and where it holds."""

from collections.abc import Callable, Mapping

from ...calibration.results.equation import SLENDERNESS, CurveKeys, Equation, Part, Range, gamma_of, symbol_of
from ...calibration.results.search_results import Calibration, Constraint
from ...calibration.results.specimen_results import MemberResult, ModelResult
from ...calibration.results.study_results import Results
from ...calibration.safety.interface import SafetyFormat
from ...errors.messages import in_words
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ...resistance.rules.curve_form import SLOPE_DECIMALS, ShapeWords
from ...resistance.rules.curves import FORMS
from ...resistance.rules.dsm import HOLE_OPTIONS, S100_HOLE_OPTION
from ..document.blocks import Equations, Relation
from ..words.formatting import exact, significant
from ..words.phrases import member_notation
from .equation_trees import FORMULA_SYMBOL, LAMBDA, Trees, curve_relations
from .formula_dialects import Plain
from .typesetting import Row, Typesetter

_LONGEST_LINE = 100
_OF_THE_FACTOR = {
    "falling_factor": ShapeWords(
        "the equation is level in λ at a corner of its range", "the equation rises with λ within its range"
    )
}

Naming = Callable[[str], tuple[str, str | None]]


def equation_of(results: Results, calibration: Calibration) -> Equation:
    """Results without the key `equation` hold a plain curve."""
    if calibration.equation:
        return calibration.equation
    assert calibration.phi
    member, search = results.member or MemberResult(), results.study.get("calibration", {})
    curve = member.model_dump() | {
        key: search.get(key) for key in ("local_curve", "hole_option", "local_transition")
    }
    curve |= {
        "inelastic_reserve": search.get("inelastic_reserve", False),
        "net_section_cap": search.get("net_section_cap") or None,
    }
    ends = results.database and results.database.slenderness_range
    validity = [Range(name=SLENDERNESS, low=round(ends[0], 2), high=round(ends[1], 2))] if ends else []
    return Equation(
        name=calibration.model,
        curve=CurveKeys.model_validate(curve),
        parts=[Part(phi=calibration.phi, coefficients=calibration.coefficients, validity=validity)],
    )


def plain_relation(relation: Relation, symbols: Mapping[str, str]) -> tuple[str, str]:
    """A line and its condition."""
    write, (left, sides, condition, at_most) = Plain(symbols).write, relation
    line = f" {'≤' if at_most else '='} ".join([write(left) if left else "", *map(write, sides)])
    return line, condition if isinstance(condition, str) else f"for {write(condition)}"


def fit_their_lines(equations: Equations) -> bool:
    """Whether they can be aligned on a page, which leaves them no way to break."""
    return all(
        len("".join(plain_relation(one, equations.symbols))) <= _LONGEST_LINE for one in equations.relations
    )


def typeset(markup: type[Typesetter], equations: Equations) -> list[Row]:
    writer = markup(equations.symbols, signs_products=not fit_their_lines(equations))
    return [writer.row(one) for one in equations.relations]


def shape_heading(trees: Trees) -> str:
    return "" if trees.equation.has_one_shape else f"For {group_of(trees.equation, trees.part)}:"


def group_of(equation: Equation, part: Part) -> str:
    """Such as: solid (hole_pct == 0)."""
    return f"{part.group} ({part.where})" if part.where else f"{', '.join(equation.by)} = {part.group}"


def phi_text(equation: Equation, safety: SafetyFormat) -> str:
    """Such as 'γM = 1.10', or 'φ = 0.95 for solid and 0.85 for perforated'."""
    symbol, shown = safety.SYMBOL, safety.factor
    if equation.has_one_phi:
        return f"{symbol} = {shown(equation.parts[0].phi)}"
    return f"{symbol} = {in_words([f'{shown(part.phi)} for {part.group}' for part in equation.parts])}"


def remarks(equation: Equation, quantity: Naming | None = None) -> list[str]:
    """What a designer must know besides the lines. `quantity` is as for `validity`."""
    found, trees = [], Trees(equation, equation.parts[0])
    if not equation.has_one_phi and equation.has_one_shape:
        found.append(f"The groups are {in_words([group_of(equation, part) for part in equation.parts])}.")
    # A report's formulas have only the symbols, and a file's have the names too.
    titles = {name: one if quantity else f"{one} ({name})" for name, one in trees.variables.items()}
    meanings = [
        f"{titles.get(name, name)} is {MEMBER_VARIABLES[name].meaning}" for name in equation.variables
    ]
    found += [f"{'; '.join(meanings)}."] if meanings else []
    if equation.columns:
        found.append(f"Here {in_words([f'{name} = {text}' for name, text in equation.columns.items()])}.")
    units = [f"{FORMULA_SYMBOL} in {equation.unit}"] * bool(equation.formula and equation.unit)
    for name, unit in equation.units.items():
        meaning, read_in = quantity(name) if quantity else (name, None)
        if meaning == name:
            units.append(f"{name} in {unit}")
        else:
            # Such as '% of web' for '%'.
            is_fuller = read_in and read_in.startswith(f"{unit} ")
            found.append(f"{name} is the {meaning}, in {read_in if is_fuller else unit}.")
    if units:
        found.append(f"Units: {', '.join(units)}.")
    if equation.formula and not equation.unit:
        found.append(
            f"{FORMULA_SYMBOL} is in the unit of the tested strengths, which the database does not state."
        )
    if equation.formula and equation.slenderness:
        source = "EN 1993-1-1" if equation.slenderness == "global" else "the Direct Strength Method"
        found.append(f"{SLENDERNESS} is λ of {equation.slenderness} buckling, as in {source}.")
    if any(split.conditions for split in trees.splits):
        found.append("A condition counts as 1 where it holds, and as 0 elsewhere.")
    return found + (_other_limits(equation.curve) if equation.curve else [])


def _other_limits(keys: CurveKeys) -> list[str]:
    symbols, found = member_notation(keys), []
    if keys.gross_buckling:
        found.append(f"{symbols.critical} is for local buckling of the section without its holes.")
    if others := [mode for mode in keys.modes if mode != keys.mode]:
        local = f", with the local curve {keys.local_curve}" if keys.local_curve else ""
        reserve = ", with inelastic reserve" * keys.inelastic_reserve
        found.append(
            f"{symbols.nominal[:2]} is the least of this and the {' and '.join(others)} strength of AISI "
            f"S100-16{local}{reserve}."
        )
    if keys.holes and (keys.hole_option or "distortional" in keys.modes):
        option = keys.hole_option or S100_HOLE_OPTION
        what = (
            HOLE_OPTIONS[option] if keys.hole_option else "a distortional transition from net-section yield"
        )
        found.append(f"With a hole, apply {what} (hole option {option}).")
    return found


def validity(equation: Equation, quantity: Naming | None = None) -> list[str]:
    """The range of validity. `quantity` gives the name and the unit in prose of a column that was tested."""
    keys = equation.curve
    subject = f"{member_notation(keys).member}s{' without holes' * (not keys.holes)}" if keys else "specimens"
    symbols = Trees(equation, equation.parts[0]).variables
    limits = [
        (part, ranges_text(part.validity, lambda name: (symbols.get(name, name), None)))
        for part in equation.parts
        if part.validity
    ]
    opening = f"Valid only for {subject} like those in the database"
    if len(limits) > 1:
        found = [f"{opening}.", *(f"In {part.group}: {text}." for part, text in limits)]
    else:
        found = [f"{opening}, with {limits[0][1]}." if limits else f"{opening}."]
    return [*found, f"They had {ranges_text(equation.tested_on, quantity)}."] if equation.tested_on else found


def ranges_text(ranges: list[Range], quantity: Naming | None = None) -> str:
    def one(limits: Range) -> str:
        name, unit = quantity(limits.name) if quantity else (limits.name, None)
        name, low, high = (
            "λ" if name == SLENDERNESS else name,
            significant(limits.low),
            significant(limits.high),
        )
        text = f"{name} = {low}" if low == high else f"{name} from {low} to {high}"
        return f"{text} {unit}" if unit else text

    return in_words([one(limits) for limits in ranges])


def coefficient_rows(calibration: Calibration, safety: SafetyFormat) -> list[dict[str, str]]:
    """Each value with its bounds, and its range over the folds of the cross-validation."""
    validation, equation = calibration.cross_validation, calibration.equation
    folds = [fold for fold in (validation.folds if validation else ()) if fold.phi]
    values = {
        name: (
            value,
            [fold.coefficients[name] for fold in folds if fold.coefficients],
            calibration.bounds[name],
        )
        for name, value in calibration.coefficients.items()
    }
    if equation and not equation.has_one_phi:
        values |= {
            f"phi[{part.group}]": (
                part.phi,
                [fold.phi[part.group] for fold in folds],
                calibration.bounds["phi"],
            )
            for part in equation.parts
        }
    elif calibration.phi:
        values["phi"] = (
            calibration.phi,
            [phi for fold in folds for phi in fold.phi.values()],
            calibration.bounds["phi"],
        )
    for name in values.keys() - calibration.coefficients.keys() if safety.DIVIDES else ():
        value, refitted, (low, high) = values[name]
        values[name] = gamma_of(value), [*map(gamma_of, refitted)], (gamma_of(high), gamma_of(low))
    return [
        {
            "Coefficient": symbol_of(name, safety.SYMBOL),
            "Value": _signed(value),
            "Searched": "fixed" if low == high else _span(low, high),
        }
        | ({"In the folds": _span(min(refitted), max(refitted))} if refitted else {})
        for name, (value, refitted, (low, high)) in values.items()
    ]


def doubt_sentences(calibration: Calibration) -> list[str]:
    """What the data leave open about the coefficients."""
    found = "; ".join(doubt.clause for doubt in calibration.doubts)
    advice = "So use the coefficients only together, and read no meaning into one."
    return [f"In this fit, {found}.", advice] if found else []


def form_description(equation: Equation) -> str:
    """Of a curve, for `notated`."""
    assert equation.curve
    return FORMS[equation.curve.form].DESCRIPTION


def shape_constraint(constraint: Constraint) -> str | None:
    """What it means that a constraint on a curve's shape binds, or is broken. None for any other."""
    for known in (_OF_THE_FACTOR, *(form.SHAPE_CONSTRAINTS for form in FORMS.values())):
        if words := known.get(constraint.name):
            return words.binding if constraint.passed else words.broken
    return None


def curve_lines(model: ModelResult) -> list[tuple[str, str]]:
    """Each branch of a published curve, with its condition; and then any terms that they use."""
    slope = {} if model.slope is None else {"slope": model.slope}
    printed = FORMS[model.form].of(model.coefficients, **slope).rounded(SLOPE_DECIMALS).printed()
    lines = [plain_relation(one, {LAMBDA: "λ"}) for one in curve_relations(printed, None)]
    return [(line.removeprefix(" = "), condition) for line, condition in lines]


def _signed(value: float) -> str:
    return exact(value).replace("-", "−")


def _span(low: float, high: float) -> str:
    return _signed(low) if low == high else f"{_signed(low)} to {_signed(high)}"
