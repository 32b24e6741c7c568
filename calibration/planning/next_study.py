"""The study that simulates planned.csv: the user's own, turned to that table."""

from typing import Any

import tomli_w

from ...datasets.names import unused_name
from ...inputs.limit_states import DSM_STATES
from ...reliability.samples.pivots import FEWEST_CLUSTERS
from ..results.plan_results import PLAN_TABLE, SECTION, SET_ASIDE
from ..study.another_table import keys_for_another_table, point_to_steel_files
from ..study.schema import Study
from .reader import Columns, Reader, can_read

_HEADING = (
    "# Written by betaphi plan, to find the strengths of its members. Give it to:  betaphi simulate\n\n"
)


def next_study(study: Study, reader: Reader, columns: Columns) -> str:
    """Empty if the members cannot be simulated. What rests on a column that they lack is left out."""
    state = DSM_STATES.get(study.limit_state.name)
    if not (state and state.strip_load and study.section and study.material):
        return ""
    database, given = reader.database(columns), keys_for_another_table(study)["database"]
    keys = keys_for_another_table(reader.study)

    def readable(tables: list[dict[str, Any]], *names: str) -> list[dict[str, Any]]:
        return [one for one in tables if all(can_read(database, one[name]) for name in names if name in one)]

    own = {
        "file": PLAN_TABLE,
        # A formula that states no unit has that of the old strengths, and simulate must know it.
        "unit": reader.study.data.unit,
        "cluster": SECTION * (len({*columns[SECTION]}) >= FEWEST_CLUSTERS),
        "units": reader.study.data.units,
        **{
            key: [text for text in given.get(key, ()) if can_read(database, text)] for key in ("by", "trends")
        },
    }
    keys["database"] = {key: value for key, value in own.items() if value}
    keys["models"] = readable(keys["models"], "predicted", "nominal")
    keys["groups"] = readable([one for one in keys.get("groups", []) if not one.get("set_aside")], "where")
    if "yes" in columns.get(SET_ASIDE, ()):
        name = unused_name("set-aside", {one["name"] for one in keys["groups"]})
        keys["groups"].append({"name": name, "where": f"{SET_ASIDE} == 'yes'", "set_aside": True})
    keys.setdefault("simulation", {})
    point_to_steel_files(keys, reader.origin, None)
    return _HEADING + tomli_w.dumps({key: one for key, one in keys.items() if one or key == "simulation"})
