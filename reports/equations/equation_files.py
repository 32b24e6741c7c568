"""A calibrated equation as LaTeX, as an Excel formula, as a Python function, and as a model for a study."""

import keyword
import re
import textwrap
import unicodedata

import tomli_w

from ...calibration.results.equation import GAMMA, PHI, SLENDERNESS, Equation, gamma_of
from ...calibration.results.search_results import Calibration
from ...calibration.safety import USUAL_SAFETY, SafetyFormat
from ..words.formatting import exact
from . import equation_words as words
from .equation_trees import Trees, in_one, shapes
from .formula_dialects import Python, excel_cell, excel_formulas, one_line
from .latex_markup import Latex, latex_escaped

FOLDER = "equations"
# On Windows these are devices, whatever follows the dot.
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)
_IN_PYTHON = (
    "math",
    "warnings",
    "abs",
    "round",
    "min",
    "max",
    "lam",
    "start",
    "end",
    "strength",
    "PHI",
    "GAMMA",
    "check_range",
)


def equation_files(
    calibration: Calibration, equation: Equation, safety: SafetyFormat = USUAL_SAFETY
) -> dict[str, bytes]:
    """By their paths in the output folder."""
    texts = (
        latex(equation, calibration.slope_decimals, safety),
        excel(equation, safety),
        python(equation, safety),
        study_model(equation, safety),
    )
    return {
        path: text.encode(errors="replace")
        for path, text in zip(equation_paths(equation.name), texts, strict=True)
    }


def equation_paths(name: str) -> list[str]:
    return [f"{FOLDER}/{_stem(name)}.{ending}" for ending in ("tex", "excel.txt", "py", "toml")]


def _stem(name: str) -> str:
    """The same on every system, since folders are passed on. No model's name has a tilde."""
    return f"{name}~" if _DEVICE.fullmatch(name) else name


def study_model(equation: Equation, safety: SafetyFormat = USUAL_SAFETY) -> str:
    content = {"format": equation.format, "name": equation.name} | equation.model_dump(exclude_defaults=True)
    for part in content["parts"] if safety.DIVIDES else ():
        part[GAMMA] = gamma_of(part.pop(PHI))
    return (
        "# A calibrated equation. To judge it in another study, name this file there:\n"
        f'#   [[models]]\n#   file = "{one_line(_stem(equation.name))}.toml"\n\n{tomli_w.dumps(content)}'
    )


def latex(equation: Equation, slope_decimals: int | None, safety: SafetyFormat = USUAL_SAFETY) -> str:
    pieces = [r"% It needs \usepackage{amsmath}."]
    for trees in shapes(equation):
        rows = Latex(trees.spellings).aligned(trees.relations(slope_decimals))
        if heading := words.shape_heading(trees):
            pieces.append(latex_escaped(one_line(heading)))
        pieces += [r"\begin{align}", " \\\\\n".join(rows), r"\end{align}"]
    sentences = [
        f"The {'partial' if safety.DIVIDES else 'resistance'} factor is {words.phi_text(equation, safety)}.",
        *safety.conditions_of_use(),
        *words.remarks(equation),
        *words.validity(equation),
    ]
    lines = [latex_escaped(one_line(one)) for one in sentences]
    if subscript := safety.SYMBOL[1:]:
        plain = latex_escaped(safety.SYMBOL)
        typeset = plain.replace(f" ${subscript}", rf"_{{\text{{{subscript}}}}}$")
        lines = [one.replace(plain, typeset) for one in lines]
    return "\n".join([*pieces, *lines, ""])


def excel(equation: Equation, safety: SafetyFormat = USUAL_SAFETY) -> str:
    own = shapes(equation)
    cells = {name: excel_cell(place) for place, name in enumerate(own[0].inputs)}
    lines = ["Put the inputs into these cells, paste a formula beside them, and fill it down."]
    lines += [f"  {cell}: {one_line(name)}" for name, cell in cells.items()]
    for trees in own:
        group = "" if equation.has_one_shape else one_line(f", for {words.group_of(equation, trees.part)}")
        *steps, last = excel_formulas(in_one(trees.steps()), cells)
        lines.append("")
        if steps:
            lines.append(f"As one formula, this is too large for Excel. First paste these parts{group}:")
        for place, step in enumerate(steps, start=len(cells)):
            lines += [f"Into {excel_cell(place)}:", step]
        lines += [f"{trees.result_symbol}, without {safety.SYMBOL}{group}:", last]
    return "\n".join([*lines, "", *map(one_line, _sentences(equation, safety)), ""])


