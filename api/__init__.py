"""Structural reliability and code calibration for thin-walled steel.

These are the main functions. Each is imported when it is first used, so `import betaphi` is instant.
"""

# This folder is installed as `betaphi`, with the other folders inside it: only then do these imports resolve.
# pyright: reportMissingImports=false
from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "__version__",
    "assess",
    "buckle",
    "calibrate",
    "factor",
    "load_results",
    "plan",
    "prepare",
    "run_study",
    "simulate",
    "solve_problem",
    "write_outputs",
]

if TYPE_CHECKING:
    from .calibration import (
        assess,
        buckle,
        calibrate,
        factor,
        load_results,
        plan,
        prepare,
        run_study,
        simulate,
        solve_problem,
    )
    from .reports import write_outputs

    __version__: str
else:
    # Hidden from type checkers, which would otherwise let a misspelt name pass.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'betaphi' has no attribute '{name}'", name=name)
        if name == "__version__":
            return import_module("importlib.metadata").version("betaphi")
        return getattr(
            import_module(".reports" if name == "write_outputs" else ".calibration", __name__), name
        )

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()} - {"TYPE_CHECKING", "import_module"})
