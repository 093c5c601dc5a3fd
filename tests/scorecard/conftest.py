import pytest

from tests.scorecard.grids import grid


@pytest.fixture(scope="session")
def squares(tmp_path_factory):
    return grid(tmp_path_factory.mktemp("squares"))
