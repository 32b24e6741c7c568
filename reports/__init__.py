"""Results into figures and documents. Computes nothing."""

from .folder import write_outputs
from .study_files import draw_figures

__all__ = ["draw_figures", "write_outputs"]