def python(equation: Equation, safety: SafetyFormat = USUAL_SAFETY) -> str:
    own = shapes(equation)
    arguments = _identifiers(own[0].inputs, _IN_PYTHON)
    names = _identifiers(
        [equation.name if len(own) == 1 else f"{equation.name} {one.part.group}" for one in own], _IN_PYTHON
    )
    factors = {part.group: gamma_of(part.phi) if safety.DIVIDES else part.phi for part in equation.parts}
    value = exact(factors[equation.parts[0].group]) if equation.has_one_phi else repr(factors)
    constant, design = ("GAMMA", "its value over GAMMA") if safety.DIVIDES else ("PHI", "PHI times its value")
    renamed = [f"{argument} is {name}." for name, argument in arguments.items() if name != argument]
    comments = [
        f"# {line}"
        for text in (*_sentences(equation, safety), *renamed)
        for line in textwrap.wrap(one_line(text), 100)
    ]
    opening = f'"""A calibrated strength equation. The design strength is {design}."""\n\n'
    functions = [_function(name, trees, arguments) for name, trees in zip(names.values(), own, strict=True)]
    return "\n\n\n".join(
        [
            opening + "\n".join(comments) + f"\n\nimport math\nimport warnings\n\n{constant} = {value}",
            *functions,
            _CHECK_RANGE,
        ]
    )


_CHECK_RANGE = """def check_range(name, value, low, high):
    slack = 1e-9 * max(abs(low), abs(high))
    if value < low - slack or value > high + slack:
        message = f"{name} = {value:g} is outside the range of validity, {low:g} to {high:g}."
        warnings.warn(message, stacklevel=3)
"""


def _function(name: str, trees: Trees, arguments: dict[str, str]) -> str:
    steps, equation = trees.steps(), trees.equation
    writer = Python(arguments | {step: step.removeprefix("`") for step, _ in steps})
    values: dict[str, str] = dict(arguments)
    values |= {
        text: writer.write(ratio.tree)
        for split in trees.splits
        for text, ratio in split.ratios.items()
        if all(one.id in arguments for one in ratio.names)
    }
    values |= {SLENDERNESS: "lam"} if trees.symbols else {}
    # Where one function serves several groups, it holds wherever any of them does.
    limits = [
        one for part in (equation.parts if equation.has_one_shape else [trees.part]) for one in part.validity
    ]
    body = [f"{writer.names[step]} = {writer.write(tree)}" for step, tree in steps]
    for limited in dict.fromkeys(one.name for one in limits if one.name in values):
        ends = [end for one in limits if one.name == limited for end in (one.low, one.high)]
        body.append(f"check_range({limited!r}, {values[limited]}, {min(ends):g}, {max(ends):g})")
    return "\n    ".join([f"def {name}({', '.join(arguments.values())}):", *body, "return strength"])


def _sentences(equation: Equation, safety: SafetyFormat) -> list[str]:
    opening = f"{equation.name}, with {words.phi_text(equation, safety)}." + f" {equation.source}." * bool(
        equation.source
    )
    symbols = Trees(equation, equation.parts[0]).symbols
    loads = (
        [f"Give the loads in one unit. The strength is in that of {symbols.reference}."] if symbols else []
    )
    return [opening, *safety.conditions_of_use(), *loads, *words.remarks(equation), *words.validity(equation)]


def _identifiers(names: list[str], taken: tuple[str, ...]) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in names:
        signs = unicodedata.normalize("NFKC", name.replace("==", "is").replace("!=", "is not"))
        made = re.sub("_+", "_", "".join(sign if f"x{sign}".isidentifier() else "_" for sign in signs)).strip(
            "_"
        )
        made = made if made.isidentifier() else f"x_{made}"
        while keyword.iskeyword(made) or made in (*taken, *found.values()):
            made += "_"
        found[name] = made
    return found
