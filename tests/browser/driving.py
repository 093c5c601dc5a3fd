"""Starts the system's Chromium, and watches what a page does behind the user's back."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect

# Only there to end a hang: the machine may be busy, and the first job compiles the solver.
PATIENCE_MS = 240_000
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--enable-unsafe-swiftshader",
    "--disable-accelerated-2d-canvas",
    "--disable-gpu-compositing",
]


def launch_chromium(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "The browser tests need `chromium` on the PATH."
    expect.set_options(timeout=PATIENCE_MS)
    return playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def watched_page(browser, url, other_hosts=()):
    """A page that must end with no script error, policy violation or request to another host."""
    context = browser.new_context(
        base_url=url, viewport={"width": 1280, "height": 720}, reduced_motion="reduce"
    )
    context.set_default_timeout(PATIENCE_MS)
    faults = []

    def note_message(message):
        # Refused requests are the business of the test that causes them.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def note_request(request):
        if not request.url.startswith((url, "blob:", "data:", *other_hosts)):
            faults.append(f"A request went to {request.url}")

    context.on("console", note_message)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("request", note_request)
    try:
        yield context.new_page()
    finally:
        context.close()
    assert not faults, faults
