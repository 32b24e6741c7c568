"""The loads behind the partial factors of EN 1990, and its combinations of them."""

from dataclasses import dataclass
from typing import Literal

SOURCE = "JCSS CodeCal 2.0, after CEN/TC 250/SC 10 and the JRC report of 2024"
CHECKED = "second-hand"

# Once 6.10; and the greater of 6.10a and 6.10b.
Combination = Literal["8.12", "8.13"]
GAMMA_G, GAMMA_Q, XI, TARGET_BETA = 1.35, 1.5, 0.85, 3.8
# The mean and the COV of the load effect's model factor, and the COV of permanent load but self-weight.
THETA_E, COV_P = (1.0, 0.10), 0.10


@dataclass(frozen=True, kw_only=True)
class VariableLoad:
    """Q is the greatest value in 50 years: Gumbel, with a mean of 1. `q_k` is its characteristic value.

    `theta_Q` is the mean and the COV of its lognormal model factor. `weight` is its share of all designs.
    """

    cov_Q: float
    theta_Q: tuple[float, float]
    q_k: float
    psi_0: float
    weight: float


VARIABLE_LOADS = {
    "wind": VariableLoad(cov_Q=0.14, theta_Q=(0.97, 0.26), q_k=1.0838, psi_0=0.6, weight=0.4),
    "snow": VariableLoad(cov_Q=0.20, theta_Q=(0.81, 0.26), q_k=0.8207, psi_0=0.5, weight=0.1),
    "imposed": VariableLoad(cov_Q=0.26, theta_Q=(1.00, 0.10), q_k=1.35, psi_0=0.7, weight=0.5),
}
