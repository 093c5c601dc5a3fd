"""Demarca's `auto` method. Its threads share one CPU budget."""

import threading

from benchmarks.districting.recorder import Recorder
from demarca.districting.events import BoundFound, Event, PlanFound
from demarca.districting.solve import solve, warm_up
from demarca.districting.spec import Spec
from demarca.territory.territory import Territory


def run_product(territory: Territory, spec: Spec, recorder: Recorder) -> None:
    def record(event: Event) -> None:
        if isinstance(event, PlanFound):
            recorder.plan(event.objective)
        elif isinstance(event, BoundFound):
            recorder.bound(event.bound)

    def stop_on_budget() -> None:
        while not stop.wait(0.05):
            if recorder.out_of_time():
                stop.set()

    warm_up()
    stop = threading.Event()
    recorder.start()
    threading.Thread(target=stop_on_budget, daemon=True).start()
    result = solve(territory, spec, on_event=record, stop=stop)
    if result.bound is not None:
        recorder.bound(result.bound)
