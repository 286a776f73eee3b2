"""What a worker does for each kind of request."""

import logging
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from stacy_neo.client.database import Database, connect
from stacy_neo.client.network import Network
from stacy_neo.client.sweep import Sweep
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.model.closures import Closure
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.notes import for_driver
from stacy_neo.output.geojson import feature_collection, path_feature, sweep_collection
from stacy_neo.output.json import iso_time, path_dict
from stacy_neo.output.lines import encoded
from stacy_neo.output.map.background import SQUARE_DEGREES, background, square, streets_within
from stacy_neo.output.map.closures import closure_marks
from stacy_neo.output.map.content import page_content, plain_notes
from stacy_neo.output.networks import network_dict
from stacy_neo.query.from_keys import query_of
from stacy_neo.query.options import Query, Trip
from stacy_neo.search.native.load import load_kernel
from stacy_neo.service import bodies, page_requests
from stacy_neo.service.messages import (
    FAULT,
    GEOJSON,
    GPX,
    Format,
    Job,
    RefusedError,
    Reply,
    json_reply,
    problem,
    whereabouts,
)

_MATCH_FIELDS = ("fixes", "fixes_used", "outliers", "gaps_m")
_DATABASE_AWAY = "The service cannot reach its maps just now. This page goes on by itself."
_log = logging.getLogger(__name__)


class Jobs:
    """Has a method for each `Kind`. One that is about a network takes that first."""

    def __init__(self, cache_mb: float, time_limit_s: float) -> None:
        self._cache_mb = cache_mb
        self._time_limit_s = time_limit_s
        self._networks: dict[str, Network] = {}
        self._closures: dict[str, tuple[str, list[Closure]]] = {}

    def warm_up(self) -> None:
        """Load what the first query would have to wait for."""
        load_kernel()
        self.reply(Job("health"))

    def reply(self, job: Job) -> Reply:
        try:
            return self._do(job)
        except RefusedError as error:
            return error.reply
        except InputError as error:
            return problem(400, str(error), for_driver(error.args[0]))
        except DatabaseError as error:
            return problem(503, str(error), _DATABASE_AWAY)
        except Exception as error:
            _log.error("%s", whereabouts(error))
            return FAULT

    @cached_property
    def _db(self) -> Database:
        return connect(cache_mb=self._cache_mb)

    def _do(self, job: Job) -> Reply:
        method: Callable[..., Reply] = getattr(self, job.kind)
        if not job.network:
            return method(*job.arguments)
        city = self._networks.get(job.network) or self._look_up(job.network)
        try:
            return method(city, *job.arguments)
        except InputError:
            self._look_up(job.network)  # it may have been dropped
            raise

    def _look_up(self, name: str) -> Network:
        db = self._db
        try:
            return self._networks.setdefault(name, db.network(name))
        except InputError as error:
            self._networks.pop(name, None)
            raise RefusedError(404, str(error)) from None

    def health(self) -> Reply:
        self._db.networks()
        return json_reply({"status": "ok"})

    def networks(self) -> Reply:
        return json_reply([network_dict(info) for info in self._db.networks()])

    def network(self, city: Network) -> Reply:
        info = city.info
        now = datetime.now(ZoneInfo(info.timezone))
        more = {
            "revision": info.revision,
            "attribution": info.attribution,
            "now": iso_time(now),
            "closures": closure_marks(self._closures_of(city, info), info, info.box, now, 0),
        }
        return json_reply(network_dict(info) | more)

    def search(self, city: Network, text: str, limit: int, near: str | None) -> Reply:
        places = city.search(text, limit, near=bodies.point_in("near", near) if near else None)
        return json_reply([place._asdict() for place in places])

    def address(self, city: Network, at: str) -> Reply:
        place = city.address_at(bodies.point_in("at", at))
        return json_reply(place and place._asdict())

    def place(self, city: Network, text: str, near: str | None) -> Reply:
        point = bodies.point_in("near", near) if near else None
        return json_reply(page_requests.places_meant(city._view, text, point))

    def filters(self, city: Network, visit: str) -> Reply:
        return json_reply(city.planner.offers(visit))

    def closures(self, city: Network) -> Reply:
        return json_reply([closure.as_json() for closure in self._closures_of(city, city.info)])

    def roads(self, city: Network, row: int, column: int) -> Reply:
        box = square(row, column, SQUARE_DEGREES)
        return json_reply(background(streets_within([box], city.planner.streets_in)))

    def overview(self, city: Network, row: int, column: int) -> Reply:
        return json_reply(page_requests.overview(city._view, row, column))

    def skyline(self, city: Network, body: bytes, form: Format) -> Reply:
        record = bodies.read_object(body)
        backwards = form == "page" and bool(record.pop("backwards", False))
        fields = bodies.query_fields(record, city.name)
        if form == "page":
            fields = page_requests.with_usual_way(city._view, fields, backwards)
        return self._answer(form, city, self._query(fields))

    def nearest(self, city: Network, body: bytes, form: Format) -> Reply:
        record = bodies.read_object(body)
        ranking = bodies.take_ranking(record)
        query = self._query(bodies.query_fields(record, city.name) | ranking)
        return self._answer(form, city, query)

    def sweep(self, city: Network, body: bytes, form: Format) -> Reply:
        record = bodies.read_object(body)
        first, end, step_s = bodies.take_range(record)
        query = self._query(bodies.query_fields(record, city.name) | first)
        answers = Sweep(city.planner.sweep(query, end, step_s, within_s=self._time_limit_s))
        if form == "geojson":
            return json_reply(sweep_collection(answers, query.directions), GEOJSON)
        return json_reply(answers.to_dict(directions=query.directions))

    def match(
        self, city: Network, body: bytes, form: Format, is_file: bool, stop_at: list[str]
    ) -> Reply:
        fields = {"track": body} if is_file else bodies.track_fields(body, city.name)
        trip = Trip(**fields, stop_at=stop_at)
        path = city.planner.path(trip)
        if form == "page":
            return json_reply({"polyline": encoded(path.legs), "notes": plain_notes(path.notes)})
        account = path_dict(path, trip.directions)
        account |= {name: getattr(path, name) for name in _MATCH_FIELDS}
        account["polyline"] = encoded(path.legs)
        if form == "geojson":
            return json_reply(path_feature(path, account), GEOJSON)
        return json_reply(account)

    def _answer(self, form: Format, city: Network, query: Query) -> Reply:
        answer, directions = city.planner.answer(query), query.directions
        if form == "geojson":
            return json_reply(feature_collection(answer, directions), GEOJSON)
        if form == "gpx":
            return Reply(200, GPX, answer.to_gpx(directions=directions).encode(errors="replace"))
        if form == "json":
            return json_reply(answer.to_dict(directions=directions))
        info = answer.network
        today = datetime.now(ZoneInfo(info.timezone)).date()
        return json_reply(page_content(answer, self._closures_of(city, info), today, directions))

    def _closures_of(self, city: Network, info: NetworkInfo) -> list[Closure]:
        """Their lines are fetched once a revision."""
        revision, closures = self._closures.get(info.name, (None, []))
        if revision != info.revision:
            closures = city.closures() if info.closures else []
            self._closures[info.name] = info.revision, closures
        return closures

    def _query(self, fields: dict[str, Any]) -> Query:
        query = query_of({"time_limit_s": self._time_limit_s} | fields)
        if (query.time_limit_s or 0) > self._time_limit_s:
            return replace(query, time_limit_s=self._time_limit_s)
        return query
