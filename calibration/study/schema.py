"""A whole study, and what its tables must agree on."""

from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...errors import suggest
from ...inputs.values import (
    CALIBRATED,
    NEAREST_MISS,
    WHOLE_DATABASE,
    Name,
)
from ...reliability.loads import SIMULATION
from ..results.study_results import Heading
from ..safety import FORMATS, SafetyFormat
from .model_keys import ModelTables, is_of_fire_design
from .partial_factor_keys import PartialFactorKeys
from .search_keys import SUGGESTED
from .simulated_keys import TESTS, Simulated
from .situation_keys import LoadKeys, SituationKeys
from .standard_keys import StandardChoice
from .statistics_keys import Statistics
from .tables import Criteria, Intervals, ProfessionalFactor, Published

STUDY_FORMAT = 1
BEST = "best"
RESERVED_NAMES = (CALIBRATED, NEAREST_MISS, "tested")
NOTHING_TO_JUDGE = "there is nothing to judge. Add a [[models]] table or a [calibration] table."
_MOST_SOURCES = 50


class Study(ModelTables, Heading):
    format: int
    assumptions: list[str] = []
    statistics: Statistics | None = None
    simulated: Annotated[list[Simulated], Field(max_length=_MOST_SOURCES)] = []
    standard: StandardChoice = StandardChoice()
    professional_factor: ProfessionalFactor = ProfessionalFactor()
    loads: dict[Name, LoadKeys] = {}
    situations: list[SituationKeys] = []
    criteria: Criteria = Criteria()
    intervals: Intervals = Intervals()
    published: Published | None = None
    partial_factors: PartialFactorKeys | None = None

    @model_validator(mode="before")
    @classmethod
    def _partial_factors_choose_the_standard(cls, content: Any) -> Any:
        """Unless it is named, it is the first that takes them."""
        standard = content.get("standard", {})
        if "partial_factors" not in content or not isinstance(standard, dict):
            return content
        name = next(name for kind in FORMATS if kind.takes("partial_factors") for name in kind.TITLES)
        return content | {"standard": {"name": name} | standard}

    @model_validator(mode="before")
    @classmethod
    def _kruppa_is_for_curves(cls, content: Any) -> Any:
        """The criteria are for fire design, so a study of other rules or members has them only if it asks."""
        criteria, models = content.get("criteria", {}), content.get("models", [])
        if not isinstance(criteria, dict) or not isinstance(models, list):
            return content
        return content | {"criteria": {"kruppa": is_of_fire_design(content)} | criteria}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_standard()
        self._check_index()
        self._check_simulated()
        if self.database:
            self._check_models()
            self.check_members()
        return self

    def _check_standard(self) -> None:
        used = {
            key: getattr(self, key)
            for key in ("situations", "loads", "statistics", "calibration", "published", "simulated")
        }
        used["partial_factors"] = self.partial_factors
        used["criteria.index"] = self.criteria.by_member
        used["models.nominal"] = any(model.nominal for model in self.models)
        self.standard.check_takes(key for key, value in used.items() if value)

    def _check_index(self) -> None:
        by_member, choice = self.criteria.by_member, self.professional_factor
        if self.has_foreign_loads and (by_member or self.situations):
            raise ValueError(
                f"the target of {self.safety.label} is not for dead and live load. Judge by β0, or give "
                "[[situations]] with factors on your own loads."
            )
        if not by_member:
            return
        if any(model.identical for model in self.models):
            raise ValueError("a series of identical specimens is judged by β0. Leave the index out.")
        if self.calibration and choice.distribution == BEST:
            raise ValueError(
                "the best distribution can change with the curve, so the search cannot rest on it. Name "
                "one as professional_factor.distribution."
            )

    def _check_simulated(self) -> None:
        if not self.simulated:
            return
        if self.predicts_only or not self.database:
            raise ValueError(
                "[[simulated]] is about the strengths of a database, and this study has none. Leave it out."
            )
        _unique("simulated source", [one.label for one in self.simulated], [WHOLE_DATABASE, TESTS])
        _unique("load", [*self.loads], [SIMULATION])

    def _check_models(self) -> None:
        if not (self.models or self.calibration or self.simulation):
            raise ValueError(NOTHING_TO_JUDGE)
        _unique("group", [group.name for group in self.groups], [WHOLE_DATABASE])
        _unique("model", [model.label for model in self.models], RESERVED_NAMES)
        if self.calibration:
            names = [one.name for one in self.calibration.candidates]
            _unique("model", [*(model.label for model in self.models), *names], RESERVED_NAMES)
            if self.calibration.suggest:
                taken = [*(model.label for model in self.models), *(name.casefold() for name in names)]
                _unique("model", [name for name in taken if name == SUGGESTED], [SUGGESTED])
            # Their files would be one on Windows and macOS.
            _unique("candidate", [name.casefold() for name in names], RESERVED_NAMES)
        labels = [model.label for model in self.models if model.kind != "ratio"]
        for name in self.published_predictions.columns if self.published_predictions else ():
            if name not in labels:
                raise ValueError(
                    f"[published_predictions] names the model '{name}', which the study lacks. "
                    f"{suggest(name, labels)}"
                )

    @property
    def has_foreign_loads(self) -> bool:
        """Whether FORM runs under loads that the target is not meant for, so that it can give no φ."""
        own = self.situations and all(one.factors for one in self.situations)
        return self.safety.has_foreign_target and not own

    @property
    def safety(self) -> SafetyFormat:
        """The standard as this study applies it."""
        return self.standard.applied(self.criteria.target_beta)


def _unique(kind: str, names: list[str], reserved: Collection[str]) -> None:
    for position, name in enumerate(names):
        if name in reserved:
            raise ValueError(f"betaphi uses the name '{name}' itself. Give the {kind} another.")
        if name in names[:position]:
            raise ValueError(f"the {kind}s need different names, and two are named '{name}'. Rename one.")
