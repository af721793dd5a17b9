"""Connecting to Kafka, and finding or creating topics."""

import logging
import re
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, errors
from kafka.admin import ConfigResource
from kafka.net.transport import KafkaSSLTransport, KafkaTCPTransport

from moortwin.errors import InputError, OutageError
from moortwin.site.live import Kafka
from moortwin_services.settings import existing_file, variable

Client = TypeVar("Client")

TIMEOUT_S = 30
"""Whole seconds: the client cannot encode a request whose time-out is a float."""
_CONNECT_TIMEOUTS_S = (2, 8, 20)
"""The client retries even a wrong password until its time is up, so the first attempt is short."""
_DENIALS = (errors.TopicAuthorizationFailedError, errors.GroupAuthorizationFailedError)
_log = logging.getLogger(__name__)


class Topic(NamedTuple):
    """A topic as it is now. One that is deleted and made again has another id, and other offsets."""

    name: str
    id: str
    partitions: int


class _Causes(logging.Handler):
    """The client reports a failed connection as a time-out. The cause is only in its log."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.seen: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.seen.append(record.getMessage())


def _keep_last_words(transport: Any) -> None:
    """The client drops what it reads together with the end of a connection. On a busy host, that is a refused login."""
    receive = vars(transport).get("_sock_recv")

    def answer_first(self: object) -> tuple[bytes, object]:
        data, error = receive(self)
        return data, None if data else error

    if receive:
        transport._sock_recv = answer_first


_keep_last_words(KafkaTCPTransport)
_keep_last_words(KafkaSSLTransport)


class Broker:
    """Knows one cluster's topics, and makes clients for it."""

    def __init__(self, settings: Kafka) -> None:
        self.settings = settings
        self.name = f"Kafka at {settings.bootstrap}"
        self._options = {
            "bootstrap_servers": [address.strip() for address in settings.bootstrap.split(",")],
            "client_id": "moortwin",
            "security_protocol": settings.security,
            "reconnect_backoff_max_ms": 2000,
            **(_sasl_options(settings) if settings.security.startswith("SASL") else {}),
            **({"ssl_context": _tls_context(settings)} if settings.security.endswith("SSL") else {}),
        }
        self._admin = self._connect(KafkaAdminClient, {})

    def producer(self, **options: object) -> KafkaProducer:
        """A producer that counts a message as sent once all replicas have it.

        It is not idempotent unless asked: one that is refuses every send after a single one has failed.
        """
        common = {
            "metrics_enabled": False,
            "allow_auto_create_topics": False,
            "enable_idempotence": False,
            "acks": "all",
            "max_block_ms": 1000 * TIMEOUT_S,
            "request_timeout_ms": 500 * TIMEOUT_S,
            "delivery_timeout_ms": 1000 * TIMEOUT_S,
        }
        return self._connect(KafkaProducer, common | options)

    def consumer(self, **options: object) -> KafkaConsumer:
        """A consumer that commits no offset by itself."""
        common = {"metrics_enabled": False, "allow_auto_create_topics": False, "enable_auto_commit": False}
        return self._connect(KafkaConsumer, common | options)

    def motion_topic(self) -> Topic:
        """The topic for records, created if it is missing."""
        return self.topic(self.settings.topic, self.settings.partitions)

    def topic(self, name: str, partitions: int | None, configs: dict[str, str] | None = None) -> Topic:
        """A topic. If it is missing it is created, unless `partitions` is None."""
        with self.outages():
            if not (found := self._describe(name)):
                if partitions is None:
                    raise InputError(f"{self.name} has no topic '{name}'. Check [kafka] in the site file.")
                self._create(name, {"num_partitions": partitions, "configs": configs or {}})
            deadline = time.monotonic() + TIMEOUT_S
            while not (found := found or self._describe(name)):
                if time.monotonic() > deadline:
                    raise OutageError(f"{self.name} does not show the topic '{name}', though it was created.")
                time.sleep(0.1)
            return found

    def require_same(self, topic: Topic) -> None:
        """Raise `InputError` if a topic has been deleted and made anew, which a consumer need not notice."""
        with self.outages():
            if not (now := self._describe(topic.name)):
                raise OutageError(f"{self.name} no longer shows the topic '{topic.name}'.")
        if now.id != topic.id:
            raise InputError(
                f"The topic '{topic.name}' has been made anew, and what the old one held since the last checkpoint "
                "is lost with it. Start the worker again."
            )

    def close(self) -> None:
        """Close its own connection. The clients that it made are their callers'."""
        self._admin.close()

    def cleanup_policy(self, name: str) -> str | None:
        """How a topic sheds old messages; None if the broker will not say."""
        with self.outages():
            try:
                described = self._admin.describe_configs([ConfigResource("topic", name)], config_filter="all")
                return str(described["topic"][name]["cleanup.policy"]["value"])
            except (KeyError, errors.BrokerResponseError):
                return None

    @contextmanager
    def outages(self) -> Iterator[None]:
        """Turn the client's errors into ones that say what to do."""
        try:
            yield
        except _DENIALS as error:
            raise InputError(f"{self.name} denies access ({error}). Grant it to this user.") from None
        except errors.InvalidSessionTimeoutError:
            raise InputError(
                f"{self.name} does not allow kafka.session_timeout_s = {self.settings.session_timeout_s:g}. "
                "Brokers take 6 or more unless told otherwise."
            ) from None
        except errors.InconsistentGroupProtocolError:
            raise InputError(f"Another program uses the group '{self.settings.group}'. Change kafka.group.") from None
        except errors.KafkaError as error:
            raise OutageError(f"{self.name} fails ({error!s:.200}).") from None

    def _describe(self, name: str) -> Topic | None:
        (topic,) = self._admin.describe_topics([name])
        error = errors.for_code(topic["error_code"])
        if error in (errors.UnknownTopicOrPartitionError, errors.LeaderNotAvailableError):
            return None
        if error is not errors.NoError:
            raise error(name)
        return Topic(name, str(topic.get("topic_id") or name), len(topic["partitions"]))

    def _create(self, name: str, description: dict[str, object]) -> None:
        try:
            self._admin.create_topics({name: description})
            _log.info("Created the topic '%s'.", name)
        except errors.TopicAlreadyExistsError:
            pass
        except errors.BrokerResponseError as error:
            if error.retriable:
                raise
            raise InputError(
                f"{self.name} has no topic '{name}', and will not create it ({error.message}). "
                f"Have it created with {description}."
            ) from None

    def _connect(self, make: Callable[..., Client], options: dict[str, Any]) -> Client:
        causes = _Causes()
        logging.getLogger("kafka").addHandler(causes)
        try:
            for timeout in _CONNECT_TIMEOUTS_S:
                try:
                    return make(**self._options, **options, bootstrap_timeout_ms=1000 * timeout)
                except errors.KafkaError as error:
                    causes.seen.insert(0, repr(error))
                self._refuse_settings(" ".join(causes.seen))
        finally:
            logging.getLogger("kafka").removeHandler(causes)
        failures = [found[1] for text in causes.seen if (found := re.search(r"failed: (.*) \(backoff", text))]
        raise OutageError(
            f"{self.name} cannot be reached ({(failures or causes.seen)[-1]:.200}). "
            "Check that it runs, and kafka.bootstrap and kafka.security in the site file."
        )

    def _refuse_settings(self, causes: str) -> None:
        fixes = {
            "SaslAuthenticationFailed": "refuses the login. Check MOORTWIN_KAFKA_USERNAME and MOORTWIN_KAFKA_PASSWORD",
            "UnsupportedSaslMechanism": f"does not offer {self.settings.sasl_mechanism}. Check kafka.sasl_mechanism",
            "CERTIFICATE_VERIFY_FAILED": "has a certificate that is not trusted or not for it. Check kafka.ca_file",
        }
        for mark, fix in fixes.items():
            if mark in causes:
                raise InputError(f"{self.name} {fix}.")


