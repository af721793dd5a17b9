"""The deployment files, against the schemas of Compose and Kubernetes and against the command itself.

No container is built or run.
"""

import re
import shlex
import subprocess
import sys

import kubernetes_validate
import pytest
import typer.main
import yaml

from moortwin import __version__
from moortwin_services.cli import app
from moortwin_services.settings import load_live_site, variable
from support.places import ROOT

DEPLOY = ROOT / "deploy"
SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
POD = yaml.safe_load((DEPLOY / "kubernetes" / "worker.yaml").read_text())["spec"]["template"]["spec"]


def test_compose_follows_its_specification():
    command = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", DEPLOY / "compose.yaml"]
    done = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("path", sorted((DEPLOY / "kubernetes").iterdir()), ids=lambda path: path.name)
def test_manifests_follow_the_kubernetes_schemas(path):
    assert kubernetes_validate.validate(yaml.safe_load(path.read_text()), "1.33", strict=True)


def test_no_secret_has_a_default_and_no_port_is_open_to_the_network():
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service["environment"].items()
        if re.search("PASSWORD|TOKEN", name)
    ]
    assert len(secrets) == 5
    assert all(re.fullmatch(r"\$\{\w+:\?[^}]+\}", value) for value in secrets)
    assert all(port.startswith("127.0.0.1:") for service in SERVICES.values() for port in service.get("ports", []))


def test_the_image_is_not_root_and_is_given_what_it_copies():
    (user,) = re.findall(r"^USER (\d+)$", DOCKERFILE, re.MULTILINE)
    assert POD["securityContext"]["runAsUser"] == int(user) > 0
    assert POD["containers"][0]["image"] == f"moortwin:{__version__}"
    copied = {name for names in re.findall(r"^COPY (\w.*) \S+$", DOCKERFILE, re.MULTILINE) for name in names.split()}
    assert copied == set(re.findall(r"^!(.*)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    mounted = [mount.split(":")[0] for service in SERVICES.values() for mount in service["volumes"] if mount[0] == "."]
    assert all((DEPLOY / path).exists() for path in [*mounted, *(f"../{name}" for name in copied)])


def test_every_command_line_is_one_that_moortwin_takes():
    script = SERVICES["demo-publisher"]["command"][0]
    commands = [
        SERVICES["worker"]["command"],
        POD["containers"][0]["args"],
        yaml.safe_load(re.findall(r"^CMD (.*)$", DOCKERFILE, re.MULTILINE)[0]),
        *map(shlex.split, re.findall(r"moortwin (\w.*)", script)),
    ]
    assert len(commands) == 5
    for name, *arguments in commands:
        parsed = typer.main.get_command(app).commands[name].make_context(name, arguments)
        assert str(parsed.params["site"]) == "/etc/moortwin/site.toml"


def test_the_worker_and_grafana_meet_at_the_same_bucket(monkeypatch):
    for name, value in SERVICES["worker"]["environment"].items():
        monkeypatch.setenv(name, "" if value.endswith(":-}") else value)
    site, influxdb = load_live_site(ROOT / "config" / "site.toml"), SERVICES["influxdb"]["environment"]
    (source,) = yaml.safe_load((DEPLOY / "grafana" / "datasource.yaml").read_text())["datasources"]
    assert f"PLAINTEXT://{site.kafka.bootstrap}" == SERVICES["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]
    assert (site.influx.api, site.influx.url, site.service.webhook_url) == ("v2", source["url"], None)
    assert site.influx.bucket == source["jsonData"]["dbName"] == influxdb["DOCKER_INFLUXDB_INIT_BUCKET"]
    assert site.influx.org == influxdb["DOCKER_INFLUXDB_INIT_ORG"]
    assert variable("INFLUX_TOKEN") == influxdb["DOCKER_INFLUXDB_INIT_ADMIN_TOKEN"]
    assert f"datasourceUid: {source['uid']}\n" in (ROOT / "dashboards" / "alert-rules.yaml").read_text()
