"""Compare the anchors method with the search, for the same CPU time on one thread.

    python benchmarks/anchors.py LAYER SPEC.json TERM... [--seconds 30]

`both` gives the search half of the time and starts anchors from its plan.
"""

import argparse
import json
import threading
import time
from pathlib import Path
from typing import Any

import demarca
from demarca.arrays import Labels
from demarca.districting.events import Result
from demarca.districting.solve import solve, warm_up
from demarca.districting.spec import Spec
from demarca.territory.territory import Territory

# Far beyond the CPU time given. A work limit also keeps the search to one thread.
ENDLESS = 10**6


def within(
    seconds: float, territory: Territory, fields: dict[str, Any], incumbent: Labels | None = None
) -> Result:
    end, stop = time.process_time() + seconds, threading.Event()

    def watch() -> None:
        while not stop.wait(0.1):
            if time.process_time() > end:
                stop.set()

    threading.Thread(target=watch, daemon=True).start()
    limit = "work_limit" if fields["method"] == "search" else "time_limit"
    spec = Spec.model_validate(fields | {limit: ENDLESS})
    result = solve(territory, spec, incumbent=incumbent, stop=stop)
    stop.set()
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layer", type=Path)
    parser.add_argument("spec", type=Path)
    parser.add_argument("terms", nargs="+")
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    territory, seconds = demarca.read(arguments.layer), arguments.seconds
    warm_up("anchors")
    for term in arguments.terms:
        fields = json.loads(arguments.spec.read_text(encoding="utf-8")) | {"objective": {term: 1}}
        search, anchors = fields | {"method": "search"}, fields | {"method": "anchors"}
        half = within(seconds / 2, territory, search)
        objectives = {
            "search": within(seconds, territory, search).objective,
            "search, half the time": half.objective,
            "anchors": within(seconds, territory, anchors).objective,
            "both": within(seconds / 2, territory, anchors, half.labels).objective,
        }
        for name, objective in objectives.items():
            peer = objectives["search"]
            shown = (
                f"{objective:12.7g}  {objective / peer:.4f} x search"
                if objective and peer
                else "no plan"
            )
            print(f"{term:16}{name:24}{shown}", flush=True)


if __name__ == "__main__":
    main()
