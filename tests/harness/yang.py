"""yanglint, with the modules that the build found."""
import functools
import pathlib
import re

from .process import BUILD, SOURCE, run


@functools.cache
def _arguments():
    folders = re.search(r"^YANG_MODULE_DIRS = (.*)", (BUILD / "Makefile").read_text(), re.M)[1].split(":")

    def find(pattern):
        return next(path for folder in folders for path in pathlib.Path(folder).rglob(pattern))

    ours = [SOURCE / f"yang/ifyang-{name}.yang"
            for name in ("interface-properties", "interfaces", "deviations")]
    return [*(f"-p{folder}" for folder in folders), f"-p{SOURCE}/yang", "-Fietf-interfaces:*",
            "-Fietf-ip:ipv4-non-contiguous-netmasks", find("ietf-interfaces@2018-02-20.yang"),
            find("ietf-ip@2018-02-22.yang"), find("iana-if-type*.yang"),
            find("ietf-origin*.yang"), *ours]


def lint(path, kind, *options):
    """`kind` is data, config or get. Returns the document as yanglint prints it in JSON."""
    return run("yanglint", "-t", kind, "-f", "json", *options, *_arguments(), path).stdout
