"""Running one function over many items: here, on every core, or on a Dask cluster."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from .errors import ChordsmithError, require

Item = TypeVar("Item")
Result = TypeVar("Result")

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def use_one_thread() -> None:
    """Keep NumPy, if it is imported later, and child processes from starting threads that only compete."""
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")


def run(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int | None = None, scheduler: str | None = None
) -> Iterator[Result]:
    """Yield results as they finish. Items are drawn only as workers need them, so memory stays flat."""
    jobs = jobs or core_count()
    if scheduler:
        with _cluster(scheduler) as (submit, first_done, width):
            yield from _feed(function, items, submit, first_done, width)
    elif jobs > 1:
        with _pool(jobs) as pool:
            yield from _feed(function, items, pool.submit, _first_done, 2 * jobs)
    else:
        yield from map(function, items)


def _feed(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    submit: Callable[..., Any],
    first_done: Callable[[set[Any]], set[Any]],
    width: int,
) -> Iterator[Result]:
    pending: set[Any] = set()

    def drain(limit: int) -> Iterator[Result]:
        while len(pending) > limit:
            for future in first_done(pending):
                pending.remove(future)
                yield future.result()

    for item in items:
        pending.add(submit(function, item))
        yield from drain(width - 1)
    yield from drain(0)


def _first_done(futures: set[Future[Any]]) -> set[Future[Any]]:
    return wait(futures, return_when=FIRST_COMPLETED).done


@contextmanager
def _pool(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """Workers ignore Ctrl-C; the parent takes it and stops them."""
    use_one_thread()
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    except BrokenProcessPool as error:
        raise ChordsmithError("a worker process died, perhaps for lack of memory; finished work is kept") from error
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Callable[..., Any], Callable[[set[Any]], set[Any]], int]]:
    """The scheduler hands a lost worker's items to the others."""
    distributed = require("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ChordsmithError(f"{address}: cannot reach a Dask scheduler there ({error})") from error
    with client, client.as_current():
        try:
            yield (
                lambda function, item: client.submit(function, item, pure=False),
                lambda futures: set(distributed.wait(futures, return_when="FIRST_COMPLETED").done),
                2 * max(2, sum(client.nthreads().values())),
            )
        except (distributed.KilledWorker, distributed.client.FutureCancelledError) as error:
            raise ChordsmithError(f"{address}: the cluster lost its work ({error}); finished work is kept") from error
