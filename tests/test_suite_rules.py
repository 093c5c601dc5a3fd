import os
import subprocess
import sys
from pathlib import Path

import pytest

SKIPS = {
    "test_marked.py": "import pytest\n@pytest.mark.skip\ndef test_nothing(): pass",
    "test_module.py": "import pytest\npytest.importorskip('no_such_package')",
}


@pytest.mark.parametrize(("ci", "summary"), [("", "2 skipped"), ("true", "2 errors")])
def test_a_skip_fails_only_under_ci(tmp_path, ci, summary):
    for name, code in SKIPS.items():
        (tmp_path / name).write_text(code)
    variables = {"PYTHONPATH": str(Path(__file__).parent), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "suite_rules", "--continue-on-collection-errors"],
        cwd=tmp_path,
        env=os.environ | variables | {"CI": ci},
        capture_output=True,
        text=True,
    )
    assert summary in done.stdout
    assert (done.returncode != 0) == bool(ci)
