"""A calibrated equation in full: the content of an equation file. docs/calibration.md explains each key."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ...datasets.formulas.compiled import numeric_formula
from ...datasets.formulas.functions import FUNCTIONS
from ...datasets.formulas.splitting import SplitFormula
from ...inputs.limit_states import DEFAULT_STATE, LoadName
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ...inputs.members.keys import RuleKeys
from ...inputs.values import LEAST, WHOLE_DATABASE, Name, StudyTable, is_number, one_of
from ...resistance.rules.curve_form import Coefficient, CurveForm
from ...resistance.rules.curves import CURVES, DEFAULT_FORM, FORMS, coefficient_symbols
from ...resistance.rules.dsm import CurveMode, Rule

EQUATION_FORMAT = 1
SLENDERNESS, PHI, GAMMA = "slenderness", "phi", "gamma"

FormName = Annotated[str, one_of("form of curve", FORMS)]


def checked_file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,59}", name) or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", name):
        raise ValueError(
            f"'{name}' also names the equation's files. Use up to 60 letters, digits, hyphens and "
            "underscores."
        )
    return name


def gamma_of(phi: float) -> float:
    """As it was given, or as its steps have it: the inverse of an inverse can be off in its last bit."""
    return round(1 / float(phi), 12)


def symbol_of(name: str, factor: str = "φ") -> str:
    """Of a coefficient or of the `factor`, with any group in brackets after it."""
    stem, bracket, group = name.partition("[")
    return (coefficient_symbols() | {PHI: factor}).get(stem, stem) + bracket + group


class CurveKeys(RuleKeys):
    """A curve's form, and where it stands in the Direct Strength Method."""

    form: FormName = DEFAULT_FORM
    load: LoadName = DEFAULT_STATE.name
    mode: CurveMode = "local"
    modes: list[Literal["global", "local", "distortional"]] = ["local"]
    holes: bool = False
    local_curve: Annotated[str, one_of("curve", CURVES)] | None = None
    net_section_cap: bool | None = None
    gross_buckling: bool = False

    def curve_of(self, coefficients: Mapping[str, Any], factor: ArrayLike | None = None) -> CurveForm:
        return FORMS[self.form].of(coefficients, net_section_cap=bool(self.net_section_cap), factor=factor)

    def rule_with(self, curve: CurveForm | None = None) -> Rule:
        """With this curve in its mode; or else with that of AISI S100. The other curves stay fixed."""
        if self.mode == "local":
            return replace(self.rule(curve or Rule().local), gross_buckling=self.gross_buckling)
        return self.rule(CURVES[self.local_curve] if self.local_curve else Rule().local, curve)


class Range(StudyTable):
    name: Name
    low: float
    high: float


class Part(StudyTable):
    """The values for one group. Without `where`, the group is a label of the equation's `by`."""

    group: Name = WHOLE_DATABASE
    where: Name | None = None
    phi: Annotated[float, Field(ge=LEAST, le=2)]
    coefficients: dict[str, float]
    validity: list[Range] = []

    @model_validator(mode="before")
    @classmethod
    def _gamma_for_phi(cls, content: Any) -> Any:
        if not (isinstance(content, dict) and GAMMA in content):
            return content
        if PHI in content or not (is_number(content[GAMMA]) and 0.5 <= content[GAMMA] <= 1 / LEAST):
            raise ValueError("give phi, or else gamma, which is 1/phi: a number such as 1.1.")
        return {key: one for key, one in content.items() if key != GAMMA} | {PHI: 1 / content[GAMMA]}


class Equation(StudyTable):
    """The strength is the curve's or the formula's, times `factor` and `reduction`.

    `columns` defines the names that are no columns of the database, and `units` gives those of the others.
    `slenderness` is the mode whose λ that name stands for. `variables` are the names that stand for those of
    the members, such as hole_share.
    """

    format: int = EQUATION_FORMAT
    name: Name = "equation"
    source: str = ""
    curve: CurveKeys | None = None
    formula: Name | None = None
    unit: Name | None = None
    factor: Name | None = None
    reduction: Annotated[float, Field(ge=LEAST, le=1)] = 1.0
    slenderness: CurveMode | Literal["global"] | None = None
    variables: list[Annotated[str, one_of("variable", MEMBER_VARIABLES)]] = []
    by: list[Name] = []
    columns: dict[str, Name] = {}
    units: dict[str, Name] = {}
    parts: Annotated[list[Part], Field(min_length=1)]
    tested_on: list[Range] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.format != EQUATION_FORMAT:
            raise ValueError(
                f"this equation is in format {self.format}, and this betaphi reads format "
                f"{EQUATION_FORMAT}. Upgrade betaphi."
            )
        if bool(self.curve) == bool(self.formula):
            raise ValueError("an equation has a [curve] or a formula. Give one of the two.")
        needed = {*self._of_the_curve, *(name for part in self.parts for name in part.coefficients)}
        for part in self.parts:
            if missing := sorted(needed - part.coefficients.keys()):
                raise ValueError(f"the part '{part.group}' lacks the coefficient {missing[0]}. Add it.")
            for name, coefficient in self._of_the_curve.items():
                if coefficient.positive and part.coefficients[name] <= 0:
                    raise ValueError(f"{name} of the part '{part.group}' is not positive. Correct it.")
            if len(self.parts) > 1 and not (part.where or self.by):
                raise ValueError(f"the part '{part.group}' does not say which rows it is for. Add  where.")
        # Text in the arithmetic would be written into the equation's Python and Excel files.
        for text in filter(None, (self.formula, self.factor)):
            split = SplitFormula.of(text, self.own_coefficients)
            numeric_formula(split.arithmetic, [*split.inputs, *split.coefficients], FUNCTIONS)
        return self

    @property
    def _of_the_curve(self) -> Mapping[str, Coefficient]:
        return FORMS[self.curve.form].COEFFICIENTS if self.curve else {}

    @property
    def own_coefficients(self) -> list[str]:
        """Those that the formula and the factor may use. There, the curve's names are columns."""
        return [name for name in self.parts[0].coefficients if name not in self._of_the_curve]

    @property
    def has_one_shape(self) -> bool:
        """Whether the groups differ in φ at most."""
        return all(part.coefficients == self.parts[0].coefficients for part in self.parts)

    @property
    def has_one_phi(self) -> bool:
        return len({part.phi for part in self.parts}) == 1
