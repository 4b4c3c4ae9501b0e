"""Jobs and workers as flat dictionaries, with the field names of the command line's JSON."""

from datetime import datetime, timezone
from typing import TypedDict

from birook.v1 import status_pb2 as pb


class Work(TypedDict):
    solutions: int
    fails: int
    nodes: int
    discarded_nodes: int
    redone_nodes: int
    lost_leases: int
    lost_seconds: float
    depth: int
    cpu_seconds: float
    busy_seconds: float
    subproblems: int
    subproblem_nodes_min: int | None
    subproblem_nodes_median: int | None
    subproblem_nodes_max: int | None


class JobRow(Work):
    """A job. Its counts are final only if it is `complete`."""

    job: int
    problem: str
    name: str | None
    model: str
    heuristic: str
    algorithm: str
    seed: int
    goal: str
    limit: int | None
    state: str
    status: str
    complete: bool
    error: str | None
    progress: float
    seconds_left: float | None
    seconds_left_low: float | None
    seconds_left_high: float | None
    solution: list[int] | None
    objective: int | None
    seconds: float
    nodes_per_second: float
    submitted_at: datetime
    version: str
    search_rules: int
    model_hash: str
    repeatable: bool
    keeps_solutions: bool


class ShareRow(Work):
    """One worker's part of one job."""

    job: int
    name: str


class WorkerRow(Work):
    """A worker, over all jobs."""

    name: str
    connected: bool
    threads: int
    busy_threads: int
    seconds: float
    idle_seconds: float
    nodes_per_second: float
    connections: int
    refused_reports: int
    last_seen_at: datetime
    version: str
    simd: str


def job_row(job: pb.Job) -> JobRow:
    running, estimated = job.state == pb.JOB_STATE_RUNNING, job.HasField("seconds_left")
    return {
        "job": job.id,
        "problem": job.problem,
        "name": job.name or None,
        "model": job.settings.model,
        "heuristic": job.settings.heuristic,
        "algorithm": job.settings.algorithm,
        "seed": job.settings.seed,
        "goal": _word(pb.Goal.Name(job.goal), "GOAL_"),
        "limit": job.limit or None,
        "state": _word(pb.JobState.Name(job.state), "JOB_STATE_"),
        "status": _word(pb.Outcome.Name(job.outcome), "OUTCOME_"),
        "complete": job.state == pb.JOB_STATE_COMPLETE,
        "error": job.error or None,
        "progress": job.progress,
        "seconds_left": job.seconds_left.estimate if estimated else None,
        "seconds_left_low": job.seconds_left.low if estimated else None,
        "seconds_left_high": job.seconds_left.high if estimated else None,
        "solution": list(job.solution.reported) if job.HasField("solution") else None,
        "objective": job.objective if job.HasField("objective") else None,
        **_work(job.statistics),
        "seconds": job.seconds,
        "nodes_per_second": job.nodes_per_second if running else _rate(job.statistics, job.seconds),
        "submitted_at": datetime.fromtimestamp(job.submitted_at, timezone.utc),
        "version": job.version,
        "search_rules": job.search_rules,
        "model_hash": job.model_hash,
        "repeatable": job.repeatable,
        "keeps_solutions": job.keeps_solutions,
    }


def share_rows(job: pb.Job) -> list[ShareRow]:
    return [{"job": job.id, "name": share.worker, **_work(share.statistics)} for share in job.workers]


def worker_row(worker: pb.Worker) -> WorkerRow:
    mean_rate = _rate(worker.statistics, worker.connected_seconds)
    return {
        "name": worker.name,
        "connected": worker.connected,
        "threads": worker.threads,
        "busy_threads": worker.busy_threads,
        **_work(worker.statistics),
        "seconds": worker.connected_seconds,
        "idle_seconds": worker.idle_seconds,
        "nodes_per_second": worker.nodes_per_second if worker.connected else mean_rate,
        "connections": worker.connections,
        "refused_reports": worker.refused_reports,
        "last_seen_at": datetime.fromtimestamp(worker.last_seen_at, timezone.utc),
        "version": worker.version,
        "simd": worker.simd,
    }


def _work(work: pb.Statistics) -> Work:
    return {
        "solutions": work.solutions,
        "fails": work.fails,
        "nodes": work.nodes,
        "discarded_nodes": work.discarded_nodes,
        "redone_nodes": work.redone_nodes,
        "lost_leases": work.lost_leases,
        "lost_seconds": work.lost_seconds,
        "depth": work.depth,
        "cpu_seconds": work.cpu_seconds,
        "busy_seconds": work.busy_seconds,
        "subproblems": work.subproblems,
        "subproblem_nodes_min": _size(work, 1),
        "subproblem_nodes_median": _size(work, (work.subproblems + 1) // 2),
        "subproblem_nodes_max": _size(work, work.subproblems),
    }


def _size(work: pb.Statistics, rank: int) -> int | None:
    """The nodes of the subproblem with this rank, rounded down to a power of two."""
    for power, count in enumerate(work.subproblem_sizes):
        rank -= count
        if count and rank <= 0:
            return 1 << power
    return None


def _rate(work: pb.Statistics, seconds: float) -> float:
    return (work.nodes + work.discarded_nodes) / seconds if seconds > 0 else 0.0


def _word(name: str, prefix: str) -> str:
    return name.removeprefix(prefix).lower().replace("_", "-")
