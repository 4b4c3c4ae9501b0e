"""Builds and runs birook and its peers."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "bench" / "peers"
BUILD = ROOT / "target" / "bench"
STOPPED_BY_TIME_LIMIT = 3

Json = dict[str, Any]


class BenchError(Exception):
    """A program failed, or two answers differ."""


def start(*command: object, simd: str | None = None) -> "subprocess.Popen[str]":
    environment = os.environ | ({"BIROOK_SIMD": simd} if simd else {})
    words = [str(word) for word in command]
    try:
        pipe = subprocess.PIPE
        return subprocess.Popen(words, cwd=ROOT, env=environment, stdout=pipe, stderr=pipe, text=True)
    except OSError as error:
        raise BenchError(f"cannot start {words[0]}: {error}") from error


def output(process: "subprocess.Popen[str]") -> str:
    text, complaint = process.communicate()
    if process.returncode not in (0, STOPPED_BY_TIME_LIMIT):
        raise BenchError(f"{process.args!r} failed:\n{complaint}")
    return text


def result(process: "subprocess.Popen[str]") -> Json:
    parsed: Json = json.loads(output(process))
    return parsed


def require_same(what: str, ours: Json, theirs: Json, *fields: str) -> None:
    for field in fields:
        if ours[field] != theirs[field]:
            raise BenchError(f"{what}: {field} is {ours[field]} in one run and {theirs[field]} in the other")


def peak_megabytes(pid: int) -> float:
    """The peak resident memory of a process; 0 once it has ended. Needs Linux."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@cache
def gecode() -> Path:
    libraries = [f"-lgecode{name}" for name in ("search", "int", "kernel", "support")]
    return compile_peer("gecode", "c++", "-std=c++17", PEERS / "gecode" / "main.cpp", *libraries)


@cache
def enumerator() -> Path:
    return compile_peer("langford", "cc", PEERS / "langford.c")


def compile_peer(name: str, compiler: str, *arguments: object) -> Path:
    BUILD.mkdir(parents=True, exist_ok=True)
    output(start(compiler, "-O3", "-march=native", "-DNDEBUG", "-o", BUILD / name, *arguments))
    return BUILD / name


@dataclass(frozen=True)
class Birook:
    path: Path

    @staticmethod
    def build() -> "Birook":
        log("building birook")
        output(start("cargo", "build", "--release", "--locked"))
        return Birook(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "birook")

    def start(self, *arguments: object, simd: str | None = None) -> "subprocess.Popen[str]":
        return start(self.path, *arguments, "--json", simd=simd)

    def run(self, *arguments: object, simd: str | None = None) -> Json:
        return result(self.start(*arguments, simd=simd))

    def solve(self, *arguments: object, threads: int = 1, simd: str | None = None) -> Json:
        return self.run("solve", *arguments, "--threads", threads, simd=simd)

    def timed(self, *arguments: object) -> tuple[Json, float]:
        """The result, and the seconds from starting the process to its end."""
        began = time.perf_counter()
        return self.run(*arguments), time.perf_counter() - began

    def costed(self, *arguments: object) -> tuple[Json, float]:
        """The result, which must be short, and the CPU seconds of the process. Needs Linux."""
        process = self.start(*arguments)
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        user, system = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return result(process), (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def instruction_sets(self) -> list[str]:
        def works(simd: str) -> bool:
            process = self.start("solve", "langford:2,4", simd=simd)
            process.communicate()
            return process.returncode == 0

        return [simd for simd in ("avx512", "avx2") if works(simd)] + ["scalar"]

    @contextmanager
    def cluster(self, workers: int) -> Iterator["Cluster"]:
        """A coordinator on loopback, with one-thread worker processes that have all joined."""
        with tempfile.TemporaryDirectory() as state, open(Path(state) / "log", "w") as logs:
            access = Path(state) / "access.json"
            processes: list[subprocess.Popen[bytes]] = []

            def launch(*arguments: str | Path) -> None:
                processes.append(subprocess.Popen([self.path, *arguments], stdout=logs, stderr=logs))

            def pause() -> None:
                if any(process.poll() is not None for process in processes):
                    raise BenchError(f"the cluster did not start:\n{Path(logs.name).read_text()}")
                time.sleep(0.05)

            try:
                launch("coordinator", "--state", state, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
                while not access.exists():
                    pause()
                for _ in range(workers):
                    launch("worker", "--access", access, "--threads", "1")
                while len(json.loads(output(self.start("workers", "--access", access)))) < workers:
                    pause()
                yield Cluster(
                    access, [process.pid for process in processes[1:]], processes[0].pid, Path(logs.name)
                )
            finally:
                for process in reversed(processes):
                    process.terminate()
                    process.wait()


@dataclass(frozen=True)
class Cluster:
    access: Path
    worker_pids: list[int]
    coordinator_pid: int
    log: Path
