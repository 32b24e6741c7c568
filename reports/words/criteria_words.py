"""A criterion in words."""

from ...calibration.results.search_results import Check
from ...calibration.results.situation_results import INDEX_NAMES
from .formatting import check_limit, check_value

_RELATIONS = {">=": "at least", ">": "above", "<=": "at most", "<": "under"}


def criterion_label(name: str, stated_on: str) -> str:
    """What a criterion measures."""
    extreme = "smallest" if stated_on == "tested/predicted" else "largest"
    return {
        **{f"beta_{name}": f"β by {words}" for name, words in INDEX_NAMES.items()},
        "beta0": "β0",
        "gamma": "γM*",
        "gamma_by_mean": "γM* with the mean of P in place of b",
        "factor": "allowed over judged design strength",
        "mean": f"mean {stated_on}",
        "unsafe_share": "share over-predicted",
        "worst": f"{extreme} {stated_on}",
    }[name]


def requirement(check: Check, stated_on: str) -> str:
    return f"the {criterion_label(check.name, stated_on)} {_limit(check)}"


def _limit(check: Check) -> str:
    return f"must be {_RELATIONS[check.relation]} {check_limit(check)}"


def describe_check(check: Check, stated_on: str) -> str:
    article = "" if check.name.startswith(("beta", "gamma")) else "the "
    return f"{article}{criterion_label(check.name, stated_on)} is {check_value(check)} ({_limit(check)})"
