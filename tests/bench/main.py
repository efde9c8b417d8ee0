"""`make bench`: prints the tables of docs/performance.md. Its arguments are parts, and numbers of links."""
import os
import platform
import sys

from harness import links, namespaces

from . import agents, bridging, changes, managing, poll, walks
from .agents import AGENTX, BUILT_IN, FLOOR, INSTALLED

LARGEST_WITHOUT_ACCELERATOR = 1000
# Once a load of its ifTable outlasts the timer that starts the next, snmpd alone does nothing else.
LARGEST_FOR_SNMPD_WITH_IPV6 = 5000


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'---:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_figures(title, columns, rows):
    """`columns` has a dictionary of figures under each heading."""
    table([title, *columns], [
        [name, *(f"{result[key] * scale:,.{digits}f}" if key in result else ""
                 for result in columns.values())]
        for name, key, scale, digits in rows if any(key in result for result in columns.values())])


def run_poll(_):
    results = {count: poll.measure(count, rounds, with_idle=count > 20)
               for count, rounds in [(20, 11), (2000, 3)]}
    print_figures("A whole poll", {f"{count:,} links, {variant}": result for count, both in results.items()
                                   for variant, result in zip([BUILT_IN, INSTALLED], both)}, [
        ("Time, ms", "wall", 1e3, 0), ("Agent CPU, ms", "cpu", 1e3, 1),
        *((f"Of that, {name}", name, 1e3, 1) for name in poll.WALKS),
        ("Longest wait of another poller, ms", "wait", 1e3, 1),
        ("CPU while nobody polls, % of a core", "idle", 100, 3),
        ("CPU between polls, % of a core", "between", 100, 3),
        ("CPU for five minutes, ms", "period", 1e3, 0)])
    return [(title, count, results[count][1][key] / results[count][0][key], limit)
            for title, count, key, limit in [
                ("CPU for five minutes with one whole poll", 2000, "period", 0.02),
                ("The longest that another poller's GET waits", 2000, "wait", 0.05),
                ("CPU while nobody polls", 2000, "idle", 0.01), ("Time of a whole poll", 20, "wall", 1)]]


def print_walks(title, results):
    print_figures(title, results, [
        ("Walk of ifXTable, ms", "wall", 1e3, 0), ("Agent CPU for it, ms", "cpu", 1e3, 0),
        ("The same walk under churn, ms", "churn wall", 1e3, 0),
        ("Agent CPU for it, ms", "churn cpu", 1e3, 0),
        ("Walk of ifHCInOctets, ms", "column wall", 1e3, 1), ("Agent CPU for it, ms", "column cpu", 1e3, 1),
        ("SNMPv1 GETNEXT over the Counter64s, ms", "v1", 1e3, 1),
        ("Private memory of all daemons, MiB", "private", 1, 1),
        ("Resident set of all daemons, MiB", "resident", 1, 1),
        ("Resident set of the tables' process, MiB", "own resident", 1, 1),
        ("Start of that process to its first answer, ms", "start", 1e3, 0),
        ("Restart of snmpd to the first ifName, ms", "restart", 1e3, 0)])


def print_managing(results):
    print_figures("ifyangd", {f"{count:,} links": result for count, result in results.items()}, [
        ("Link event to trap, p99, ms", "trap", 1e3, 2), ("CPU for one link event, µs", "event", 1e6, 1),
        ("CPU for creating all links, ms", "create", 1e3, 1),
        ("CPU for deleting all links, ms", "delete", 1e3, 1),
        ("ifAlias SET with an entry for each link, ms", "set", 1e3, 1),
        ("A plain fsync of that file, ms", "fsync", 1e3, 1), ("`get` of everything, ms", "get", 1e3, 0),
        ("Slowest SNMP GET meanwhile, ms", "get stall", 1e3, 1),
        ("`get` of one interface, ms", "get one", 1e3, 1),
        ("The same with a NETCONF filter, ms", "netconf one", 1e3, 1)])


