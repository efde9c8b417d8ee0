"""`make bench`: prints the tables of docs/performance.md. Its arguments are numbers of links."""
import os
import platform
import sys

from harness import links, namespaces

from . import measure


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'---:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_serving(count, results):
    def row(title, form, value, skip=()):
        return [title] + ["" if variant in skip else form.format(value(results[variant]))
                          for variant in measure.VARIANTS]

    table([f"{count:,} links", *measure.VARIANTS], [
        row("Walk, ms", "{:,.0f}", lambda r: r["wall"] * 1e3),
        row("Walk, µs a value", "{:.1f}", lambda r: r["wall"] / r["values"] * 1e6),
        row("Agent CPU for the walk, ms", "{:,.0f}", lambda r: r["cpu"] * 1e3),
        row("Idle CPU, % of a core", "{:.3f}", lambda r: r["idle"] * 100, ["floor"]),
        row("Memory of the tables' process, MiB", "{:.1f}", lambda r: r["memory"], ["floor"]),
        row("Memory with snmpd, MiB", "{:.1f}", lambda r: r["total memory"], ["floor"]),
        row("Start to first answer, ms", "{:,.0f}", lambda r: r["start"] * 1e3, ["floor"])])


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
            ("`get` of one interface, ms", "get one", 1e3, 1)]])


def print_targets(serving, managing):
    theirs, floor, agentx, module = (serving[10000][variant] for variant in measure.VARIANTS)
    ours = managing[10000]
    targets = [
        ("Idle CPU, share of the built-in's", agentx["idle"] / theirs["idle"], 0.01),
        ("AgentX walk, times the floor", agentx["wall"] / floor["wall"], 1.5),
        ("The same, against the further aim", agentx["wall"] / floor["wall"], 1.1),
        ("Module walk, times the built-in's wall time", module["wall"] / theirs["wall"], 1),
        ("Module walk, times the built-in's CPU", module["cpu"] / theirs["cpu"], 1),
        ("Daemon memory, share of snmpd's", agentx["memory"] / theirs["memory"], 0.5),
        ("Start to first answer, share of snmpd's", agentx["start"] / theirs["start"], 0.25),
        ("Link event to trap, p99, ms", ours["trap"] * 1e3, 5),
        ("ifAlias SET less the fsync, ms", (ours["set"] - ours["fsync"]) * 1e3, 100),
        ("`get` of everything, s", ours["get"], 1),
        ("`get` of one interface, ms", ours["get one"] * 1e3, 10)]
    if 1000 in serving:
        targets += [(f"Growth from 1,000 links: {title}", large[key] / small[key], limit)
                    for title, large, small, key, limit in [
                        ("AgentX walk", agentx, serving[1000]["AgentX"], "wall", 10),
                        ("module walk", module, serving[1000]["module"], "wall", 10),
                        ("start", agentx, serving[1000]["AgentX"], "start", 10),
                        ("memory", agentx, serving[1000]["AgentX"], "memory", 10),
                        ("one link event (log n is 1.33)", ours, managing[1000], "event", 1.33),
                        ("creating all (quadratic is 100)", ours, managing[1000], "create", 20),
                        ("deleting all (quadratic is 100)", ours, managing[1000], "delete", 20)]]
    table(["Target at 10,000 links", "Measured", "Limit", "Result"],
          [[title, f"{value:.3g}", f"{limit:g}", "met" if value <= limit else "**missed**"]
           for title, value, limit in targets])


def main():
    if os.geteuid() != 0:
        namespaces.become_fake_root()
    print(f"Linux {platform.release()}, {os.cpu_count()} cores")
    serving, managing = {}, {}
    for count in map(int, sys.argv[1:]):
        namespaces.isolate()
        measure.make_links(count)
        serving[count] = {variant: measure.serving(variant, count) for variant in measure.VARIANTS}
        print_serving(count, serving[count])
        managing[count] = measure.managing(count)
        links.ip("link del group 7")
    print_managing(managing)
    if 10000 in serving:
        print_targets(serving, managing)


if __name__ == "__main__":
    main()
