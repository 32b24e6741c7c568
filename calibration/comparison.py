"""Ranking the models that were judged on the same rows."""

from itertools import combinations

from ..reliability.paired import paired_differences
from .calibration_results import Estimate
from .clusters import Clustering
from .prediction import Prediction
from .results import Assessment, Difference, Rank
from .specimens import Groups


def compare_models(
    models: list[Prediction], assessments: list[Assessment], groups: Groups, clustering: Clustering | None
) -> tuple[list[Rank], list[Difference]]:
    """In each group, the models by the COV of P, and every pair with the better first.

    φ can take up a model's bias, but not its scatter.
    """
    ratios = {model.name: model.ratios for model in models if model.kind != "identical"}
    by_group: dict[str, list[Assessment]] = {group: [] for group in groups}
    for found in assessments:
        if found.model in ratios:
            by_group[found.group].append(found)
    ranks, differences = [], []
    for group, rivals in by_group.items() if len(ratios) > 1 else ():
        # Rounded, so that a model and a multiple of it tie.
        covs = {found.model: round(found.cov, 10) for found in rivals}
        rivals.sort(key=lambda found: (covs[found.model], abs(found.mean - 1)))
        ranks += [
            Rank(
                group=group,
                model=found.model,
                rank=1 + sum(cov < covs[found.model] for cov in covs.values()),
                efficiency_at_phi_required=found.phi_allowed
                and found.efficiency
                and found.efficiency * found.phi_allowed / found.phi,
            )
            for found in rivals
        ]
        clusters = clustering.within(groups[group]) if clustering else None
        for first, second in combinations([found.model for found in rivals], 2):
            pair = ratios[first][groups[group]], ratios[second][groups[group]]
            mean, cov = map(Estimate.of, paired_differences(*pair, clusters))
            differences.append(Difference(group=group, first=first, second=second, mean=mean, cov=cov))
    return ranks, differences