def targets_at_10000(serving, managed):
    theirs, installed, ours = serving[10000][BUILT_IN], serving[10000][INSTALLED], managed[10000]
    targets = [(title, installed[key] / theirs[key], limit) for title, key, limit in [
        ("Walk of ifXTable", "wall", 0.7), ("Its CPU", "cpu", 0.5),
        ("The same walk under churn", "churn wall", 1), ("Its CPU", "churn cpu", 0.8),
        ("Walk of one counter column", "column wall", 1.2), ("SNMPv1 GETNEXT", "v1", 1),
        ("Restart of snmpd to the first ifName", "restart", 0.5), ("Start of ifyangd", "start", 0.25),
        ("Private memory of both daemons", "private", 1), ("Resident set of ifyangd", "own resident", 0.5)]]
    targets += [
        ("Link event to trap, p99, ms", ours["trap"] * 1e3, 5),
        ("ifAlias SET less the fsync, ms", (ours["set"] - ours["fsync"]) * 1e3, 100),
        ("`get` of everything, s", ours["get"], 1),
        ("`get` of one interface, ms", ours["get one"] * 1e3, 10),
        ("A NETCONF filter for it, times that", ours["netconf one"] / ours["get one"], 1)]
    if 1000 in serving:
        smaller = serving[1000][INSTALLED]
        targets += [(f"Growth from 1,000 links: {title}", large[key] / small[key], limit)
                    for title, large, small, key, limit in [
                        ("walk", installed, smaller, "wall", 10), ("start", installed, smaller, "start", 10),
                        ("memory", installed, smaller, "private", 10),
                        ("one link event (log n is 1.33)", ours, managed[1000], "event", 1.33),
                        ("creating all (quadratic is 100)", ours, managed[1000], "create", 20),
                        ("deleting all (quadratic is 100)", ours, managed[1000], "delete", 20)]]
    return [(title, 10000, value, limit) for title, value, limit in targets]


def make_host_that_snmpd_can_serve(count):
    """Returns the title of its table."""
    title = f"{count:,} links"
    agents.make_host(count)
    if count <= LARGEST_FOR_SNMPD_WITH_IPV6:
        return title
    print_walks(title, walks.measure_without_snmpds_tables(count))
    links.ip("link del group 7")
    agents.make_host(count, ipv6=False)
    return f"{title} without IPv6"


def run_walks(counts):
    serving, managed, targets = {}, {}, []
    for count in counts:
        title = make_host_that_snmpd_can_serve(count)
        results = serving[count] = walks.compare_with_snmpd(count)
        if count <= LARGEST_WITHOUT_ACCELERATOR:
            results.update(walks.compare_with_the_floor())
            targets.append(("Walk without the accelerator, over the floor", count,
                            results[AGENTX]["wall"] / results[FLOOR]["wall"], 1.5))
        print_walks(title, results)
        managed[count] = managing.measure(count)
        links.ip("link del group 7")
    print_managing(managed)
    return targets + (targets_at_10000(serving, managed) if 10000 in serving else [])


def compare_sizes(what, make_host, count):
    small, large = results = [bridging.measure(make_host, size) for size in (count // 10, count)]
    print_figures(what, dict(zip([f"{count // 10:,}", f"{count:,}"], results)), [
        ("Walk of one column, ms", "wall", 1e3, 0), ("Agent CPU for it, ms", "cpu", 1e3, 0),
        ("Longest wait of another poller, ms", "wait", 1e3, 1),
        ("`bridge` lists the same, ms", "bridge", 1e3, 0)])
    return [(f"{count:,} {what}: {title}", 2 * bridging.PORTS, value, limit) for title, value, limit in [
        ("growth from a tenth (quadratic is 100)", large["wall"] / small["wall"], 20),
        ("longest wait of another poller, ms", large["wait"] * 1e3, 100)]]


def run_addresses(_):
    return compare_sizes("MAC addresses", bridging.with_addresses, 50000)


def run_vlans(_):
    if bridging.kernel_filters_by_vlan():
        return compare_sizes("VLANs", bridging.with_vlans, 4093)
    print("\nThis kernel's bridges cannot filter by VLAN. docs/performance.md shows that part in a VM.")
    return []


def run_changes(_):
    namespaces.isolate()
    rows = changes.measure()
    table([f"With {changes.ROUTES:,} routes", "ms", "`ip`", "ms", "Ratio", "Limit", "Result"],
          [[title, f"{ours * 1e3:,.0f}", what, f"{theirs * 1e3:,.0f}", f"{ours / theirs:.2g}", "10",
            "met" if ours <= 10 * theirs else "**missed**"] for title, ours, what, theirs in rows])
    return []


PARTS = {"poll": run_poll, "walks": run_walks, "addresses": run_addresses, "vlans": run_vlans,
         "changes": run_changes}


def main():
    counts = [int(word) for word in sys.argv[1:] if word.isdigit()]
    parts = [word for word in sys.argv[1:] if not word.isdigit()] or PARTS
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"there is no part {', '.join(unknown)}; the parts are {', '.join(PARTS)}")
    if os.geteuid() != 0:
        namespaces.become_fake_root()
    print(f"Linux {platform.release()}, {os.cpu_count()} cores")
    table(["Target", "Links", "Measured", "Limit", "Result"],
          [[title, f"{count:,}", f"{value:.3g}", f"{limit:g}", "met" if value <= limit else "**missed**"]
           for part in parts for title, count, value, limit in PARTS[part](counts)])


if __name__ == "__main__":
    main()
