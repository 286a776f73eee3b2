"""OSMnx's global settings for the length of one download, and its failures in plain words."""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

import requests
from osmnx import settings

from stacy_neo.errors import InputError
from stacy_neo.osm.overpass import is_error

_ONE_DOWNLOAD = threading.Lock()
_BUSY = (429, 504)  # OSMnx waits a minute after these, and would then try again without end
_MOST_BUSY_ANSWERS = 3
_CONNECT_TIMEOUT_S = 10
_TRY_AGAIN = "Trying again later can help, and so can a smaller area."


@contextmanager
def download_settings() -> Iterator[None]:
    """Set OSMnx up for our servers and checks, and afterwards put back all that was changed."""
    with _ONE_DOWNLOAD:
        changes = _changes()
        before = {name: getattr(settings, name) for name in changes}
        getaddrinfo = socket.getaddrinfo  # OSMnx replaces it, to stay with one Overpass machine
        try:
            vars(settings).update(changes)
            yield
        except requests.Timeout as error:
            raise InputError(f"{_server_of(error)} timed out. {_TRY_AGAIN}") from error
        except requests.RequestException as error:
            raise InputError(
                f"Cannot download from {_server_of(error)}: {type(error).__name__}. Check the "
                "connection, or set STACY_NOMINATIM_URL and STACY_OVERPASS_URL to other servers."
            ) from error
        finally:
            vars(settings).update(before)
            socket.getaddrinfo = getaddrinfo


def check_overpass() -> None:
    """Fail at once if there is no server, where OSMnx would first sleep for a minute."""
    requests.get(
        settings.overpass_url.rstrip("/") + "/status",
        headers={"User-Agent": settings.http_user_agent},
        timeout=(_CONNECT_TIMEOUT_S, settings.requests_timeout),
        **settings.requests_kwargs,
    )


def _changes() -> dict[str, Any]:
    own_overpass = os.environ.get("STACY_OVERPASS_URL")
    return {
        "nominatim_url": os.environ.get("STACY_NOMINATIM_URL") or settings.nominatim_url,
        "overpass_url": own_overpass or settings.overpass_url,
        "overpass_rate_limit": settings.overpass_rate_limit and not own_overpass,
        "doh_url_template": None,  # or an unknown host name is sent to a public resolver
        # OSMnx's default cache is in the working directory. One that the user chose is kept.
        "use_cache": settings.use_cache and settings.cache_folder != "./cache",
        "cache_only_mode": False,
        "http_user_agent": f"stacy-neo/{version('stacy-neo')} {settings.http_user_agent}",
        "requests_kwargs": {"hooks": {"response": _AnswerCheck()}} | settings.requests_kwargs,
    }


class _AnswerCheck:
    """Overpass reports a timeout in a remark beside a part of the map, which OSMnx only logs."""

    def __init__(self) -> None:
        self._busy_answers = 0

    def __call__(self, response: requests.Response, **_: Any) -> None:
        address = urlsplit(response.url)
        if address.path.endswith("/status") or response.is_redirect:
            return
        self._busy_answers = self._busy_answers + 1 if response.status_code in _BUSY else 0
        if 0 < self._busy_answers < _MOST_BUSY_ANSWERS:
            return
        if not response.ok:
            passing = response.status_code in (*_BUSY, 502, 503)
            raise InputError(
                f"{address.hostname} answered {response.status_code} {response.reason}."
                + f" {_TRY_AGAIN}" * passing
            )
        try:
            answer = response.json()
        except ValueError:
            raise InputError(f"{address.hostname} did not answer in JSON.") from None
        if isinstance(answer, dict) and is_error(answer.get("remark")):
            raise InputError(
                f"{address.hostname} did not send the whole map ({answer['remark']}). {_TRY_AGAIN}"
            )


def _server_of(error: requests.RequestException) -> str:
    """The host and port alone, since an address may hold a key or a password."""
    url = error.request.url if error.request is not None else None
    return urlsplit(str(url)).netloc.rpartition("@")[2] if url else "the server"
