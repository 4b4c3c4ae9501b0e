"""Submit and watch jobs on a birook cluster.

with birook.Cluster() as cluster:
    result = cluster.submit("langford:3,12").wait()
    print(result["solutions"], result["fails"])
"""

from birook._cluster import Cluster, Job
from birook._errors import AccessError, BirookError, InputError, UnavailableError
from birook._rows import JobRow, ShareRow, WorkerRow

__all__ = [
    "AccessError",
    "BirookError",
    "Cluster",
    "InputError",
    "Job",
    "JobRow",
    "ShareRow",
    "UnavailableError",
    "WorkerRow",
]
