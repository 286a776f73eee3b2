"""A stand-in for Nominatim and Overpass on loopback, which serves a drawn map."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import shapely

from stacy_neo.model.geo import Box

KNOWN_PLACE = "Drawnton"


class StandIn(HTTPServer):
    def __init__(self, drawn):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.elements = drawn.elements()
        lats, lons = zip(*drawn.points.values(), strict=True)
        self.box = Box(min(lats), min(lons), max(lats), max(lons)).widened(50)
        self.queries = []
        self.status = 200
        self.remark = None

    def geocode(self, place):
        if place != KNOWN_PLACE:
            return []
        south, west, north, east = self.box
        return [
            {
                "importance": 1,
                "display_name": place,
                "lat": south,
                "lon": west,
                "boundingbox": [south, north, west, east],
                "geojson": shapely.box(west, south, east, north).__geo_interface__,
            }
        ]

    def overpass(self, query):
        self.queries.append(query)
        elements = self.elements
        if '["highway"' in query:
            ways = [e for e in elements if e["type"] == "way" and "highway" in e["tags"]]
            used = {node for way in ways for node in way["nodes"]}
            elements = [e for e in elements if e["type"] == "node" and e["id"] in used] + ways
        return {"elements": elements} | ({"remark": self.remark} if self.remark else {})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        if address.path == "/search":
            self._send(json.dumps(self.server.geocode(parse_qs(address.query)["q"][0])))
        else:
            self._send(
                "Connected as: 1\nCurrent time:\nEndpoint:\nRate limit: 2\n2 slots available"
            )

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self._send(json.dumps(self.server.overpass(form["data"][0])), self.server.status)

    def _send(self, text, status=200):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving(drawn, monkeypatch):
    """Run a stand-in, and point downloads at it."""
    with StandIn(drawn) as server:
        monkeypatch.setenv("STACY_NOMINATIM_URL", server.url)
        monkeypatch.setenv("STACY_OVERPASS_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
