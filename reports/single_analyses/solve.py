"""The results of `solve`."""

from ...analyses.solve import SolvedProblem
from ...errors.messages import first_few
from ...reliability import DesignPoint, Simulation
from ..document.blocks import Block, Callout, Heading, Sentences, listing
from ..words import formatting as show
from .page import MOST_ROWS, Page

_METHODS = {"form": "FORM", "sorm": "SORM", "monte-carlo": "Monte Carlo", "importance": "Importance sampling"}


def solution_page(solved: SolvedProblem) -> Page:
    """β and pf, how sure they are, and the design points."""
    title, points = solved.name or "Limit state", solved.design_points
    if solved.error:
        return Page(title=title, answer=[Callout([solved.error], False)])
    lines = [f"{_METHODS[solved.method]}: β {_beta(solved)}, pf {_pf(solved)}"]
    if solved.sorm:
        by_formula = (f"{name.capitalize()} {beta:.4f}" for name, beta in solved.sorm.items())
        lines.append(f"β by each formula: {', '.join(by_formula)}")
    if solved.simulation:
        lines += _simulation_lines(solved, solved.simulation)
    if points[1:]:
        indices = first_few([f"{one.beta:.4f}" for one in points])
        lines.append(f"There are {len(points)} design points, at β = {indices}.")
    return Page(
        title=title,
        answer=[Sentences(lines), *(_point_blocks(points[0]) if points else []), *_distributions(solved)],
        details=[block for point in points[1:] for block in _point_blocks(point)],
    )


def batch_page(solved: list[SolvedProblem]) -> Page:
    """A row for each problem."""
    rows = []
    for number, one in enumerate(solved, start=1):
        row = {"Problem": one.name or str(number)}
        if one.error:
            row["β"] = "bad input" if one.bad_input else "no solution"
        else:
            row |= {"β": _beta(one).removeprefix("= "), "pf": _pf(one).removeprefix("= ")}
            row["β, 95%"] = _beta_interval(one.simulation) if one.simulation else ""
            row["Warnings"] = str(len(one.warnings) or "")
        rows.append(row)
    lines = [f"Solved: {sum(not one.error for one in solved)} of {len(solved)}."]
    if indices := [(one.beta, row) for one, row in zip(solved, rows, strict=True) if one.beta is not None]:
        _, lowest = min(indices, key=lambda pair: pair[0])
        lines.append(f"The lowest β that was found is {lowest['β']}, in problem {lowest['Problem']}.")
    return Page(
        title=f"Limit states by {_METHODS[solved[0].method]}",
        answer=[Sentences([" ".join(lines)]), listing(rows, ["Problem"])],
    )


def _beta(solved: SolvedProblem) -> str:
    if solved.beta is None and solved.simulation:
        low, high = solved.simulation.beta_interval
        return f"< {show.rounded_up(high, 2)}" if low is None else f"> {show.rounded_down(low, 2)}"
    return f"= {show.fixed(solved.beta, 3 if solved.simulation else 4)}"


def _pf(solved: SolvedProblem) -> str:
    if solved.pf is None and solved.simulation:
        low, high = solved.simulation.pf_interval
        return f"> {_probability(low)}" if low else f"< {_probability(high)}"
    return f"= {_probability(solved.pf)}" if solved.pf else "< 1e-300"


def _probability(pf: float) -> str:
    return f"1 − {1 - pf:.3g}" if 0.999 < pf < 1 else f"{pf:.4g}" if pf > 0.01 else f"{pf:.3e}"


def _beta_interval(simulation: Simulation) -> str:
    low, high = simulation.beta_interval
    ends = show.rounded_down(low), show.rounded_up(high)
    return f"below {ends[1]}" if low is None else f"above {ends[0]}" if high is None else " to ".join(ends)


def _simulation_lines(solved: SolvedProblem, simulation: Simulation) -> list[str]:
    pf_low, pf_high = map(_probability, simulation.pf_interval)
    return [
        "That bound is the end of the 95% interval."
        if solved.beta is None
        else f"95% interval: β {_beta_interval(simulation)}, pf {pf_low} to {pf_high}",
        f"{simulation.samples:,} samples with seed {simulation.seed}"
        + (f", of which {simulation.failures:,} failed." if solved.method == "monte-carlo" else "."),
    ]


def _distributions(solved: SolvedProblem) -> list[Block]:
    """What the numbers that were given come to, so that a slip shows."""

    def number(value: float | None, otherwise: str = "heavy tail") -> str:
        return otherwise if value is None else f"{value:.5g}"

    rows = [
        {
            "Variable": name,
            "Distribution": f"{one.distribution}: "
            + ", ".join(f"{key}\xa0=\xa0{number(value)}" for key, value in one.parameters.items()),
            "Mean": number(0 if abs(one.mean or 0) < 1e-9 * (one.std or 0) else one.mean),
            "Std": number(one.std),
            "Range": f"{number(one.low, '-∞')} to {number(one.high, '∞')}",
        }
        for name, one in solved.distributions.items()
    ]
    heading = Heading("Distributions, as they enter g")
    return [heading, listing(rows, ["Variable", "Distribution"])] if rows else []


def _point_blocks(point: DesignPoint) -> list[Block]:
    """Of many variables, those with the greatest share come first."""
    values = list(point.values.items())
    if len(values) > MOST_ROWS:
        values.sort(key=lambda pair: -abs(point.alpha.get(pair[0], 0)))
    rows = [
        {
            "Variable": name,
            "Value": f"{round(value, 9) if abs(value) > 1e-3 else value:.5g}",
            "α": f"{round(point.alpha[name], 3) + 0:.3f}" if name in point.alpha else "constant",
            "Share": f"{point.alpha[name] ** 2:.1%}" if name in point.alpha else "",
        }
        for name, value in values
    ]
    return [Heading(f"Design point, at β = {point.beta:.4f}"), listing(rows, ["Variable"])]
