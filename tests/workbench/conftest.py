import http.client
import json
import os
import shutil
import subprocess
import sys
from contextlib import closing
from textwrap import dedent
from urllib.parse import urlsplit

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# With these the browser talks to nothing but the page under test.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("the tests in a browser need chromium on PATH (apt-get install chromium)")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A laptop's window. An uncaught error or a breach of the page's security policy fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    opened, errors = context.new_page(), []
    opened.on("pageerror", lambda error: errors.append(str(error)))
    opened.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message.text))
    yield opened
    context.close()
    assert not errors


class Served:
    def __init__(self, path, process):
        self.path, self.process = path, process
        self.url = process.stdout.readline().strip()
        self.address = urlsplit(self.url)

    def write(self, text):
        """As a text editor saves."""
        draft = self.path.with_suffix(".draft")
        draft.write_text(dedent(text), encoding="utf-8")
        draft.replace(self.path)

    def request(self, method, path, body=None, **headers):
        with closing(http.client.HTTPConnection(self.address.netloc, timeout=120)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.read().decode(), response.headers

    def ask(self, name, /, **question):
        status, text, _ = self.request("POST", f"{self.address.path}api/{name}", json.dumps(question))
        return {"status": status, **json.loads(text)}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A workbench, started by its command, for a file that does not exist at first."""
    path = tmp_path_factory.mktemp("served") / "model.yaml"
    command = [sys.executable, "-m", "devsmith", "workbench", str(path), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(path, process)
        finally:
            process.terminate()
