"""From a distribution's name and numbers to that of scipy.stats: by the engineers' names, or by scipy's."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln

from ...errors import InputError, suggest
from ...errors.messages import in_words
from ..distributions import DISTRIBUTIONS
from .marginal import Marginal

Numbers = dict[str, float]
SCIPY = "scipy."
# A table of their quantiles takes minutes.
_TOO_SLOW = ("levy_stable", "studentized_range")


class Family(NamedTuple):
    """`keys` are its own parameters, and `arguments` turns them into those of the `scipy` distribution.

    `bounds` has the default of each end that may be given. `of_moments` finds the keys from the mean, the
    standard deviation and those ends. Without it, the last two keys are a location and a scale, which the
    moments fix once the others are given.
    """

    scipy: str
    keys: tuple[str, ...]
    arguments: Callable[..., tuple[float, ...]] = lambda *values: values
    bounds: Mapping[str, float] = {}
    of_moments: Callable[..., tuple[float, ...]] | None = None
    positive: tuple[str, ...] = ("sigma", "shape", "scale", "rate")


def _as_built_in(name: str) -> Callable[..., tuple[float, ...]]:
    def of_moments(mean: float, std: float, low: float = 0) -> tuple[float, ...]:
        found = DISTRIBUTIONS[name].from_moments(np.array(mean - low), np.array(std))
        return tuple(map(float, found.parameters.values()))

    return of_moments


def _frechet_of_moments(mean: float, std: float, low: float) -> tuple[float, float]:
    wanted = math.log1p((std / (mean - low)) ** 2)
    # A narrow one is all but a Gumbel, and round-off would swamp the search.
    inverse: Any = math.sqrt(6 * wanted) / math.pi
    if inverse > 1e-5:
        inverse = brentq(lambda t: gammaln(1 - 2 * t) - 2 * gammaln(1 - t) - wanted, 0, 0.5 - 1e-15)
    return 1 / inverse, (mean - low) / math.gamma(1 - inverse)


def _beta_of_moments(mean: float, std: float, low: float, high: float) -> tuple[float, float]:
    most = math.sqrt((mean - low) * (high - mean))
    if std >= most:
        raise InputError(f"with that mean and those ends, its std must be under {most:.4g}. Check them.")
    total, share = (most / std) ** 2 - 1, (mean - low) / (high - low)
    return share * total, (1 - share) * total


def _with_a_start(scipy: str, of_moments: Callable[..., tuple[float, ...]]) -> Family:
    return Family(
        scipy, ("shape", "scale"), lambda shape, scale, low: (shape, low, scale), {"low": 0}, of_moments
    )


FAMILIES = {
    "normal": Family("norm", ("mu", "sigma"), of_moments=_as_built_in("normal")),
    "lognormal": Family(
        "lognorm",
        ("mu", "sigma"),
        lambda mu, sigma, low: (sigma, low, math.exp(mu)),
        {"low": 0},
        _as_built_in("lognormal"),
    ),
    "gumbel": Family("gumbel_r", ("location", "scale")),
    "gumbel-min": Family("gumbel_l", ("location", "scale")),
    # scipy's shape is −ξ.
    "gev": Family("genextreme", ("xi", "location", "scale"), lambda xi, *others: (-xi, *others)),
    "frechet": _with_a_start("invweibull", _frechet_of_moments),
    "weibull": _with_a_start("weibull_min", _as_built_in("weibull")),
    "gamma": _with_a_start("gamma", _as_built_in("gamma")),
    "beta": Family(
        "beta",
        ("alpha", "beta"),
        lambda alpha, beta, low, high: (alpha, beta, low, high - low),
        {"low": 0, "high": 1},
        _beta_of_moments,
        positive=("alpha", "beta"),
    ),
    "uniform": Family(
        "uniform",
        ("low", "high"),
        lambda low, high: (low, high - low),
        of_moments=lambda mean, std: (mean - math.sqrt(3) * std, mean + math.sqrt(3) * std),
    ),
    "exponential": Family(
        "expon",
        ("rate", "low"),
        lambda rate, low: (low, 1 / rate),
        of_moments=lambda mean, std: (1 / std, mean - std),
    ),
}
# Own parameters that may be left out, unless the moments are to fix them.
_DEFAULTS = {"exponential": {"low": 0.0}, SCIPY: {"loc": 0.0, "scale": 1.0}}


@cache
def _in_scipy() -> dict[str, Any]:
    """Its distributions by name. A user's text is only ever looked up here."""
    from scipy import stats

    kinds = (stats.rv_continuous, stats.rv_discrete)
    return {name: one for name, one in vars(stats).items() if isinstance(one, kinds)}


