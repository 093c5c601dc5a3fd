import re
from pathlib import Path

import pytest

from demarca.errors import InputError
from demarca.settings import Settings, load_settings


@pytest.mark.parametrize(
    "exposure", [{"host": "0.0.0.0"}, {"host": "::"}, {"public_url": "https://maps.test"}]
)
def test_serving_beyond_this_machine_needs_accounts(exposure):
    with pytest.raises(InputError, match="DEMARCA_ACCOUNTS=true"):
        load_settings(**exposure)
    assert load_settings(**exposure, accounts=True).accounts


def test_a_bad_value_is_named_by_its_variable(monkeypatch):
    monkeypatch.setenv("DEMARCA_SOLVERS", "many")
    with pytest.raises(InputError, match="DEMARCA_SOLVERS: "):
        load_settings()
    assert load_settings(solvers=2).solvers == 2


def test_the_docs_list_every_setting_with_its_default():
    page = (Path(__file__).parents[1] / "docs" / "settings.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `DEMARCA_(\w+)` \| `?(.*?)`? ?\|", page, re.MULTILINE))
    given = {name.lower(): text for name, text in listed.items() if text}
    assert {name.lower() for name in listed} == set(Settings.model_fields)
    assert Settings(**given).model_dump() == Settings.model_construct().model_dump()
    assert given.keys() == {
        n for n, f in Settings.model_fields.items() if f.default not in (None, "")
    }
