"""A Dask cluster. Each of its threads hands jobs to a local worker, with all the same guards."""

import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from replicert.auditor.bench import Result
from replicert.auditor.jobs import Job
from replicert.auditor.request import Request
from replicert.auditor.runners import Runner, Tick, bundles, unwatched
from replicert.auditor.runners.pool import Pool
from replicert.errors import InputError, TargetError, quoted

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_WORKER = 60


class _Pools(WorkerPlugin):  # type: ignore[misc]
    """Carries the request to every worker, also to one that joins or restarts later."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._pools: dict[int, Pool] = {}

    def run(self, jobs: Sequence[Job]) -> list[Result]:
        return self._pools.setdefault(threading.get_ident(), Pool(self._request, 1))(
            jobs, unwatched
        )

    def teardown(self, worker: Any) -> None:
        for pool in list(self._pools.values()):
            pool.close()


def _run(plugin: str, jobs: Sequence[Job]) -> list[Result]:
    pools: _Pools = get_worker().plugins[plugin]
    return pools.run(jobs)


@contextmanager
def cluster_runner(request: Request, address: str) -> Iterator[Runner]:
    plugin = f"replicert-{uuid.uuid4().hex}"
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answered at {quoted(address, 200)}; start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from error

    def run(jobs: Sequence[Job], tick: Tick) -> list[Result]:
        groups = bundles(jobs, _threads(client, address))
        futures = [client.submit(_run, plugin, _Sealed(group), pure=False) for group in groups]
        try:
            done = client.gather(futures)
        except KilledWorker:
            raise TargetError("The same calls killed one Dask worker after another.") from None
        tick(sum(job.calls for job in jobs))
        results = {
            job.serial: result
            for group, answers in zip(groups, done, strict=True)
            for job, result in zip(group, answers, strict=True)
        }
        return [results[job.serial] for job in jobs]

    with client:
        client.register_plugin(_Pools(request), name=plugin)
        try:
            yield run
        finally:
            with suppress(Exception):
                client.unregister_worker_plugin(plugin)


class _Sealed(tuple[Job, ...]):
    """Dask walks through plain lists and tuples in search of its own keys; this it leaves whole."""


def _threads(client: Any, address: str) -> int:
    if not (threads := sum(client.nthreads().values())):
        try:
            client.wait_for_workers(1, _SECONDS_FOR_A_WORKER)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {quoted(address, 200)} has no workers; start some with "
                "`dask worker ADDRESS`."
            ) from None
    return max(int(threads), 1)
