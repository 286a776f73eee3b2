"""The folder of one local server, and the record of its last start."""

import json
import os
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

LOOPBACK = "127.0.0.1"
USERNAME = "neo4j"


@dataclass(frozen=True)
class Record:
    """The last start. The process may have died since, and its id may be another's by now."""

    pid: int
    bolt_port: int
    http_port: int
    ready: bool = False

    @property
    def ports(self) -> tuple[int, int]:
        return self.bolt_port, self.http_port

    @property
    def uri(self) -> str:
        return f"bolt://{LOOPBACK}:{self.bolt_port}"

    @property
    def browser_url(self) -> str:
        return f"http://{LOOPBACK}:{self.http_port}/browser/"


class Home:
    """The paths under STACY_HOME."""

    def __init__(self, folder: Path | None = None) -> None:
        chosen = folder or os.environ.get("STACY_HOME") or _user_data_folder() / "stacy-neo"
        self.folder = Path(chosen).expanduser().resolve()
        self.password_file = self.folder / "password"
        self.settings_file = self.folder / "settings.conf"
        self.record_file = self.folder / "server.json"
        self.lock_file = self.folder / "server.lock"
        self.neo4j = self.folder / "neo4j"
        self.conf = self.neo4j / "conf"
        self.users_database = self.neo4j / "data" / "databases" / "system"
        self.users_log = self.neo4j / "data" / "transactions" / "system"
        self.store = self.neo4j / "data" / "databases" / "neo4j"
        self.console_log = self.neo4j / "logs" / "console.log"

    def create(self) -> None:
        for folder in (self.folder, self.neo4j, self.conf, self.console_log.parent):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def read_password(self) -> str | None:
        try:
            return self.password_file.read_text("utf-8-sig").strip() or None
        except (FileNotFoundError, UnicodeError):
            return None

    def read_record(self) -> Record | None:
        """None where the file is missing or damaged."""
        try:
            record = Record(**json.loads(self.record_file.read_bytes()))
            valid = record.pid > 0 and all(0 < port < 65536 for port in record.ports)
        except (OSError, ValueError, TypeError):
            return None
        return record if valid else None

    def write_record(self, record: Record) -> None:
        write_private(self.record_file, json.dumps(asdict(record)) + "\n")


def bytes_in(folder: Path) -> int:
    """The size of all its files, of which a running server may delete some meanwhile."""
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                total += Path(parent, name).stat().st_size
    return total


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, with one that only its owner can read."""
    draft = path.with_name(path.name + ".new")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(descriptor)
    draft.replace(path)


def _user_data_folder() -> Path:
    # Every query comes here, and importing platformdirs takes longer than most searches.
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or "~/AppData/Local")
    if sys.platform == "darwin":
        return Path("~/Library/Application Support")
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share")
