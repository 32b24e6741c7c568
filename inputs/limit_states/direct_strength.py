"""A limit state whose strength is a curve of a yield load and buckling loads: given, or by finite strips."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import create_model, model_validator

from ...datasets.formulas.quantities import Quantity
from ...datasets.table import Table
from ...datasets.units import FORCE, MOMENT, split_header
from ...errors import InputError
from ...resistance.buckling.elastic import Load
from ...resistance.rules.dsm import CurveMode, MemberLoads, Rule
from ..arrays import CREDIBLE_RATIO, Array, Mask
from ..database import MUST_BE_POSITIVE, Database
from ..members.buckling_remarks import NO_RESERVE
from ..validation import validate
from ..values import Name, StudyTable
from .computed_loads import computed_loads
from .interface import GivenStrengths, LimitState, MemberNeeds, Members, MemberTables, Solver, base_units_in

# The loads that a local curve takes by itself.
LOCAL_LOADS = ("gross", "net", "local")
_USUAL_UNITS = {MOMENT: 'unit = "kNm"  or  unit = "kip-in"', FORCE: 'unit = "kN"  or  unit = "kip"'}


class Notation(NamedTuple):
    """The symbols of one curve: `nominal`/`reference` against √(`reference`/`critical`)."""

    nominal: str
    reference: str
    critical: str
    net: str
    member: str


@dataclass(frozen=True, kw_only=True)
class DsmLimitState(LimitState):
    """`kind` is that of its strengths, a moment or a force. `symbols` names the fields of `MemberLoads`.

    Without a `strip_load`, the database must give the loads. `curves` are the named ones that are meant for
    it. `idle_keys` are those of a member or a model that mean nothing for it.
    One that `is_global` buckles as a whole. Its one curve stands where the local one does, with no other.
    """

    kind: str
    symbols: Mapping[str, str]
    strip_load: Load | None = None
    is_global: bool = False
    curves: Collection[str] = ()
    takes_phi_of_curve: bool = False
    hole_options: tuple[int, ...] = (1, 2, 3, 4)
    idle_keys: frozenset[str] = frozenset({"cb", "compressed", "inelastic_reserve"})

    @property
    def letter(self) -> str:
        return self.symbols["gross"][0]

    @property
    def measure(self) -> str:
        """'moment' or 'force'."""
        return self.kind.removeprefix("a ")

    def symbols_of(self, *loads: str) -> list[str]:
        """Of those of these loads that it has."""
        return [self.symbols[load] for load in loads if load in self.symbols]

    def notation(self, mode: str, modes: Collection[str], gross_buckling: bool = False) -> Notation:
        """Of the curve for one mode, where `modes` are all that are checked."""
        return Notation(
            nominal=self.letter + ("b" if self.is_global else "n") + mode[0] * (len(modes) > 1),
            reference=self.symbols["global_strength" if mode == "local" and "global" in modes else "gross"],
            critical=self.symbols["gross_local" if gross_buckling and mode == "local" else mode],
            net=self.symbols.get("net", self.symbols["gross"]),
            member=self.noun,
        )

    @cached_property
    def keys(self) -> type[StudyTable]:  # pyright: ignore[reportIncompatibleMethodOverride]
        """A column or a formula for each load."""

        def enough(table: StudyTable) -> StudyTable:
            given = {load for load, symbol in self.symbols.items() if getattr(table, symbol)}
            if not {"local", "distortional"} & given:
                critical = " or ".join(self.symbols_of("local", "distortional"))
                raise ValueError(f"a buckling load is missing. Add {critical}.")
            if {"overall", "global_strength"} <= given:
                raise ValueError(
                    f"give {' or '.join(self.symbols_of('overall', 'global_strength'))}, but not both."
                )
            return table

        fields: dict[str, Any] = dict.fromkeys(
            self.symbols_of("gross", "local", *self.symbols), (Name | None, None)
        )
        fields[self.symbols["gross"]] = (Name, ...)
        checks: dict[str, Any] = {"enough": model_validator(mode="after")(enough)}
        return create_model(self.table.title(), __base__=StudyTable, __validators__=checks, **fields)

    def load_formulas(self, database: Database, tables: MemberTables) -> dict[str, str]:
        """The database's own loads, if they are to be used; else they come from geometry."""
        keys = tables.own or _keys_by_name(self, database, tables)
        given = keys.model_dump(exclude_none=True) if keys else {}
        if keys and tables.member and (unused := sorted(tables.member.model_fields_set - {"load"})):
            raise database.origin.error(
                f"member.{unused[0]}",
                f"the database gives the buckling loads ({', '.join(given)}), so this would have no effect. "
                "Leave it out.",
            )
        return given

    def columns_in(self, table: Table, loads: Collection[str] = ()) -> dict[str, str]:
        """By symbol: the columns that are named as its loads, or as these, with or without a unit."""
        symbols = {symbol.casefold(): symbol for symbol in self.symbols_of(*(loads or self.symbols))}
        found: dict[str, str] = {}
        for column in table.names:
            symbol = symbols.get(split_header(column)[0].replace("_", "").casefold())
            if symbol and found.setdefault(symbol, column) != column:
                raise InputError(
                    table.in_header(
                        f"both '{found[symbol]}' and '{column}' could be {symbol}. Name the right one under "
                        f"[{self.table}] in the study.",
                    )
                )
        # The global strength follows from the global buckling load, so only one of them is taken.
        if self.symbols.get("overall") in found:
            found.pop(self.symbols["global_strength"], None)
        return found

    def read(
        self, database: Database, tables: MemberTables, strengths: GivenStrengths, solver: Solver
    ) -> Members:
        if strengths.loads:
            found = _given_loads(self, database, strengths)
        else:
            load, per_unit = _check_geometry(self, database, tables, strengths)
            found = computed_loads(database, tables, solver, load=load, letter=self.letter, per_unit=per_unit)
        loads: MemberLoads = found["loads"]
        _check_needs(self, database, tables.needs, loads)
        if strengths.tested:
            _check_proportion(database, strengths.tested, loads)
        mode = tables.needs.mode or ("distortional" if loads.local is None else "local")
        return DsmMembers(limit_state=self, mode=mode, **found)


