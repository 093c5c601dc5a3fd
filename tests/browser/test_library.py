"""The library, imports and exports."""

import re
from zipfile import ZipFile

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.looking import check_accessible, coloured_map
from tests.browser.steps import button, choose_action, field, link, open_tab, submit_dialog

MARKUP = "<b>x</b> =1+1"


def plan_names(page):
    return page.get_by_role("table", name="Plans").locator("td > a")


def test_plans_are_named_copied_sorted_and_deleted(page, state):
    page.goto(state.path)
    expect(page.get_by_text("No plans yet")).to_be_visible()
    enacted = state.imported()
    state.drawn("Scattered", np.arange(state.layer["units"]) % 8 + 1)
    page.reload()

    choose_action(page, "Enacted", "Name and notes")
    field(page, "Name").fill(MARKUP)
    field(page, "Notes").fill("Passed in March")
    check_accessible(page)
    submit_dialog(page, "Save")
    expect(page.get_by_role("row", name=MARKUP)).to_contain_text("Passed in March")
    page.get_by_role("combobox", name="Sort by").select_option("reock")
    expect(page.get_by_role("columnheader", name="Reock")).to_have_attribute(
        "aria-sort", "descending"
    )
    button(page, "Cut edges").click()
    expect(plan_names(page)).to_have_text([MARKUP, "Scattered"])
    check_accessible(page)

    choose_action(page, "Scattered", "Delete")
    button(page, "Cancel").click()
    choose_action(page, MARKUP, "Duplicate")
    field(page, "Name").fill("Twin")
    submit_dialog(page, "Duplicate")
    expect(plan_names(page)).to_have_count(3)
    choose_action(page, "Scattered", "Delete")
    submit_dialog(page, "Delete")
    expect(plan_names(page)).to_have_count(2)
    parents = {plan["name"]: plan["parent_id"] for plan in state.plans()}
    assert parents == {MARKUP: None, "Twin": enacted["id"]}

    link(page, "Twin").click()
    open_tab(page, "Details")
    page.reload()
    expect(steps.figure(page, "Parent")).to_have_text(MARKUP)
    page.go_back()
    expect(page.get_by_text("Breaks a rule")).to_be_visible()
    choose_action(page, "Twin", "Score afresh")
    field(page, "Tolerance (± %)").fill("50")
    submit_dialog(page, "Score")
    expect(page.get_by_text("Valid; no proof")).to_be_visible()
    expect(page.get_by_role("table", name="Scorecard")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("columnheader", name="Cut edges")).to_have_attribute(
        "aria-sort", "ascending"
    )

    choose_action(page, state.layer["name"], "Delete")
    expect(page.get_by_role("dialog")).to_contain_text("Its plans and jobs go with it")
    submit_dialog(page, "Delete")
    expect(page.get_by_role("heading", name="Library")).to_be_visible()
    state.analyst.refusal(404, "GET", state.path)


def import_file(page, path):
    link(page, "Plans").click()
    button(page, "Import a plan").click()
    button(page, "From a file").click()
    field(page, "File").set_input_files(path)
    button(page, "Import").click()


def test_every_export_downloads_and_imports_back_identical(page, state, tmp_path):
    page.goto(state.path)
    button(page, "Import a plan").click()
    field(page, "Column").select_option("PREVIOUS")
    submit_dialog(page, "Import")
    original = state.plan_on(page)["assignment"]
    assert original == list(state.column("PREVIOUS").astype(int))
    coloured_map(page)

    report = steps.export(page, "Report as HTML", tmp_path).read_text(encoding="utf-8")
    assert "<svg" in report
    assert not re.search(r"(src|href)=.https?:", report)
    assert "polsby_popper" in steps.export(page, "Scorecard as CSV", tmp_path).read_text(
        encoding="utf-8"
    )
    picture = np.asarray(Image.open(steps.export(page, "Map as PNG", tmp_path)).convert("RGB"), int)
    assert (np.ptp(picture, axis=2) > 45).mean() > 0.2
    titles = ["Assignment as CSV", "Districts as GeoJSON", "Units as GeoJSON", "GeoPackage"]
    files = [steps.export(page, title, tmp_path) for title in [*titles, "Zipped shapefile"]]
    assert any(name.endswith(".shp") for name in ZipFile(files[-1]).namelist())
    for path in files:
        import_file(page, path)
        assert state.plan_on(page)["assignment"] == original, path.name

    (tmp_path / "other.csv").write_text("GEOID,district\nnowhere,1\n")
    import_file(page, tmp_path / "other.csv")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("nowhere")
    assert len(state.plans()) == 1 + len(files)
