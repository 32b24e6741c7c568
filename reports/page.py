"""report.html, and the page of any other command: one file that needs nothing beside it."""

from base64 import b64encode
from importlib.metadata import version
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..calibration.record import Record
from ..calibration.results import Results
from . import (
    calibration_words,
    criteria_words,
    equation_files,
    equation_words,
    findings,
    formatting,
    reliability_words,
    verdict,
)
from .phrases import notation
from .sheet import Block, Sheet


def render_page(results: Results, sections: dict[str, list[Block]], figures: dict[str, bytes]) -> bytes:
    """The report of a study."""
    return _render(
        "report.html",
        figures,
        title=results.title,
        results=results,
        sections=sections,
        symbols=notation(results),
        show=formatting,
        words=verdict,
        criteria=criteria_words,
        fitting=calibration_words,
        equations=equation_words,
        files=equation_files,
        findings=findings,
        reliability=reliability_words,
    )


def render_sheet(sheet: Sheet, result: Record, figures: dict[str, bytes]) -> bytes:
    return _render(
        "sheet.html", figures, title=sheet.title, sheet=sheet, result=result, version=version("betaphi")
    )


def _render(template: str, figures: dict[str, bytes], **context: Any) -> bytes:
    """With the SVG figures inside it."""
    environment = Environment(
        loader=PackageLoader(__package__ or ""),
        autoescape=True,
        # Each template runs once, so optimising it would cost more than it saves.
        optimized=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    images = {
        name: "data:image/svg+xml;base64," + b64encode(content).decode()
        for name, content in figures.items()
        if name.endswith(".svg")
    }
    return environment.get_template(template).render(images=images, **context).encode(errors="replace")
