"""The sections of a site file that say where the live service reads and writes. Changing them changes no result."""

import re
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from moortwin.site.section import Number, Section

_LONGEST_TOPIC = 249


def _check_topic(name: str) -> str:
    if not re.fullmatch(rf"[A-Za-z0-9._-]{{1,{_LONGEST_TOPIC}}}", name) or name in (".", ".."):
        raise ValueError(f"{name!r:.60} cannot name a topic. Use up to 249 letters, digits, dots, dashes and _")
    return name


def check_url(url: str) -> str:
    """Raises ValueError unless this is a web address. The message never repeats it, since it may hold a secret."""
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or not url.isprintable() or " " in url:
        raise ValueError("this is no web address. Write it like http://127.0.0.1:8086")
    if "@" in parts.netloc:
        raise ValueError("leave the user and password out of the address. Secrets come from the environment")
    return url


def split_address(address: str) -> tuple[str, int]:
    """The host and port of `HOST:PORT`. Raises ValueError for anything else."""
    host, _, port = address.rpartition(":")
    if not (re.fullmatch(r"[\w.-]+|\[[0-9A-Fa-f:]+\]", host) and port.isdecimal() and int(port) < 2**16):
        raise ValueError("this is not HOST:PORT. Write it like 127.0.0.1:9092")
    return host.strip("[]"), int(port)


def _check_address(address: str) -> str:
    split_address(address)
    return address


def _check_brokers(brokers: str) -> str:
    for broker in map(str.strip, brokers.split(",")):
        split_address(broker if ":" in broker else f"{broker}:9092")
    return brokers


Topic = Annotated[str, AfterValidator(_check_topic)]
WebAddress = Annotated[str, AfterValidator(check_url)]
_Name = Annotated[str, Field(min_length=1, max_length=255, pattern=r"^[^\x00-\x1f]*$")]


class Kafka(Section):
    """Where live records arrive."""

    bootstrap: Annotated[str, AfterValidator(_check_brokers)] = "127.0.0.1:9092"
    topic: Topic = "motion"
    group: _Name = "moortwin"
    checkpoint_topic: Topic | None = None
    dead_letter_topic: Topic | None = None
    partitions: Annotated[int, Field(ge=1, le=10_000)] = 12
    session_timeout_s: Annotated[Number, Field(ge=1, le=300)] = 10.0
    max_ahead_days: Annotated[Number, Field(gt=0)] = 366.0
    security: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "SCRAM-SHA-512"
    ca_file: _Name | None = None
    certificate_file: _Name | None = None
    key_file: _Name | None = None

    @property
    def checkpoints(self) -> str:
        """The name of the topic for checkpoints."""
        group = re.sub(r"[^A-Za-z0-9._-]", "_", self.group)
        return self.checkpoint_topic or f"{self.topic}-{group}-checkpoints"

    @property
    def dead_letters(self) -> str:
        """The name of the topic for messages that could not be used."""
        return self.dead_letter_topic or f"{self.topic}-dead-letters"

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if len({self.topic, self.checkpoints, self.dead_letters}) < 3:
            raise ValueError("topic, checkpoint_topic and dead_letter_topic must differ. Give each its own name")
        if (self.ca_file or self.certificate_file or self.key_file) and not self.security.endswith("SSL"):
            raise ValueError(f'security = "{self.security}" would not use the certificates. Set SSL or SASL_SSL')
        return self


class Influx(Section):
    """Where live results go."""

    url: WebAddress = "http://127.0.0.1:8086"
    api: Literal["v1", "v2"] = "v1"
    bucket: _Name = "moortwin"
    org: _Name = "moortwin"
    ca_file: _Name | None = None
    links_every_s: Annotated[int, Field(ge=600, le=10**7)] = 3600


class Service(Section):
    """The live worker's own settings."""

    listen: Annotated[str, AfterValidator(_check_address)] | None = None
    webhook_url: WebAddress | None = None
    silent_after_s: Annotated[Number, Field(ge=1, le=1e7)] = 60.0
    checkpoint_every_s: Annotated[Number, Field(ge=0.1, le=86_400)] = 60.0
