"""Makes the packages under build/tools look installed, to one test, and keeps what they write."""
import contextlib
import os
import pathlib
import signal

from . import namespaces
from .process import TOOLS, run, wait_for

CHANGES = pathlib.Path("/run/overlays")
IFUPDOWN2 = TOOLS / "ifupdown2"  # apart, since its programs have the names of ifupdown's
OWN_FOLDERS = (*namespaces.MANAGERS_SETTINGS, "/etc/dhcp", "/var/lib/dhcp", "/var/lib/NetworkManager",
               "/var/lib/systemd")


def write(path, text, mode=0o644):
    """Replaces a symbolic link too, which could lead out of the overlays."""
    path = pathlib.Path(path)
    assert CHANGES.is_dir(), "this would change the machine's own files"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    path.write_text(text)
    path.chmod(mode)


def add_user(name, number):
    for file, line in (("/etc/passwd", f"{name}:x:{number}:{number}::/:/usr/sbin/nologin\n"),
                       ("/etc/group", f"{name}:x:{number}:\n")):
        text = pathlib.Path(file).read_text()
        if f"\n{name}:" not in text:
            write(file, text + line)


def _overlay(folder, *additions):
    upper, work = (CHANGES / folder[1:] / name for name in ("upper", "work"))
    for made in (upper, work):
        made.mkdir(parents=True)
    lower = ":".join([folder, *(str(addition) for addition in additions if addition.is_dir())])
    run("mount", "-t", "overlay", "-o", f"lowerdir={lower},upperdir={upper},workdir={work}", "overlay",
        folder)


def _mount():
    # Debian 12's packages still have files in /bin, /sbin and /lib, which are links into /usr.
    for name in ("bin", "sbin", "lib", "libexec"):
        _overlay(f"/usr/{name}", TOOLS / "usr" / name, TOOLS / name)
    _overlay("/usr/share", IFUPDOWN2 / "usr/share")
    _overlay("/etc", TOOLS / "etc")
    _overlay("/var/lib")
    for folder in OWN_FOLDERS:
        os.makedirs(folder, exist_ok=True)
    namespaces.hide(*OWN_FOLDERS)
    write("/etc/resolv.conf", "")
    write("/etc/machine-id", "0123456789abcdef0123456789abcdef\n")
    # A read-only /sys tells NetworkManager and networkd not to wait for udev.
    run("mount", "-o", "remount,bind,ro", "/sys")
    # NetworkManager would switch the machine's radios, which belong to no namespace.
    if os.path.exists("/dev/rfkill"):
        run("mount", "--bind", "/dev/null", "/dev/rfkill")


def _members(namespace):
    found = set()
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError):
            if os.readlink(f"/proc/{pid}/ns/uts") == namespace:
                found.add(int(pid))
    return found


def _kill(pids):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    return pids


@contextlib.contextmanager
def private_system(lab):
    """Start ifyangd inside, so that it sees the same files. At the end every other process that was
    started inside is killed, even one that has detached itself, as dhclient does."""
    assert not os.listdir("/run"), "the test has no /run of its own"
    namespace = namespaces.isolate_host_name()
    _mount()
    try:
        yield
    finally:
        spared = {os.getpid(), lab.daemon and lab.daemon.pid}
        wait_for(lambda: not _kill(_members(namespace) - spared))
