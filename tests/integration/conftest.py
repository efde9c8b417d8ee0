import pytest

from harness import links
from harness.peer import Peer
from harness.system import private_system


@pytest.fixture
def connect(lab):
    """NETCONF through a real sshd, on a host with four Ethernet links."""
    from harness import netconf  # only these tests need ncclient
    links.veth("eth0", "eth1")
    links.veth("eth2", "eth8", bring_up=False)
    lab.start()
    with netconf.sshd(lab) as log_in:
        yield log_in


@pytest.fixture
def peer(lab):
    """The rest of the network, for a host on which Debian's network programs can run."""
    with private_system(lab):
        yield Peer(lab)
