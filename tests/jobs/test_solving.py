"""Jobs from start to end, on both databases and both queues."""

import numpy as np

from tests.support.analyst import endless_spec, spec


def test_a_job_proves_the_best_plan_and_saves_it(analyst):
    job = analyst.ended(analyst.submit(analyst.layer(), spec(seed=7), name="First"))
    assert (job["state"], job["status"], job["objective"], job["bound"]) == (
        "done",
        "optimal",
        4,
        4,
    )
    plan = analyst.plan_of(job)
    assert (plan["name"], plan["status"], plan["bound"], plan["seed"]) == ("First", "optimal", 4, 7)
    assert plan["valid"]
    assert plan["objective"] == plan["metrics"]["cut_edges"] == 4
    assert sorted(plan["assignment"]) == [1] * 8 + [2] * 8


def test_an_impossible_request_gets_its_reason_and_no_plan(analyst):
    job = analyst.ended(analyst.submit(analyst.layer(), spec(districts=16, tolerance=0.01)))
    assert (job["state"], job["status"], job["plan_ids"]) == ("done", "infeasible", [])
    assert "people" in job["message"]


def test_progress_streams_live_and_a_stop_keeps_the_best_plan(analyst):
    job = analyst.submit(analyst.layer(20, 20), endless_spec())
    seen = []
    for event in analyst.events(job):
        seen.append(event)
        if event["type"] == "plan":
            analyst.post(f"/jobs/{job['id']}/stop")
    assert seen[-1]["job"]["state"] == "stopped"
    frames = [event for event in seen if event["type"] == "plan"]
    objectives = [frame["objective"] for frame in frames]
    assert objectives == sorted(set(objectives), reverse=True)
    plan = analyst.plan_of(seen[-1]["job"])
    assert (plan["valid"], plan["status"], plan["objective"]) == (True, "feasible", objectives[-1])
    last = analyst.get(f"/jobs/{job['id']}/frames/{frames[-1]['sequence']}")
    assert last["assignment"] == plan["assignment"]

    stored = [event for event in seen if event["type"] != "state"]
    assert list(analyst.events(job)) == [*stored, seen[-1]], "A reload sees the same"
    assert analyst.get(f"/jobs/{job['id']}/history") == [*stored, seen[-1]]
    assert list(analyst.events(job, headers={"Last-Event-ID": "1"})) == [*stored[1:], seen[-1]]


def test_jobs_wait_their_turn_but_reading_a_layer_does_not(analyst):
    layer_id = analyst.layer(20, 20)
    running = analyst.has_a_plan(analyst.submit(layer_id, endless_spec()))
    abandoned = analyst.submit(layer_id, endless_spec())
    waiting = analyst.submit(analyst.layer(), spec())
    stopped = analyst.stop(abandoned)
    assert (stopped["state"], stopped["attempts"], stopped["plan_ids"]) == ("stopped", 0, [])
    assert analyst.get(f"/jobs/{waiting['id']}")["state"] == "queued"
    analyst.stop(running)
    assert analyst.ended(waiting)["status"] == "optimal"


def test_a_continued_job_keeps_its_start_and_begins_at_the_best_plan(analyst):
    layer_id = analyst.layer(20, 20)
    start = analyst.imported(layer_id, "county")
    goals = endless_spec(districts=10, locked=[1], previous_is_start=True)
    goals["objective"] = {"cut_edges": 1, "continuity": 1}
    first = analyst.has_a_plan(analyst.submit(layer_id, goals, start_plan_id=start["id"]))
    analyst.refusal(409, "POST", f"/jobs/{first['id']}/continue", {"time_limit": 1})
    first = analyst.stop(first)
    analyst.call("DELETE", f"/plans/{start['id']}")

    second = analyst.post(f"/jobs/{first['id']}/continue", time_limit=0.3)
    assert second["objective"] == first["objective"]
    plan = analyst.plan_of(analyst.ended(second))
    assert plan["objective"] <= first["objective"]
    assert plan["valid"]
    assert plan["parent_id"] == first["plan_ids"][0]
    assert np.array_equal(np.equal(plan["assignment"], 1), np.equal(start["assignment"], 1))


def test_a_multi_seed_job_has_a_run_for_each_seed_and_can_be_continued(analyst):
    job = analyst.ended(analyst.submit(analyst.layer(), spec(seed=5), "seeds", count=3))
    assert [analyst.plan_of(run)["seed"] for run in job["runs"]] == [5, 6, 7]
    assert (job["status"], job["objective"], len(job["plan_ids"])) == ("optimal", 4, 3)
    assert [listed["kind"] for listed in analyst.get("/jobs")] == ["seeds", "ingest"]
    more = analyst.ended(analyst.post(f"/jobs/{job['id']}/continue", time_limit=60))
    assert [analyst.plan_of(run)["seed"] for run in more["runs"]] == [8, 9, 10]


def test_stopping_a_parent_stops_all_its_runs(analyst):
    job = analyst.submit(analyst.layer(20, 20), endless_spec(), "seeds", count=3)
    analyst.until(job, lambda now: any(run["objective"] for run in now["runs"]))
    job = analyst.stop(job)
    assert [run["state"] for run in [job, *job["runs"]]] == ["stopped"] * 4
    assert analyst.plan_of(job)["valid"]


def test_deleting_a_job_keeps_its_plans_and_deleting_a_layer_ends_its_jobs(analyst):
    small, large = analyst.layer(), analyst.layer(20, 20)
    running = analyst.has_a_plan(analyst.submit(large, endless_spec()))
    waiting = analyst.submit(small, spec())
    analyst.call("DELETE", f"/layers/{large}")
    analyst.refusal(404, "GET", f"/jobs/{running['id']}")
    done = analyst.ended(waiting)
    analyst.call("DELETE", f"/jobs/{done['id']}")
    assert [plan["id"] for plan in analyst.get("/plans")] == done["plan_ids"]
