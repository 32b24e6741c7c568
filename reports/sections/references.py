"""The works that a report's numbers rest on."""

import re
from typing import NamedTuple

from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...resistance.rules.curves import CURVES
from ..document.blocks import Bullets
from ..words import verdict
from .parts import Section


class Work(NamedTuple):
    """It is listed if the report's sources or assumptions hold one of its `mentions`."""

    citation: str
    mentions: tuple[str, ...]
    quoted_by: str = ""


_PRIESTLEY = "Priestley and Prabowo (2024)"
_SANTOS = "Santos, Brandão and Freitas"
_WORKS = [
    Work(
        "ABNT NBR 14762 (2010). Dimensionamento de estruturas de aço constituídas por perfis formados a frio",
        ("NBR 14762",),
        _SANTOS,
    ),
    Work(
        "AISC 360. Specification for Structural Steel Buildings. American Institute of Steel Construction",
        ("AISC 360",),
    ),
    Work(
        "AISI S100-16. North American Specification for the Design of Cold-Formed Steel Structural Members. "
        "American Iron and Steel Institute",
        ("AISI S100",),
    ),
    Work(
        "Anderson, T. W. and Darling, D. A. (1954). A test of goodness of fit. Journal of the American "
        "Statistical Association 49(268), 765–769",
        ("<fits>",),
    ),
    Work("AS/NZS 4600. Cold-Formed Steel Structures. Standards Australia", ("AS/NZS 4600",)),
    Work(
        "ASCE/SEI 8-22. Specification for the Design of Cold-Formed Stainless Steel Structural Members. "
        "doi:10.1061/9780784415955",
        ("ASCE/SEI 8-22",),
        _PRIESTLEY,
    ),
    Work(
        "Chen, Huang and Young (2022). Design of cold-formed ferritic stainless steel RHS perforated beams. "
        "Engineering Structures 250, 113372",
        ("Chen, Huang and Young (2022)",),
        _PRIESTLEY,
    ),
    Work(
        "Dhondt, G. (2004). The Finite Element Method for Three-Dimensional Thermomechanical Applications. "
        "Wiley",
        ("<calculix>",),
    ),
    Work(
        "Efron, B. and Tibshirani, R. J. (1993). An Introduction to the Bootstrap. Chapman & Hall",
        ("<bootstrap>",),
    ),
    Work("EN 1990. Eurocode: Basis of Structural Design, Annex D. CEN", ("EN 1990",)),
    Work(
        "Hasofer, A. M. and Lind, N. C. (1974). Exact and invariant second-moment code format. Journal of "
        "the Engineering Mechanics Division 100(EM1), 111–121",
        ("<form>",),
    ),
    Work(
        "Huang and Young (2014). Stress–strain relationship of cold-formed lean duplex stainless steel at "
        "elevated temperatures. Journal of Constructional Steel Research 92, 103–113",
        ("Huang and Young (2014)",),
        _PRIESTLEY,
    ),
    Work(
        "Joint Committee on Structural Safety. CodeCal 2.0, a program for the calibration of partial factors",
        ("JCSS CodeCal",),
    ),
    Work(
        "Kruppa, J. (1999). Eurocode Fire Parts: Proposal for a Methodology to Check the Accuracy of "
        "Assessment Methods. CEN TC 250, Horizontal Group Fire",
        ("<kruppa>",),
        _PRIESTLEY,
    ),
    Work(
        "Moen, C. D. and Schafer, B. W. (2008). Direct Strength Design of Cold-Formed Steel Members with "
        "Perforations. American Iron and Steel Institute, report RP09-1",
        ("<holes>",),
        _SANTOS,
    ),
    Work(
        "Priestley, K. A. and Prabowo, A. (2024). Flexural strength of RHS perforated lean duplex stainless "
        "steel beam at temperature 24-900°C. Civil Engineering Dimension 26(1), 71–80. "
        "doi:10.9744/ced.26.1.71-80",
        (_PRIESTLEY, "<kruppa>"),
    ),
    Work(
        "Rackwitz, R. and Fiessler, B. (1978). Structural reliability under combined random load sequences. "
        "Computers & Structures 9(5), 489–494",
        ("<form>",),
    ),
    Work(
        "Santos, R. F., Brandão, A. L. R. and Freitas, M. S. R. Reliability of perforated cold-formed steel "
        "channel-section beams using FORM method",
        (_SANTOS, "<holes>"),
    ),
    Work(
        "Schafer, B. W. and Peköz, T. (1998). Computational modeling of cold-formed steel: characterizing "
        "geometric imperfections and residual stresses. Journal of Constructional Steel Research 47",
        ("Schafer and Peköz (1998)",),
    ),
    Work(
        "Storn, R. and Price, K. (1997). Differential evolution: a simple and efficient heuristic for global "
        "optimization over continuous spaces. Journal of Global Optimization 11(4), 341–359",
        ("<search>",),
    ),
    Work(
        "Theofanous, M. and Gardner, L. (2009). Testing and numerical modelling of lean duplex stainless "
        "steel hollow section columns. Engineering Structures. doi:10.1016/j.engstruct.2009.08.004",
        ("Theofanous and Gardner (2009)",),
    ),
    Work(
        "Weerahandi, S. (1993). Generalized confidence intervals. Journal of the American Statistical "
        "Association 88(423), 899–905",
        ("<pivotal>",),
    ),
]


