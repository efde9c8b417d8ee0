"""The VM's hardware: eth0 to eth2 are e1000s, eth3 is virtio, and a fifth NIC can be plugged in."""
import contextlib
import itertools
import json
import os
import pathlib
import tty

import pytest

from harness import links, namespaces
from harness.process import run, wait_for

NICS = ["eth0", "eth1", "eth2", "eth3"]


class Monitor:
    """QEMU's own control protocol, which tests/vm/boot has wired to a serial port."""

    def __init__(self):
        self.port = os.open("/dev/ttyS1", os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.port)
        self.reader, self.ids = os.fdopen(self.port, "rb"), itertools.count()
        os.write(self.port, b"\xff\n")  # resets its parser
        self.execute("qmp_capabilities")

    def execute(self, command, **arguments):
        identity = f"call{next(self.ids)}"
        os.write(self.port, json.dumps({"execute": command, "arguments": arguments, "id": identity}).encode())
        reply = next(line for line in self.reader if f'"{identity}"'.encode() in line)
        assert "return" in json.loads(reply), reply

    def cable(self, nic, plugged):
        self.execute("set_link", name=nic, up=plugged)

    @contextlib.contextmanager
    def fifth_nic(self, driver):
        """eth4, which leaves again at the end."""
        run("/dev/shm/modprobe", driver)
        self.execute("device_add", driver=driver, id="eth4", netdev="net4", romfile="")
        try:
            wait_for(lambda: links.exists("eth4"))
            yield
        finally:
            self.execute("device_del", id="eth4")
            wait_for(lambda: not links.exists("eth4"))


@pytest.fixture(scope="session")
def monitor():
    assert namespaces.in_test_vm()
    for scope in ("default", "all"):
        pathlib.Path(f"/proc/sys/net/ipv6/conf/{scope}/disable_ipv6").write_text("1")
    links.up("lo")
    return Monitor()


@pytest.fixture(autouse=True)
def machine(monitor):
    """Puts the VM's links back as they were."""
    yield monitor
    for name in set(links.dump()) - {"lo", *NICS}:
        run("ip", "link", "del", "dev", name, check=False)
    for nic in NICS:
        monitor.cable(nic, True)
        links.ip(f"address flush dev {nic}", f"link set dev {nic} down")
