"""Doing one job for many pages on all cores, in the one process pool."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from ..errors import InputError
from .memory import keep_freed_memory
from .progress import progress
from .threads import one_thread

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_all(job: Callable[[Task], Any], tasks: Sequence[Task], jobs: int | None, label: str) -> dict[Task, str]:
    """Run `job` on each task in worker processes, under a progress bar. Returns a message for each that failed."""
    if not tasks:
        return {}
    one_thread()  # a forked worker would wait for ever for threads that OpenCV has started here
    with _pool(jobs, len(tasks)) as pool:
        futures: dict[Any, Task] = {pool.schedule(job, [task]): task for task in tasks}
        errors = {futures[future]: future.exception() for future in progress(as_completed(futures), label, len(tasks))}
    return {task: _explain(task, error) for task in tasks if (error := errors[task])}


def run_here(job: Callable[[Task], Any], tasks: Sequence[Task]) -> dict[Task, str]:
    """Like `run_all`, for a process that has threads, and so must not fork."""
    failures = {}
    for task in tasks:
        try:
            job(task)
        except Exception as error:
            failures[task] = _explain(task, error)
    return failures


def results_of(
    job: Callable[[Task], Result], tasks: Sequence[Task], jobs: int | None, label: str, fewest: int = 8
) -> list[Result]:
    """What `job` returns for each task, in order. The first failure ends them all. Too few need no pool."""
    if jobs == 1 or len(tasks) < fewest:
        return list(progress(map(job, tasks), label, len(tasks)))
    # A learner may have left threads behind, and those hang a forked worker.
    with _pool(jobs, len(tasks), "spawn") as pool:
        futures = [pool.schedule(job, [task]) for task in tasks]
        return [_result(future, label) for future in progress(futures, label)]


@contextmanager
def meanwhile(job: Callable[[Task], Any], task: Task, label: str) -> Iterator[None]:
    """Run `job` in a worker beside the block, and wait for it at the end. A failure in the block ends it."""
    with _pool(1, 1, "spawn") as pool:
        future = pool.schedule(job, [task])
        yield
        _result(future, label)


def _result(future: Future, label: str) -> Any:
    try:
        return future.result()
    except ProcessExpired as error:
        raise InputError(_explain(label, error)) from error


@contextmanager
def _pool(jobs: int | None, tasks: int, start: str | None = None) -> Iterator[ProcessPool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    context: Any = multiprocessing.get_context(start)
    pool = ProcessPool(min(jobs or cores, tasks), initializer=_start_worker, context=context)
    try:
        yield pool
    finally:
        pool.stop()
        pool.join()


def _explain(task: object, error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ProcessExpired | MemoryError):
        return f"{task}: the worker died, perhaps for lack of memory; try fewer --jobs"
    return f"{task}: {type(error).__name__}: {error}"


def _start_worker() -> None:
    one_thread()
    keep_freed_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
