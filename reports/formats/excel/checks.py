"""One assessment as a row of formulas, in the notation of the safety formats' `Step`."""

import re

from ....calibration.results.study_results import Assessment, Results
from ....calibration.safety import safety_of
from ....calibration.safety.interface import Step
from ....reliability.codes.simulation_factor import NO_ERROR
from ...words import formatting as show
from ...words.verdict import shows_kruppa
from .specimens_sheet import Ranges

_OVER_SPECIMENS = re.compile(r"([A-Z]+)\{(.*?)\}")
_ROLES = {
    "[P]": "P",
    "[predicted]": "predicted",
    "[own φ]": "phi",
    "[own Vrt]": "Vrt",
    "[own rn/rt]": "rn/rt",
}


def steps(results: Results, found: Assessment, ranges: Ranges) -> list[Step]:
    """In the formulas that it gives, only the names of steps and constants are left to be looked up."""
    labels = ranges.groups.get(found.group)
    row = [Step("Model", found.model), Step("Group", found.group)]
    if results.database:
        row += _statistics(found, "SUM{1}" if labels else "COUNT{[P]}")
    else:
        row += [Step("n", found.n), Step("Mean", found.mean), Step("COV", found.cov)]
    row += _simulation(found) if results.has_simulation_factor else []
    row += safety_of(results.standard).workbook_steps(results, found)
    row += _kruppa(found) if results.database and shows_kruppa(results) else []

    def over_specimens(call: re.Match[str]) -> str:
        """Those of the group that have a P. EXACT takes a name as it is, with no wildcards."""
        function, values = call.groups()
        if values != "[P]" or labels:
            among = f"*EXACT({labels},[Group])" if labels else ""
            values = f'IF(([P]<>""){among},{values},"")'
        for name, role in _ROLES.items():
            values = values.replace(name, ranges.columns.get((role, found.model), ""))
        for name, reference in ranges.of_simulation.items():
            values = values.replace(f"[own {name}]", reference)
        return f"{function}({values})"

    return [step._replace(formula=_OVER_SPECIMENS.sub(over_specimens, step.formula)) for step in row]


def _statistics(found: Assessment, count: str) -> list[Step]:
    return [
        Step("n", found.n, "0", count),
        Step("Mean", found.mean, show.mean(found.mean), "AVERAGE{[P]}"),
        Step("COV", found.cov, show.fixed(found.cov), "STDEV{[P]}/[Mean]"),
        Step("Min", found.min, show.smallest_ratio(found), "MIN{[P]}"),
        Step("Max", found.max, show.fixed(found.max), "MAX{[P]}"),
        Step("P < 1", found.share_below_one, show.unsafe_share(found.share_below_one), "SUM{([P]<1)*1}/[n]"),
    ]


def _simulation(found: Assessment) -> list[Step]:
    own = found.simulation_factor or NO_ERROR
    # With no scatter, CS counts for nothing.
    c_s = own.c_s if own.cov else 1.0
    return [
        Step("Sm", own.mean, show.fixed(own.mean), "AVERAGE{[own Sm]}"),
        Step("VS", own.cov, show.fixed(own.cov), "SQRT(AVERAGE{[own VS]^2})"),
        Step("CS", c_s, show.fixed(c_s), "IF([VS]=0,1,AVERAGE{[own CS]*[own VS]^2}/[VS]^2)"),
    ]


def _kruppa(found: Assessment) -> list[Step]:
    assert found.kruppa
    values = {"mean": "[Mean]", "unsafe_share": "[P < 1]", "worst": "[Min]"}
    if found.kruppa.stated_on != "tested/predicted":
        values |= {"mean": "AVERAGE{1/[P]}", "worst": "1/[Min]"}
    conditions = ",".join(f"{values[one.name]}{one.relation}{one.limit}" for one in found.kruppa.criteria)
    return [Step.verdict("Kruppa", found.kruppa.passed, f"AND({conditions})")]
