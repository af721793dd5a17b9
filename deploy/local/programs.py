"""Finds Kafka, InfluxDB and VictoriaMetrics, or fetches them into .stack/programs. Nothing is installed."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

STACK = Path(__file__).resolve().parents[2] / ".stack"
_PROGRAMS = STACK / "programs"
_POM = Path(__file__).with_name("pom.xml")
_CLASS_PATH_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"


class UnavailableError(Exception):
    """A server cannot be had on this machine. The message says what to install."""


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Tests run side by side, and must not fetch the same thing at once."""
    _PROGRAMS.mkdir(parents=True, exist_ok=True)
    with (_PROGRAMS / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@_one_at_a_time()
def java_with_kafka() -> list[str]:
    """The start of a command that runs one of Kafka's classes."""
    if not shutil.which("java"):
        raise UnavailableError("Kafka needs Java 17 or later, and java is not on the PATH.")
    listing = _PROGRAMS / f"kafka-{hashlib.sha256(_POM.read_bytes()).hexdigest()[:12]}.classpath"
    if not (listing.exists() and all(Path(jar).exists() for jar in listing.read_text().split(os.pathsep))):
        if not shutil.which("mvn"):
            raise UnavailableError("Kafka is fetched with Maven, and mvn is not on the PATH.")
        _run(["mvn", "-q", "-B", "-f", str(_POM), _CLASS_PATH_GOAL, f"-Dmdep.outputFile={listing}"], _PROGRAMS)
    return ["java", "-Xms256m", "-Xmx768m", "-XX:+UseSerialGC", "-cp", listing.read_text()]


@_one_at_a_time()
def debian_program(package: str, name: str) -> str:
    """A program from the PATH, or else unpacked from its Debian package."""
    unpacked = _PROGRAMS / package
    if found := shutil.which(name) or shutil.which(name, path=unpacked / "usr" / "bin"):
        return found
    if not (shutil.which("apt-get") and shutil.which("dpkg")):
        raise UnavailableError(f"{name} is not on the PATH, and there is no apt-get to fetch it. Install {package}.")
    with tempfile.TemporaryDirectory(dir=_PROGRAMS) as temporary:
        folder = Path(temporary)
        (folder / "lists" / "partial").mkdir(parents=True)
        # Package lists of its own need no root, and leave the system's as they are.
        apt = ["apt-get", "-q", "-o", f"Dir::State::Lists={folder / 'lists'}", "-o", f"Dir::Cache={folder}"]
        _run([*apt, "update"], folder)
        _run([*apt, "download", package], folder)
        _run(["dpkg", "-x", str(next(folder.glob("*.deb"))), "unpacked"], folder)
        (folder / "unpacked").rename(unpacked)
    return str(unpacked / "usr" / "bin" / name)


def _run(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise UnavailableError(f"{command[0]} failed: {(done.stdout + done.stderr).strip()[-500:]}")