def close_producer(producer: KafkaProducer) -> None:
    """Close without waiting. Whoever needs a message sent has waited for its future."""
    producer.flush = lambda timeout=None: None  # With anything unsent, closing would fail in here and stay open.
    producer.close(timeout=0)


def _sasl_options(settings: Kafka) -> dict[str, str]:
    user, password = variable("KAFKA_USERNAME"), variable("KAFKA_PASSWORD")
    if not (user and password):
        raise InputError(
            f'kafka.security = "{settings.security}" needs a login. '
            "Set MOORTWIN_KAFKA_USERNAME and MOORTWIN_KAFKA_PASSWORD."
        )
    return {"sasl_mechanism": settings.sasl_mechanism, "sasl_plain_username": user, "sasl_plain_password": password}


def _tls_context(settings: Kafka) -> ssl.SSLContext:
    ca_file, certificate, key = (
        existing_file(f"kafka.{name}", getattr(settings, name)) for name in ("ca_file", "certificate_file", "key_file")
    )
    try:
        context = ssl.create_default_context(cafile=ca_file)
        if certificate:
            context.load_cert_chain(certificate, key, variable("KAFKA_KEY_PASSWORD") or "")
    except ssl.SSLError as error:
        raise InputError(
            f"kafka.ca_file, certificate_file or key_file cannot be used ({error}). Give PEM files, and for an "
            "encrypted key set MOORTWIN_KAFKA_KEY_PASSWORD."
        ) from None
    return context
