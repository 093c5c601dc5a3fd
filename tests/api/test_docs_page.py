import shutil

from playwright.sync_api import expect, sync_playwright


def test_the_api_docs_work_under_the_security_policy_and_contact_no_other_host(laptop_site):
    requested, complaints = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        page.set_default_timeout(120_000)
        page.on("request", lambda request: requested.append(request.url))
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.goto(f"{laptop_site.url}/api/docs")
        page.get_by_text("Check Health").click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"ok"', timeout=120_000)
        browser.close()
    assert complaints == []
    assert all(url.startswith((laptop_site.url, "data:")) for url in requested)
