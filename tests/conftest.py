"""Every test runs in network and mount namespaces of its own, or in the test VM."""
import os

import pytest

pytest.register_assert_rewrite("harness")

from harness import namespaces  # noqa: E402
from harness.lab import Lab  # noqa: E402

# The README's test command runs these files, which between them cover every face.
QUICK = {f"test_{name}.py" for name in """accelerator bridges created_links ctl daemon datastores
    doctor_cures ether_like handover ip lookup netconf netconf_requests set stack tables
    take_over traps""".split()}


def pytest_configure(config):
    # Before any worker thread exists, which would make this impossible.
    if os.geteuid() != 0:
        namespaces.become_fake_root()


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_modes"):
        # ThreadSanitizer's runtime cannot be loaded into an snmpd that was built without it.
        modes = ["agentx"] if os.environ.get("IFYANG_NO_DLMOD") else ["agentx", "dlmod"]
        metafunc.parametrize("lab", modes, indirect=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.name in QUICK and not item.get_closest_marker("alone"):
            item.add_marker("quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("vm") and not namespaces.in_test_vm():
        pytest.skip("needs the VM: run `scripts/test vm`")
    if item.get_closest_marker("root") and not namespaces.is_real_root():
        pytest.skip("needs real root: `scripts/test vm` runs it")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI skips no test: {report.longrepr}"
    if report.failed and "lab" in getattr(item, "funcargs", {}):
        report.sections.append(("logs", item.funcargs["lab"].logs()))


@pytest.fixture(autouse=True)
def isolation(request):
    if not request.node.get_closest_marker("vm"):
        namespaces.isolate()


@pytest.fixture
def lab(request, isolation):
    with Lab(accelerated=getattr(request, "param", None) == "dlmod") as made:
        yield made
