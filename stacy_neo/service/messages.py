"""What passes between the process that speaks HTTP and its workers."""

import json
import pickle
import struct
import traceback
from http import HTTPStatus
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "health",
    "networks",
    "network",
    "search",
    "address",
    "place",
    "filters",
    "roads",
    "overview",
    "closures",
    "skyline",
    "nearest",
    "sweep",
    "match",
]
Format = Literal["json", "geojson", "gpx", "page"]

JSON, GEOJSON, PROBLEM = "application/json", "application/geo+json", "application/problem+json"
GPX, FILE = "application/gpx+xml", "application/octet-stream"
LENGTH = struct.Struct("!Q")


class Job(NamedTuple):
    """A request. The body stays unread until a worker has it, since that takes time too."""

    kind: Kind
    network: str = ""
    arguments: tuple[Any, ...] = ()


class Reply(NamedTuple):
    status: int
    media_type: str
    body: bytes


class RefusedError(Exception):
    """A request that gets an error for a reply."""

    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.reply = problem(status, detail)


def json_reply(value: Any, media_type: str = JSON, status: int = 200) -> Reply:
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return Reply(status, media_type, text.encode(errors="replace"))


def problem(status: int, detail: str, plain: str | None = None) -> Reply:
    """An error as RFC 9457 has it. The page shows `plain` in place of the detail."""
    title = HTTPStatus(status).phrase
    fields = {"type": "about:blank", "title": title, "status": status, "detail": detail}
    if plain not in (None, detail):
        fields["plain"] = plain
    return json_reply(fields, PROBLEM, status)


FAULT = problem(500, "A fault in stacy-neo. The service's log says where.")
GONE = Reply(499, JSON, b"")
"""For a client that has left. Only the log and the metrics see it. The status is nginx's."""
BUSY = "The service is busy. Try again in a moment."
STARTING = "The service is starting. Try again in a moment."


def whereabouts(error: BaseException) -> str:
    """For the log: the error without its message, which may quote a user's coordinates."""
    return f"{type(error).__name__} in\n{''.join(traceback.format_tb(error.__traceback__))}"


def packed(message: Job | Reply) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data
