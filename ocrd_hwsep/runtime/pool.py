"""Doing one job for many pages on all cores, so that no page can stop the others."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from .errors import InputError
from .progress import progress
from .threads import one_thread

Task = TypeVar("Task")


def run_all(job: Callable[[Task], Any], tasks: Sequence[Task], jobs: int | None, label: str) -> dict[Task, str]:
    """Run `job` on each task in worker processes, under a progress bar. Returns a message for each that failed."""
    if not tasks:
        return {}
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool = ProcessPool(min(jobs or cores, len(tasks)), initializer=_start_worker)
    try:
        futures: dict[Any, Task] = {pool.schedule(job, [task]): task for task in tasks}
        errors = {futures[future]: future.exception() for future in progress(as_completed(futures), label, len(tasks))}
    finally:
        pool.stop()
        pool.join()
    return {task: _explain(task, error) for task in tasks if (error := errors[task])}


def _explain(task: object, error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ProcessExpired | MemoryError):
        return f"{task}: the worker died, perhaps for lack of memory; try fewer --jobs"
    return f"{task}: {type(error).__name__}: {error}"


def _start_worker() -> None:
    one_thread()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
