"""Straight-line trends of the professional factor against a model's inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .cluster_sums import CONFIDENCE
from .distributions import Array

FEWEST_FOR_A_TREND = 6
# With thousands of tests any slope is significant, so a bias must also move P by this share of its mean.
LEAST_BIAS = 0.05


@dataclass(frozen=True, kw_only=True)
class Line:
    """P against one input, which runs from `low` to `high`. `p_adjusted` allows for all the inputs tried."""

    input: str
    n: int
    low: float
    high: float
    p_at_low: float
    p_at_high: float
    slope: float
    slope_low: float
    slope_high: float
    r_squared: float
    p_value: float
    p_adjusted: float
    biased: bool


def trend_lines(ratios: Array, inputs: Mapping[str, Array]) -> list[Line]:
    """A line for each input that varies, the strongest first. NaN marks a specimen without that input."""
    fits = [fit for name, values in inputs.items() if (fit := _fit(name, values, ratios))]
    adjusted = [min(1.0, fit["p_value"] * len(fits)) for fit in fits]  # Bonferroni
    lines = [
        Line(
            **fit,
            p_adjusted=float(p),
            biased=bool(
                p < 1 - CONFIDENCE and abs(fit["p_at_high"] - fit["p_at_low"]) >= LEAST_BIAS * ratios.mean()
            ),
        )
        for fit, p in zip(fits, adjusted, strict=True)
    ]
    return sorted(lines, key=lambda line: (not line.biased, -line.r_squared))


def _fit(name: str, values: Array, ratios: Array) -> dict | None:
    known = np.isfinite(values)
    x, p = values[known], ratios[known]
    if len(x) < FEWEST_FOR_A_TREND or any(np.ptp(side) <= 1e-9 * np.abs(side).max() for side in (x, p)):
        return None
    from statsmodels.regression.linear_model import OLS

    low, span = x.min(), np.ptp(x)
    share = (x - low) / span
    # HC3 allows for uneven scatter, but divides by zero if one point alone sets the slope.
    leverage = 1 / len(x) + np.max((share - share.mean()) ** 2) / (len(x) * share.var())
    errors = "HC3" if leverage < 1 - 1e-6 else "nonrobust"
    with np.errstate(divide="ignore", invalid="ignore"):
        fit = OLS(p, np.column_stack([np.ones(len(x)), share])).fit(cov_type=errors, use_t=True)
        slope_low, slope_high = fit.conf_int(alpha=1 - CONFIDENCE)[1] / span
        p_value = np.nan_to_num(fit.pvalues[1], nan=1.0)
    start, change = fit.params
    numbers = {
        "low": low,
        "high": x.max(),
        "p_at_low": start,
        "p_at_high": start + change,
        "slope": change / span,
        "slope_low": slope_low,
        "slope_high": slope_high,
        "r_squared": fit.rsquared,
        "p_value": p_value,
    }
    return {"input": name, "n": len(x)} | {key: float(value) for key, value in numbers.items()}
