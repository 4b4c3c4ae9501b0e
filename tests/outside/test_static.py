"""The static build in a root folder that holds nothing else. It needs root, for chroot."""

import json
import shutil

from harness import require, run


def test_the_main_job_runs_with_no_other_file(binary, tmp_path):
    shutil.copy(binary, tmp_path / "birook")
    report = json.loads(run(require("chroot"), tmp_path, "/birook", "solve", "L(3,15)", "--json"))
    assert (report["solutions"], report["fails"]) == (0, 846_851)
