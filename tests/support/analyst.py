"""Uses the API as a person would, and makes small layers to use it on."""

import json

import httpx

from tests.support.servers import PATIENCE, wait_for

COLUMNS = {"id": "id", "population": "people", "region": "county"}
PASSWORD = "a long enough password"


def grid_geojson(width, height, size=0.01):
    """Square units of about 100 people, in counties of two columns each."""

    def unit(x, y):
        corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)]
        ring = [[round(10 + a * size, 6), round(50 + b * size, 6)] for a, b in corners]
        properties = {
            "id": f"0{y:03}{x:03}",
            "people": 95 + (7 * x + 3 * y) % 11,
            "county": f"County {x // 2}",
            "half": "West" if x < width / 2 else "East",
            "D": 20 + 60 * x // width,
            "R": 50,
        }
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    features = [unit(x, y) for y in range(height) for x in range(width)]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def spec(**changes):
    return {"columns": COLUMNS, "districts": 2, "tolerance": 0.1, "time_limit": 120} | changes


def endless_spec(**changes):
    """The search alone proves nothing, so this runs until it is stopped."""
    return spec(**{"districts": 5, "method": "search", "time_limit": 3_000} | changes)


class Analyst:
    def __init__(self, http):
        self.http = http

    @classmethod
    def at(cls, url):
        return cls(httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False))

    def send(self, method, path, body=None, **options):
        return self.http.request(method, f"/api/v1{path}", json=body, **options)

    def call(self, method, path, body=None, **options):
        response = self.send(method, path, body, **options)
        assert response.is_success, f"{response.status_code} {response.text}"
        return response.json() if response.content else None

    def get(self, path, **parameters):
        return self.call("GET", path, params=parameters)

    def post(self, path, **body):
        return self.call("POST", path, body)

    def refusal(self, status, method, path, body=None, **options):
        response = self.send(method, path, body, **options)
        assert response.status_code == status, f"{response.status_code} {response.text}"
        return response.json()

    def sign_in(self, name, password=PASSWORD):
        session = self.post("/session", name=name, password=password)
        self.http.headers["X-CSRF-Token"] = session["csrf_token"]
        return self

    def upload(self, files):
        parts = [("files", (name, content)) for name, content in files.items()]
        return self.call("POST", "/uploads", files=parts)["id"]

    def layer(self, width=4, height=4):
        upload_id = self.upload({"grid.geojson": grid_geojson(width, height)})
        job = self.ended(self.post("/layers", upload_id=upload_id))
        assert job["state"] == "done", job["message"]
        return job["new_layer_id"]

    def submit(self, layer_id, spec, kind="solve", **more):
        return self.post("/jobs", kind=kind, layer_id=layer_id, spec=spec, **more)

    def until(self, job, condition):
        """The job, as soon as the condition holds for it."""

        def current():
            now = self.get(f"/jobs/{job['id']}")
            assert condition(now) or not now["finished_at"], now
            return condition(now) and now

        return wait_for(current)

    def ended(self, job):
        return self.until(job, lambda now: now["finished_at"])

    def has_a_plan(self, job):
        return self.until(job, lambda now: now["objective"] is not None)

    def stop(self, job):
        return self.ended(self.post(f"/jobs/{job['id']}/stop"))

    def plan_of(self, job):
        [plan_id] = job["plan_ids"]
        return self.get(f"/plans/{plan_id}")

    def imported(self, layer_id, column="half", **changes):
        source = {"kind": "column", "column": column}
        return self.post("/plans", layer_id=layer_id, spec=spec(**changes), source=source)

    def events(self, job, **options):
        """The job's server-sent events, as they come."""
        with self.http.stream("GET", f"/api/v1/jobs/{job['id']}/events", **options) as response:
            assert response.status_code == 200
            for line in response.iter_lines():
                if line.startswith("data:"):
                    yield json.loads(line.removeprefix("data:"))
