"""A real Prometheus scrapes a coordinator with the settings of deploy/prometheus."""

import json
import re
import shutil
from urllib.error import URLError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest
import yaml

from harness import ROOT, free_port, require, run, until

SETTINGS = ROOT / "deploy/prometheus"


@pytest.fixture
def query(cluster, processes, tmp_path):
    """Evaluates an expression with one value; None until there is one."""
    folder = shutil.copytree(SETTINGS, tmp_path / "prometheus")
    (folder / "viewer-token").write_text(cluster.viewer_token + "\n")
    settings = folder / "prometheus.yml"
    settings.write_text(settings.read_text().replace("127.0.0.1:7422", cluster.http).replace("15s", "1s"))
    address = f"127.0.0.1:{free_port()}"
    flags = [f"--config.file={settings}", f"--storage.tsdb.path={folder}/data"]
    processes.start(require("prometheus"), *flags, f"--web.listen-address={address}")

    def evaluate(expression):
        try:
            with urlopen(f"http://{address}/api/v1/query?{urlencode({'query': expression})}") as answer:
                series = json.load(answer)["data"]["result"]
        except URLError:
            return None
        return float(series[0]["value"][1]) if series else None

    return evaluate


def test_the_totals_equal_those_of_status(birook, cluster, query):
    cluster.worker("a")
    cluster.worker('b"} 1\n')
    jobs = [birook.submit(*problem) for problem in (["langford:3,13"], ["queens:10"], ["sport:8"])]
    for job in jobs:
        birook.run("watch", job)

    def totals_agree():
        statuses = [birook.status(job) for job in jobs]
        gauges = {name: f"birook_{name}" for name in ("solutions", "fails", "nodes")}
        counters = {
            name: f"birook_{name}_total" for name in ("subproblems", "discarded_nodes", "cpu_seconds")
        }
        scraped = {field: query(metric) for field, metric in (gauges | counters).items()}
        return scraped == pytest.approx(
            {field: sum(one[field] for one in statuses) for field in scraped}, 1e-9
        )

    until(lambda: query('birook_jobs{state="complete"}') == 3, "Prometheus has scraped the finished jobs")
    # Reports on work past the first solution may still be on their way.
    until(totals_agree, "the totals equal those of status")
    assert (query("birook_workers"), query("birook_threads"), query("up")) == (2, 2, 1)
    assert query("birook_solutions") == 724 + 1

    series = query('count({__name__=~"birook_.*"})')
    cluster.worker("c")
    birook.run("submit", "queens:6", "--name", "another")
    until(lambda: query('birook_jobs{state="complete"}') == 4, "Prometheus has scraped again")
    assert query('count({__name__=~"birook_.*"})') == series


def test_the_alerts_use_metrics_that_exist(cluster):
    request = Request(
        f"http://{cluster.http}/metrics", headers={"Authorization": f"Bearer {cluster.viewer_token}"}
    )
    with urlopen(request) as answer:
        served = set(re.findall(r"^birook_\w+", answer.read().decode(), re.MULTILINE))
    used = set(re.findall(r"birook_\w+", (SETTINGS / "alerts.yml").read_text()))
    assert used and used <= served


HEALTHY = {
    'up{job="birook"}': "1x60",
    "birook_workers": "2x60",
    "birook_busy_threads": "2x60",
    "birook_suspect_workers": "0x60",
    'birook_jobs{state="running"}': "1x60",
    'birook_jobs{state="failed"}': "0x60",
    "birook_searched_nodes_total": "0+1000x60",
    "birook_busy_seconds_total": "0+120x60",
    "birook_lost_seconds_total": "0+1x60",
}
SYMPTOMS = {
    "BirookCoordinatorDown": {'up{job="birook"}': "0x60"},
    "BirookNoWorkers": {"birook_workers": "0x60"},
    "BirookStalled": {"birook_searched_nodes_total": "5x60"},
    "BirookLosingWork": {"birook_lost_seconds_total": "0+20x60"},
    "BirookJobFailed": {'birook_jobs{state="failed"}': "1x60"},
    "BirookSuspectWorker": {"birook_suspect_workers": "1x60"},
}


def test_each_alert_fires_on_its_own_symptom_alone(tmp_path):
    def case(alert, symptom):
        firing = [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else []
        check = {"expr": 'count by (alertname) (ALERTS{alertstate="firing"})', "eval_time": "50m"}
        return {
            "interval": "1m",
            "input_series": [
                {"series": name, "values": values} for name, values in (HEALTHY | symptom).items()
            ],
            "promql_expr_test": [check | {"exp_samples": firing}],
        }

    cases = [case(None, {}), *(case(*pair) for pair in SYMPTOMS.items())]
    (tmp_path / "cases.yml").write_text(
        yaml.dump({"rule_files": [str(SETTINGS / "alerts.yml")], "tests": cases})
    )
    run(require("promtool"), "test", "rules", tmp_path / "cases.yml")
