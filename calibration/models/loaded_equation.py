"""An equation from another study, as a model of this one."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...datasets.formulas.parser import words_in
from ...datasets.formulas.quantities import Quantity
from ...datasets.formulas.splitting import SplitFormula
from ...datasets.formulas.units_by_row import columns_read
from ...datasets.units import Unit
from ...inputs.arrays import CREDIBLE_SIZE, Array
from ...inputs.database import Database
from ...inputs.limit_states.direct_strength import DsmMembers
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from ...inputs.values import WHOLE_DATABASE
from ..results.equation import SLENDERNESS, CurveKeys, Equation
from ..specimens.groups import rows_by_label
from ..specimens.prepare import Specimens
from ..specimens.variations import Variations
from ..study.search_keys import Typed
from . import equation_range as validity
from .basic_variables import with_sensitivity
from .equation_inputs import (
    check_units_of_inputs,
    input_values,
    member_names,
    require_inputs,
    scales_to,
    strength_scale,
    typed_columns,
)
from .equation_model import FormulaOnRows, Predictor, applied
from .prediction import Prediction

_NO_PART, _IN_DOUBT = -1, -2


@dataclass(frozen=True)
class SharedNames:
    """All formulas share one set of names, so a file must not define one that another takes for a column.

    `equations` are by their keys, and `searched` are the formulas to be fitted. Call this before any loads.
    """

    equations: Mapping[str, Equation]
    searched: tuple[str, ...]

    def __call__(self, database: Database, tested: Quantity | None) -> None:
        taken = {word for text in self.searched for word in words_in(text)}
        for one in self.equations.values():
            texts = [one.formula, one.factor, *one.columns.values(), *(part.where for part in one.parts)]
            words = {*one.by, *(word for text in texts if text for word in words_in(text))}
            taken |= words - {*one.columns, *one.own_coefficients}
        settled, first = {*database.scope.named, *database.table.names}, {}
        for key, equation in self.equations.items():
            for name, text in (one for one in equation.columns.items() if one[0] not in settled):
                defines, advice = f"{equation.name} defines {name} = {text}", f"Rename {name} in its file."
                if name in taken and (columns := database.table.answers(name)):
                    problem = f"another equation takes {name} for the column '{columns[0].name}'"
                    raise database.origin.error(key, f"{defines}, and {problem}. {advice}")
                if _spelt(first.setdefault(name, text)) != _spelt(text):
                    database.warn(f"{defines}, but is judged with another file's {first[name]}. {advice}")


class LoadedEquation:
    """On creation, the rows to which it cannot be applied are left out."""

    def __init__(
        self,
        database: Database,
        key: str,
        name: str,
        equation: Equation,
        has_members: bool,
        tested: Quantity | None,
    ) -> None:
        self._database, self._key, self._name, self._equation = database, key, name, equation
        with database.origin.at(key):
            self._defined = self._define_columns()
            self._typed = {
                role: Typed(key, SplitFormula.of(text, equation.own_coefficients))
                for role, text in (("formula", equation.formula), ("factor", equation.factor))
                if text
            }
        database.scope.read_together([typed.text for typed in self._typed.values()])
        conditions = [part.where for part in equation.parts if part.where]
        # A first reading shows which columns are numbers, and in which units.
        for typed in self._typed.values():
            with database.origin.at(key):
                database.evaluator.numbers(
                    typed.split.needs(member_names(database, typed.split, has_members))
                )
        formulas = [database.formula(key, text) for text in conditions]
        for formula in formulas:
            with database.origin.at(key):
                database.evaluator.truths(formula)
        texts = [*(typed.text for typed in self._typed.values()), *conditions, *self._defined.values()]
        with database.origin.at(key):
            columns = typed_columns(database, texts, equation.own_coefficients)
            self._scales = scales_to(database, name, columns, equation.units)
        fixed = [column for word, column in columns.items() if word in equation.units]
        for role, typed in self._typed.items():
            require_inputs(database, typed, has_members, self._scales)
            gives_unit = tested if role == "formula" and not equation.unit else None
            check_units_of_inputs(database, typed, has_members, gives_unit, fixed)
        for formula in formulas:
            if not {*columns_read(database.scope, formula)[0]} <= {*fixed}:
                database.condition(key, formula.text)
        if equation.slenderness and (
            SLENDERNESS in database.scope.named or database.table.matches(SLENDERNESS)
        ):
            database.warn(
                f"{name} was fitted with the {SLENDERNESS} of {equation.slenderness} buckling. This study's "
                "column of that name is used."
            )
        self._check_variables(has_members)
        self._part_of = self._parts()
        partless, reason = self._part_of == _NO_PART, f"in none of the groups that {name} is for"
        if database.row_record.are_fixed and (partless & database.kept).any():
            raise database.origin.error(
                key,
                f"these are {reason}. Leave each group some specimens to fit, or filter these out.",
                file=database.table.path.name,
                lines=database.table.lines[partless & database.kept],
            )
        database.leave_out(partless, lambda row: f"it is {reason}")

    @property
    def part_of(self) -> NDArray[np.intp]:
        """For each row that is in, its place among the equation's parts."""
        return self._part_of[self._database.kept]

    def predictor(self, members: DsmMembers | None, unit: Unit | None) -> Predictor:
        """For any values of the coefficients. Ask only once every row is in or out."""
        database, equation = self._database, self._equation
        with database.origin.at(self._key):
            to_tested = strength_scale(equation.unit, unit) if self._typed else 1
        on_rows = {
            role: FormulaOnRows(typed.split, self._inputs(typed, members, 1 / to_tested), len(database.rows))
            for role, typed in self._typed.items()
        }
        return Predictor(
            curve=equation.curve,
            members=members,
            formula=on_rows.get("formula"),
            factor=on_rows.get("factor"),
            to_tested=to_tested,
        )

    def prediction(
        self, specimens: Specimens, phi: float | None, variations: Variations[Specimens]
    ) -> Prediction:
        """Ask only once every row is in or out. A `phi` takes the place of the equation's own."""
        database, equation, tested, unit = self._database, self._equation, specimens.tested, specimens.unit
        if equation.formula and equation.unit and not unit and tested is not None:
            database.warn(
                f"{self._name} gives strengths in {equation.unit}, and the tested ones state no unit. They "
                "were taken to be in the same."
            )
        predictor = self.predictor(specimens.dsm, unit)
        if phi:
            parts = [part.model_copy(update={"phi": phi}) for part in equation.parts]
            equation = equation.model_copy(update={"parts": parts})
        part_of = self.part_of
        model = applied(self._name, equation, predictor, part_of, tested)
        assert model.predicted is not None
        if (bad := ~((model.predicted > 1 / CREDIBLE_SIZE) & (model.predicted < CREDIBLE_SIZE))).any():
            raise database.origin.error(
                self._key,
                f"the equation {self._name} gives no positive strength, so it does not hold there. Check the "
                f"units, or leave those rows out by a filter.{database.doubtful_names}",
                file=database.table.path.name,
                lines=database.lines[bad],
            )
        self._warn_of_extrapolation(predictor, model, part_of)

        def ratios(varied: Specimens) -> Array:
            """Each specimen keeps its part."""
            twin = copy(self)
            twin._database = varied.reader()
            return applied(self._name, equation, twin.predictor(varied.dsm, unit), part_of, tested).ratios

        model = with_sensitivity(model, variations.map(ratios), database)
        return replace(model, keeps_phi=model.phis is not None)

    def _check_variables(self, has_members: bool) -> None:
        """A column must not stand in for the members' variable of its name unsaid, nor that for a column."""
        database, own = self._database, self._equation.variables
        splits = [one.split for one in self._typed.values()]
        given = {name for split in splits for name in member_names(database, split, has_members)}
        for name in sorted(given & MEMBER_VARIABLES.keys() - {*own}):
            raise database.origin.error(
                self._key,
                f"{self._name} takes {name} from a column, and {database.table.place} has none of that name. "
                "Define it under [columns].",
            )
        for name in sorted({name for split in splits for name in split.inputs} & {*own} - given):
            meaning = MEMBER_VARIABLES[name].meaning
            database.warn(f"{self._name} takes this study's own {name}. Check that it is {meaning}.")

    def _define_columns(self) -> dict[str, str]:
        """The equation's definitions that hold. The study's own comes first, as does a column."""
        database, holding = self._database, {}
        for name, text in self._equation.columns.items():
            if name not in (*database.scope.named, *database.table.names):
                database.scope.define(name, text)
            elif name in database.table.names or _spelt(database.scope.named[name].text) != _spelt(text):
                database.warn(
                    f"{self._name} was fitted with {name} = {text}. This study's own {name} is used as it "
                    "stands, with no conversion of units."
                )
                continue
            holding[name] = text
        return holding

    def _inputs(self, typed: Typed, members: DsmMembers | None, load_scale: float) -> dict[str, Array]:
        """A formula of the study's own may convert units itself, so its value stays as it is."""
        database, scope = self._database, self._database.scope
        fitted = self._equation.slenderness
        takes_it = members and fitted and SLENDERNESS in member_names(database, typed.split, True)
        if members and takes_it and (fitted == "global") != members.limit_state.is_global:
            raise database.origin.error(
                self._key,
                f"{self._name} was fitted with the {SLENDERNESS} of {fitted} buckling, and these members "
                f"have that of {members.buckling} buckling. Name the loads that it was fitted with.",
            )
        # The one curve of global buckling stands where the local one does.
        curve = self._equation.curve or CurveKeys(
            mode="distortional" if fitted == "distortional" else "local"
        )
        plain = input_values(database, typed, members, curve)
        converted = input_values(database, typed, members, curve, self._scales, load_scale)
        own = [
            name
            for name in scope.named.keys() - self._defined.keys()
            if not scope.plain_column(scope.named[name])
        ]
        return {name: plain[name] if name in own else values for name, values in converted.items()}

    def _parts(self) -> NDArray[np.intp]:
        """For each row of the table, the place of its part, or a negative number."""
        database, equation = self._database, self._equation
        part_of = np.full(len(database.table), _NO_PART)
        with database.with_rows_in_doubt():
            kept, labelled = database.rows, rows_by_label(database, self._key, equation.by, [WHOLE_DATABASE])
        for place, part in enumerate(equation.parts):
            rows = np.full(len(part_of), not equation.by)
            if part.where:
                found = database.evaluator.truths(database.formula(self._key, part.where), self._scales)
                database.hold(found)
                part_of[found.in_doubt & (part_of < 0)] = _IN_DOUBT
                rows = found.defined & found.values
            elif part.group in labelled:
                rows[kept[labelled[part.group]]] = True
            if (twice := rows & (part_of >= 0) & database.kept).any():
                raise database.origin.error(
                    self._key,
                    f"these are in '{part.group}' and in another of the equation's groups. Filter them out, "
                    "or correct the conditions in its file.",
                    file=database.table.path.name,
                    lines=database.table.lines[twice],
                )
            part_of[rows] = place
        return part_of

    def _warn_of_extrapolation(
        self, predictor: Predictor, model: Prediction, part_of: NDArray[np.intp]
    ) -> None:
        lam = None
        if predictor.curve and predictor.members and model.rule and model.strength:
            governs = getattr(model.strength, predictor.curve.mode) <= model.strength.nominal
            lam = np.where(
                governs, model.rule.slenderness(predictor.members.loads, predictor.curve.mode), np.nan
            )
        values = validity.quantities(predictor, lam)
        beyond, limits = np.zeros(len(part_of), dtype=bool), {}
        for place, part in enumerate(self._equation.parts):
            for one in (one for one in part.validity if one.name in values):
                if (rows := validity.outside(values[one.name], one) & (part_of == place)).any():
                    name = "λ" if one.name == SLENDERNESS else one.name
                    beyond |= rows
                    limits[f"{name} from {one.low:g} to {one.high:g}"] = None
        if beyond.any():
            self._database.warn(
                f"outside the range in which {self._name} holds ({'; '.join(limits)}). Its strengths there "
                "are extrapolated.",
                rows=beyond,
            )


def _spelt(text: str) -> str:
    return "".join(text.split()).replace("^", "**")
