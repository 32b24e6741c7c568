"""The way into this search: cross-validate the stepwise choice, and make the chosen equation a trial."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, count, islice, permutations

import numpy as np

from ....datasets.formulas.parser import parse_formula, words_in
from ....datasets.formulas.splitting import SplitFormula
from ....datasets.formulas.writing import Binding, Writer
from ....errors.messages import Message, in_words
from ....inputs.arrays import Array, Mask
from ....inputs.limit_states.member_variables import HOLE_SHARE, MEMBER_VARIABLES
from ....reliability.samples.cluster_sums import ClusterSums, jackknife_error
from ....reliability.statistics import mean_and_cov
from ....resistance.rules.curves import FORMS
from ....tasks.effort import Effort
from ...models.equation_inputs import member_names
from ...results.equation import SLENDERNESS
from ...results.suggestion_results import Step, Suggestion, TriedVariable
from ...study.search_keys import SUGGESTED, Typed
from ..fit_inputs import FitInputs
from ..trial_equation import SPECIMENS_PER_COEFFICIENT, Trial
from ..validation.cross_validation import Folds
from .learner import features_of, learnt_ratios
from .stepwise import MOST_COEFFICIENTS, Found, Pieces, best_of_each_size, without_terms
from .terms import Falling, terms_in
from .variables import Variable, find_variables

_KEY = "calibration.suggest"
# In place of a size: the study's equation as it stands.
_OWN = -1
_SECONDS_PER_PATH, _SECONDS_PER_SPECIMEN = 0.2, 3e-4
_Without = tuple[int, ...]
_Path = dict[int, Found]


@dataclass(frozen=True)
class Suggested:
    """`variants` are the equations chosen without some folds. The first of those is the outer one."""

    record: Suggestion
    notes: list[str]
    trial: Trial | None = None
    variants: Mapping[_Without, Trial] = field(default_factory=dict)


def suggest_terms(inputs: FitInputs, own: Trial, folds: Folds, effort: Effort) -> Suggested:
    _check_room(inputs, own, folds)
    as_it_is = without_terms(own, np.ones(own.count, dtype=bool), [inputs.search.seed])
    variables, untried, notes = find_variables(inputs, own, as_it_is.ratios)
    pieces, outer = _pieces(inputs, own, variables), [(fold,) for fold in range(len(folds))]
    search = _Search(inputs, own, pieces, folds)
    search.run([(), *outer, *(() if effort.quick else combinations(range(len(folds)), 2))], effort)

    errors = search.errors(())
    size = _simplest(errors)
    sizes = {one: size if effort.quick else _simplest(search.errors(one)) for one in outer}
    chosen = {one: search.found(one, sizes[one]) for one in outer}
    used = [pieces.terms[place].variable for found in chosen.values() for place in found.terms]
    whole = search.paths[()]
    record = Suggestion(
        variables=[
            *(TriedVariable(name=one.name, effect=one.effect, folds=used.count(one)) for one in variables),
            *untried,
        ],
        own=search.step(whole[_OWN], *errors[_OWN]),
        path=[search.step(found, *errors[at]) for at, found in whole.items() if found.size == at],
        limit=sum(min(errors.values())),
        chosen=None if size == _OWN else whole[size].size,
        model=None if size == _OWN else SUGGESTED,
        nested_cov=None if effort.quick else search.cov({one: found.ratios for one, found in chosen.items()}),
        floor=search.floor(variables, effort),
        folds=len(folds),
        by="cluster" if folds.by_cluster else "specimen",
    )
    if size == _OWN:
        return Suggested(record, notes)
    pairs = () if effort.quick else permutations(range(len(folds)), 2)
    variants = {one: search.trial(search.found(one, sizes[one[:1]])) for one in (*outer, *pairs)}
    trial = search.trial(whole[size])
    return Suggested(record, notes + _unchecked(pieces, whole[size], trial), trial, variants)


def _unchecked(pieces: Pieces, found: Found, trial: Trial) -> list[str]:
    """Where the equation could be stronger for a larger hole or a more slender section."""
    variables = [pieces.terms[place].variable for place in found.terms]
    rising = [
        one.name
        for one, k in zip(variables, found.values[found.size - len(variables) :], strict=True)
        if k > 0 and not one.effect and one.name not in MEMBER_VARIABLES
    ]
    warnings = []
    if rising:
        warnings.append(
            f"The strength by {SUGGESTED} rises with {in_words(rising)}. That is unsound for the size of a "
            "hole or for a slenderness."
        )
    keys, members = trial.predictor.curve, trial.predictor.members
    has_holes = members and members.variables and members.loads.has_hole.any()
    if keys and has_holes and keys.mode == "local" and not keys.gross_buckling:
        text = f"No variable measures the hole, so {SUGGESTED} can give more strength for a larger one."
        warnings.append(Message(text, advice=f"Add {HOLE_SHARE} to {{calibration.variables}}."))
    return warnings


def _simplest(errors: Mapping[int, tuple[float, float]]) -> int:
    """Within one standard error of the best. Nothing is simpler than to change nothing."""
    limit = sum(min(errors.values()))
    return min(size for size, (cov, _) in errors.items() if cov <= limit)


def _check_room(inputs: FitInputs, own: Trial, folds: Folds) -> None:
    free, origin = int(own.free.sum()), inputs.database.origin
    if free >= MOST_COEFFICIENTS:
        raise origin.error(
            _KEY,
            f"a suggested equation has at most {MOST_COEFFICIENTS} free coefficients, and this one has "
            f"{free} already. Fix some of them at one value.",
        )
    fewest, needed = np.sort(np.bincount(folds.fold_of))[:-2].sum(), SPECIMENS_PER_COEFFICIENT * (free + 1)
    if own.count < needed or fewest < free + 3:
        raise origin.error(
            _KEY,
            f"there are too few specimens to choose a term. It takes {needed}, of which {free + 3} are left "
            f"without any two folds; here those are {own.count} and {fewest}. Add specimens or clusters, or "
            "fix some coefficients at one value.",
        )


def _pieces(inputs: FitInputs, own: Trial, variables: list[Variable]) -> Pieces:
    plan, search, members, keys = own.plan, inputs.search, inputs.specimens.dsm, own.predictor.curve
    # The data choose the terms too, so the criteria must hold on specimens that had no say.
    plans, slenderness = [replace(plan, name=SUGGESTED, robust=True)], None
    if keys and members:
        # The net section's buckling load can rise as a hole grows, and no term could make up for that.
        has_term = members.loads.gross_local is not None and any(one.is_of_the_hole for one in variables)
        plans = [replace(plans[0], gross_buckling=plan.gross_buckling or (has_term and keys.mode == "local"))]
        # A reserve and a transition for holes are measured from the kink of the codes' curves.
        has_transition = members.loads.has_hole.any() and keys.rule_with().transition(keys.mode, keys.load)
        is_open = plan.has_usual_curve and not (plan.per_group or search.inelastic_reserve or has_transition)
        if is_open and "form" not in search.model_fields_set:
            others = [name for name, form in FORMS.items() if name != plan.form and not form.IS_GLOBAL]
            plans += [plans[0].in_form(name) for name in others]
    bases = [inputs.trial(one) for one in plans]
    # Only for a single curve, with no factor in λ, is it known that the product falls with λ.
    is_plain = not (plan.per_group or any(SLENDERNESS in words_in(text) for text in plan.texts))
    is_named = member_names(inputs.database, SplitFormula.of(SLENDERNESS, ()), bool(members))
    if (keys := bases[0].predictor.curve) and members and is_plain and is_named:
        slenderness = keys.rule_with().slenderness(members.loads, keys.mode)
    return Pieces(bases, [term for one in variables for term in terms_in(one, slenderness)], slenderness)


def _path(pieces: Pieces, own: Trial, training: Mask, seed: list[int]) -> _Path:
    return {_OWN: without_terms(own, training, seed)} | best_of_each_size(pieces, training, seed)


class _Search:
    """`paths` are by the folds that they have not seen, in rising order."""

    def __init__(self, inputs: FitInputs, own: Trial, pieces: Pieces, folds: Folds) -> None:
        self._inputs, self._own, self._pieces, self._fold_of = inputs, own, pieces, folds.fold_of
        self._folds, self._trials = range(len(folds)), {}
        self.paths: dict[_Without, _Path] = {}

    def run(self, withouts: list[_Without], effort: Effort) -> None:
        tasks = [partial(_path, self._pieces, self._own, *self._training(one)) for one in withouts]
        seconds = len(tasks) * (_SECONDS_PER_PATH + _SECONDS_PER_SPECIMEN * self._own.count)
        self.paths = dict(zip(withouts, effort.run("Seeking terms", tasks, seconds), strict=True))

    def found(self, without: _Without, size: int) -> Found:
        return self.paths[tuple(sorted(without))][size]

    def errors(self, outer: _Without) -> dict[int, tuple[float, float]]:
        """By size: the cross-validated COV outside the `outer` folds, and its standard error."""
        rows, clustering = ~np.isin(self._fold_of, outer), self._inputs.clustering
        clusters = np.unique(clustering.codes[rows], return_inverse=True)[1] if clustering else None
        inner, found = [fold for fold in self._folds if fold not in outer], {}
        for size in self.paths[()]:
            ratios = self._unseen({(fold,): self.found((*outer, fold), size).ratios for fold in inner})[rows]
            error = jackknife_error(ClusterSums.of(ratios, clusters).without_each()[1])
            found[size] = float(mean_and_cov(ratios)[1]), float(error)
        return found

    def cov(self, ratios: Mapping[_Without, Array]) -> float:
        return float(mean_and_cov(self._unseen(ratios))[1])

    def floor(self, variables: list[Variable], effort: Effort) -> float:
        """It starts from the simplest equation, and may also use all that this one takes."""
        base, members = self._pieces.bases[0], self._inputs.specimens.dsm
        columns = [one.values for one in variables]
        columns += [values for one in base.predictor.formulas for values in one.inputs.values()]
        if (keys := base.predictor.curve) and members:
            columns.append(keys.rule_with().slenderness(members.loads, keys.mode))
        features, size = features_of(columns), min(self.paths[()].keys() - {_OWN})
        outer = [(fold,) for fold in self._folds]
        tasks = [
            partial(learnt_ratios, features, self.found(one, size).ratios, *self._training(one))
            for one in outer
        ]
        learnt = effort.run("Training a flexible learner", tasks, 0.5 * len(tasks))
        return self.cov(dict(zip(outer, learnt, strict=True)))

    def step(self, found: Found, cov: float, error: float) -> Step:
        terms = [self._pieces.terms[place] for place in sorted(found.terms)]
        return Step(
            coefficients=found.size,
            form=self._pieces.bases[found.base].plan.form,
            terms=[term.text(name) for term, name in zip(terms, self._names(len(terms)), strict=True)],
            variables=[term.variable.name for term in terms],
            cov=cov,
            standard_error=error,
        )

    def trial(self, found: Found) -> Trial:
        """To be calibrated like any other equation."""
        if (key := (found.base, *sorted(found.terms))) not in self._trials:
            self._trials[key] = self._trial(self._pieces.bases[found.base], key[1:])
        return self._trials[key]

    def _trial(self, base: Trial, places: tuple[int, ...]) -> Trial:
        plan, terms, names = base.plan, [self._pieces.terms[one] for one in places], self._names(len(places))
        if not terms:
            return base
        texts = [Writer().write(parse_formula(plan.factor.text).tree, Binding.PRODUCT)] if plan.factor else []
        texts += [term.text(name) for term, name in zip(terms, names, strict=True)]
        split = SplitFormula.of(" * ".join(texts), [*plan.own_coefficients, *names])
        bounds = plan.bounds | {name: term.bounds for name, term in zip(names, terms, strict=True)}
        trial = self._inputs.trial(replace(plan, factor=Typed(_KEY, split), bounds=bounds))
        falling = Falling.of(names, terms, self._pieces.slenderness)
        return replace(trial, falling=falling and falling.margin)

    def _names(self, how_many: int) -> list[str]:
        database, names = self._inputs.database, (f"k{number}" for number in count(1))
        taken = {*self._own.plan.bounds, *database.scope.named}
        return list(
            islice((one for one in names if not (one in taken or database.table.answers(one))), how_many)
        )

    def _training(self, without: _Without) -> tuple[Mask, list[int]]:
        return ~np.isin(self._fold_of, without), [self._inputs.search.seed, *(fold + 1 for fold in without)]

    def _unseen(self, ratios: Mapping[_Without, Array]) -> Array:
        """Each specimen's, from those of the fit without its fold."""
        found = np.full(len(self._fold_of), np.nan)
        for (fold,), own in ratios.items():
            found[self._fold_of == fold] = own[self._fold_of == fold]
        return found
