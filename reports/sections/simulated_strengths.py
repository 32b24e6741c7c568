"""Simulated strengths: their sources, how their own error enters, and the verdict with and without it."""

from ...calibration.results.simulated_sources import SimulatedSource
from ...calibration.results.situation_results import INDEX_NAMES
from ...calibration.results.study_results import Assessment, Results
from ...calibration.safety import safety_of
from ...reliability.codes.simulation_factor import NO_ERROR
from ..document.blocks import Block, Table, listing, paragraphs, subheading
from ..document.text import Text, code, notated, outcome
from ..words import formatting as show
from ..words.simulated_words import required_heading
from ..words.verdict import Verdict, shows_kruppa
from .parts import Section, by_case, numbers
from .reliability import working_blocks

_FACTOR = (
    "A simulated strength is not a test. S = tested / simulated is one more lognormal factor on the "
    "resistance, with the mean S_{m} and the COV V_{S}. C_{S} allows for the number of tests behind them, as "
    "C_{P} does in AISI S100."
)
_MIXTURE = (
    "In a group of several sources, S_{m}, V_{S}² and C_{S} V_{S}² are the means over its specimens, and "
    "each P is first multiplied by its own source's S_{m} over the group's. A test has S = 1."
)


def section(results: Results) -> Section:
    if not results.simulated:
        return Section()
    blocks = [*_method(results), _verdicts(results)] if results.has_simulation_factor else []
    return Section([subheading("Simulated strengths"), _sources(results), *blocks])


def _sources(results: Results) -> Table:
    def row(one: SimulatedSource) -> dict[str, Text]:
        return {
            "Simulation": one.name,
            "Condition": code(one.where) if one.where else "",
            "Group": one.group or "none",
            "n": str(len(one.rows)),
            "Mean": "unknown" if one.mean is None else show.exact(one.mean),
            "COV": "unknown" if one.cov is None else show.exact(one.cov),
            "Tests": str(one.n or ""),
        }

    notes = [f"{one.name}: {one.source.strip().removesuffix('.')}." for one in results.simulated]
    if any(one.mean is None for one in results.simulated):
        notes.append("Where the error is unknown, no factor is applied.")
    return listing(
        list(map(row, results.simulated)),
        ("Simulation", "Condition", "Group"),
        "Each simulation, with the mean and COV of tested / simulated over the tests that check it.",
        " ".join(notes),
    )


def _method(results: Results) -> list[Block]:
    assert results.database
    sentences = {
        _MIXTURE: len(results.simulated[0].rows) < results.database.n,
        "FORM and the exact index have S as a further variable, without C_{S}.": results.situations,
        "The intervals take the statistics of S as given.": any(one.intervals for one in results.assessments),
        "The mean and COV of P and the efficiency are on the strengths as simulated.": True,
        "So are Kruppa's criteria, which S does not change.": shows_kruppa(results),
    }
    return [
        paragraphs(notated(_FACTOR)),
        *working_blocks(safety_of(results.standard).simulation_method()),
        paragraphs(notated(" ".join(text for text, applies in sentences.items() if applies))),
    ]


def _verdicts(results: Results) -> Table:
    safety, first = safety_of(results.standard), results.assessments[0]
    index = ["β" if first.by_member else "β0"] * bool(first.target_beta)

    def shown(
        found: Assessment, beta: float | None, target: float | None, phi: float | None, passed: bool
    ) -> list[Text]:
        return [
            *["none" if beta is None else show.beside_limit(beta, target or 0, 2)] * len(index),
            *show.unless_mixed(found, [safety.required(phi, found.phi)]),
            outcome(passed) if found.decides else "pooled",
        ]

    def cells(found: Assessment) -> list[Text]:
        own, plain = found.simulation_factor or NO_ERROR, found.without_factor
        assert plain
        least = Verdict.in_group(results, found).weakest.situation
        beta = least.beta(found.method) if least else found.beta0
        return [
            *(show.fixed(value) for value in (own.mean, own.cov, own.c_s)),
            *shown(found, beta, (least or found).target_beta, found.phi_allowed, found.passed),
            *shown(found, plain.beta, plain.target_beta, plain.phi_required, plain.passed),
        ]

    headings = [*index, required_heading(safety, first), "Verdict"]
    columns = [
        *numbers("S_{m}", "V_{S}", "C_{S}"),
        *numbers(*headings, under="With S"),
        *numbers(*headings, under="Without S"),
    ]
    notes = {
        "The verdict is on every criterion. All other tables are with S.": True,
        f"β is by {INDEX_NAMES[first.index]}, in the situation with the least margin.": first.by_member,
        "A calibrated equation is fitted with S, and is the same in both.": results.calibration,
    }
    note = " ".join(text for text, applies in notes.items() if applies)
    return by_case(results, "The verdict with and without the simulation's error.", columns, cells, note)
