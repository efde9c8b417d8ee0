"""Addresses, neighbours and routes, from sources that do not involve ifyangd."""
import ipaddress
import json
import pathlib
import re

from .links import enable_ipv6, ip
from .process import run

IP_ADDRESS_ENTRY = (1, 3, 6, 1, 2, 1, 4, 34, 1)


def enable_quiet_ipv6():
    """For the links that are made from now on: with no link-local address, and usable at once."""
    enable_ipv6()
    for name, value in (("addr_gen_mode", 1), ("accept_dad", 0), ("router_solicitations", 0)):
        pathlib.Path("/proc/sys/net/ipv6/conf/default", name).write_text(str(value))


def addresses(name):
    link, = json.loads(run("ip", "-j", "address", "show", "dev", name).stdout)
    return sorted(f"{address['local']}/{address['prefixlen']}" for address in link["addr_info"])


def neighbours(name):
    return {entry["dst"]: entry["lladdr"] for entry in json.loads(
        run("ip", "-j", "neighbour", "show", "nud", "permanent", "dev", name).stdout)}


def routes():
    text = run("ip", "-o", "route", "show", "table", "all").stdout
    return re.sub(r"(?<=expires) \d+sec| linkdown", "", text)


def snapshot():
    names = [link["ifname"] for link in json.loads(run("ip", "-j", "link").stdout)]
    return {name: (addresses(name), neighbours(name)) for name in names}, sorted(routes().splitlines())


def add_assorted_routes(name, other):
    """With addresses and a neighbour, as other software would."""
    ip(f"address add 10.1.0.1/24 dev {name} metric 7", f"address add 10.2.0.1/24 dev {other}",
       f"address add 2001:db8:a::1/64 dev {name} nodad", f"address add 2001:db8:b::1/64 dev {other} nodad",
       f"neighbour add 10.1.0.8 lladdr 02:00:5e:00:53:08 dev {name}",
       "route add default via 10.1.0.254 proto dhcp src 10.1.0.1 metric 100",
       f"route add 10.9.0.1 dev {name}", "route add 10.3.0.0/16 via 10.9.0.1 mtu 1300",
       f"route add 10.4.0.0/16 via 10.8.0.1 dev {name} onlink table 1000",
       "route add 10.5.0.0/16 nexthop via 10.1.0.2 nexthop via 10.1.0.3 weight 2",
       "route add 10.6.0.0/16 nexthop via 10.1.0.2 nexthop via 10.2.0.2",
       "route add ::/0 via 2001:db8:a::fe src 2001:db8:a::1 expires 900",
       "route add 2001:db8:c::/48 nexthop via 2001:db8:a::2 nexthop via 2001:db8:b::2")


def address_table(manager):
    """snmpd's ipAddressTable, as each address's ifIndex, prefix length and origin."""
    def column(number):
        return {str(ipaddress.ip_address(bytes(found.oid[12:]))): found.value
                for found in manager.walk((*IP_ADDRESS_ENTRY, number))}

    prefixes, origins = column(5), column(6)
    return {address: (index, prefixes.get(address, [0])[-1], origins.get(address))
            for address, index in column(3).items() if not address.endswith((".255", ".127"))}


def listings():
    """What `ip` lists, as a set of lines that each start with their kind, less what changes by itself."""
    def lines(*command):
        text = run("ip", "-o", "-Numeric", *command).stdout
        return re.sub(r"(?<=expires) \d+sec| linkdown| nodad| unbalanced_time \S+|\\", "", text).splitlines()

    found = {f"link {link['ifname']} {[link.get(key) for key in ('ifindex', 'mtu', 'master', 'address')]} "
             f"{'UP' in link['flags']}" for link in json.loads(run("ip", "-j", "link").stdout)}
    found |= {f"address {words[3]} {words[1]} {'secondary' in words}"
              for words in map(str.split, lines("address"))}
    found |= {f"neighbour {line}" for line in lines("neighbour", "show", "nud", "permanent")}
    found |= {f"neighbour {' '.join(line.split()[:3])} {flag}" for flag in ("managed", "extern_learn")
              for line in lines("neighbour", "show", "nud", "all") if flag in line}
    found |= {f"neighbour {line}" for line in lines("neighbour", "show", "proxy")}
    found |= {f"nexthop {line[3:]}" for line in lines("nexthop")}
    found |= {f"route {line}" for line in lines("route", "show", "table", "all") if "table 255" not in line}
    return found | {f"route {line} in use" for line in lines("route", "show", "default")[:1]}
