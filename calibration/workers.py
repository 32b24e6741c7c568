"""Tasks on other processes, which leave Ctrl-C to their owner and do not outlive it."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def on_workers(tasks: Sequence[Callable[[], _Result]], workers: int | None) -> Generator[_Result, None, None]:
    """The result of each task, in order. Without `workers`, every core takes part."""
    from joblib import Parallel, delayed

    parallel = Parallel(n_jobs=workers or -1, return_as="generator")
    with _deaf_to_ctrl_c():
        results: Any = parallel(delayed(_work)(task, os.getpid()) for task in tasks)
    try:
        for result in results:  # noqa: UP028 - `yield from` would close it before the filter is set.
            yield result
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib warns of tasks that were cancelled.
            results.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started now inherits this. Otherwise each would print a traceback of its own."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _work(task: Callable[[], _Result], owner: int) -> _Result:
    _end_with(owner)
    return task()


@cache
def _end_with(owner: int) -> None:
    """An owner that is killed cannot stop its workers. They see it gone when their parent changes."""
    from multiprocessing import parent_process

    def watch() -> None:
        while os.getppid() == owner:
            time.sleep(0.5)
        os._exit(1)

    # joblib may also run a task in the owner itself. On Windows a parent never changes.
    if (parent := parent_process()) and parent.pid == owner and os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
