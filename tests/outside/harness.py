"""Runs programs, and waits for what they should do."""

import json
import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Seconds. Only a hang should reach this, however loaded the machine is.
PATIENCE = float(os.environ.get("BIROOK_TEST_PATIENCE", "180"))


def require(program):
    """The path of an outside program. Fails the test if it is missing."""
    path = shutil.which(program) or shutil.which(program, path="/usr/sbin:/sbin")
    if not path:
        pytest.fail(f"{program} is missing: install the packages in .ci/apt-packages", pytrace=False)
    return path


def run(*command, code=0, **options):
    """The standard output of a command, which must exit with `code` unless that is None."""
    words = [str(word) for word in command]
    result = subprocess.run(words, capture_output=True, text=True, check=False, timeout=PATIENCE, **options)
    assert code in (None, result.returncode), f"{words} gave {result.returncode}:\n{result.stderr}"
    return result.stdout


def until(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.05)
    return value


def free_port():
    """For programs that cannot pick their own."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Birook:
    """The command line: the binary's path, or the words that run it in a container."""

    def __init__(self, command):
        self.command = command

    def run(self, *arguments, **options):
        return run(*self.command, *arguments, **options)

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options))

    def submit(self, *arguments):
        return self.json("submit", *arguments, "--detach")["job"]

    def status(self, job):
        return self.json("status", job, code=None)

    def connected(self):
        """The names of the connected workers; none while the coordinator is down."""
        workers = json.loads(self.run("workers", "--json", code=None) or "[]")
        return {worker["name"] for worker in workers if worker["connected"]}


class Processes:
    """Background programs, whose logs pytest shows if the test fails."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []

    def start(self, *command, **environment):
        log = self.folder / f"process-{len(self.started)}.log"
        words = [str(word) for word in command]
        with log.open("w") as file:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=file, stderr=file, env=os.environ | environment
            )
        process.log = log
        self.started.append(process)
        return process

    def close(self):
        for process in reversed(self.started):
            process.kill()
            process.wait()
            print(f"--- {' '.join(process.args)}\n{process.log.read_text(errors='replace')[-4000:]}")


def printed(process, pattern):
    """Waits for a match in the output of a process that must stay alive."""

    def match():
        assert process.poll() is None, f"{process.args} ended:\n{process.log.read_text()}"
        return re.search(pattern, process.log.read_text())

    return until(match, f"{process.args} prints {pattern}")


class Cluster:
    """A coordinator and its workers, as processes."""

    def __init__(self, birook, processes, state):
        self.birook, self.processes, self.state = birook, processes, state
        self.access = state / "access.json"
        self.http = "127.0.0.1:0"
        self.start_coordinator()

    def start_coordinator(self):
        """Starts it, or starts it again on the same folder and ports."""
        addresses = ["--listen", "127.0.0.1:0", "--advertise", "127.0.0.1", "--http", self.http]
        self.coordinator = self.processes.start(
            *self.birook.command, "coordinator", "--state", self.state, *addresses
        )
        link = printed(self.coordinator, r"(http://(\S+)/\?token=(\S+))\n")
        self.link, self.http, self.viewer_token = link.groups()

    def kill_coordinator(self):
        self.coordinator.kill()
        self.coordinator.wait()

    def worker(self, name, **environment):
        """Starts a worker with one thread, and waits until it has joined."""
        options = ["--access", self.access, f"--name={name}", "--threads", 1]
        process = self.processes.start(*self.birook.command, "worker", *options, **environment)
        until(lambda: name in self.birook.connected(), f"{name} joins")
        return process
