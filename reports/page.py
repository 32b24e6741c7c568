"""report.html: one file that needs nothing beside it."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..calibration.results import Results
from . import findings, formatting, reliability_words, verdict


def render_page(results: Results, figures: dict[str, bytes]) -> bytes:
    """The page, with the SVG figures inside it."""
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
    template = environment.get_template("report.html")
    return template.render(
        results=results,
        images=images,
        show=formatting,
        words=verdict,
        findings=findings,
        reliability=reliability_words,
    ).encode()
