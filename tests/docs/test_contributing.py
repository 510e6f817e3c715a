"""The guide's recipes work when they are followed to the letter, on a copy of the source."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.serving import ROOT

USE_THEM = """
import numpy as np
import kernelcore as kc
from app.shell import Shell
from tests.app.using import press, widget, words

x = kc.load_example("old_faithful_107")
shell = Shell({"level": "0.9", "h": "quartile"})
session = shell.session
assert "quantile" not in shell.tabs
press(shell, "Quantile")
assert f"The quantile is {np.quantile(x, 0.9):.3g}." in words(shell)
assert "tab=quantile" in session.link() and "level=0.9" in session.link()

widget(shell, "Level")._handle_msg(0.25)
assert f"The quantile is {np.quantile(x, 0.25):.3g}." in words(shell)
widget(shell, "Level")._handle_msg(2)
assert "from 0 to 1" in session.problem and session.level == 0.25
press(shell, "Median")
assert widget(shell, "Level").value == 0.5

iqr = np.quantile(x, 0.75) - np.quantile(x, 0.25)
assert np.isclose(session.h, 1.06 * iqr / 1.34 * len(x) ** -0.2)
assert "quartile" in kc.compare(x).index
"""


def insert_before(path, landmark, text):
    source = path.read_text(encoding="utf-8")
    assert source.count(landmark) == 1
    path.write_text(source.replace(landmark, text + landmark), encoding="utf-8")


@pytest.mark.slow
def test_a_new_setting_a_new_tab_and_a_new_selector(tmp_path):
    guide = (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8")
    tab, selector = re.findall(r"^```python\n(.*?)^```", guide, re.M | re.S)
    setting, tab_line, selector_line = re.findall(r"^```diff\n\+(.*\n)```", guide, re.M)
    for folder in ("app", "kernelcore", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    insert_before(tmp_path / "app/state/settings.py", "    # The lessons.", setting)
    insert_before(tmp_path / "app/state/settings.py", '    "adaptive": TabEntry', tab_line)
    (tmp_path / "app/tabs/quantile.py").write_text(tab, encoding="utf-8")
    insert_before(tmp_path / "kernelcore/selectors/rules.py", "def scott(", selector)
    insert_before(tmp_path / "kernelcore/selectors/registry.py", '    Selector("scott"', selector_line)

    # The copy comes first on the path, since it is the working folder.
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", USE_THEM], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
