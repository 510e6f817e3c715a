import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.serving import ROOT


def test_every_import_is_a_declared_dependency():
    """The test extras would hide a missing one."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["sklearn"]]
    declared = {re.split(r"[^\w-]", line)[0] for line in requirements}
    imported = set()
    for path in (*ROOT.glob("kernelcore/**/*.py"), *ROOT.glob("app/**/*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    foreign = imported - sys.stdlib_module_names - {"kernelcore"}
    assert {providers[name][0].lower().replace("_", "-") for name in foreign} <= declared
