"""keepalived and BIRD, which add and withdraw addresses and routes. They need the `peer` fixture."""
import os
import re

from .peer import GATEWAY, INSIDE
from .process import run, wait_for


class Keepalived:
    """One VRRP instance for each address, with nopreempt. It runs on the host's eth0 or in the peer.
    The host's has the higher priority, so only nopreempt keeps it from taking an address back."""

    def __init__(self, lab, addresses, in_peer=False):
        self.lab, self.name = lab, "keepalived-peer" if in_peer else "keepalived"
        conf = lab.write(f"{self.name}.conf", "".join(f"""
            vrrp_instance v{number} {{
                version 3
                interface {"lan" if in_peer else "eth0"}
                virtual_router_id {number}
                priority {200 if in_peer else 250}
                advert_int 0.5
                state BACKUP
                nopreempt
                virtual_ipaddress {{
                    {address}
                }}
            }}\n""" for number, address in enumerate(addresses, 1)))
        lab.spawn(self.name, *(INSIDE if in_peer else ()), "keepalived", "--dont-fork", "--log-console",
                  "--no-syslog", "--vrrp", "--use-file", conf, "--pid", f"/run/{self.name}.pid",
                  "--vrrp_pid", f"/run/{self.name}-vrrp.pid")

    def states(self):
        """The state that each instance last entered."""
        entered = re.findall(r"\((v\d+)\):? [Ee]ntering (\w+) STATE", self.lab.log(self.name))
        return list(dict(entered).values())


class Bird:
    """Routes each prefix over the gateway. It never scans the kernel's table again, which would hide a
    route that someone else has put back."""

    def __init__(self, lab, prefixes):
        self.socket = lab.dir / "bird.ctl"
        self.protocols = {prefix: f"route{number}" for number, prefix in enumerate(prefixes)}
        conf = lab.write("bird.conf", "\n".join([
            "log stderr all;", "router id 192.0.2.10;", "protocol device {}",
            "protocol kernel { scan time 3600; ipv4 { export all; }; }",
            *(f"protocol static {name} {{ ipv4; route {prefix} via {GATEWAY}; }}"
              for prefix, name in self.protocols.items()), ""]))
        self.process = lab.spawn("bird", "bird", "-f", "-c", conf, "-s", self.socket)
        wait_for(lambda: os.path.exists(self.socket))

    def _ask(self, *command):
        return run("birdc", "-s", self.socket, *command).stdout

    def routes(self):
        return [prefix for prefix in self.protocols if prefix in self._ask("show", "route")]

    def withdraw(self, prefix):
        assert "disabled" in self._ask("disable", self.protocols[prefix])
