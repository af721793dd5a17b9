"""Where independent cases run: in this process, on this machine's cores, or on a Dask cluster.

A function and its cases must pickle. Results come back in the order of the cases, wherever they ran.
"""

import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from moortwin.errors import InputError, MissingExtraError, OutageError
from moortwin.version import __version__

Case = TypeVar("Case")
Result = TypeVar("Result")
Tell = Callable[[float], None]
"""Is told the share done."""

_WORTH_PROCESSES_S = 6.0
"""Less work than this is done before new processes would have loaded their kernels."""
_PATIENCE_S = 30


class Workers:
    """This process alone."""

    slots = 1
    """How many cases run at once."""
    is_remote = False

    def sweep(self, function: Callable[[Case], Result], cases: Sequence[Case], tell: Tell) -> list[Result]:
        """Run cases that may turn out to be quick."""
        return self.spread(function, cases, tell)

    def spread(self, function: Callable[[Case], Result], cases: Sequence[Case], tell: Tell) -> list[Result]:
        """Run cases that are known to be long."""
        results = []
        for case in cases:
            results.append(function(case))
            tell(len(results) / len(cases))
        return results


class Processes(Workers):
    """Processes on this machine. A script that uses them needs the usual `if __name__ == "__main__"` guard."""

    def __init__(self, count: int) -> None:
        self.slots = count

    def sweep(self, function: Callable[[Case], Result], cases: Sequence[Case], tell: Tell) -> list[Result]:
        """Start here, which also compiles the kernels just once, and spread the rest if they will take long."""
        results: list[Result] = []
        while left := len(cases) - len(results):
            start = time.monotonic()
            results.append(function(cases[len(results)]))
            tell(len(results) / len(cases))
            if self.slots > 1 and left > 2 and (time.monotonic() - start) * (left - 1) > _WORTH_PROCESSES_S:
                break
        if not left:
            return results
        done = len(results) / len(cases)
        return results + self.spread(function, cases[len(results) :], lambda share: tell(done + (1 - done) * share))

    def spread(self, function: Callable[[Case], Result], cases: Sequence[Case], tell: Tell) -> list[Result]:
        """See `Workers`."""
        # A forked copy of a process that has threads may hang.
        pool = ProcessPoolExecutor(min(self.slots, len(cases)), multiprocessing.get_context("spawn"))
        others = set(multiprocessing.active_children())
        try:
            with _interrupts_held():
                futures = [pool.submit(function, case) for case in cases]
            for count, future in enumerate(as_completed(futures), 1):
                future.result()
                tell(count / len(cases))
            return [future.result() for future in futures]
        except BrokenProcessPool:
            raise ChildProcessError("A worker process died, perhaps for want of memory. Try fewer --threads.") from None
        except KeyboardInterrupt:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Processes that start meanwhile never see Ctrl-C, at which each would print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Cluster(Workers):
    """A Dask client's workers. The cases of one that dies are run again by another."""

    is_remote = True

    def __init__(self, client: Any) -> None:
        self._client = client
        self.slots = max(sum(client.nthreads().values()), 1)

    def spread(self, function: Callable[[Case], Result], cases: Sequence[Case], tell: Tell) -> list[Result]:
        """See `Workers`."""
        import distributed

        # As a task's result the function is sent once and, unlike scattered data, outlives the worker that held it.
        shared = self._client.submit(_same_release, function, __version__, pure=False)
        futures = [self._client.submit(_run, shared, _Sealed(case), __version__, pure=False) for case in cases]
        results = {}
        try:
            for future in distributed.as_completed(futures, loop=self._client.loop):
                results[future.key] = future.result()
                tell(len(results) / len(cases))
        except distributed.KilledWorker:
            raise ChildProcessError("One case has killed several Dask workers. Give them more memory.") from None
        except distributed.CancelledError:
            raise OutageError("The Dask scheduler was lost. Start it again; a replay goes on with --resume.") from None
        finally:
            self._client.cancel(futures)
        return [results[future.key] for future in futures]


class _Sealed:
    """Keeps Dask from reading a case's tuples and lists as a graph of its own."""

    def __init__(self, case: Any) -> None:
        self.case = case


def _same_release(function: Callable[[Case], Result], version: str) -> Callable[[Case], Result]:
    if version != __version__:
        raise InputError(f"A Dask worker has moortwin {__version__}, and this is {version}. Install the same on all.")
    return function


def _run(function: Callable[[Case], Result], sealed: _Sealed, version: str) -> Result:
    return _same_release(function, version)(sealed.case)


@contextmanager
def open_workers(scheduler: str | None = None, processes: int | None = None) -> Iterator[Workers]:
    """The cluster at a scheduler's address, or else so many local processes: by default, one for each core."""
    if scheduler is None:
        from moortwin._numba.compiled import default_threads

        yield Processes(processes or default_threads())
        return
    try:
        import distributed
    except ModuleNotFoundError:
        raise MissingExtraError("--scheduler", "cluster") from None
    try:
        client = distributed.Client(scheduler, timeout=_PATIENCE_S, set_as_default=False)
    except (ValueError, TypeError):
        raise InputError(f"--scheduler: {scheduler!r:.80} is no address. Write it like tcp://127.0.0.1:8786.") from None
    except OSError:
        raise OutageError(
            f"No Dask scheduler answered at {scheduler} in {_PATIENCE_S} s. Check that it runs."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            raise OutageError(
                f"The Dask scheduler at {scheduler} has no workers. Start some with `dask worker`."
            ) from None
        yield Cluster(client)
