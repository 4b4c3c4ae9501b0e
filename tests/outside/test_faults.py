"""Real processes are killed and frozen, and the count stays that of one thread."""

import shutil
import signal

from harness import until
from long_count import SLOW, LongCount


def test_the_count_survives_killed_and_frozen_workers_and_three_killed_coordinators(birook, cluster):
    killed, frozen = cluster.worker("killed", **SLOW), cluster.worker("frozen", **SLOW)
    count = LongCount(birook)

    count.advance(threads=2)
    count.lose_leases(killed.kill)
    count.lose_leases(lambda: frozen.send_signal(signal.SIGSTOP))

    # The frozen worker wakes up with leases that another has been given since.
    heir = cluster.worker("heir", **SLOW)
    count.advance()
    frozen.send_signal(signal.SIGCONT)
    until(lambda: "frozen" in birook.connected(), "the frozen worker is back")
    heir.terminate()
    assert heir.wait() == 0

    for _ in range(3):
        acknowledged = count.advance()
        cluster.kill_coordinator()
        cluster.start_coordinator()
        assert count.running()["nodes"] >= acknowledged["nodes"]

    cluster.worker("fast")
    result = count.finish()
    assert {"frozen", "heir", "fast"} <= {worker["name"] for worker in result["workers"]}


def test_a_restored_backup_goes_on_to_the_same_count(birook, cluster, tmp_path):
    worker = cluster.worker("a")
    count = LongCount(birook)
    count.advance()
    cluster.coordinator.terminate()
    assert cluster.coordinator.wait() == 0
    shutil.copytree(cluster.state, tmp_path / "backup")

    cluster.start_coordinator()
    later = count.advance()
    cluster.kill_coordinator()
    shutil.rmtree(cluster.state)
    shutil.copytree(tmp_path / "backup", cluster.state)
    worker.send_signal(signal.SIGSTOP)
    cluster.start_coordinator()
    assert 0 < count.running()["nodes"] < later["nodes"]

    worker.send_signal(signal.SIGCONT)
    cluster.worker("b")
    count.finish()
