"""Sets up layers and plans through the API, and reads back what the page has stored."""

import re

import numpy as np

from tests.support.servers import wait_for


class Workbench:
    def __init__(self, analyst, layer_id):
        self.analyst, self.id, self.path = analyst, layer_id, f"/layers/{layer_id}"
        self.layer = analyst.get(self.path)

    @classmethod
    def of_sample(cls, analyst, sample):
        return cls(analyst, analyst.ended(analyst.post("/layers", sample=sample))["new_layer_id"])

    @classmethod
    def of_file(cls, analyst, path, columns):
        upload_id = analyst.upload({path.name: path.read_bytes()})
        layer_id = analyst.ended(analyst.post("/layers", upload_id=upload_id))["new_layer_id"]
        analyst.call(
            "PATCH", f"/layers/{layer_id}", {"setup": {"columns": columns, "districts": 8}}
        )
        return cls(analyst, layer_id)

    @classmethod
    def on(cls, page, analyst):
        return cls(analyst, re.search(r"/layers/(\w+)", page.url)[1])

    def copy(self):
        return Workbench(self.analyst, self.analyst.post(f"{self.path}/duplicate")["id"])

    def column(self, name):
        return np.array(self.analyst.get(f"{self.path}/values", column=name)["values"])

    def spec(self, **changes):
        setup = {key: value for key, value in self.layer["setup"].items() if value is not None}
        return setup | changes

    def add_plan(self, name, source, **changes):
        body = {"layer_id": self.id, "name": name, "spec": self.spec(**changes), "source": source}
        return self.analyst.post("/plans", **body)

    def imported(self, name="Enacted", column="PREVIOUS", **changes):
        return self.add_plan(name, {"kind": "column", "column": column}, **changes)

    def drawn(self, name, assignment, **changes):
        source = {"kind": "assignment", "assignment": np.asarray(assignment).tolist()}
        return self.add_plan(name, source, **changes)

    def plan_path(self, plan, view=""):
        return f"{self.path}/plans/{plan['id']}{view}"

    def plans(self):
        return self.analyst.get("/plans", layer_id=self.id)

    def plan_on(self, page):
        """The stored plan that the page shows, once it shows one."""
        page.wait_for_url(re.compile("/plans/"))
        return self.analyst.get(re.search(r"/plans/\w+", page.url)[0])

    def job_on(self, page):
        return self.analyst.get(re.search(r"/jobs/\w+", page.url)[0])

    def assignment(self, plan):
        return np.array(self.analyst.get(f"/plans/{plan['id']}")["assignment"])

    def next_save(self, plan, earlier):
        """The plan's assignment, as soon as the stored one is no longer `earlier`."""
        wait_for(lambda: (self.assignment(plan) != earlier).any(), 120)
        return self.assignment(plan)
