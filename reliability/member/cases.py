"""Members in one design situation, as flat arrays of cases. A case that fails is NaN, with no warning."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError, check_choice
from ..distributions import CANDIDATES, DISTRIBUTIONS, Array, Distribution, Lognormal, Normal
from ..loads import RESISTANCE, SIMULATION, DesignSituation, Load, turkstra
from ..statistics import positive
from .convolution import by_convolution
from .quadrature import by_quadrature
from .state import MemberState

IndexMethod = Literal["form", "exact"]
INDEX_METHODS: tuple[IndexMethod, ...] = get_args(IndexMethod)

# On the design point. The error in β goes with its square, so β alone needs less.
_TOLERANCE, _TOLERANCE_FOR_BETA = 1e-6, 1e-4
# Blocks that fit the processor's cache are quicker, and memory stays small.
_CASES_PER_BLOCK = 5000
_MAY_BE_ZERO = ("p_cov", "m_cov", "f_cov", "s_cov", "live_to_dead")


@dataclass(frozen=True, kw_only=True)
class MemberForm:
    """FORM's answer; a case that did not converge is NaN throughout.

    `alpha` and `design_point` have the keys M, F, P and those of the loads, and 'simulation' if S is given.
    α is negative for a resistance. The design point gives each load as a multiple of its nominal value.
    """

    beta: Array
    alpha: dict[str, Array]
    design_point: dict[str, Array]

    @property
    def partial_factors(self) -> dict[str, Array]:
        """The factors on Rn and on each nominal load that would make the design point the design."""
        loads = dict(self.design_point)
        return {
            RESISTANCE: loads.pop("M") * loads.pop("F") * loads.pop("P") * loads.pop(SIMULATION, 1)
        } | loads


@dataclass(frozen=True, kw_only=True)
class MemberReliability(MemberForm):
    """`beta` is FORM's. `leading` names the variable load whose peak governs it by Turkstra's rule."""

    beta_exact: Array
    leading: NDArray[np.str_]


def checked(**arguments: ArrayLike) -> dict[str, Array]:
    """The arguments as arrays that broadcast, or an error that names the one at fault."""
    arrays = {
        name: positive(name, values, zero_allowed=name in _MAY_BE_ZERO) for name, values in arguments.items()
    }
    common_shape(arrays)
    return arrays


def checked_simulation(s_mean: ArrayLike | None, s_cov: ArrayLike) -> dict[str, Array]:
    """Empty for tested strengths, whose limit state has no variable S."""
    if s_mean is None and not np.any(s_cov):
        return {}
    return checked(s_mean=1.0 if s_mean is None else s_mean, s_cov=s_cov)


def common_shape(arrays: dict[str, Array]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"These shapes do not broadcast against each other: {shapes}.") from None


def flat(values: Array, shape: tuple[int, ...]) -> Array:
    """A single value is not copied."""
    return np.broadcast_to(values, shape).reshape(-1)


@dataclass(frozen=True)
class MemberCases:
    """`nominal` is over the factored load, so that Rn = 1/φ."""

    resistance: dict[str, Distribution]
    loads: dict[str, Load]
    nominal: dict[str, Array]

    @classmethod
    def of(
        cls, p_distribution: str, given: dict[str, Array], situation: DesignSituation, shape: tuple[int, ...]
    ) -> Self:
        """`given` holds p_mean, p_cov and the like."""
        check_choice("p_distribution", p_distribution, CANDIDATES)
        families = {"M": Lognormal, "F": Lognormal, "P": DISTRIBUTIONS[p_distribution]}
        resistance, factored = {}, situation.factored
        for name, family in families.items():
            mean, cov = (given[f"{name.lower()}_{key}"] for key in ("mean", "cov"))
            resistance[name] = _spread_over(shape, family, mean, cov)
        if "s_mean" in given:
            resistance[SIMULATION] = _spread_over(shape, Lognormal, given["s_mean"], given["s_cov"])
        nominal = {name: flat(values / factored, shape) for name, values in situation.effects.items()}
        return cls(resistance, situation.acting, nominal)

    def take(self, cases: NDArray[np.intp] | slice) -> Self:
        return replace(
            self,
            resistance={name: variable.take(cases) for name, variable in self.resistance.items()},
            nominal={name: values[cases] for name, values in self.nominal.items()},
        )

    def index(self, phi: Array, method: IndexMethod) -> Array:
        """The least β of Turkstra's combinations."""
        least = np.full(len(phi), np.inf)
        with np.errstate(all="ignore"):
            for first in range(0, len(phi), _CASES_PER_BLOCK):
                block = slice(first, first + _CASES_PER_BLOCK)
                cases = self.take(block) if len(phi) > _CASES_PER_BLOCK else self
                for loads in turkstra(self.loads).values():
                    state = cases._state(phi[block], loads)
                    beta, alpha = state.form(_TOLERANCE_FOR_BETA)
                    beta = _exact_index(state, beta, alpha) if method == "exact" else beta
                    least[block] = np.minimum(least[block], beta)
        return least

    def solve(self, phi: Array, shape: tuple[int, ...], *, exact: bool) -> MemberReliability:
        """All that FORM finds, and the exact index if it is asked for, in the shape given."""
        combinations = turkstra(self.loads)
        betas, exacts, alphas, points = [], [], [], []
        with np.errstate(all="ignore"):
            for loads in combinations.values():
                state = self._state(phi, loads)
                beta, alpha = state.form(_TOLERANCE)
                betas.append(beta)
                exacts.append(_exact_index(state, beta, alpha) if exact else np.full(len(beta), np.nan))
                alphas.append(self._alpha_by_name(state, alpha))
                variables = self.resistance | dict(zip(loads, state.loads, strict=True))
                points.append({n: v.from_standard(beta * alphas[-1][n])[0] for n, v in variables.items()})
        governing = np.argmin(betas, axis=0)

        def of_governing(values: list[dict[str, Array]]) -> dict[str, Array]:
            return {
                name: np.choose(governing, [one[name] for one in values]).reshape(shape) for name in values[0]
            }

        return MemberReliability(
            beta=np.min(betas, axis=0).reshape(shape),
            beta_exact=np.min(exacts, axis=0).reshape(shape),
            alpha=of_governing(alphas),
            design_point=of_governing(points),
            leading=np.array(list(combinations))[governing].reshape(shape),
        )

    def _lognormal_factors(self) -> dict[str, Lognormal]:
        return {name: one for name, one in self.resistance.items() if isinstance(one, Lognormal)}

    def _state(self, phi: Array, loads: dict[str, Load]) -> MemberState:
        # Lognormal factors multiply into one lognormal, with no change in β.
        merged = self._lognormal_factors()
        mu = sum((one.mu for one in merged.values()), start=-np.log(phi))
        sigma = np.sqrt(sum(one.sigma**2 for one in merged.values()))
        return MemberState(
            R=Lognormal(mu, sigma),
            P=None if "P" in merged else self.resistance["P"],
            loads=[
                _spread_over(
                    phi.shape, DISTRIBUTIONS[load.distribution] if load.bias else Normal, load.bias, load.cov
                )
                for load in loads.values()
            ],
            nominal=[self.nominal[name] for name in loads],
        )

    def _alpha_by_name(self, state: MemberState, alpha: Array) -> dict[str, Array]:
        per_sigma = alpha[0] / np.where(state.R.sigma > 0, state.R.sigma, 1)
        merged = {name: per_sigma * one.sigma for name, one in self._lognormal_factors().items()}
        others = [name for name in (*self.resistance, *self.loads) if name not in merged]
        return merged | dict(zip(others, alpha[1:], strict=True))


def _exact_index(state: MemberState, beta: Array, alpha: Array) -> Array:
    """Quadrature is the quicker for up to two loads, where it settles."""
    index = by_quadrature(state, beta, alpha) if len(state.loads) <= 2 else np.full(len(beta), np.nan)
    for case in np.flatnonzero(np.isnan(index)):
        index[case] = by_convolution(state.take(np.array([case])), beta[case])
    return np.where(np.isfinite(index), index, np.nan)


def _spread_over(
    shape: tuple[int, ...], family: type[Distribution], mean: ArrayLike, cov: ArrayLike
) -> Distribution:
    """One variable for each case. A single mean and COV are converted only once."""
    mean = np.asarray(mean, dtype=float)
    with np.errstate(all="ignore"):
        variable = family.from_moments(mean, mean * np.asarray(cov))
    return family(*(flat(values, shape) for values in variable.parameters.values()))
