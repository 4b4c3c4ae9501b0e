"""deploy/slurm on a real Slurm."""

import json
import os
import tempfile
from pathlib import Path

import pytest

from harness import ROOT, until
from long_count import SLOW, LongCount
from slurm_site import Site

SCRIPTS = ROOT / "deploy/slurm"


@pytest.fixture
def slurm(binary, processes, monkeypatch):
    # The path of a Unix socket must be shorter than pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "birook").symlink_to(binary)
        monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
        site = Site(folder, processes)
        yield site
        site.drain()
        for log in folder.glob("slurm-*.out"):
            print(f"--- {log.name}\n{log.read_text()}")


def test_the_count_survives_a_cancelled_worker_pre_emption_and_requeue(birook, slurm):
    def workers(tasks, **environment):
        options = [f"--array=1-{tasks}", "--cpus-per-task=1"]
        return slurm.sbatch(*options, SCRIPTS / "workers.sbatch", **environment)

    def wait_for_restart(job, times):
        def restarted():
            return (slurm.field(job, "RestartCnt"), slurm.field(job, "State")) == (str(times), "RUNNING")

        until(restarted, f"Slurm job {job} runs again")

    def wait_for_workers(*tasks):
        names = {f"slurm-{array}-{task}" for task in tasks}
        until(lambda: birook.connected() == names, f"exactly {names} are connected")

    # The workers start first, as they may in any queue.
    array = workers(2, **SLOW)
    coordinator = slurm.sbatch(SCRIPTS / "coordinator.sbatch", "--listen=127.0.0.1:0", "--http=127.0.0.1:0")
    wait_for_workers(1, 2)
    count = LongCount(birook)

    count.advance(threads=2)
    slurm("scancel", f"{array}_1")
    wait_for_workers(2)
    assert count.running()["lost_leases"] == 0, "a cancelled worker hands its work back"

    slurm.sbatch("--partition=urgent", "--nodes=2", "--exclusive", "--wrap=true")
    for job in (coordinator, f"{array}_2"):
        wait_for_restart(job, 1)
    wait_for_workers(2)
    count.advance()

    # The warning that Slurm gives before the time limit.
    slurm("scancel", "--batch", "--signal=USR1", coordinator, f"{array}_2")
    for job in (coordinator, f"{array}_2"):
        wait_for_restart(job, 2)
    wait_for_workers(2)
    count.running()

    fast = workers(1, BIROOK_IDLE_EXIT="2s")
    count.finish()
    until(lambda: slurm.field(f"{fast}_1", "State") == "COMPLETED", "an idle worker ends its task")
    viewer_token = json.loads(birook.run("access", "--role", "viewer"))["token"]
    assert viewer_token not in (slurm.folder / f"slurm-{coordinator}.out").read_text()
