"""Tests on pin-ended lean duplex tubes, by our finite elements:  python tested_columns.py [WORKERS]

The tests are those of Theofanous and Gardner (2009), doi:10.1016/j.engstruct.2009.08.004, and Huang and Young
(2013), doi:10.1016/j.jcsr.2013.01.001, that buckled about the minor axis. The figures are as compiled in
github.com/ikerdecimavilla/MSc-Dissertation-124, and are not verified against the papers. `bow_mm` includes
the load's eccentricity. The source has no corner radii, so the inner one is taken as t. The mesh is the
coarsest, to keep the run under an hour. `N_fe_kN` keeps the strengths that this script prints, on which the
validation in calibration/study/simulated_keys.py rests.
"""

import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from betaphi.finite_elements.analysis import analyse
from betaphi.finite_elements.material import Material
from betaphi.finite_elements.member import Imperfections, Member, Settings
from betaphi.resistance import HollowSection


def steel(E: float, fy: float, n: float, fu: float) -> Material:
    """The two-stage Ramberg–Osgood curve of Rasmussen (2003), as true stress and plastic strain."""
    stress = np.r_[np.linspace(0.3 * fy, fy, 25), np.linspace(fy, fu, 20)[1:]]
    beyond = (stress - fy).clip(0)
    plastic = 0.002 * (stress.clip(max=fy) / fy) ** n + 0.002 * n * beyond / fy
    plastic += (1 - fy / fu) * (beyond / (fu - fy)) ** (1 + 3.5 * fy / fu)
    true = stress * (1 + plastic + stress / E)
    return Material(E=E, table=tuple(zip(true, np.log1p(plastic - plastic[0]), strict=True)))


def strength(test: pd.Series) -> float:
    """In kN."""
    t = test.t_mm
    member = Member(
        section=HollowSection(
            depth=test.depth_mm, width=test.width_mm, thickness=t, inner_radius=t, outer_radius=2 * t
        ),
        material=steel(test.E_MPa, test.fy_MPa, test.n, test.fu_MPa),
        length=test.Le_mm,
        load="compression",
        ends="pinned",
        imperfections=Imperfections(overall=max(test.bow_mm, test.Le_mm / 10_000)),
    )
    result = analyse(member, Settings(fineness=0.5))
    ours = (result.strength or math.nan) / 1000
    print(*test.iloc[:5], result.status, f"{ours:.1f} kN", f"{ours / test.N_test_kN:.3f}", flush=True)
    return ours


if __name__ == "__main__":
    tests = pd.read_csv(Path(__file__).with_name("tested-columns.csv"))
    workers = Parallel(int(sys.argv[1]) if sys.argv[1:] else -1, prefer="threads")
    ratios = workers(delayed(strength)(test) for _, test in tests.iterrows()) / tests.N_test_kN
    for name, ratio in [*ratios.groupby(tests.series), ("all", ratios)]:
        spread = f"COV {ratio.std() / ratio.mean():.3f}, from {ratio.min():.2f} to {ratio.max():.2f}"
        print(f"Ours/tested, {name}: n = {ratio.count()}, mean {ratio.mean():.3f}, {spread}")
    inverse = 1 / ratios
    print(f"Tested/ours, all: mean {inverse.mean():.3f}, COV {inverse.std() / inverse.mean():.3f}")
