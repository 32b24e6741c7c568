"""A study's [[simulated]] tables: which strengths are simulated, and how those simulations met tests."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from ...errors import InputError
from ...inputs.values import Count, Cov, Factor, Name, StudyTable, one_of
from ..results.simulated_sources import OWN_VALIDATION, SimulatedSource

# The group of the rows that are in no such table.
TESTS = "tests"
# From benchmarks/simulation/tested-columns.csv.
VALIDATIONS: dict[str, dict[str, Any]] = {
    OWN_VALIDATION: {
        "mean": 1.038,
        "cov": 0.081,
        "n": 30,
        "source": "betaphi simulate against tests on pin-ended lean duplex tube columns at room temperature, "
        "by Theofanous and Gardner (2009) and Huang and Young (2013), as compiled by others. No beam, open "
        "section or member with holes is among them. Its bias and its scatter nearly cancel, so it adds no "
        "margin of safety",
    }
}
_FIGURES = ("mean", "cov", "n")


class Simulated(StudyTable):
    """`mean` and `cov` are of tested / simulated, over `n` tests. Without them the error is unknown."""

    name: Name | None = None
    where: Name | None = None
    validation: Annotated[str, one_of("validation", VALIDATIONS)] | None = None
    mean: Factor | None = None
    cov: Cov | None = None
    n: Count | None = None
    source: str | None = None

    @model_validator(mode="after")
    def _figures_with_their_source(self) -> Self:
        given = [key for key in (*_FIGURES, "source") if getattr(self, key) is not None]
        if self.validation:
            if given:
                raise ValueError(f"a validation has its own {given[0]}. Leave one of the two out.")
            return self
        if {*given} & {*_FIGURES} and None in (self.mean, self.cov):
            raise ValueError("give both the mean and the cov of tested / simulated.")
        if not (self.source or "").strip():
            raise ValueError(
                "give the source of these figures, for the report to cite."
                if given[:1] == ["mean"]
                else f"give the validation '{OWN_VALIDATION}', or your own mean, cov and source. If the "
                "simulation's error is unknown, give the source alone."
            )
        return self

    @property
    def label(self) -> str:
        return self.name or self.validation or "simulated"

    def described(self, rows: list[int], group: str | None) -> SimulatedSource:
        keys = dict(self) | VALIDATIONS.get(self.validation or "", {})
        return SimulatedSource(**keys | {"name": self.label, "rows": rows, "group": group})


def as_tables(given: Any) -> list[dict[str, Any]]:
    """For a call's argument: the name of a validation, or the keys of one table."""
    if isinstance(given, str):
        return [{"validation": given}]
    if not isinstance(given, Mapping):
        raise InputError(
            f"found {given!r}. Give '{OWN_VALIDATION}', or a dict of the mean, cov, n and source.",
            setting="simulated",
        )
    # As in the other arguments, numpy's numbers count.
    return [{key: one.item() if isinstance(one, np.generic) else one for key, one in given.items()}]
