import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with --all, with -m slow, or when named by node id")


def pytest_collection_modifyitems(config, items):
    if config.getoption("all") or "slow" in config.getoption("markexpr"):
        return
    node_ids = [argument.split("::", 1) for argument in config.args if "::" in argument]
    named = {((config.invocation_params.dir / file).resolve(), name) for file, name in node_ids}

    def runs(item):
        if not item.get_closest_marker("slow"):
            return True
        name = item.nodeid.split("::", 1)[1]
        return any((item.path, form) in named for form in (name, name.split("[")[0], name.split("::")[0]))

    left_out = [item for item in items if not runs(item)]
    items[:] = filter(runs, items)
    config.hook.pytest_deselected(items=left_out)
    config.stash[LEFT_OUT] = len(left_out)
    if hasattr(config, "workeroutput"):  # under xdist the workers collect, and the controller reports
        config.workeroutput["left_out"] = len(left_out)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    node.config.stash[LEFT_OUT] = getattr(node, "workeroutput", {}).get("left_out", 0)


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(LEFT_OUT, 0):
        terminalreporter.write_line(f"Slow tests left out: {count}. Add --all to run them too.")


@pytest.fixture
def extra_data():
    """The folder of data sets that may be checked against but not redistributed."""
    folder = os.environ.get("KERNELCORE_EXTRA_DATA")
    if not folder:
        pytest.skip("KERNELCORE_EXTRA_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def rewind_rng(request):
    """Put a module's RNG back after each test, so that its draws do not depend on the tests' order."""
    rng = getattr(request.module, "RNG", None)
    state = rng and rng.bit_generator.state
    yield
    if rng:
        rng.bit_generator.state = state
