"""What an open live page and a scraping Prometheus cost a cluster that has no core to spare."""

import os
import re
import time
from pathlib import Path
from statistics import median
from urllib.request import urlopen

from bench.page import Section, check, table
from bench.programs import Birook, Cluster, Json, require_same, result

JOB = "langford:3,17"
ROUNDS = 5
# As often as the page's script asks. The browser is left out: it runs on the viewer's machine.
PERIOD_SECONDS = 1


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def run(birook: Birook, cluster: Cluster, addresses: list[str]) -> Json:
    """The job's result while these are fetched, with the coordinator's share of all processor time."""
    before = cpu_seconds(cluster.coordinator_pid)
    process = birook.start("submit", JOB, "--access", cluster.access)
    while process.poll() is None:
        for address in addresses:
            with urlopen(address) as answer:
                answer.read()
        time.sleep(PERIOD_SECONDS)
    report, spent = result(process), cpu_seconds(cluster.coordinator_pid) - before
    return report | {"coordinator": 100 * spent / (spent + report["cpu_seconds"])}


def measure(birook: Birook) -> Section:
    with birook.cluster(os.cpu_count() or 1) as cluster:
        [link] = re.findall(r"http://\S+", cluster.log.read_text())
        watched = [link, link.replace("/?", "/metrics?")]
        rounds = [(run(birook, cluster, []), run(birook, cluster, watched)) for _ in range(ROUNDS)]
    for closed, opened in rounds:
        require_same(JOB, closed, opened, "complete", "solutions", "fails")

    rows = []
    for name, reports in zip(
        ("Page closed", "Page open and scraped"), zip(*rounds, strict=True), strict=True
    ):
        seconds = [report["seconds"] for report in reports]
        share = median(report["coordinator"] for report in reports)
        rows.append(
            [name, f"{median(seconds):.2f}", f"{min(seconds):.2f} to {max(seconds):.2f}", f"{share:.2f}%"]
        )
    lost = median(100 * (1 - closed["seconds"] / opened["seconds"]) for closed, opened in rounds)
    most = median(opened["coordinator"] for _, opened in rounds)
    return Section(
        table(
            [f"`{JOB}`, {ROUNDS} runs in turn", "Median, s", "Range, s", "Coordinator's share of CPU"], rows
        ),
        [
            check("Throughput lost to the open page", lost, "%", most=2),
            check("The whole coordinator, statistics and page included", most, "%", most=2),
        ],
    )
