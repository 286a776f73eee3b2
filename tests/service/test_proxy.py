"""The service behind a proxy that offers it under a path, and tells it nothing of that."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from tests.support.browser import chromium

PREFIX = "/apps/stacy"


@pytest.fixture(scope="module")
def proxied(service):
    """The service's address at the proxy."""

    class Proxy(BaseHTTPRequestHandler):
        def pass_on(self):
            if not self.path.startswith(f"{PREFIX}/"):
                self.send_error(404)
                return
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = service.client.request(
                self.command, service.url + self.path.removeprefix(PREFIX), content=body
            )
            self.send_response(reply.status_code)
            for header in reply.headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(reply.content)

        do_GET = do_POST = pass_on  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_port}{PREFIX}"
        proxy.shutdown()


@pytest.mark.parametrize("through_proxy", [True, False])
def test_a_slash_too_many_leads_to_the_route(service, proxied, village, errand, through_proxy):
    root, network = proxied if through_proxy else service.url, f"/v1/networks/{village.name}"
    with httpx.Client(follow_redirects=True, trust_env=False, timeout=120) as client:
        for method, path, query in (
            ("GET", "/docs", ""),
            ("GET", "/health", ""),
            ("GET", f"{network}/search", "?q=Caf%C3%A9%20%26"),
            ("POST", f"{network}/skyline", "?format=gpx"),
        ):
            body = errand if method == "POST" else None
            reply = client.request(method, f"{root}{path}/{query}", json=body)
            assert (reply.status_code, str(reply.url)) == (200, root + path + query)


@pytest.mark.extended
def test_the_docs_load_and_call_the_service(proxied):
    with chromium() as browser, browser.new_page() as page:
        statuses = {}
        page.on("response", lambda reply: statuses.update({reply.url: reply.status}))
        page.goto(f"{proxied}/docs")
        page.click(".opblock-summary-path[data-path='/health']")
        page.click("text=Try it out")
        with page.expect_response("**/health"):
            page.click("button.execute")
    fetched = {url: status for url, status in statuses.items() if url.startswith("http")}
    assert f"{proxied}/health" in fetched and set(fetched.values()) == {200}