def section(results: Results) -> Section:
    table = results.predicted
    own = [
        table.database.source if table else "",
        *(one.source for one in results.models if one.kind == "statistics"),
    ]
    own += [one.source for one in (results.published, results.published_predictions) if one]
    standard = safety_of(results.standard).source if results.assessments or results.calibration else ""
    mentioned = "\n".join(
        [
            *own,
            *(model.source for model in (table or results).models),
            *results.assumptions,
            standard,
            *(f"<{method}>" for method, is_used in _methods(results).items() if is_used),
        ]
    )
    # A standard or a curve that no work here stands for is listed by its own source.
    curves = {curve.source for curve in CURVES.values()}
    rules = [model.source for model in (table or results).models if model.source in curves]
    own += [one for one in (*rules, standard) if not _works_in(one)]
    return Section([cited(mentioned, own)])


def _works_in(text: str) -> list[Work]:
    return [work for work in _WORKS if any(mention in text for mention in work.mentions)]


def cited(mentioned: str, own: list[str]) -> Bullets:
    """The works that are `mentioned`, and the user's `own` sources that are not among them."""
    works = _works_in(mentioned)
    entries = [f"{one.citation}." + f" As quoted by {one.quoted_by}." * bool(one.quoted_by) for one in works]
    for source in sorted(filter(None, set(own)), key=lambda source: (-len(source), source)):
        is_listed = any(source.startswith(mention) for work in works for mention in work.mentions)
        if not is_listed and _author_and_year(source) not in map(_author_and_year, entries):
            entries.append(f"{source.removesuffix('.')}.")
    return Bullets(sorted(entries, key=str.casefold), numbered=True)


def _author_and_year(source: str) -> tuple[str, ...]:
    """All of it, if it does not start with a name and give a year."""
    found = re.match(r"(\w+).*?\((\d{4}\w?)\)", source)
    return found.groups() if found else (source,)


def _methods(results: Results) -> dict[str, object]:
    cases = results.assessments
    return {
        "fits": any(one.distribution and one.distribution.candidates for one in cases),
        **{one.intervals.method: True for one in cases if one.intervals},
        "form": results.partial_factors or any(one.situations for one in cases),
        "kruppa": cases and results.database and verdict.shows_kruppa(results),
        "holes": any(model.hole_option for model in (results.predicted or results).models),
        "search": results.calibration,
    }