@dataclass(frozen=True, kw_only=True)
class DsmMembers(Members):
    """`loads` are in the unit of the tested strengths. `mode` is that of the curve which the study is about.

    Where the mechanics ran, `material` holds E and fy, and `half_waves` the lengths of the modes.
    `closed_forms` has the global load of a section that keeps its shape, if any member's is lower.
    `variables` are those of `MEMBER_VARIABLES` that the members have.
    """

    limit_state: DsmLimitState
    loads: MemberLoads
    mode: CurveMode
    material: dict[str, Array] = field(default_factory=dict)
    half_waves: dict[str, Array] = field(default_factory=dict)
    closed_forms: dict[str, Array] = field(default_factory=dict)
    variables: dict[str, Array] = field(default_factory=dict)

    def only(self, rows: Mask) -> Self:
        def some(columns: Mapping[str, Any]) -> dict[str, Any]:
            return {name: one[rows] for name, one in columns.items() if isinstance(one, np.ndarray)}

        loads = {one.name: getattr(self.loads, one.name) for one in fields(self.loads)}
        return replace(
            super().only(rows),
            loads=replace(self.loads, **some(loads)),
            material=some(self.material),
            half_waves=some(self.half_waves),
            closed_forms=some(self.closed_forms),
            variables=some(self.variables),
        )

    @property
    def slenderness(self) -> Array:
        return Rule().slenderness(self.loads, self.mode)

    @property
    def buckling(self) -> CurveMode | Literal["global"]:
        """The kind that `slenderness` is for."""
        return "global" if self.limit_state.is_global else self.mode

    @property
    def net_share(self) -> str:
        """As a formula: Mynet/My."""
        return "/".join(self.limit_state.symbols_of("net", "gross"))

    @property
    def modes(self) -> list[str]:
        """The kinds of buckling that any member has."""
        loads = self.loads
        overall = loads.overall if loads.global_strength is None else loads.global_strength
        by_mode = {"global": overall, "local": loads.local, "distortional": loads.distortional}
        return [mode for mode, values in by_mode.items() if values is not None]

    @property
    def by_symbol(self) -> dict[str, Array]:
        """The loads that they have."""
        found = {symbol: getattr(self.loads, load) for load, symbol in self.limit_state.symbols.items()}
        return {symbol: values for symbol, values in found.items() if values is not None}


