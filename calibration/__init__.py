"""The study: its file, the assessment of each model, and the search for a better curve."""

from .results import Results, load_results
from .run import run_study

__all__ = ["Results", "load_results", "run_study"]
