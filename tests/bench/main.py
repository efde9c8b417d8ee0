"""`make bench`: prints the tables of docs/performance.md. Its arguments are numbers of links."""
import os
import platform
import sys

from harness import links, namespaces

from . import changes, measure


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'---:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_serving(count, results):
    for result in results.values():
        result["per value"] = result["wall"] / result["values"]
    table([f"{count:,} links", *results], [
        [title, *(f"{result[key] * scale:,.{digits}f}" if key in result else ""
                  for result in results.values())]
        for title, key, scale, digits in [
            ("Walk, ms", "wall", 1e3, 0), ("Walk, µs a value", "per value", 1e6, 1),
            ("Agent CPU for the walk, ms", "cpu", 1e3, 0), ("Walk under churn, ms", "churn wall", 1e3, 0),
            ("Agent CPU for that walk, ms", "churn cpu", 1e3, 0),
            ("SNMPv1 GETNEXT over the Counter64s, ms", "v1", 1e3, 1),
            ("Idle CPU, % of a core", "idle", 100, 3), ("Memory of the tables' process, MiB", "memory", 1, 1),
            ("Memory with snmpd, MiB", "total memory", 1, 1),
            ("Start to first answer, ms", "start", 1e3, 0)]])


def print_managing(results):
    table(["ifyangd", *(f"{count:,} links" for count in results)], [
        [title, *(f"{result[key] * scale:,.{digits}f}" for result in results.values())]
        for title, key, scale, digits in [
            ("Link event to trap, p99, ms", "trap", 1e3, 2), ("CPU for one link event, µs", "event", 1e6, 1),
            ("CPU for creating all links, ms", "create", 1e3, 1),
            ("CPU for deleting all links, ms", "delete", 1e3, 1),
            ("ifAlias SET with an entry for each link, ms", "set", 1e3, 1),
            ("A plain fsync of that file, ms", "fsync", 1e3, 1), ("`get` of everything, ms", "get", 1e3, 0),
            ("Slowest SNMP GET meanwhile, ms", "get stall", 1e3, 1),
            ("`get` of one interface, ms", "get one", 1e3, 1),
            ("The same with a NETCONF filter, ms", "netconf one", 1e3, 1)]])


def print_targets(serving, managing):
    theirs, floor, agentx, installed = (serving[10000][variant] for variant in measure.VARIANTS)
    ours = managing[10000]
    targets = [(f"As installed, times the built-in's: {title}", installed[key] / theirs[key], limit)
               for title, key, limit in [
                   ("idle CPU", "idle", 0.01), ("walk", "wall", 1), ("its CPU", "cpu", 0.8),
                   ("walk under churn", "churn wall", 1), ("its CPU under churn", "churn cpu", 0.8),
                   ("SNMPv1 GETNEXT", "v1", 1), ("daemon memory", "memory", 0.5), ("start", "start", 0.25)]]
    targets += [
        ("AgentX walk, times the floor", agentx["wall"] / floor["wall"], 1.5),
        ("The same, against the further aim", agentx["wall"] / floor["wall"], 1.1),
        ("Link event to trap, p99, ms", ours["trap"] * 1e3, 5),
        ("ifAlias SET less the fsync, ms", (ours["set"] - ours["fsync"]) * 1e3, 100),
        ("`get` of everything, s", ours["get"], 1),
        ("`get` of one interface, ms", ours["get one"] * 1e3, 10),
        ("A NETCONF filter for it, times that", ours["netconf one"] / ours["get one"], 1)]
    if 1000 in serving:
        targets += [(f"Growth from 1,000 links: {title}", large[key] / small[key], limit)
                    for title, large, small, key, limit in [
                        ("AgentX walk", agentx, serving[1000]["AgentX"], "wall", 10),
                        ("walk as installed", installed, serving[1000]["as installed"], "wall", 10),
                        ("start", agentx, serving[1000]["AgentX"], "start", 10),
                        ("memory", agentx, serving[1000]["AgentX"], "memory", 10),
                        ("one link event (log n is 1.33)", ours, managing[1000], "event", 1.33),
                        ("creating all (quadratic is 100)", ours, managing[1000], "create", 20),
                        ("deleting all (quadratic is 100)", ours, managing[1000], "delete", 20)]]
    table(["Target at 10,000 links", "Measured", "Limit", "Result"],
          [[title, f"{value:.3g}", f"{limit:g}", "met" if value <= limit else "**missed**"]
           for title, value, limit in targets])


def print_changes(rows):
    table([f"With {changes.ROUTES:,} routes", "ms", "`ip`", "ms", "Ratio", "Limit", "Result"],
          [[title, f"{ours * 1e3:,.0f}", what, f"{theirs * 1e3:,.0f}", f"{ours / theirs:.2g}", "10",
            "met" if ours <= 10 * theirs else "**missed**"] for title, ours, what, theirs in rows])


def main():
    if os.geteuid() != 0:
        namespaces.become_fake_root()
    print(f"Linux {platform.release()}, {os.cpu_count()} cores")
    namespaces.isolate()
    print_changes(changes.measure())
    serving, managing = {}, {}
    for count in map(int, sys.argv[1:]):
        namespaces.isolate()
        measure.make_links(count)
        serving[count] = {variant: measure.serving(variant, count) for variant in measure.VARIANTS}
        print_serving(count, serving[count])
        managing[count] = measure.managing(count)
        links.ip("link del group 7")
    if managing:
        print_managing(managing)
    if 10000 in serving:
        print_targets(serving, managing)


if __name__ == "__main__":
    main()
