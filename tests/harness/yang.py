"""yanglint, with the modules that the build found."""
import functools
import pathlib
import re

from .process import BUILD, SOURCE, run


@functools.cache
def standard_modules():
    """The file of each module that the build has embedded."""
    files = re.search(r"^STANDARD_MODULES = (.*)", (BUILD / "Makefile").read_text(), re.M)[1].split()
    return {re.match("[a-z-]+", path.name)[0]: path for path in map(pathlib.Path, files)}


def _arguments():
    standard = [standard_modules()[name]
                for name in ("ietf-interfaces", "ietf-ip", "iana-if-type", "ietf-origin")]
    ours = [SOURCE / f"yang/ifyang-{name}.yang"
            for name in ("interface-properties", "interfaces", "deviations")]
    return [*{f"-p{path.parent}": None for path in standard + ours}, "-Fietf-interfaces:*",
            "-Fietf-ip:ipv4-non-contiguous-netmasks", *standard, *ours]


def lint(path, kind, *options):
    """`kind` is data, config or get. Returns the document as yanglint prints it in JSON."""
    return run("yanglint", "-t", kind, "-f", "json", *options, *_arguments(), path).stdout
