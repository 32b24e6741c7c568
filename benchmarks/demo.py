"""`betaphi demo` against importing the six libraries, in one run.

python benchmarks/demo.py
"""

import sys

from measuring import compare

# The top-level packages alone: the quickest, and so the strictest, way to import them.
IMPORTS = "import numpy, scipy, pandas, statsmodels, openturns, matplotlib"

if __name__ == "__main__":
    within = [
        compare(
            ("imports", ["-c", IMPORTS]),
            (name, ["-m", "betaphi.cli", *name.split()]),
            repeats=5,
            most_ratio=most,
        )
        for name, most in (("demo --quick", 8), ("demo", 25))
    ]
    sys.exit(not all(within))
