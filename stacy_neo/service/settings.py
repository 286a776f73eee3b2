"""How the service is run."""

import ipaddress
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from stacy_neo.errors import InputError
from stacy_neo.model.limits import CACHE_MB

MAX_WORKERS = 256
_MIN_TOKEN_LENGTH = 8
_ORIGIN = re.compile(r"\*|https?://[^/\s]+")
_HOST = re.compile(r"[\w.-]+|\[?[0-9a-fA-F:]*:[0-9a-fA-F:]*:[0-9a-fA-F:.]*\]?")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The flags of `stacy serve`, whose help explains them. Making one checks them."""

    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = 2
    token: str | None = field(default=None, repr=False)
    no_token: bool = False
    allowed_hosts: Sequence[str] = ()
    cors_origins: Sequence[str] = ()
    tile_url: str | None = None
    time_limit_s: float = 10.0
    max_body_mb: float = 10.0
    queue: int = 64
    cache_mb: float = CACHE_MB

    def __post_init__(self) -> None:
        for flag, value, least, most in (
            ("--port", self.port, 0, 65_535),
            ("--workers", self.workers, 1, MAX_WORKERS),
            ("--time-limit", self.time_limit_s, 0.001, 3600),
            ("--max-body", self.max_body_mb, 0.001, 1000),
            ("--queue", self.queue, 0, 100_000),
            ("--cache", self.cache_mb, 0, 1_000_000),
        ):
            if not least <= value <= most:
                raise InputError(f"{flag} must be from {least} to {most:,}, not {value:g}.")
        self._check_access()

    @property
    def max_body_bytes(self) -> int:
        return math.ceil(self.max_body_mb * 1e6)

    def _check_access(self) -> None:
        if self.token and not re.fullmatch(f"[!-~]{{{_MIN_TOKEN_LENGTH},}}", self.token):
            raise InputError(
                f"STACY_TOKEN needs {_MIN_TOKEN_LENGTH} or more ASCII characters, and no space."
            )
        if not (is_loopback(self.host) or self.token or self.no_token):
            raise InputError(
                f"On {self.host or 'every address'}, other machines can reach the service. Set "
                "STACY_TOKEN to a secret that clients must send, or add --no-token to let all in."
            )
        for origin in self.cors_origins:
            if not _ORIGIN.fullmatch(origin):
                raise InputError(f"--cors takes an origin, as https://example.org, not {origin!r}.")
        for host in self.allowed_hosts:
            if not _HOST.fullmatch(host):
                raise InputError(f"--allow-host takes a name with no port or path, not {host!r}.")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
