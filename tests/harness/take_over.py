"""Runs `ifyangctl take-over` with the lab in the place of the host."""
import contextlib
import os
import pathlib
import re

from . import namespaces
from .process import BUILD, run

HELP = run(BUILD / "ifyangd", "--help").stdout
SETTINGS = pathlib.Path(re.search(r"--config FILE.*\n *\(default (.*)\)", HELP)[1])
KEPT = SETTINGS.with_name(SETTINGS.name + ".take-over")

# Lines of snmpd.conf with which another host could poll. Nothing is sent to that address.
POLLED = "agentaddress udp:16170\nrocommunity remote 192.0.2.9"


@contextlib.contextmanager
def own_settings(lab):
    """The lab's daemon gets its settings from the usual place, which is private meanwhile."""
    namespaces.hide(str(SETTINGS.parent))
    try:
        lab.conf, lab.options = SETTINGS, ()
        lab.conf.write_text(f"state-dir {lab.state}\n")
        lab.env["PATH"] = f"{BUILD}:{os.environ['PATH']}"
        yield
    finally:
        run("umount", "--lazy", SETTINGS.parent)


def take_over(lab, *options):
    """Returns what it printed."""
    return lab.tool(*lab.ctl_command("take-over", *options)).stdout


def kept():
    """The settings that it wrote, less their comments and the lab's own AgentX address."""
    lines = (line.split("  #")[0] for line in KEPT.read_text().splitlines())
    return [line for line in lines if not line.startswith(("#", "agentx"))]
