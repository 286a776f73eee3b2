"""The server's configuration: our defaults, then the user's lines, within fixed bounds."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from stacy_neo.errors import InputError
from stacy_neo.local_neo4j.home import LOOPBACK, Home, bytes_in
from stacy_neo.local_neo4j.machine import memory

TEMPLATE = """\
# Your own Neo4j settings, one NAME=VALUE a line. They apply from the next start:
#     stacy db stop && stacy db start

# Without these two, the server sizes itself by its store and the machine's memory.
#server.memory.heap.max_size=4g
#server.memory.pagecache.size=8g
"""

_MIB, _GIB = 1024**2, 1024**3
_HEAP, _PAGE_CACHE = "server.memory.heap.max_size", "server.memory.pagecache.size"
LOG_BYTES = 64 * _MIB
"""After so much of the transaction log, a checkpoint lets Neo4j delete it."""

_DEFAULTS = {
    "dbms.security.allow_csv_import_from_file_urls": "false",
    # Otherwise the logs of one city take three times the room of its data.
    "db.tx_log.rotation.retention_policy": "keep_none",
    "db.tx_log.preallocate": "false",
    "db.store.files.preallocate": "false",
    # A list takes whole blocks, of 120 bytes by default. A road's costs on a modelled week are
    # lists of 195 and 131 bytes, which fit in three of these. A store keeps the size it began with.
    "internal.dbms.block_size.array_properties": "132",
    # Only whole files from before a checkpoint are deleted, and by default one comes every 15 min.
    "db.tx_log.rotation.size": "16m",
    "db.checkpoint.interval.volume": f"{LOG_BYTES // _MIB}m",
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

_HEAP_FLAGS = {_HEAP: "-Xmx", "server.memory.heap.initial_size": "-Xms"}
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


def settings_for(home: Home) -> Settings:
    """Those of the next start."""
    return read_settings(home.settings_file, bytes_in(home.store), memory().total_bytes)


def page_cache_bytes(home: Home) -> int:
    """What the server was started with. It is 0 where that cannot be told."""
    with suppress(OSError, ValueError):
        conf = (home.conf / "neo4j.conf").read_text("utf-8")
        return _bytes_of(conf.partition(f"\n{_PAGE_CACHE}=")[2].partition("\n")[0])
    return 0


def read_settings(path: Path, store_bytes: int, memory_bytes: int) -> Settings:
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
    # This policy would ignore an interval that the user has given in time or in transactions.
    if values.keys().isdisjoint({"db.checkpoint.interval.time", "db.checkpoint.interval.tx"}):
        values.setdefault("db.checkpoint", "VOLUME")
    _fill_in_memory(values, store_bytes, memory_bytes)
    # Neo4j leaves these to its launcher script, whose part we play.
    heap = [flag + values[name] for name, flag in _HEAP_FLAGS.items() if name in values]
    return Settings(values, heap + flags)


def _fill_in_memory(values: dict[str, str], store_bytes: int, memory_bytes: int) -> None:
    """Both sizes are ceilings, and Neo4j takes the memory only as it needs it.

    So the page cache can have room for imports to come, and no import has to restart the server
    under its other clients.
    """
    heap = max(_GIB, min(max(2 * _GIB, store_bytes // 4), memory_bytes // 4))
    # Java refuses a heap that starts larger than it may become.
    heap = max(heap, _bytes_of(values.get("server.memory.heap.initial_size", "0m")))
    heap = _bytes_of(values.setdefault(_HEAP, f"{heap // _MIB}m"))
    wanted = max(1.25 * store_bytes, min(memory_bytes / 4, 16 * _GIB))
    # The other half is for the clients on this machine, such as an import.
    page_cache = max(128 * _MIB, min(wanted, (memory_bytes - heap) / 2))
    values.setdefault(_PAGE_CACHE, f"{page_cache // _MIB:.0f}m")


def _bytes_of(value: str) -> int:
    if not (size := _SIZE.fullmatch(value)):
        raise ValueError(f"{value!r} is not a size, such as 512m or 4g.")
    return round(float(size[1]) * {"k": 1024, "m": _MIB, "g": _GIB}[size[2].lower()])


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
        value = f"{round(_bytes_of(value) / _MIB)}m"  # Java takes neither fractions nor "GiB".
    return name, value
