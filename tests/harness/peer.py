"""A switch and a router in a namespace of their own, with dnsmasq for DHCP and router advertisements."""
import json

from . import links
from .process import PATIENCE, run, wait_for

GATEWAY, LEASED = "192.0.2.1", "192.0.2.10"
INSIDE = ("nsenter", "--net=/run/netns/peer")


class Peer:
    """Its addresses are on the bridge `lan`, which has a carrier whatever the host does."""

    def __init__(self, lab):
        self.lab, self.dnsmasq = lab, None
        links.ip("netns add peer")
        run(*INSIDE, "tee", "/proc/sys/net/ipv6/conf/default/accept_dad", input="0")
        self.ip("link add name lan type bridge mcast_snooping 0",
                "link add name spare0 master lan type veth peer name spare1",
                *(f"link set dev {name} up" for name in ("lo", "spare1", "spare0", "lan")),
                f"address add {GATEWAY}/24 dev lan")

    def ip(self, *commands):
        run(*INSIDE, "ip", "-batch", "-", input="".join(command + "\n" for command in commands))

    def addresses(self):
        link, = json.loads(run(*INSIDE, "ip", "-j", "address", "show", "dev", "lan").stdout)
        return sorted(f"{address['local']}/{address['prefixlen']}" for address in link["addr_info"])

    def add_card(self, name, cable=True):
        """Gives the host a link that is down, as a new network card is."""
        links.ip(f"link add name {name} type veth peer name to-{name} netns peer")
        self.ip(f"link set dev to-{name} master lan")
        if cable:
            self.plug_cable(name)

    def plug_cable(self, name):
        self.ip(f"link set dev to-{name} up")

    def serve_dhcp(self, delay=0):
        """Leases the one address LEASED, and makes each offer `delay` seconds late."""
        self._start_dnsmasq(f"--dhcp-range={LEASED},{LEASED},1h", "--dhcp-authoritative", "--no-ping",
                            f"--dhcp-reply-delay={delay}")

    def advertise(self, prefix):
        """Advertises itself as a router, and this /64 in place of any earlier one."""
        self.ip(f"address add {prefix}1/64 dev lan")
        self._start_dnsmasq(f"--dhcp-range={prefix},ra-only", "--ra-param=lan,4,1800")

    def _start_dnsmasq(self, *options):
        if self.dnsmasq:
            self.dnsmasq.kill()
            self.dnsmasq.wait(PATIENCE)
        self.lab.write("dnsmasq.log", "")
        self.dnsmasq = self.lab.spawn("dnsmasq", *INSIDE, "dnsmasq", "--no-daemon", "--conf-file=/dev/null",
                                      "--port=0", "--interface=lan", "--leasefile-ro", *options)
        wait_for(lambda: "started" in self.lab.log("dnsmasq"))
