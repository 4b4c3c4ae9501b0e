"""The Python package, installed by pip, against a real coordinator."""

import codecs
import importlib
import json
import re
import shutil
import sys
from datetime import datetime

import pandas
import pytest

from harness import ROOT, run


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    shutil.copytree(ROOT / "python", folder / "python", ignore=shutil.ignore_patterns("v1", "build"))
    shutil.copytree(ROOT / "proto/birook", folder / "proto/birook")
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", folder / "site", folder / "python")
    assert (folder / "site/birook/py.typed").exists()
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder / "site")
        yield importlib.import_module("birook")


@pytest.fixture
def client(package, cluster):
    with package.Cluster() as connected:
        yield connected


def assert_same(row, printed):
    """Every field that the command line also prints has the same value."""
    assert set(row) - set(printed) <= {"job", "seconds_left_low", "seconds_left_high"}
    for field in set(row) & set(printed):
        if isinstance(row[field], datetime):
            assert f"{row[field]:%Y-%m-%dT%H:%M:%SZ}" == printed[field]
        else:
            assert row[field] == pytest.approx(printed[field]), field


def test_rows_match_the_command_line_and_load_into_pandas(client, cluster, birook):
    worker = cluster.worker("a")
    jobs = [
        client.submit("L(3, 12)", name="é"),
        client.submit("queens:8", model="alldiff-c", heuristic="sd-p"),
        client.submit("golomb:7"),
        client.submit("queens:10", limit=5),
    ]
    for job in jobs:
        job.wait()
    worker.terminate()
    worker.wait()

    for job in jobs:
        printed = birook.status(job.id)
        assert_same(job.status(), printed)
        for share, printed_share in zip(job.workers(), printed["workers"], strict=True):
            assert_same(share, printed_share)
    assert_same(*client.workers(), *birook.json("workers"))

    frame = pandas.DataFrame(client.jobs()).set_index("problem")
    assert frame.loc[["langford:3,12", "queens:8", "queens:10"], "solutions"].tolist() == [0, 92, 5]
    assert frame.loc["golomb:7", ["status", "objective"]].tolist() == ["optimal", 25]
    assert (frame["fails"].dtype, frame["complete"].dtype) == ("int64", "bool")


def test_a_flatzinc_file_gives_its_solutions(client, cluster, package, tmp_path):
    cluster.worker("a")
    file = tmp_path / "less than.FZN"
    file.write_text(
        "var 1..3: x :: output_var;\nvar 1..3: y :: output_var;\nconstraint int_lt(x, y);\nsolve satisfy;\n"
    )
    job = client.submit(str(file), goal="all", keep_solutions=True)
    assert sorted(job.solutions()) == [[1, 2], [1, 3], [2, 3]]
    file.write_text("var 1..3: x;\nconstraint ;\n")
    with pytest.raises(package.InputError, match=r"less than\.FZN\D+2"):
        client.submit(file)


def test_watching_outlasts_a_restart_and_a_stopped_job_resumes(client, cluster, package):
    job = client.submit("queens:9")
    assert (job.cancel()["state"], job.wait()["complete"]) == ("cancelled", False)
    job.resume()
    watch = job.watch()
    assert next(watch)["state"] == "running"
    cluster.kill_coordinator()
    with pytest.raises(package.UnavailableError, match="no coordinator answers"):
        job.wait(patience=0)
    cluster.start_coordinator()
    cluster.worker("a")
    assert list(watch)[-1]["solutions"] == 352
    job.delete()
    assert client.jobs() == []


def test_bad_requests_name_their_cause(client, package, birook):
    for problem, options, cause in [
        ("quens:8", {}, "queens"),
        ("queens:8", {"heuristic": "best"}, "sd-pd"),
        ("queens:8", {"limit": 0}, "at least 1"),
        ("queens:8", {"goal": "most"}, "goal"),
        ("missing.fzn", {}, "cannot read missing.fzn"),
        ("model.mzn", {}, "flatten"),
    ]:
        with pytest.raises(package.InputError, match=cause):
            client.submit(problem, **options)
    with pytest.raises(package.InputError, match="99"):
        client.job(99).status()
    with package.Cluster(birook.run("access", "--role", "viewer")) as viewer:
        assert viewer.jobs() == []
        with pytest.raises(package.AccessError, match="owner"):
            viewer.submit("queens:8")


def test_access_files_are_read_as_people_save_them(package, cluster, tmp_path):
    text, file = cluster.access.read_text(), tmp_path / "copy.json"
    for content in (
        codecs.BOM_UTF8 + text.encode(),
        text.encode("utf-16"),
        text.replace("\n", "\r\n").encode(),
    ):
        file.write_bytes(content)
        with package.Cluster(file) as connected:
            assert connected.jobs() == []

    fields = json.loads(text)
    damaged = [
        text[:-20],
        text.replace('"', ""),
        *(json.dumps(fields | {name: 7}) for name in ("token", "version")),
    ]
    for access in [*damaged, tmp_path / "absent.json", tmp_path]:
        with pytest.raises(package.AccessError) as refusal:
            package.Cluster(access)
        assert fields["token"][:16] not in str(refusal.value)


@pytest.mark.usefixtures("package")
def test_the_examples_in_the_manual_run(cluster, capsys):
    cluster.worker("a")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    exec("\n".join(examples), {})
    assert "724" in capsys.readouterr().out