def family_named(name: str, others: tuple[str, ...] = ()) -> Family:
    """`others` are further names that the caller knows."""
    if name in FAMILIES:
        return FAMILIES[name]
    own = name.removeprefix(SCIPY).removeprefix("stats.").replace("-", "_")
    found = _in_scipy().get(own)
    if found and not hasattr(found, "pdf"):
        raise InputError(
            f"{own} is discrete, and the methods need a continuous variable. Solve the problem for each of "
            "its values, and weigh the probabilities."
        )
    if own in _TOO_SLOW:
        raise InputError(f"scipy is too slow with {own}. Choose another distribution.")
    if found and name.startswith(SCIPY):
        shapes = (found.shapes or "").replace(",", " ").split()
        return Family(own, (*shapes, "loc", "scale"), positive=("scale",))
    if found:
        raise InputError(f"there is no distribution '{name}'. For that of scipy.stats, write '{SCIPY}{own}'.")
    known = [SCIPY + one for one in _in_scipy()] if name.startswith(SCIPY) else [*FAMILIES, *others]
    raise InputError(f"there is no distribution '{name}'. {suggest(name, known)}")


def parent_of(name: str, given: Numbers, moments: tuple[float, float] | None) -> tuple[Any, Numbers]:
    """scipy's frozen distribution, and all the parameters in the family's own terms."""
    family = family_named(name)
    shapes = () if family.of_moments else family.keys[:-2]
    defaults = {} if moments else _DEFAULTS.get(SCIPY if name.startswith(SCIPY) else name, {})
    needed = [*(shapes if moments else family.keys), *family.bounds]
    values = {**family.bounds, **defaults, **given}
    if values.keys() != {*needed}:
        raise InputError(_how_to_give(name, family, [*["mean", "std"] * bool(moments), *given]))
    for key in values.keys() & family.positive:
        if values[key] <= 0:
            raise InputError(f"its {key} is {values[key]:g}. Give a number above zero.")
    low, high = values.get("low", -math.inf), values.get("high", math.inf)
    if low >= high:
        raise InputError(f"its low is {low:g}, and its high {high:g}. Give a high above the low.")
    if moments and not low < moments[0] < high:
        raise InputError(
            f"its mean is {moments[0]:g}, and it spans {low:g} to {high:g}. Give the mean of the variable "
            f"itself, or another {' and '.join(family.bounds)}."
        )
    if moments:
        values |= _fixed_by(family, values, *moments)
    ordered = {key: values[key] for key in (*family.keys, *family.bounds)}
    return _frozen(family, *ordered.values()), ordered


def _fixed_by(family: Family, values: Numbers, mean: float, std: float) -> Numbers:
    if family.of_moments:
        return dict(zip(family.keys, family.of_moments(mean, std, **values), strict=True))
    *shapes, location, scale = family.keys
    reduced = Marginal(_frozen(family, *(values[key] for key in shapes), 0, 1))
    if math.isnan(reduced.std):
        raise InputError(
            f"its tail is too heavy for a standard deviation. Give its {location} and {scale} under "
            "parameters, in place of the mean and the scatter."
        )
    return {location: mean - std * reduced.mean / reduced.std, scale: std / reduced.std}


def _frozen(family: Family, *values: float) -> Any:
    parent = _in_scipy()[family.scipy](*family.arguments(*values))
    if np.isnan(parent.support()).any():
        raise InputError(f"its parameters are out of range. See scipy.stats.{family.scipy} for their limits.")
    return parent


def _how_to_give(name: str, family: Family, given: list[str]) -> str:
    by_moments = in_words(["mean", "std", *(() if family.of_moments else family.keys[:-2])])
    ends = f" It may have {' and '.join(family.bounds)} too." * bool(family.bounds)
    is_cut = {"low", "high"}.intersection(given) - {*family.keys, *family.bounds}
    return (
        f"it has {in_words(given) if given else 'no numbers'}. For {name}, give {by_moments}; or the "
        f"parameters {in_words(family.keys)}.{ends}"
        + " To cut a tail off, give truncate_below or truncate_above." * bool(is_cut)
        + " xi is above zero for a heavy upper tail, and is −c of scipy." * ("xi" in family.keys)
    )