def _keys_by_name(state: DsmLimitState, database: Database, tables: MemberTables) -> StudyTable | None:
    """For a study that does not name its loads: the columns that are named as loads, if they are enough."""
    table, needs = database.table, tables.needs
    found = state.columns_in(table, (*LOCAL_LOADS, "gross_local") if needs.local_only else ())
    others = [symbol.casefold() for symbol in state.symbols_of("distortional", "overall")]
    unused = [name for name in table.names if split_header(name)[0].replace("_", "").casefold() in others]
    if needs.local_only and unused:
        database.warn(
            f"Not used: {', '.join(unused)} in {table.path.name}. Only local buckling is checked, unless "
            f"[{state.table}] names the others or a model has  dsm = true."
        )
    if not needs.inelastic_reserve:
        found.pop(state.symbols.get("plastic", ""), None)
    if needs.gross_buckling != "needed":
        found.pop(state.symbols.get("gross_local", ""), None)
    *first, last = needed = state.symbols_of(*LOCAL_LOADS)
    if tables.section:
        usable = found.keys() >= {*needed}
    else:
        usable = needed[0] in found and bool(found.keys() & state.symbols_of("local", "distortional"))
    columns = ", ".join(found.values())
    if found and not usable:
        database.warn(
            f"Not used: {columns} in {table.path.name}. The {state.table} come from geometry unless the "
            f"database has {', '.join(first)} and {last}, or [{state.table}] names them."
        )
    elif found and tables.section:
        database.warn(
            f"{table.path.name} has its own columns {columns}. They are used, and [section] and [material] "
            f"are not. Rename them to compute the {state.table} from geometry."
        )
    return validate(state.keys, found, database.origin) if usable else None


def _check_geometry(
    state: DsmLimitState, database: Database, tables: MemberTables, strengths: GivenStrengths
) -> tuple[Load, float]:
    """Gives the load on the strips, and the N·mm or N in the unit of the strengths."""
    name, origin, unit = database.table.path.name, database.origin, strengths.unit
    symbols = " and ".join(state.symbols_of("gross", "local"))
    if not state.strip_load or not (tables.section or origin.study):
        raise origin.error(
            state.table,
            f"the {'' if state.is_global else 'DSM '}curve needs each member's loads in {name}, such as "
            f"{symbols} for {state.nouns}.",
            advice=f"Name their columns with {{{state.table}}}, or give your own {{calibration.equation}}.",
        )
    if not (tables.section and tables.material):
        raise origin.error(
            "material" if tables.section else "section",
            f"this table is missing. Give [section] and [material], or name the columns {symbols} of {name} "
            f"under [{state.table}].",
            advice="To fit a formula in place of the DSM curve, give {calibration.equation}.",
        )
    if not unit or unit.kind != state.kind:
        what = (
            f"the strengths in '{strengths.tested.formula.text}'" if strengths.tested else "the predictions"
        )
        raise origin.error(
            "database.unit",
            f"{what} need a unit of {state.measure}. Add, for example,  {_USUAL_UNITS[state.kind]}.",
            advice=f"If these are not {state.nouns}, say how they are loaded with {{member.load}}."
            if unit and unit.kind in _USUAL_UNITS
            else "",
        )
    return state.strip_load, base_units_in(unit)


