"""Where steps run: the interface, and the pool on this machine."""

import itertools
import os
import queue
import threading
from concurrent.futures import Future
from typing import Any, Protocol

from ingest.batch.isolation import Worker, release_worker, take_worker
from ingest.batch.worker import Step


class Pending(Protocol):
    def result(self) -> Any: ...

    def cancel(self) -> Any: ...


class Executor(Protocol):
    capacity: int  # how many steps run at once

    def share(self, data: bytes) -> Any:
        """A handle by which steps get a file's bytes, with no shared disk."""

    def submit(self, step: Step, shared: Any, turn: int) -> Pending:
        """Queue a step. Those with the lowest `turn` run first."""

    def close(self) -> None:
        """Drop what is queued and stop what is running."""


class ClusterError(Exception):
    """The Dask cluster cannot be used. The message names the cause and the way out."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self.capacity = jobs
        self._queue: queue.PriorityQueue[tuple[int, int, Any]] = queue.PriorityQueue()
        self._arrival = itertools.count()
        self._busy: set[Worker] = set()
        self._lock, self._closed = threading.Lock(), False
        self._threads = [threading.Thread(target=self._run_steps, daemon=True) for _ in range(jobs)]
        for thread in self._threads:
            thread.start()

    def share(self, data: bytes) -> bytes:
        return data

    def submit(self, step: Step, shared: bytes, turn: int) -> Future[Any]:
        future: Future[Any] = Future()
        with self._lock:
            if self._closed:
                future.cancel()
            else:
                self._queue.put((turn, next(self._arrival), (step, shared, future)))
        return future

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            for _ in self._threads:
                self._queue.put((2**62, next(self._arrival), None))
        for thread in self._threads:
            thread.join()

    def _run_steps(self) -> None:
        while task := self._queue.get()[2]:
            step, data, future = task
            if self._closed:
                future.cancel()
            elif future.set_running_or_notify_cancel():
                try:
                    future.set_result(self._run(step, data))
                except Exception as error:
                    future.set_exception(error)

    def _run(self, step: Step, data: bytes) -> Any:
        worker = take_worker(step)
        with self._lock:
            self._busy.add(worker)
            if self._closed:
                worker.kill()
        try:
            return worker.run(step, data)
        finally:
            with self._lock:
                self._busy.remove(worker)
                killed = self._closed
            if killed:
                worker.close()
            release_worker(worker)
