"""Schemathesis: no request made from the OpenAPI description, fitting or not, is a server error."""

import os

import hypothesis
import pytest
import schemathesis
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from tests.support.analyst import COLUMNS, spec

# Raise it for a longer search.
EXAMPLES = int(os.environ.get("API_EXAMPLES", "6"))


def with_real_ids(value, real):
    """Random ids would get no further than 404."""
    if not isinstance(value, dict):
        return value
    return {key: real.get(key) or with_real_ids(part, real) for key, part in value.items()}


@pytest.mark.parametrize("site", ["team"], indirect=True)
def test_no_generated_request_causes_a_server_error(site, analyst):
    layer_id = analyst.layer()
    job = analyst.ended(analyst.submit(layer_id, spec()))
    real = {"layer_id": layer_id, "job_id": job["id"], "plan_id": job["plan_ids"][0]}
    real |= {"upload_id": analyst.upload({"t.csv": b"id,x\n0000001,1\n"}), "columns": COLUMNS}
    real |= {"plan": job["plan_ids"], "user_id": site.user().id}
    admin = site.user(admin=True)
    schema = schemathesis.openapi.from_dict(analyst.get("/openapi.json"))
    operations = [result.ok() for result in schema.get_all_operations()]
    statuses = set()

    def fuzz(operation):
        client = admin if "/users" in operation.path else analyst
        cases = [operation.as_strategy(generation_mode=mode) for mode in GenerationMode]

        @hypothesis.settings(
            max_examples=EXAMPLES,
            derandomize=True,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(st.one_of(cases), st.booleans())
        def send(case, keeps_random_ids):
            if not keeps_random_ids and case.method != "DELETE":
                for part in ("path_parameters", "query", "body"):
                    setattr(case, part, with_real_ids(getattr(case, part), real))
            response = case.call_and_validate(
                base_url=site.url,
                headers={"Authorization": client.http.headers["Authorization"]},
                checks=[not_a_server_error],
                timeout=600,
            )
            statuses.add(response.status_code)
            if response.status_code == 202:
                analyst.call("DELETE", f"/jobs/{response.json()['id']}")

        send()

    for operation in operations:
        fuzz(operation)
    assert {200, 201, 202, 404, 422} <= statuses
