"""A cluster, and a job on it."""

import os
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from birook import _access
from birook._channel import Channel
from birook._errors import BirookError, InputError, UnavailableError
from birook._rows import JobRow, ShareRow, WorkerRow, job_row, share_rows, worker_row
from birook.v1 import cluster_pb2, search_pb2, status_pb2

GOALS = {
    None: status_pb2.GOAL_UNSPECIFIED,
    "all": status_pb2.GOAL_ALL,
    "first": status_pb2.GOAL_FIRST,
    "any": status_pb2.GOAL_ANY,
    "optimize": status_pb2.GOAL_OPTIMIZE,
}


class Job:
    """A job on a cluster. It runs on whether or not this program does."""

    def __init__(self, channel: Channel, number: int) -> None:
        self.id = number
        self._channel = channel
        self._request = cluster_pb2.JobRequest(job=number)

    def __repr__(self) -> str:
        return f"<birook.Job {self.id}>"

    def status(self) -> JobRow:
        return job_row(self._channel.call("GetJob", self._request, status_pb2.Job))

    def workers(self) -> list[ShareRow]:
        """Each worker's part of the job."""
        return share_rows(self._channel.call("GetJob", self._request, status_pb2.Job))

    def watch(self, patience: float = 600) -> Iterator[JobRow]:
        """The status a few times a second, until the job stops. Waits `patience` seconds for a restart."""
        last_answer = time.monotonic()
        while True:
            try:
                for job in self._channel.stream("WatchJob", self._request, status_pb2.Job):
                    yield job_row(job)
                    last_answer = time.monotonic()
                    if job.state != status_pb2.JOB_STATE_RUNNING:
                        return
            except UnavailableError:
                if time.monotonic() - last_answer >= patience:
                    raise
            time.sleep(0.5)

    def wait(self, patience: float = 600) -> JobRow:
        """The last status of `watch`. Raises if the job failed; a cancelled one is not `complete`."""
        last = deque(self.watch(patience), maxlen=1).pop()
        if last["state"] == "failed":
            raise BirookError(f"job {self.id} failed: {last['error']}")
        return last

    def solutions(self) -> Iterator[list[int]]:
        """The stored solutions in one thread's order, as they come, until the job stops.

        A count keeps only a sample, unless it was submitted with `keep_solutions`.
        """
        request = cluster_pb2.StreamSolutionsRequest(job=self.id, follow=True, reported_only=True)
        for batch in self._channel.stream("StreamSolutions", request, search_pb2.Solutions):
            width = len(batch.values) // max(batch.count, 1)
            yield from (batch.values[index * width : (index + 1) * width] for index in range(batch.count))

    def cancel(self) -> JobRow:
        return job_row(self._channel.call("CancelJob", self._request, status_pb2.Job))

    def resume(self, time_limit: float | None = None) -> JobRow:
        request = cluster_pb2.ResumeJobRequest(job=self.id, time_limit_seconds=time_limit)
        return job_row(self._channel.call("ResumeJob", request, status_pb2.Job))

    def delete(self) -> None:
        self._channel.call("DeleteJob", self._request, cluster_pb2.DeleteJobResponse)


class Cluster:
    """A connection to a coordinator.

    `access` is the access file's path or content. It defaults to $BIROOK_ACCESS, and then to the file in
    the default state folder.
    """

    def __init__(self, access: str | os.PathLike[str] | None = None) -> None:
        self._channel = Channel(_access.load(access))

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def submit(
        self,
        problem: str | os.PathLike[str],
        *,
        model: str = "",
        heuristic: str = "",
        algorithm: str = "",
        goal: Literal["all", "first", "any", "optimize"] | None = None,
        limit: int | None = None,
        time_limit: float | None = None,
        keep_solutions: bool = False,
        break_symmetry: bool = False,
        strengthen: bool = False,
        name: str = "",
    ) -> Job:
        """Starts a catalogue problem, such as "langford:3,15", or a .fzn file.

        The options and their defaults are those of `birook submit`; `time_limit` is in seconds.
        """
        if goal not in GOALS:
            raise InputError(f"the goal is all, first, any or optimize, not {goal!r}")
        if limit is not None and (goal is not None or not 0 < limit < 2**64):
            raise InputError("a limit is at least 1, and takes the place of a goal")
        request = cluster_pb2.SubmitRequest(
            settings=search_pb2.Settings(model=model, heuristic=heuristic, algorithm=algorithm),
            goal=status_pb2.GOAL_LIMIT if limit else GOALS[goal],
            limit=limit,
            time_limit_seconds=time_limit,
            keep_solutions=keep_solutions,
            name=name,
        )
        path = Path(problem)
        if path.suffix.lower() == ".mzn":
            raise InputError(f"flatten {path} first: minizinc --solver birook --compile")
        if isinstance(problem, str) and path.suffix.lower() != ".fzn":
            request.catalogue.name = problem
            request.catalogue.break_symmetry, request.catalogue.strengthen = break_symmetry, strengthen
        elif break_symmetry or strengthen:
            raise InputError("break_symmetry and strengthen apply only to catalogue problems")
        else:
            request.flatzinc.name = os.fsencode(path.name).decode(errors="replace")
            request.flatzinc.text = _read(path)
        return self.job(self._channel.call("Submit", request, status_pb2.Job).id)

    def job(self, number: int) -> Job:
        return Job(self._channel, number)

    def jobs(self) -> list[JobRow]:
        """Every job, oldest first."""
        jobs = self._channel.stream("ListJobs", cluster_pb2.ListJobsRequest(), status_pb2.Job)
        return [job_row(job) for job in jobs]

    def workers(self) -> list[WorkerRow]:
        """Every worker that has ever joined."""
        workers = self._channel.stream("ListWorkers", cluster_pb2.ListWorkersRequest(), status_pb2.Worker)
        return [worker_row(worker) for worker in workers]


def _read(path: Path) -> bytes:
    try:
        return path.expanduser().read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
