"""Receives the bodies of requests. Until it is whole, a body takes no place in the queue."""

import asyncio
from dataclasses import dataclass, field

from fastapi import Request

from stacy_neo.service.messages import BUSY, RefusedError

_UPLOAD_S = 30.0
_BODIES_AT_ONCE = 16
_LEAST_ROOM_BYTES = 16_000_000
_OVERHEAD_BYTES = 32_000
"""What an open request is counted as before its first byte, so that their number is bounded too."""


@dataclass(eq=False)
class _Upload:
    timeout: asyncio.Timeout
    body: bytearray = field(default_factory=bytearray)


class Uploads:
    """The bodies that are still arriving. If they outgrow their room, the longest silent go."""

    def __init__(self, max_body_bytes: int) -> None:
        self._max_body_bytes = max_body_bytes
        self._free_bytes = max(_BODIES_AT_ONCE * max_body_bytes, _LEAST_ROOM_BYTES)
        self._held_bytes: dict[_Upload, int] = {}
        """In the order in which they last made progress."""

    def __len__(self) -> int:
        return len(self._held_bytes)

    async def read(self, request: Request) -> bytes:
        self._check_size(int(request.headers.get("content-length", 0)))
        upload = _Upload(asyncio.timeout(_UPLOAD_S))
        try:
            async with upload.timeout:
                self._make_room(upload)
                async for chunk in request.stream():
                    if upload not in self._held_bytes:
                        raise TimeoutError
                    self._check_size(len(upload.body) + len(chunk))
                    upload.body += chunk
                    self._make_room(upload)
            return bytes(upload.body)
        except TimeoutError:
            if upload not in self._held_bytes:
                raise RefusedError(503, BUSY) from None
            raise RefusedError(408, f"The upload took over {_UPLOAD_S:g} s, the limit.") from None
        finally:
            self._release(upload)
            upload.body.clear()  # an error's traceback would keep it for a while

    def _check_size(self, size_bytes: int) -> None:
        if size_bytes > self._max_body_bytes:
            limit = f"{self._max_body_bytes:,} bytes"
            raise RefusedError(413, f"That is too large to send: the limit is {limit}.")

    def _make_room(self, upload: _Upload) -> None:
        self._release(upload)
        self._held_bytes[upload] = size_bytes = _OVERHEAD_BYTES + len(upload.body)
        self._free_bytes -= size_bytes
        while self._free_bytes < 0:
            stalled = next(iter(self._held_bytes))
            self._release(stalled)
            if not stalled.timeout.expired():
                stalled.timeout.reschedule(0)

    def _release(self, upload: _Upload) -> None:
        self._free_bytes += self._held_bytes.pop(upload, 0)
