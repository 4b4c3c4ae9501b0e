"""What a second core brings, as a worker process and as a thread."""

from bench.page import Section, check, table
from bench.programs import Birook, Json, peak_megabytes, require_same, result

LONG_COUNT = ("langford:3,17", "--all")
LONG_FIRST = ("costas:17", "--first")


def on_workers(birook: Birook, workers: int) -> tuple[Json, float]:
    """The long count's result, and the most megabytes that a worker held."""
    with birook.cluster(workers) as cluster:
        report = birook.run("submit", *LONG_COUNT, "--access", cluster.access)
        return report, max(peak_megabytes(pid) for pid in cluster.worker_pids)


def measure(birook: Birook) -> Section:
    (one_worker, megabytes), (two_workers, more_megabytes) = on_workers(birook, 1), on_workers(birook, 2)
    count = [birook.solve(*LONG_COUNT, threads=threads) for threads in (1, 2)]
    first = [birook.solve(*LONG_FIRST, threads=threads) for threads in (1, 2)]
    rows, verdicts = [], []
    for what, job, (one, two), target in (
        ("worker processes", LONG_COUNT, (one_worker, two_workers), 1.85),
        ("threads", LONG_COUNT, count, 1.85),
        ("threads", LONG_FIRST, first, 1.5),
    ):
        name = f"`{' '.join(job)}`, {what}"
        require_same(name, one, two, "complete", "solutions", "fails", "nodes")
        speedup = one["seconds"] / two["seconds"]
        rows.append([name, f"{one['seconds']:.1f}", f"{two['seconds']:.1f}", f"{speedup:.2f}×"])
        verdicts.append(check(f"{name}: two against one", speedup, "×", least=target))

    # Cores that share a cache or a clock slow each other down, which no scheduler can mend.
    pair = [birook.start("solve", *LONG_COUNT, "--threads", 1) for _ in range(2)]
    alone, together = count[0]["seconds"], max(result(process)["seconds"] for process in pair)
    ceiling = f"{2 * alone / together:.2f}×"
    rows.append(
        ["The machine's own limit: independent runs side by side", f"{alone:.1f}", f"{together:.1f}", ceiling]
    )
    verdicts.append(check("A worker's peak memory", max(megabytes, more_megabytes), " MB", most=50))
    return Section(table(["Job", "One, s", "Two, s", "Speed-up"], rows), verdicts)
