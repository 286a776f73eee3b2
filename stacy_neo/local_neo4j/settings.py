"""The server's configuration: our defaults, then the user's lines, within fixed bounds."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from stacy_neo.errors import InputError
from stacy_neo.local_neo4j.home import LOOPBACK

TEMPLATE = """\
# Your own Neo4j settings, one NAME=VALUE a line. They apply from the next start:
#     stacy db stop && stacy db start

#server.memory.heap.max_size=2g
#server.memory.pagecache.size=512m
"""

_DEFAULTS = {
    "server.memory.heap.max_size": "2048m",
    "server.memory.pagecache.size": "512m",
    "dbms.security.allow_csv_import_from_file_urls": "false",
    # Otherwise the logs of one city take three times the room of its data.
    "db.tx_log.rotation.retention_policy": "keep_none",
    "db.tx_log.preallocate": "false",
    # Otherwise a stop idles for ten seconds.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
    # Otherwise Neo4j Browser's page may call analytics, feedback and font services.
    "dbms.security.http_static_content_security_policy_header": (
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
        "base-uri 'none'; object-src 'none'; frame-ancestors 'none'; "
        f"connect-src 'self' http://{LOOPBACK}:* ws://{LOOPBACK}:* ws://localhost:*"
    ),
}

_FIXED = {
    "server.default_listen_address": LOOPBACK,
    "server.bolt.enabled": "true",
    "server.http.enabled": "true",
    "server.https.enabled": "false",
    "dbms.security.auth_enabled": "true",
    "dbms.usage_report.enabled": "false",
    "client.allow_telemetry": "false",
    "server.bolt.telemetry.enabled": "false",
}

_HEAP_FLAGS = {"server.memory.heap.max_size": "-Xmx", "server.memory.heap.initial_size": "-Xms"}
_JVM_SETTING = "server.jvm.additional"
_LINE = re.compile(r"([\w.]+)\s*=\s*(.*?)(?:\s+#.*)?", re.ASCII)
_SIZE = re.compile(r"(\d+(?:\.\d+)?)\s*([kmg])(?:i?b)?", re.IGNORECASE)


@dataclass(frozen=True)
class Settings:
    """Settings for Neo4j, and the flags for Java that follow from them."""

    values: dict[str, str]
    jvm_flags: list[str]

    def conf_text(self, bolt_port: int, http_port: int) -> str:
        """The content of neo4j.conf."""
        values = self.values | _FIXED
        for protocol, port in (("bolt", bolt_port), ("http", http_port)):
            values[f"server.{protocol}.listen_address"] = f"{LOOPBACK}:{port}"
            values[f"server.{protocol}.advertised_address"] = f"{LOOPBACK}:{port}"
        lines = "".join(f"{name}={value}\n" for name, value in values.items())
        header = "# Rewritten at every start. Your own settings go in ../../settings.conf.\n"
        return header + lines.replace("\\", "\\\\")


def read_settings(path: Path) -> Settings:
    """The defaults, overridden by the user's file. Of two lines for a setting the last counts."""
    values = dict(_DEFAULTS)
    flags = []
    for number, line in enumerate(_read_text(path).splitlines(), start=1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            name, value = _parse(line.strip())
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        if name == _JVM_SETTING:
            flags.append(value)
        else:
            values[name] = value
    # Neo4j leaves these to its launcher script, whose part we play.
    heap = [flag + values[name] for name, flag in _HEAP_FLAGS.items() if name in values]
    return Settings(values, heap + flags)


def _read_text(path: Path) -> str:
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    return content.decode("utf-8-sig", errors="replace")


def _parse(line: str) -> tuple[str, str]:
    match = _LINE.fullmatch(line)
    if not match or not match[2]:
        raise ValueError("expected NAME=VALUE, such as server.memory.heap.max_size=4g.")
    name, value = match[1], re.sub(r"""^(["'])(.+)\1$""", r"\2", match[2])
    if name in _FIXED or "listen_address" in name or "advertised_address" in name:
        raise ValueError(
            f"{name} cannot be changed. The local server listens on loopback, asks for a password "
            "and sends no reports. To use a server of your own, set NEO4J_URI."
        )
    if name in ("server.directories.data", "server.directories.transaction.logs.root"):
        raise ValueError(f"{name} cannot be changed. STACY_HOME moves the data.")
    if name in _HEAP_FLAGS:
        size = _SIZE.fullmatch(value)
        if not size:
            raise ValueError(f"{value!r} is not a size, such as 512m or 4g.")
        size_mib = float(size[1]) * {"k": 1 / 1024, "m": 1, "g": 1024}[size[2].lower()]
        value = f"{round(size_mib)}m"  # Java takes neither fractions nor "GiB".
    return name, value
