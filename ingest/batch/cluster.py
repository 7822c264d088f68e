"""Steps on a Dask cluster. Each still runs in a worker process of ours, with the same limits as at home."""

import uuid
from concurrent.futures import CancelledError
from typing import Any

from ingest.batch.executors import ClusterError
from ingest.batch.isolation import release_worker, take_worker
from ingest.batch.worker import Step
from ingest.model import UnreadableFile
from ingest.parse import PARSER_VERSION

_PATIENCE_SECONDS = 20
_SAME_VERSION = "Install the same version of tariffdb on every worker"


class DaskCluster:
    def __init__(self, scheduler: str, jobs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise ClusterError("--scheduler needs Dask. Install it with: pip install distributed") from error
        try:
            self._client = Client(scheduler, timeout=_PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ClusterError(
                f"No Dask scheduler answers at {scheduler}. Start one, or leave out --scheduler to parse here."
            ) from error
        try:
            self._check_workers(scheduler)
        except ClusterError:
            self.close()
            raise
        self.capacity = jobs or sum(self._client.nthreads().values()) or 1

    def share(self, data: bytes) -> Any:
        # A task's result is computed again when the worker that held it dies; scattered data would be lost.
        return self._client.submit(bytes, data, key=f"source-{uuid.uuid4().hex}")

    def submit(self, step: Step, shared: Any, turn: int) -> "_Task":
        key = f"{step.function.__name__}-{uuid.uuid4().hex}"
        return _Task(step.name, self._client.submit(_run_step, step, shared, PARSER_VERSION, key=key, priority=-turn))

    def close(self) -> None:
        self._client.close()

    def _check_workers(self, scheduler: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError as error:
            raise ClusterError(f"The Dask scheduler at {scheduler} has no workers. Start some.") from error
        try:
            self._client.run(_check_version, PARSER_VERSION)
        except (ImportError, AttributeError) as error:
            raise ClusterError(f"A Dask worker lacks tariffdb ({error}). {_SAME_VERSION}.") from error


class _Task:
    def __init__(self, name: str, future: Any) -> None:
        self._name, self._future = name, future

    def result(self) -> Any:
        from distributed import KilledWorker

        try:
            answer = self._future.result()
        except KilledWorker as error:
            cause = "every Dask worker that took it died"
            raise UnreadableFile(self._name, cause, "Give the workers more memory, or parse it here") from error
        except (CancelledError, OSError) as error:
            raise ClusterError("The Dask cluster went away in mid-run. Start it, and run the command again.") from error
        if isinstance(answer, UnreadableFile):
            raise answer
        return answer

    def cancel(self) -> None:
        self._future.cancel()


def _check_version(version: str) -> None:
    if version != PARSER_VERSION:
        raise ClusterError(f"A Dask worker has parser {PARSER_VERSION}, not {version}. {_SAME_VERSION}.")


def _run_step(step: Step, data: bytes, version: str) -> Any:
    _check_version(version)
    worker = take_worker(step)
    try:
        return worker.run(step, data)
    except UnreadableFile as refusal:
        return refusal
    finally:
        release_worker(worker)
