"""Standard output and standard error, on any console."""

import codecs
import io
import sys

from ..errors import printable

_SPELLED_OUT = {
    "β": "beta",
    "φ": "phi",
    "λ": "lambda",
    "ρ": "rho",
    "≠": "!=",
    "α": "alpha",
    "≈": "~",
    "γ": "gamma",
    "δ": "delta",
    "Ω": "Omega",
    "²": "2",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "×": "x",
    "√": "sqrt",
    "−": "-",
    "·": "*",
    "°": "deg ",
}


def spell_out_what_cannot_be_printed() -> None:
    """Print 'phi' for φ where the console's encoding has no Greek."""

    def spell_out(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        lost = error.object[error.start : error.end]
        return "".join(_SPELLED_OUT.get(character, "?") for character in lost), error.end

    codecs.register_error("betaphi.spell_out", spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="betaphi.spell_out")


def tell(message: str) -> None:
    """Print a line on standard error."""
    print(printable(message), file=sys.stderr)
