"""L-BFGS that can be stopped, for the methods that choose dual prices on a softened bound."""

from collections.abc import Callable

import numpy as np

from demarca.arrays import Floats


def descend(
    loss: Callable[[Floats], tuple[float, Floats]],
    size: int,
    steps: int,
    stopped: Callable[[], bool],
    **options: float,
) -> Floats:
    """The best move from zero within so many steps. `loss` gives a move's value and slope."""
    from scipy.optimize import minimize  # Slow to import, and small layers do without it.

    def check(intermediate_result: object) -> None:
        if stopped():
            raise StopIteration

    options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 0, "gtol": 0} | options
    start = np.zeros(size)
    return minimize(loss, start, jac=True, method="L-BFGS-B", callback=check, options=options).x
