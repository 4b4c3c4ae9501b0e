"""deploy/kubernetes and deploy/systemd are checked, not run: against their schemas and birook's flags."""

import re
import subprocess

import kubernetes_validate
import pytest
import yaml

from harness import ROOT, require

KUBERNETES = ROOT / "deploy/kubernetes"
UNITS = ["birook-coordinator.service", "birook-worker.service"]


@pytest.fixture
def resources():
    files = yaml.safe_load((KUBERNETES / "kustomization.yaml").read_text())["resources"]
    documents = [
        document for file in files for document in yaml.safe_load_all((KUBERNETES / file).read_text())
    ]
    return {document["kind"]: document for document in documents}


def validate(resource):
    kubernetes_validate.validate(resource, kubernetes_validate.utils.latest_version(), strict=True)


def test_the_manifests_fit_the_schema_of_the_api(resources):
    assert set(resources) == {"Service", "StatefulSet", "Secret", "Deployment"}
    for resource in resources.values():
        validate(resource)
    resources["Deployment"]["spec"]["replica"] = 1
    with pytest.raises(kubernetes_validate.ValidationError):
        validate(resources["Deployment"])


def test_the_manifests_fit_each_other_and_the_binary(resources, birook):
    coordinator, worker = (resources[kind]["spec"]["template"] for kind in ("StatefulSet", "Deployment"))
    service = resources["Service"]
    assert service["spec"]["selector"] == coordinator["metadata"]["labels"] != worker["metadata"]["labels"]
    assert f"--advertise={service['metadata']['name']}" in coordinator["spec"]["containers"][0]["args"]
    assert worker["spec"]["volumes"][0]["secret"]["secretName"] == resources["Secret"]["metadata"]["name"]
    for pod in (coordinator, worker):
        arguments = [word.replace("$(THREADS)", "4") for word in pod["spec"]["containers"][0]["args"]]
        birook.run(*arguments, "--help")
        birook.run(*arguments, "--unknown-flag", "--help", code=2)


@pytest.mark.parametrize("name", UNITS)
def test_systemd_accepts_the_unit(name, binary, birook, tmp_path):
    text = (ROOT / "deploy/systemd" / name).read_text()
    (tmp_path / name).write_text(text.replace("/usr/local/bin/birook", str(binary)))
    command = [require("systemd-analyze"), "verify", tmp_path / name]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    # An unknown setting is only a warning.
    assert (result.returncode, name in result.stderr) == (0, False), result.stderr
    birook.run(*re.search(r"ExecStart=\S+ (.*)", text)[1].split(), "--help")
