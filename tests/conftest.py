"""Every test runs in network and mount namespaces of its own, or in the test VM."""
import os

import pytest

pytest.register_assert_rewrite("harness")

from harness import namespaces  # noqa: E402
from harness.lab import Lab  # noqa: E402


def pytest_configure(config):
    # Before any worker thread exists, which would make this impossible.
    if os.geteuid() != 0:
        namespaces.become_fake_root()


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_modes"):
        # ThreadSanitizer's runtime cannot be loaded into an snmpd that was built without it.
        modes = ["agentx"] if os.environ.get("IFYANG_NO_DLMOD") else ["agentx", "dlmod"]
        metafunc.parametrize("lab", modes, indirect=True)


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
