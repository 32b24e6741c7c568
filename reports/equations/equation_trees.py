"""A calibrated equation as formula trees: in rows to print, and in steps to compute."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from ...calibration.results.equation import SLENDERNESS, Equation, Part
from ...calibration.results.search_results import WorkedExample
from ...datasets.formulas.parser import parse_formula, replaced
from ...datasets.formulas.splitting import SplitFormula
from ...inputs.limit_states.direct_strength import Notation
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ...resistance.rules.curve_form import SLOPE_DECIMALS, CurveForm, PrintedCurve
from ..document.blocks import Relation
from ..words.phrases import member_notation

# Names of our own. No user can type a backtick into one.
LAMBDA, RHO, RESULT = "`lam", "`rho", "`strength"
FORMULA_SYMBOL = "Rn"
# With one more digit in each step, a reader's result differs by a unit in its last digit at most.
STEP_DIGITS, RESULT_DIGITS = 5, 4


@dataclass(frozen=True)
class Trees:
    """One part of an equation."""

    equation: Equation
    part: Part

    @property
    def symbols(self) -> Notation | None:
        """Of a curve. In hole option 2, the net section's yield load takes the place of the gross one."""
        if not (keys := self.equation.curve):
            return None
        symbols = member_notation(keys)
        is_net = keys.hole_option == 2 and symbols.reference.endswith("y")
        return symbols._replace(reference=symbols.net) if is_net else symbols

    @property
    def splits(self) -> list[SplitFormula]:
        equation = self.equation
        return [
            SplitFormula.of(text, equation.own_coefficients)
            for text in (equation.formula, equation.factor)
            if text
        ]

    @property
    def loads(self) -> list[str]:
        """Those that the steps of a curve need."""
        if not (symbols := self.symbols):
            return []
        of_holes = [f"{symbols.net[0]}y", symbols.net] if self._is_capped else []
        return list(dict.fromkeys([symbols.reference, symbols.critical, *of_holes]))

    @property
    def inputs(self) -> list[str]:
        own = [name for split in self.splits for name in split.inputs if name not in self._aliases]
        return list(dict.fromkeys([*self.loads, *own]))

    @property
    def _aliases(self) -> dict[str, ast.expr]:
        return {SLENDERNESS: ast.Name(LAMBDA)} if self.equation.curve and self.equation.slenderness else {}

    @property
    def result_symbol(self) -> str:
        return self.symbols.nominal if self.symbols else FORMULA_SYMBOL

    @property
    def spellings(self) -> dict[str, str]:
        """Of the names that are betaphi's own."""
        loads = [*self.loads, *([self.symbols.net] if self.symbols else [])]
        own = {LAMBDA: "λ", RHO: "ρ", RESULT: self.result_symbol} | {load: load for load in loads}
        return own | self.variables

    @property
    def variables(self) -> dict[str, str]:
        """The symbol of each variable of the members, unless a column of the user's has that for its name."""
        symbols = {name: MEMBER_VARIABLES[name].symbol for name in self.equation.variables}
        return {name: symbol for name, symbol in symbols.items() if symbol not in self.inputs}

    def relations(self, slope_decimals: int | None) -> list[Relation]:
        """The curve is rounded to the safe side."""
        if not (symbols := self.symbols):
            return [Relation(ast.Name(RESULT), [self._product()])]
        printed = self._curve.rounded(slope_decimals or SLOPE_DECIMALS).printed()
        ratio = ast.BinOp(ast.Name(RESULT), ast.Div(), ast.Name(symbols.reference))
        scale, with_hole = [ast.Name(RHO)] * self._is_scaled, f"for a {symbols.member} with a hole"
        lines = curve_relations(printed, ratio, scale)
        if own := self._curve.SYMBOL:
            product = reduce(_times, [*scale, ast.Name(own), ast.Name(symbols.reference)])
            lines = [Relation(ast.Name(RESULT), [product]), *curve_relations(printed, ast.Name(own))]
        return [
            *lines,
            *[Relation(ast.Name(RHO), [self._product()])] * self._is_scaled,
            *[Relation(ast.Name(RESULT), [ast.Name(symbols.net)], with_hole, at_most=True)] * self._is_capped,
            Relation(ast.Name(LAMBDA), [self._slenderness(symbols)]),
        ]

    def worked(self, example: WorkedExample, slope_decimals: int | None) -> list[Relation]:
        """The lines that apply to one specimen, with its numbers in them."""
        known = {name: number_of(value) for name, value in example.values.items()}
        result = number_of(example.strength, RESULT_DIGITS)
        if not (symbols := self.symbols):
            return [Relation(ast.Name(RESULT), [_with(self._product(), known), result])]
        loads = {name: number_of(value) for name, value in example.loads.items()}
        own = {name: number_of(value) for name, value in example.terms.items()}
        lam, factor = own["lam"], number_of(example.factor)
        branches, terms = self._curve.rounded(slope_decimals or SLOPE_DECIMALS).printed()
        formula, condition = branches[example.branch or 0]
        ratio, named = tree_of(formula, own), []
        if symbol := self._curve.SYMBOL:
            value = number_of(float(self._curve.ratio(example.terms["lam"])))
            ratio, named = value, [Relation(ast.Name(symbol), [ratio, value] if example.branch else [value])]
        product = [*[factor] * self._is_scaled, ratio, loads[symbols.reference]]
        slenderness, scale = self._slenderness(symbols), _with(self._product(), known | {LAMBDA: lam})
        # Such as 1.89 > 0.676, which shows the branch.
        placed = tree_of(condition, own) if condition.startswith("lam ") else lam
        return [
            Relation(ast.Name(LAMBDA), [slenderness, _with(slenderness, loads), placed]),
            *(Relation(ast.Name(name), [tree_of(text, own), own[name]]) for name, text in terms.items()),
            *named,
            *[Relation(ast.Name(RHO), [scale, factor])] * bool(self.equation.factor),
            Relation(ast.Name(RESULT), [reduce(_times, product), result]),
        ]

    def steps(self) -> list[tuple[str, ast.expr]]:
        """The last one gives the strength. The curve is not rounded, so its branches meet."""
        symbols, keys = self.symbols, self.equation.curve
        if not (symbols and keys):
            return [(RESULT, self._product())]
        names = {"net": ast.Name(symbols.net), "ref": ast.Name(symbols.reference), "lam": ast.Name(LAMBDA)}
        names |= {
            "gross": ast.Name(f"{symbols.net[0]}y"),
            "strength": ast.Name(RESULT),
            "start": ast.Name("`start"),
            "end": ast.Name("`end"),
        }
        steps = [(LAMBDA, self._slenderness(symbols)), (RESULT, self._strength(names["lam"], symbols))]
        if self._is_capped and (change := keys.rule_with(self._curve).transition(keys.mode, keys.load)):
            limit, p = self._curve.limit, change.p
            steps += [
                ("`start", tree_of(f"{limit!r} * (net / ref) ** {change.start!r}", names)),
                (
                    "`end",
                    tree_of(f"{limit!r} * ({p!r} * (net / ref) ** -{change.power!r} - {p!r} + 1)", names),
                ),
                (
                    RESULT,
                    tree_of(
                        "min(strength, net + (at_end - net) * max((lam - start) / (end - start), 0))"
                        " if net < ref and lam <= end else strength",
                        names | {"at_end": self._strength(names["end"], symbols)},
                    ),
                ),
            ]
        if self._is_capped:
            steps.append((RESULT, tree_of("min(strength, net) if net < gross else strength", names)))
        return steps

    @property
    def _curve(self) -> CurveForm:
        assert self.equation.curve
        return self.equation.curve.curve_of(self.part.coefficients)

    @property
    def _is_scaled(self) -> bool:
        return bool(self.equation.factor or self.equation.reduction != 1)

    @property
    def _is_capped(self) -> bool:
        keys = self.equation.curve
        return bool(
            keys and keys.rule_with(self._curve).caps(keys.mode) and (keys.holes or keys.net_section_cap)
        )

    def _product(self) -> ast.expr:
        """The reduction, times the formula, times the factor, as far as there are any."""
        reduction = [ast.Constant(self.equation.reduction)] * (self.equation.reduction != 1)
        factors = [
            *reduction,
            *(_with(split.with_values(self.part.coefficients), self._aliases) for split in self.splits),
        ]
        return reduce(_times, factors) if factors else ast.Constant(1.0)

    @staticmethod
    def _slenderness(symbols: Notation) -> ast.expr:
        return tree_of(f"sqrt({symbols.reference} / {symbols.critical})", {})

    def _strength(self, lam: ast.expr, symbols: Notation) -> ast.expr:
        (*branches, (last, _)), terms = self._curve.printed()
        names = {"lam": lam}
        for name, text in terms.items():
            names[name] = tree_of(text, names)
        choices = [f"({formula}) if {condition} else" for formula, condition in branches]
        ratio = tree_of(" ".join([*choices, last]), names)
        return reduce(_times, [*[self._product()] * self._is_scaled, ratio, ast.Name(symbols.reference)])


