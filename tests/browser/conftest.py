import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import launch_chromium, watched_page
from tests.browser.workbench import Workbench
from tests.support.analyst import Analyst
from tests.support.servers import running_server


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("browser")) as server:
        yield server.url


@pytest.fixture(scope="session")
def analyst(url):
    return Analyst.at(url)


# Playwright holds the thread's event loop, which other modules' tests need for themselves.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, url, analyst):
    with watched_page(browser, url) as page:
        yield page
        # A test that fails in mid-job must not keep the solver from the next.
        for job in analyst.get("/jobs"):
            if not job["finished_at"]:
                analyst.stop(job)


@pytest.fixture(scope="session")
def synthetic_state(analyst):
    return Workbench.of_sample(analyst, "synthetic-state")


@pytest.fixture
def state(synthetic_state):
    """The synthetic sample, with no plans yet."""
    return synthetic_state.copy()
