"""A result's values as text, each on its own side of its limit. The plain roundings come with them."""

from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context

from ...calibration.results.search_results import Check
from ...calibration.results.situation_results import Situation
from ...calibration.results.study_results import Assessment, Factors
from ...calibration.safety import SafetyFormat
from ...reliability.codes.kruppa import UNSAFE_SHARE
from ...reliability.member.cases import IndexMethod
from ...reliability.samples.fits import SIGNIFICANCE
from ...result_base.digits import beside_limit as beside_limit
from ...result_base.digits import exact as exact
from ...result_base.digits import factor as factor
from ...result_base.digits import fixed as fixed
from ...result_base.digits import mean as mean
from ...result_base.digits import rounded_down as rounded_down
from ...result_base.digits import rounded_up as rounded_up


def with_minus(value: float | None, decimals: int) -> str:
    """For a value that may be negative."""
    return "none" if value is None else f"{value:z.{decimals}f}".replace("-", "−")


def signed(value: float, decimals: int) -> str:
    """With its sign, unless it rounds to zero."""
    shown = round(value, decimals)
    return ("+" if shown > 0 else "−" if shown < 0 else "") + f"{abs(shown):.{decimals}f}"


def signed_percent(share: float) -> str:
    return f"{signed(100 * share, 1)}%"


def significant(value: float, digits: int = 4, *, down: bool = False) -> str:
    """To some significant digits, in plain notation unless the value is very large or very small."""
    rounded = Context(prec=digits, rounding=ROUND_FLOOR if down else ROUND_HALF_EVEN).create_decimal(
        repr(value)
    )
    return f"{float(rounded) + 0:.9g}".replace("-", "−")


def four_digits(value: float | None) -> str:
    """With its last zeros, so that a column of loads reads evenly. Empty for None."""
    if value is None:
        return ""
    text = significant(value)
    return f"{float(text):#.4g}" if 0.0001 <= value < 999 else text


def ratio(value: float, found: Assessment) -> str:
    """One specimen's P, on its own side of 1 and of Kruppa's limit."""
    return beside_limit(round(value, 12), 1, 3, *([found.kruppa.least_p] if found.kruppa else []))


def unsafe_share(share: float | None) -> str:
    return "none" if share is None else beside_limit(_percent(share), _percent(UNSAFE_SHARE), 1) + "%"


def check_value(check: Check) -> str:
    """The value that a criterion judges."""
    if check.name == "unsafe_share":
        return beside_limit(_percent(check.value), _percent(check.limit), 1) + "%"
    return beside_limit(check.value, check.limit, 2 if check.name.startswith("beta") else 3)


def unless_mixed(found: Assessment, factors: list[str]) -> list[str]:
    """With a φ for each group, the whole's factors are for a scaled P, and no design may use them."""
    return ["mixed"] * len(factors) if found.mixed_phi else factors


def gamma(phi: float | None) -> str:
    """The partial factor that goes with a φ required."""
    return rounded_up(1 / phi if phi else None)


def index(situation: Situation, method: IndexMethod, decimals: int = 2) -> str:
    """On its own side of the target."""
    beta = situation.beta(method)
    return "none" if beta is None else beside_limit(beta, situation.target_beta, decimals)


def span(indices: list[float | None]) -> str:
    """Such as '2.41 to 2.60'."""
    known = [beta for beta in indices if beta is not None]
    return f"{rounded_down(min(known), 2)} to {max(known):.2f}" if known else "none"


def p_value(p: float, equals: str = "") -> str:
    """On its own side of the level of significance. No table or simulation here resolves under 0.001."""
    return "≤ 0.001" if p < 0.0011 else equals + beside_limit(p, SIGNIFICANCE, 3 if p < 0.1 else 2)


def beta0(found: Factors) -> str:
    """On its own side of the target."""
    return beside_limit(found.beta0 or 0, found.target_beta or 0, 2)


def interval_target(found: Assessment) -> float:
    """That of the situation which the interval on β is for."""
    targets = {one.name: one.target_beta for one in found.situations}
    return targets.get(found.intervals.situation or "" if found.intervals else "", found.target_beta or 0)


def beta_interval(found: Assessment) -> str:
    """On the index that decides."""
    ends = found.intervals.beta if found.intervals else None
    return (
        " to ".join(beside_limit(end, interval_target(found), 2) for end in ends or ()).replace("-", "−")
        or "none"
    )


def factor_interval(found: Assessment, safety: SafetyFormat) -> str:
    """On the factor that is required, as the safety format shows it."""
    ends = found.intervals and found.intervals.phi_required
    if ends and safety.DIVIDES:
        ends = (1 / ends[1], 1 / ends[0]) if ends[0] else None
    if found.mixed_phi or not ends:
        return "mixed" if found.mixed_phi else "none"
    return f"{rounded_down(ends[0], 2)} to {rounded_up(ends[1], 2)}"


def smallest_ratio(assessment: Assessment) -> str:
    """The least P, on its own side of Kruppa's limit."""
    return "none" if assessment.min is None else ratio(assessment.min, assessment)


def check_limit(check: Check) -> str:
    """The limit of a criterion."""
    return exact(_percent(check.limit)) + "%" if check.name == "unsafe_share" else exact(check.limit)


def check_margin(check: Check) -> str:
    """The signed margin of a criterion; that of a share is in percentage points."""
    is_share = check.name == "unsafe_share"
    size = beside_limit(abs(_percent(check.margin) if is_share else check.margin), 0, 1 if is_share else 3)
    return ("+" if check.margin > 0 else "−" if check.margin < 0 else "") + size


def _percent(share: float) -> float:
    return round(100 * share, 12)
