"""A count that lasts long enough for faults to land in it, and whose answer is known."""

from harness import until

# Workers with these settings are slower, which leaves room for every fault, and must count the same.
SLOW = {"BIROOK_SIMD": "scalar"}


class LongCount:
    def __init__(self, birook):
        self.birook = birook
        self.job = birook.submit("langford:3,17", "--keep-solutions")

    def running(self):
        """The job's status. A fault that came after its end would prove nothing."""
        status = self.birook.status(self.job)
        assert status["state"] == "running", "the job ended before all its faults"
        return status

    def advance(self, threads=1):
        """Waits until more work is on disk, and at least that many threads hold the rest."""
        before = self.running()["nodes"]

        def advanced():
            status = self.running()
            return status["nodes"] > before and status["busy_threads"] >= threads and status

        status = until(advanced, "the job advances")
        print(f"{status['nodes']:,} nodes are done")
        return status

    def lose_leases(self, fault):
        """Applies a fault, and waits until the coordinator has taken back the work that it hit."""
        before = self.running()["lost_leases"]
        fault()
        until(lambda: self.running()["lost_leases"] > before, "leases are taken back")

    def finish(self):
        result = self.birook.json("watch", self.job)
        assert (result["complete"], result["solutions"], result["fails"]) == (True, 26_880, 20_709_462)
        assert result["nodes"] == 2 * (26_880 + 20_709_462) - 1
        assert sum(worker["fails"] for worker in result["workers"]) == result["fails"]
        solutions = self.birook.run("solutions", self.job).splitlines()
        assert len(solutions) == len(set(solutions)) == 26_880
        audit = self.birook.json("audit", self.job)
        assert (audit["findings"], audit["solutions_checked"]) == ([], 26_880)
        return result
