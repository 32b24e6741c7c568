"""Many members through the solver: only those that are not saved, the longest first."""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...errors.messages import counted
from ...finite_elements import MODEL_VERSION
from ...finite_elements.analysis import Result, analyse, estimated_seconds
from ...finite_elements.member import Member, Settings
from ...finite_elements.solver import find_solver, solver_version
from ...tasks.cluster import worker_threads
from ...tasks.effort import Effort, checkpoint
from ...tasks.scratch import scratch_folder
from ...tasks.workers import Failure, attempt, worker_count
from ..results.saved_solutions import SavedSolutions, Solution, key_of, packed
from ..results.simulation_results import Shape, UsedImperfection

_DECKS, _DECK_FILES = "decks", (".inp", ".log")
# The solver keeps its own time. Past this much more, the worker itself is stuck.
_GRACE_SECONDS = 600


class _Answer(NamedTuple):
    """By value, since a worker may have another file system. Only a solution worth saving has `content`."""

    solution: Solution
    content: bytes
    decks: dict[str, bytes]


@dataclass(frozen=True, kw_only=True)
class Batch:
    """`announce` is told what is to be solved, and how long that may take."""

    settings: Settings
    folder: Path | None
    saved: SavedSolutions
    keep_decks: bool
    effort: Effort
    announce: Callable[[str], None]

    def solver_version(self) -> str:
        """Where the members will be solved."""
        if self.effort.scheduler is None:
            return _version(MODEL_VERSION)
        if not worker_threads(self.effort.scheduler):
            self.announce("The cluster has no worker yet. Waiting for one.")
        try:
            return self.effort.run("Asking the cluster", [partial(_version, MODEL_VERSION)], 0)[0]
        except InputError as error:
            raise InputError(f"on a worker, {error}", setting="scheduler") from None

    def solve(self, members: Mapping[str, tuple[int, Member]]) -> dict[str, Solution]:
        """By key. Each member comes with its first line, which names the folder of its decks."""
        with self._writing():
            self.saved.prepare()
        found, seconds = {}, {}
        for done, (key, (line, member)) in enumerate(members.items()):
            self.effort.report("Preparing the members", done, len(members))
            decks = self._decks(line, key)
            if (not decks or decks.is_dir()) and (solution := self.saved.solution(key)):
                found[key] = solution
                continue
            estimate = attempt(partial(estimated_seconds, member, self.settings))
            if isinstance(estimate, Failure):
                found[key] = _failed(estimate)
            else:
                seconds[key] = min(estimate, self.settings.timeout)
        order = sorted(seconds, key=seconds.__getitem__, reverse=True)
        self._announce([*seconds.values()], sum(bool(one.key) for one in found.values()))
        tasks = [
            partial(_solve, members[key][1], self.settings, self.keep_decks, MODEL_VERSION) for key in order
        ]
        # A time limit also puts each on a worker, which can be killed together with its solver.
        limit = self.settings.timeout + _GRACE_SECONDS
        outcomes = self.effort.outcomes("Solving", tasks, sum(seconds.values()), limit)
        # This folder's only job is to take those of killed workers with it.
        with scratch_folder(), closing(outcomes):
            for place, answer in outcomes:
                found[order[place]] = self._kept(answer, members[order[place]][0], order[place])
        return found

    def _kept(self, answer: _Answer | Failure, line: int, key: str) -> Solution:
        if isinstance(answer, Failure):
            return Solution(status="crashed", reason=answer.reason)
        with self._writing():
            if answer.content:
                self.saved.save(answer.solution.key, answer.content)
            if answer.decks and (folder := self._decks(line, key)):
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir(parents=True, exist_ok=True)
                for name, content in answer.decks.items():
                    (folder / name).write_bytes(content)
        return answer.solution

    def _decks(self, line: int, key: str) -> Path | None:
        return self.folder / _DECKS / f"line-{line}-{key[:8]}" if self.folder and self.keep_decks else None

    def _announce(self, seconds: list[float], saved: int) -> None:
        sentences = [f"Already solved: {counted(saved, 'member')}."] * bool(saved)
        if seconds:
            address = self.effort.scheduler
            workers = worker_threads(address) if address else worker_count(self.effort.workers)
            workers = max(1, min(workers, len(seconds)))
            work = f"{counted(len(seconds), 'member')} on {counted(workers, 'worker')}"
            sentences.append(f"Solving {work}: about {_duration(max(sum(seconds) / workers, *seconds))}.")
        if sentences:
            self.announce(" ".join(sentences))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot be written ({error.strerror}). What was saved before is kept.",
                advice="Correct that, or choose another folder with {folder}.",
                file=self.folder,
            ) from None


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(10, round(seconds, -1)):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def _version(model_version: int) -> str:
    """The solver's, on a worker that must have the caller's model."""
    if model_version != MODEL_VERSION:
        raise InputError("betaphi has another version. Install the same one on every machine.")
    return solver_version(find_solver())


def _solve(member: Member, settings: Settings, keep_decks: bool, model_version: int) -> _Answer:
    _version(model_version)
    content = b""
    with scratch_folder() as folder:
        result = attempt(partial(analyse, member, settings, keep_in=folder, poll=checkpoint))
        if isinstance(result, Failure):
            solution = _failed(result)
        else:
            # With more time, or less load on the machine, a run that timed out may end.
            lasts = result.status != "timed-out"
            solution = _solution(result, key_of(member, settings, result.solver_version) if lasts else "")
            content = packed(solution, _shape(result)) if lasts else b""
        files = [path for path in folder.rglob("*") if keep_decks and path.suffix in _DECK_FILES]
        return _Answer(solution, content, {path.name: path.read_bytes() for path in files})


def _failed(failure: Failure) -> Solution:
    return Solution(
        status="invalid" if isinstance(failure.error, InputError) else "crashed", reason=failure.reason
    )


def _solution(result: Result, key: str) -> Solution:
    path = result.path
    return Solution(
        status=result.status,
        strength=result.strength,
        critical=result.critical,
        imperfections=[UsedImperfection(**one._asdict()) for one in result.imperfections],
        deformations=path.deformations.tolist() if path else [],
        loads=path.loads.tolist() if path else [],
        elements=len(result.mesh.bricks),
        solver_version=result.solver_version,
        key=key,
    )


def _shape(result: Result) -> Shape:
    assert result.path
    mesh = result.mesh
    nodes, movements = mesh.nodes.astype(np.float32), result.path.movements.astype(np.float32)
    return Shape(nodes, movements, mesh.bricks.astype(np.int32), mesh.half_width, mesh.half_length)
