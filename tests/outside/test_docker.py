"""deploy/docker on a real Docker, with no registry. BIROOK_BIN must be a static build."""

import json
import os
import shutil
import subprocess
import uuid
from urllib.request import urlopen

import pytest

from harness import ROOT, Birook, free_port, require, run, until
from long_count import SLOW, LongCount


def docker(*arguments, **options):
    return run(require("docker"), *arguments, **options)


class Compose:
    def __init__(self, folder):
        self.project, self.port = f"birook-test-{uuid.uuid4().hex[:8]}", free_port()
        self.network = f"{self.project}_default"
        plugin = subprocess.run([require("docker"), "compose", "version"], capture_output=True, check=False)
        program = ["docker", "compose"] if plugin.returncode == 0 else [require("docker-compose")]
        self.command = [*program, "--file", folder / "compose.yaml", "--project-name", self.project]

    def __call__(self, *arguments, **settings):
        settings |= {"BIROOK_IMAGE": self.project, "BIROOK_PAGE_PORT": str(self.port)}
        return run(*self.command, *arguments, env=os.environ | settings)

    def containers(self, service):
        return self("ps", "-q", service).split()


@pytest.fixture
def compose(binary, tmp_path):
    folder = shutil.copytree(ROOT / "deploy/docker", tmp_path / "docker")
    shutil.copy(binary, folder / "birook")
    project = Compose(folder)
    yield project
    print(project("logs", "--no-color", "--tail", 30))
    project("down", "--volumes", "--timeout", 1)
    docker("image", "rm", project.project, code=None)
    docker("image", "prune", "--force", "--filter", "label=birook.stage")


def test_the_count_survives_a_partition_and_killed_containers(compose):
    compose("up", "--build", "--detach", "--scale", "worker=3", **SLOW)
    [coordinator], workers = compose.containers("coordinator"), compose.containers("worker")
    birook = Birook(["docker", "exec", coordinator, "birook"])

    def wait_for_workers(number):
        until(lambda: len(birook.connected()) == number, f"{number} workers are connected")

    wait_for_workers(3)
    with urlopen(f"http://127.0.0.1:{compose.port}/healthz", timeout=60) as health:
        assert health.read() == b"ok\n"
    worker_view = ["exec", workers[0], "birook", "jobs", "--access"]
    docker(*worker_view, "/access/worker.json", code=1)
    docker(*worker_view, "/data/state", code=1)

    # Docker takes seconds over each fault, and the job must outlast them all.
    docker("update", "--cpus", 0.05, *workers)
    count = LongCount(birook)
    count.advance(threads=3)
    count.lose_leases(lambda: docker("kill", workers[0]))

    # No packet says that the link is cut: the worker searches on, and the coordinator hears silence.
    count.lose_leases(lambda: docker("network", "disconnect", compose.network, workers[1]))
    wait_for_workers(1)
    count.advance()
    docker("network", "connect", compose.network, workers[1])
    wait_for_workers(2)

    for _ in range(3):
        acknowledged = count.advance()
        docker("kill", coordinator)
        docker("start", coordinator)
        wait_for_workers(2)
        assert count.running()["nodes"] >= acknowledged["nodes"]

    compose("up", "--detach", "--no-recreate", "--scale", "worker=5")
    assert len(count.finish()["workers"]) >= 4
    viewer_token = json.loads(birook.run("access", "--role", "viewer"))["token"]
    assert viewer_token not in compose("logs", "--no-color")
