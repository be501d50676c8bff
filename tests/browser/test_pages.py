"""The built pages, served from this machine with every other host refused."""

import functools
import http.server
import re
import threading
from pathlib import Path

import pytest

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
PAGES = sorted(path.stem for kind in ("md", "ipynb") for path in ROOT.glob(f"book/*.{kind}"))


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def site(unavailable):
    built = ROOT / "_build" / "html"
    if not built.is_dir():
        unavailable("needs the built pages: run make book first")
    handler = functools.partial(QuietHandler, directory=built)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield f"http://127.0.0.1:{server.server_port}/book"
        server.shutdown()


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_without_a_network(tab, site, name):
    missing = []
    tab.on("response", lambda response: response.status < 400 or missing.append(response.url))
    tab.goto(f"{site}/{name}.html")
    tab.evaluate("async () => { await window.MathJax?.startup?.promise }")
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")

    assert tab.locator(".math").count() == tab.locator(".math mjx-container").count()
    assert tab.locator("mjx-merror").count() == 0
    tab.evaluate("document.querySelectorAll('pre, code').forEach(code => code.remove())")
    assert not re.search(r"\\[a-z(\[]|\$|\{glue|\{cite|:::", tab.inner_text("article"))

    for twin in tab.locator(".relia-twin").all():
        twin.locator("polyline").first.wait_for(state="attached")
        before = twin.inner_html()
        twin.locator("input[type=range]:enabled:visible").first.press("PageUp")
        assert twin.inner_html() != before
    assert missing == []


def test_the_first_chapter_has_maths_and_a_widget_to_check(tab, site):
    tab.goto(f"{site}/01-censoring.html")
    assert tab.locator(".math").count() > 20
    assert tab.locator(".relia-twin").count() == 1
