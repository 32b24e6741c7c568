"""A database that is read once, and judged many times."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ..datasets.reading.read import FRAME_NAME
from ..datasets.reading.unfold import unfold
from ..datasets.table import Table
from ..errors.origin import Origin
from ..inputs.database_files import DatabaseFiles
from ..inputs.limit_states.interface import Solved
from ..tasks.progress import Progress
from .models.governing_mode import with_governing_mode
from .models.needs import needs_of
from .specimens.long_table import by_specimen
from .specimens.prepare import Specimens, prepare_specimens
from .study.model_keys import ModelTables
from .study.search_keys import Plan
from .study.specimen_keys import SpecimenTables


class SpecimenCache:
    """A table's specimens. No member is solved twice, and the rows are chosen again only for other needs."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._solved: Solved = {}
        self._last: tuple[object, Specimens] | None = None

    def specimens(
        self, keys: ModelTables, plans: Sequence[Plan], origin: Origin, progress: Progress
    ) -> tuple[Specimens, str | None]:
        """With the name of the model that fills the column `governing_mode`, if the study uses that."""
        table, decider = with_governing_mode(self.table, keys, origin, progress, self._solved)
        needs = needs_of(keys, plans)
        asked = [needs, *(getattr(keys, name) for name in SpecimenTables.model_fields)]
        last = self._last
        if decider or not last or last[0] != asked:
            last = asked, prepare_specimens(table, keys, needs, origin, progress, self._solved)
            # That column changes with a model's coefficients, which are no part of the needs.
            self._last = None if decider else last
        return last[1], decider


def read_database(
    keys: ModelTables, origin: Origin, frames: Mapping[str, pd.DataFrame] | None = None
) -> SpecimenCache:
    """The files that the keys name. `frames` stand in for those of their names."""

    def reshaped(table: Table) -> Table:
        if keys.long:
            table = by_specimen(table, keys, origin)
        if wide := keys.unfold:
            with origin.at("unfold"):
                table = unfold(table, label=wide.label, labels=wide.labels, values=wide.columns)
        return table

    # A program may give its DataFrame a name, as `database.file`.
    if frames and FRAME_NAME in frames and isinstance(keys.data.file, str):
        frames = {keys.data.file: frames[FRAME_NAME]}
    files = DatabaseFiles(keys.data, keys.join, origin, frames or {})
    return SpecimenCache(files.table(keys.reading, reshaped, str(keys.model_dump(exclude={"join"}))))