def curve_relations(
    printed: PrintedCurve, left: ast.expr | None, scale: Sequence[ast.expr] = ()
) -> list[Relation]:
    """Each branch, times any `scale`, and then the terms that they use."""
    lam = {"lam": ast.Name(LAMBDA)}
    return [
        Relation(
            left, [reduce(_times, [*scale, tree_of(formula, lam)])], condition and tree_of(condition, lam)
        )
        for formula, condition in printed.branches
    ] + [Relation(ast.Name(name), [tree_of(text, lam)]) for name, text in printed.terms.items()]


def shapes(equation: Equation) -> list[Trees]:
    """One for each part; or just one, if the parts differ only in φ."""
    return [Trees(equation, part) for part in equation.parts[: 1 if equation.has_one_shape else None]]


def in_one(steps: list[tuple[str, ast.expr]]) -> ast.expr:
    """The last step, with the earlier ones written into it."""
    known: dict[str, ast.expr] = {}
    for name, tree in steps:
        known[name] = _with(tree, known)
    return known[RESULT]


def number_of(value: float, digits: int = STEP_DIGITS) -> ast.expr:
    size = ast.Constant(float(f"{abs(value):.{digits}g}"))
    return ast.UnaryOp(ast.USub(), size) if value < 0 else size


def tree_of(text: str, names: Mapping[str, ast.expr]) -> ast.expr:
    return _with(parse_formula(text).tree, names)


def _with(tree: ast.expr, names: Mapping[str, ast.expr]) -> ast.expr:
    return replaced(tree, lambda node: names.get(node.id) if isinstance(node, ast.Name) else None)


def _times(left: ast.expr, right: ast.expr) -> ast.expr:
    """Without brackets around a product on the right."""
    if isinstance(right, ast.BinOp) and isinstance(right.op, ast.Mult | ast.Div):
        return ast.BinOp(_times(left, right.left), right.op, right.right)
    return ast.BinOp(left, ast.Mult(), right)
