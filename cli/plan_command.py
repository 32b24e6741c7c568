"""The command that chooses members to simulate or to test."""

from pathlib import Path
from typing import Any

from .command import MAIN, command
from .delivery import Delivery
from .flags import SUMMARY, folder, positional, switch, whole


@command(
    {
        MAIN: {
            "study": positional(Path, "STUDY.toml", "A study file with a [plan] table."),
            "members": whole("How many to choose, in place of the study's number."),
            "fresh": switch("Plan as if the study had no database."),
            "folder": folder("The folder for the plan; by default 'planned', beside the study."),
        },
        "Output": SUMMARY,
    },
    runs_a_study=True,
)
def plan(delivery: Delivery, study: Path, **arguments: Any) -> None:
    """Choose the members to simulate or to test.

    They are spread evenly over the study's ranges. With a database, they lie where it is thinnest, or where
    its fitted equation is least certain.
    """
    from .. import calibration

    delivery.folder = delivery.folder or study.parent / "planned"
    delivery.deliver(
        calibration.plan(study, **arguments, progress=delivery.progress("Reading the study")), study
    )