def _given_loads(state: DsmLimitState, database: Database, strengths: GivenStrengths) -> dict[str, Any]:
    """The fields of `DsmMembers`, from the database's own columns."""
    load_of = {symbol: load for load, symbol in state.symbols.items()}
    given = {load_of[symbol]: quantity for symbol, quantity in strengths.loads.items()}
    gross, net, plastic = given["gross"], given.get("net"), given.get("plastic")
    for quantity in given.values():
        if quantity is not net:
            database.need(quantity.found)
    # To leave these rows out would drop every member without a hole.
    if net:
        repeat = f"For a {state.noun} without a hole, repeat its {state.symbols['gross']}."
        database.require(net.found.defined, net, f"but is needed. {repeat}")
    for quantity in given.values():
        database.require(quantity.values > 0, quantity, MUST_BE_POSITIVE)

    def in_order(low: Quantity, high: Quantity, margin: float, blamed: Quantity, problem: str) -> None:
        valid = low.values <= high.values * (1 + margin)
        database.require(valid, blamed, f"which is {problem}: check both columns.")

    if net:
        in_order(net, gross, 1e-3, net, f"more than {gross.formula.text}. A hole cannot add strength")
    if overall := given.get("global_strength"):
        most, critical = plastic or gross, state.symbols["overall"]
        in_order(
            overall, most, 0.02, overall, f"more than {most.formula.text}. If it is {critical}, name it so"
        )
    if plastic:
        in_order(gross, plastic, 1e-3, plastic, f"less than {gross.formula.text}. It must be the greater")
    if (solid := given.get("gross_local")) and (local := given.get("local")):
        in_order(local, solid, 1e-3, solid, f"less than {local.formula.text}. A hole cannot raise that")
    database.fix_rows()

    origins = "; ".join(f"{symbol} from {one.formula.text}" for symbol, one in strengths.loads.items())
    assumptions = [
        f"The database gives the {state.measure}s: {origins}. A column that states no unit is taken to be in "
        f"{strengths.unit or 'the unit of the others'}."
    ]
    if not net and "net" in state.symbols:
        assumptions.append(
            f"No {state.symbols['net']} is given, so no {state.noun} is taken to have a hole and no cap acts."
        )
    values = {load: quantity.values[database.kept] for load, quantity in ({"net": gross} | given).items()}
    loads = MemberLoads(load=state.name, is_global=state.is_global, **values)
    return {"loads": loads, "assumptions": assumptions}


def _check_needs(state: DsmLimitState, database: Database, needs: MemberNeeds, loads: MemberLoads) -> None:
    for key, mode in needs.modes.items():
        if getattr(loads, mode) is None:
            raise database.origin.error(
                key,
                f"this is about the {mode} curve, and no specimen has a {mode} buckling load. Name "
                f"{state.symbols.get(mode, 'it')} under [{state.table}], give sections that have that mode, "
                "or choose another.",
            )
    if needs.gross_buckling == "needed" and loads.gross_local is None:
        raise database.origin.error(
            f"{state.table}.{state.symbols.get('gross_local', 'local')}",
            "gross_buckling needs the local buckling load of the section without its holes. Name its column.",
        )
    if needs.inelastic_reserve and loads.plastic is None:
        key = f"{state.table}.{state.symbols['plastic']}"
        raise database.origin.error(key, "inelastic_reserve needs the plastic moment. Name its column.")
    if needs.inelastic_reserve and loads.has_hole.any():
        database.warn(NO_RESERVE, rows=loads.has_hole, kind="note")


def _check_proportion(database: Database, tested: Quantity, loads: MemberLoads) -> None:
    critical = loads.distortional if loads.local is None else loads.local
    with np.errstate(all="ignore"):
        ratios = np.array([loads.gross, loads.net, critical]) / tested.values[database.kept]
    credible = database.kept.copy()
    credible[database.rows] = np.all((ratios > 1 / CREDIBLE_RATIO) & (ratios < CREDIBLE_RATIO), axis=0)
    problem = "out of all proportion to the yield or buckling load. Check the numbers in that row."
    database.require(credible, tested, problem)
