"""Optimising from a plan, and jobs that make several."""

from itertools import combinations

import numpy as np
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.looking import check_accessible
from tests.browser.steps import button, field, link, open_tab
from tests.browser.workbench import Workbench


def limit_work(page, million_moves):
    open_tab(page, "Method")
    field(page, "Work limit (million moves)").fill(str(million_moves))


def test_locks_communities_and_pairs_hold_while_the_rest_is_redone(page, state):
    start = state.imported(tolerance=0.08)
    before, names, ids = np.array(start["assignment"]), state.column("NAME"), state.column("GEOID")
    page.goto(state.plan_path(start))
    button(page, "Optimise from here").click()
    open_tab(page, "Rules")
    steps.wait_for_map(page)

    button(page, "Draw a community").click()
    steps.drag(page, steps.map_point(page, 0.45), steps.map_point(page, 0.55))
    button(page, "Done").click()
    page.wait_for_function("Object.values(sessionStorage).join().includes('Community 1')")
    ids_drawn = page.evaluate(
        "JSON.parse(Object.values(sessionStorage)[0]).spec.communities[0].units"
    )
    drawn = np.isin(ids, ids_drawn)
    locked = max(set(before) - set(before[drawn]))
    button(page, f"Lock district {locked}").click()
    counties = state.column("COUNTY")
    free = [name for name in np.unique(counties) if locked not in before[counties == name]]
    county = min(free, key=lambda name: state.column("POP")[counties == name].sum())
    button(page, "Pick from a column").click()
    field(page, "Value").select_option(county)
    steps.submit_dialog(page, "Add")
    rivals = np.flatnonzero((before == before[drawn][0]) & ~drawn & (counties != county))[[0, -1]]
    button(page, "Keep two apart").click()
    for unit in rivals:
        steps.find_unit(page, names[unit], "Or pick by name")
    field(page, "Add a limit on").select_option("region_splits")
    field(page, "Region splits: at most").fill("35")
    pinned = np.flatnonzero(before == locked)[0]
    field(page, "Pin to district").fill(str(locked))
    button(page, "Pin units").click()
    steps.find_unit(page, names[pinned], "Or pick by name")
    expect(page.get_by_role("tab", name="Rules")).to_have_text("Rules6")
    check_accessible(page)
    limit_work(page, 2)
    steps.run_job(page)
    steps.wait_for_plan(page)
    link(page, "Open the plan").click()

    plan = state.plan_on(page)
    after = np.array(plan["assignment"])
    assert plan["parent_id"] == start["id"]
    assert ((after == locked) == (before == locked)).all()
    assert plan["spec"]["limits"] == {"region_splits": 35}
    assert plan["spec"]["pinned"] == {ids[pinned]: locked}
    assert drawn.sum() > 2
    assert len(set(after[drawn])) == len(set(after[counties == county])) == 1
    assert after[rivals[0]] != after[rivals[1]]


def test_a_broken_plan_is_repaired_with_little_change(page, state):
    enacted = np.array(state.imported()["assignment"])
    broken = enacted.copy()
    broken[::97] = 1
    plan = state.drawn("Broken", broken, tolerance=0.5)
    page.goto(state.plan_path(plan))
    expect(page.get_by_text("Breaks a rule")).to_be_visible()
    page.get_by_role("group", name="Broken rules").get_by_role("link", name="Repair").click()
    limit_work(page, 2)
    steps.run_job(page, method="Search")
    steps.wait_for_plan(page)
    link(page, "Open the plan").click()

    repaired = state.plan_on(page)
    assert repaired["valid"]
    assert (repaired["assignment"] != broken).mean() < 0.05


def test_alternatives_really_differ(page, analyst):
    steps.open_sample(page, "Georgia")
    georgia = Workbench.on(page, analyst)
    button(page, "Alternatives").click()
    field(page, "Least difference (%)").fill("15")
    limit_work(page, 2)
    steps.run_job(page, districts=4, method="Search")
    steps.wait_for_plan(page)
    expect(page.get_by_role("radio")).to_have_count(3)
    check_accessible(page)
    link(page, "Compare").click()
    steps.wait_for_map(page, 3)

    for pair in combinations([plan["id"] for plan in georgia.plans()], 2):
        assert analyst.get("/comparison", plan=pair)["plans"][1]["moved_share"] >= 0.15


def test_a_point_of_a_trade_off_opens_its_plan(page, state):
    page.goto(f"{state.path}/optimise")
    button(page, "Trade-off").click()
    field(page, "First criterion").select_option("cut_edges")
    field(page, "Second criterion").select_option("region_splits")
    field(page, "Runs").fill("3")
    check_accessible(page)
    limit_work(page, 1)
    steps.run_job(page, method="Search")
    steps.wait_for_plan(page)
    points = page.get_by_role("link", name="Open the plan with")
    expect(points).to_have_count(3)
    check_accessible(page)

    label = points.last.get_attribute("aria-label")
    points.last.click()
    metrics = state.plan_on(page)["metrics"]
    values = f"Cut edges {metrics['cut_edges']:,.0f}, Region splits {metrics['region_splits']:.0f}"
    assert label == f"Open the plan with {values}"
