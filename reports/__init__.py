"""Results into figures and documents. Computes nothing."""

from .folder import write_outputs

__all__ = ["write_outputs"]
