"""The tables of a summary. Headings are plain words: spelling out φ later would shift the columns."""

from collections.abc import Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from ..calibration.results import Assessment, Results
from ..calibration.study import WHOLE_DATABASE
from ..reports import findings, verdict
from ..reports import formatting as show
from ..reports.sheet import Listing
from .streams import printable

Cells = dict[str, str | Text]
_LEFT_ALIGNED = ("model", "group", "problem", "variable")


def assessment_table(results: Results) -> Table:
    with_kruppa = verdict.shows_kruppa(results)
    return table([_assessment_cells(found, with_kruppa) for found in results.assessments])


def ranking_table(results: Results) -> Table:
    """The whole database, with each model set against the best."""
    differences = {found.second: found for found in findings.leading_differences(results)}
    rows: list[Cells] = []
    for rank in results.ranking:
        if rank.group == WHOLE_DATABASE:
            found = differences.get(rank.model)
            rows.append(
                {
                    "rank": str(rank.rank),
                    "model": printable(rank.model),
                    "COV, first minus this (95%)": findings.interval(found.cov) if found else "",
                    "mean, first minus this (95%)": findings.interval(found.mean) if found else "",
                }
            )
    return table(rows)


def case_cells(found: Assessment) -> Cells:
    return {"model": printable(found.model), "group": printable(found.group)}


def _assessment_cells(found: Assessment, with_kruppa: bool) -> Cells:
    cells = case_cells(found) | {
        "n": str(found.n),
        "mean": show.fixed(found.mean),
        "COV": show.fixed(found.cov),
    }
    if annex := found.annex_d:
        cells |= {
            "b": show.fixed(annex.b, 5),
            "V_delta": show.fixed(annex.v_delta, 5),
            "rk/rt": show.rounded_down(annex.characteristic),
            "rd/rt": show.rounded_down(annex.design),
            "gammaM": show.rounded_up(annex.gamma_m),
            "gammaM*": show.rounded_up(annex.gamma_m_star),
            "judged": show.factor(1 / found.phi),
            "enough": _outcome(verdict.factor_is_enough(found)),
        }
    else:
        if found.min is not None:
            cells["min"] = show.smallest_ratio(found)
        cells |= {"phi": show.judged_phi(found), "phi req": show.phi_required(found)}
        if found.omega_required:
            cells["Omega req"] = "mixed" if found.mixed_phi else show.rounded_up(found.omega_required, 2)
        cells |= {
            "beta0": show.beta0(found),
            f">={show.exact(found.target_beta or 0)}": _outcome(bool(found.beta0_passed))
            + "?" * (found.marginal and found.index == "beta0"),
        }
    if with_kruppa and found.kruppa:
        cells["Kruppa"] = _outcome(found.kruppa.passed) if found.kruppa.required else "off"
    return cells


def listing_table(listing: Listing) -> Table:
    headings = listing.headings
    rows: list[Cells] = [
        {printable(heading): printable(row.get(heading, "")) for heading in headings} for row in listing.rows
    ]
    return table(rows, [printable(heading) for heading in listing.text], gap=1)


def table(rows: list[Cells], left_aligned: Sequence[str] = _LEFT_ALIGNED, gap: int = 0) -> Table:
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, gap, 0, 0))
    headings = list(max(rows, key=len))
    for heading in headings:
        made.add_column(heading, justify="left" if heading in left_aligned else "right")
    for cells in rows:
        made.add_row(*(cells.get(heading, "none") for heading in headings))
    return made


def _outcome(passed: bool) -> Text:
    return Text("pass", style="green") if passed else Text("FAIL", style="red")
