"""The valid members among which a plan chooses: drawn evenly, and put through the study's mechanics."""

import math
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from ...datasets.formulas.quantities import Quantity
from ...errors import InputError
from ...inputs.database import Database
from ...inputs.limit_states import DSM_STATES, LIMIT_STATES
from ...inputs.limit_states.computed_loads import leave_out_refused
from ...inputs.limit_states.interface import MemberTables, Solved, Solver
from ...tasks.progress import Progress
from ..models.needs import needs_of
from ..results.equation import Equation
from ..specimens.prepare import Specimens, prepare_specimens
from ..study.schema import Study
from ..study.tables import Model
from .ranges import Candidates, Fault, drawn, varied, with_slenderness
from .reader import Columns, Reader, as_cells, as_table

_FOR_EACH_MEMBER, _LEAST_POOL = 5, 200
# The mechanics try at most this many times the pool.
_PATIENCE = 10
_FIRST_DRAW, _MOST_DRAWN = 2**10, 2**16

Identity = tuple[str, ...]


def identities(columns: Columns, names: Collection[str]) -> list[Identity]:
    return list(zip(*(as_cells(columns[name]) for name in names), strict=True))


def members_alone(study: Study, equation: Equation | None = None) -> Study:
    """It asks only for each row's loads, if it says how to find them, and for what the equation needs."""
    has_loads = bool(study.section or any(one.name in DSM_STATES for one in study.states_with_a_table))
    changes = {
        "models": [Model(equation=equation)] if equation else [],
        "calibration": study.calibration if has_loads else None,
        "published_predictions": None,
    }
    others = [one.table for one in LIMIT_STATES.values() if one.name not in DSM_STATES]
    idle = [] if has_loads else ["material", "member"]
    return study.model_copy(update=changes | dict.fromkeys([*others, *idle]))


@dataclass(frozen=True)
class Mechanics:
    """With an `equation`, a member must also have all that it needs."""

    reader: Reader
    equation: Equation | None
    progress: Progress
    _solved: Solved = field(default_factory=dict)

    def specimens(self, members: Candidates, reasons: dict[int, str] | None = None) -> Specimens:
        """A member that is refused leaves, and its reason goes into `reasons`."""
        keys = members_alone(self.reader.study, self.equation).model_copy(update={"groups": []})
        needs, state = needs_of(keys), keys.limit_state

        def screen(database: Database, tested: Quantity | None) -> None:
            database.faults = {} if reasons is None else reasons
            if not (needs.members and keys.section and keys.material):
                return
            tables = MemberTables(
                getattr(keys, state.table), keys.section, keys.material, keys.member, needs.members
            )
            if (load := DSM_STATES[state.name].strip_load) and not state.load_formulas(database, tables):
                leave_out_refused(database, tables, Solver(self.progress, self._solved), load)

        screened = replace(needs, screens=(screen, *needs.screens))
        table = as_table(members.columns)
        try:
            return prepare_specimens(table, keys, screened, self.reader.origin, self.progress, self._solved)
        except InputError as error:
            # The equation is a model only here, and what it lacks is a column of the plan.
            if not str(error.messages[0].setting).startswith("models"):
                raise
            problem = f"the fitted equation needs a column that is not here: {error.messages[0].text}"
            raise self.reader.origin.error("plan.columns", problem) from None

    def tried(self, members: Candidates) -> Candidates:
        """With their slenderness, or their faults."""
        reasons: dict[int, str] = {}
        try:
            found = self.specimens(members, reasons).dsm
        except InputError:
            # A table with no row left is an error of its own, which would hide the reasons.
            if len(reasons) < len(members):
                raise
            found = None
        refused = np.isin(np.arange(len(members)), list(reasons))
        members = members.refusing(refused, "plan.columns", reasons.__getitem__)
        if not (found and self.reader.has_slenderness):
            return members
        slenderness = np.full(len(members), np.nan)
        slenderness[~refused] = found.slenderness
        return with_slenderness(self.reader, members, slenderness)


def fill_pool(mechanics: Mechanics, count: int, known: Collection[Identity]) -> Candidates:
    """For a choice of `count`: the first distinct valid members of the sequence, but for the `known` ones."""
    reader, wanted = mechanics.reader, max(_FOR_EACH_MEMBER * count, _LEAST_POOL)
    size, to_try, most = _FIRST_DRAW, wanted, _PATIENCE * wanted
    members = _distinct(reader, size, known)
    while True:
        while members.valid.sum() < to_try and size < _MOST_DRAWN:
            earlier, size = len(members), 4 * size
            members = _distinct(reader, size, known)
            # The lists and the steps allow no others.
            size = _MOST_DRAWN if len(members) == earlier else size
        tried = members[members.valid][:to_try]
        tried = mechanics.tried(tried) if len(tried) else tried
        found = int(tried.valid.sum())
        is_hopeless = found * most < count * to_try
        if found >= wanted or len(tried) < to_try or to_try == most or is_hopeless:
            break
        to_try = min(most, math.ceil(1.05 * to_try * wanted / found))
    if found < count:
        # The later ones never reached the mechanics, and would swell the other reasons.
        seen = members[: np.flatnonzero(members.valid)[to_try - 1]] if len(tried) == to_try else members
        raise _too_few(reader, [*filter(None, [*seen.faults, *tried.faults])], found, count)
    return tried[tried.valid][:wanted]


def _distinct(reader: Reader, size: int, known: Collection[Identity]) -> Candidates:
    members, first = drawn(reader, size), {}
    for row, identity in enumerate(identities(members.columns, varied(reader.keys))):
        first.setdefault(identity, row)
    is_known = np.array([identity in known for identity in first])
    return members[list(first.values())].refusing(
        is_known, "plan.columns", lambda row: "the database has them already"
    )


def _too_few(reader: Reader, faults: list[Fault], found: int, count: int) -> InputError:
    if not faults:
        return reader.origin.error(
            "plan.columns",
            f"these allow only {found} different member{'s' * (found > 1)}, and {count} are asked for. Widen "
            "the ranges, make the steps finer, or ask for fewer.",
        )
    # Reasons that differ only in their numbers are one.
    kinds = [
        (one.key, one.reason if one.key == "plan.where" else re.sub(r"[-\d.]", "", one.reason))
        for one in faults
    ]
    [(kind, most)] = Counter(kinds).most_common(1)
    key, reason = faults[kinds.index(kind)]
    tried = len(faults) + found
    outcome = (
        f"only {found} of the {tried:,} members tried {'are' if found > 1 else 'is'} valid, and {count} are "
        "asked for"
        if found
        else f"none of the {tried:,} members tried is valid"
    )
    # The mechanics' own advice is for a row of a file.
    reason = re.split(r"\. (?=[A-Z])", reason)[0].rstrip(".")
    return reader.origin.error(
        key,
        f"{outcome}. The commonest reason, in {most:,}: {reason}. Change the ranges or the conditions"
        f"{', or ask for fewer' * bool(found)}.",
    )
