"""TLS, SASL and access rules, on a real broker of their own."""

import shutil
import subprocess
from pathlib import Path

import pytest
from kafka.admin import (
    ACL,
    ACLOperation,
    ACLPermissionType,
    ResourcePattern,
    ResourceType,
    ScramMechanism,
    UserScramCredentialUpsertion,
)

import servers
from support.live import Live, campaign
from support.places import do_without

PASSWORD = "correct-horse"
PORTS = {"SSL": servers.free_port(), "SASL_SSL": servers.free_port()}


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """One self-signed certificate, which serves as the authority's, the broker's and the client's."""
    if not shutil.which("openssl"):
        do_without("openssl is not on the PATH")
    folder = tmp_path_factory.mktemp("keys")
    for command in (
        "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=twin "
        "-addext subjectAltName=IP:127.0.0.1",
        f"pkcs8 -topk8 -in key.pem -out locked.pem -passout pass:{PASSWORD}",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    (folder / "broker.pem").write_text((folder / "key.pem").read_text() + (folder / "ca.pem").read_text())
    return folder


@pytest.fixture(scope="module")
def secure_kafka(make_server, keys):
    modules = "org.apache.kafka.common.security"
    users = f'user_twin="{PASSWORD}" user_guest="{PASSWORD}"'
    settings = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keys / "broker.pem",
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": keys / "ca.pem",
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": f"{modules}.plain.PlainLoginModule required {users};",
        "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": f"{modules}.scram.ScramLoginModule required;",
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS;User:twin;User:CN=twin",
        "group.min.session.timeout.ms": "1000",
    }
    with make_server(servers.kafka, settings, PORTS) as server:
        yield server


@pytest.fixture
def live(secure_kafka, influxdb, moortwin, keys, monkeypatch):
    live = Live(secure_kafka, influxdb.start(), moortwin)
    monkeypatch.setenv("MOORTWIN_KAFKA_USERNAME", "twin")
    monkeypatch.setenv("MOORTWIN_KAFKA_PASSWORD", PASSWORD)

    def secure(security="SASL_SSL", **more):
        address = f"{servers.HOST}:{PORTS[security]}"
        common = {
            "bootstrap": address,
            "security": security,
            "ca_file": str(keys / "ca.pem"),
            "sasl_mechanism": "PLAIN",
        }
        live.site(kafka={key: value for key, value in (common | more).items() if value})

    live.secure = secure
    return live


def assert_works_and_keeps_the_secret(live):
    live.publish(campaign("motion.csv", 20))
    worker = live.worker("state", "--exit-when-idle", 0, "--verbose")
    worker.ends()
    assert "Bootstrap complete" in worker.log
    assert PASSWORD not in worker.log
    assert all(PASSWORD.encode() not in path.read_bytes() for path in Path().rglob("*") if path.is_file())
    live.assert_same_as_replay("state", "motion.csv")


def test_scram_over_tls(live):
    with live.admin() as admin:
        admin.alter_user_scram_credentials(
            [UserScramCredentialUpsertion("twin", ScramMechanism.SCRAM_SHA_512, PASSWORD)]
        )
    live.secure(sasl_mechanism="SCRAM-SHA-512")
    assert_works_and_keeps_the_secret(live)


def test_a_client_certificate_with_a_locked_key(live, keys, monkeypatch):
    live.secure("SSL", certificate_file=str(keys / "ca.pem"), key_file=str(keys / "locked.pem"))
    assert "set MOORTWIN_KAFKA_KEY_PASSWORD" in live.catch_up(status=2)
    monkeypatch.setenv("MOORTWIN_KAFKA_KEY_PASSWORD", PASSWORD)
    assert_works_and_keeps_the_secret(live)


@pytest.mark.parametrize(
    ("settings", "password", "words"),
    [
        ({}, "wrong-horse", "refuses the login"),
        ({"ca_file": None}, PASSWORD, "not trusted"),
        ({"ca_file": "absent.pem"}, PASSWORD, "kafka.ca_file: cannot read absent.pem"),
        ({"sasl_mechanism": "SCRAM-SHA-256"}, PASSWORD, "does not offer SCRAM-SHA-256"),
    ],
)
def test_what_is_wrong_is_named_without_the_password(live, monkeypatch, settings, password, words):
    monkeypatch.setenv("MOORTWIN_KAFKA_PASSWORD", password)
    live.secure(**settings)
    said = live.catch_up(status=2)
    assert words in said
    assert "horse" not in said


def test_a_user_who_may_not_create_topics_works_with_those_made_for_it(live, monkeypatch):
    monkeypatch.setenv("MOORTWIN_KAFKA_USERNAME", "guest")
    live.secure()
    assert "denies access" in live.catch_up(status=2)
    topics = {
        live.topic: {},
        f"{live.topic}-dead-letters": {},
        live.checkpoints: {"configs": {"cleanup.policy": "compact"}},
    }
    resources = [*((ResourceType.TOPIC, name) for name in topics), (ResourceType.GROUP, live.topic)]
    with live.admin() as admin:
        admin.create_acls(
            [
                ACL("User:guest", "*", operation, ACLPermissionType.ALLOW, ResourcePattern(*resource))
                for resource in resources
                for operation in (ACLOperation.READ, ACLOperation.WRITE)
            ]
        )
        assert "will not create it" in live.catch_up(status=2)
        admin.create_topics(topics, wait_for_metadata=True)
    assert_works_and_keeps_the_secret(live)
