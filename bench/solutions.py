"""Millions of solutions through one coordinator, in bounded memory. Needs 2 GB of temporary disk."""

import os
import subprocess

from bench.page import Section, check, table
from bench.programs import BenchError, Birook, peak_megabytes

# OEIS A000170.
JOB, SOLUTIONS = "queens:16", 14_772_512


def measure(birook: Birook) -> Section:
    with birook.cluster(os.cpu_count() or 1) as cluster:
        state = cluster.access.parent
        file = state / "solutions.jsonl"
        report, seconds = birook.timed("submit", JOB, "--solutions", file, "--access", cluster.access)
        megabytes = peak_megabytes(cluster.coordinator_pid)
        stored = sum(part.stat().st_size for part in state.glob("birook.db*"))
        with file.open("rb") as lines:
            written = sum(1 for _ in lines)
        bytewise = os.environ | {"LC_ALL": "C"}
        with subprocess.Popen(["sort", "--unique", file], stdout=subprocess.PIPE, env=bytewise) as sort:
            distinct = sum(1 for _ in sort.stdout or [])
    if {report["solutions"], written, distinct} != {SOLUTIONS}:
        raise BenchError(f"{JOB}: {report['solutions']} counted, {written} written, {distinct} distinct")
    row = [
        f"`submit {JOB} --solutions`",
        f"{written:,}",
        f"{distinct:,}",
        f"{seconds:.0f}",
        f"{stored / 1e6:.0f}",
    ]
    return Section(
        table(["Job", "Written", "Distinct", "Seconds", "Store, MB"], [row]),
        [check("The coordinator's peak memory", megabytes, " MB", most=200)],
    )
