"""Keeps the tests away from the machine's own interfaces."""
import contextlib
import ctypes
import os
import pathlib

from .process import run

CLONE_FS, CLONE_NEWNS, CLONE_NEWUSER, CLONE_NEWNET = 0x200, 0x20000, 0x10000000, 0x40000000
CLONE_NEWUTS = 0x4000000
MS_REC, MS_PRIVATE = 0x4000, 0x40000

MANAGERS_SETTINGS = ("/etc/network", "/etc/NetworkManager", "/etc/systemd/network")

libc = ctypes.CDLL(None, use_errno=True)
_first_mounts = None


def _check(result, what):
    if result != 0:
        raise OSError(ctypes.get_errno(), f"{what}: {os.strerror(ctypes.get_errno())}")


def become_fake_root():
    uid, gid = os.geteuid(), os.getegid()
    _check(libc.unshare(CLONE_NEWUSER), "the tests need unprivileged user namespaces")
    pathlib.Path("/proc/self/setgroups").write_text("deny")
    pathlib.Path("/proc/self/uid_map").write_text(f"0 {uid} 1")
    pathlib.Path("/proc/self/gid_map").write_text(f"0 {gid} 1")


def is_real_root():
    return pathlib.Path("/proc/self/uid_map").read_text().split()[2] != "1"


def in_test_vm():
    return "ifyang.testvm" in pathlib.Path("/proc/cmdline").read_text().split()


def _fresh_mounts():
    """Going back first keeps mounts from piling up, with the namespaces that they hold."""
    global _first_mounts
    folder = os.getcwd()
    if _first_mounts is None:
        _check(libc.unshare(CLONE_NEWNS), "unshare")
        _check(libc.mount(None, b"/", None, MS_REC | MS_PRIVATE, None), "making / private")
        _first_mounts = os.open("/proc/thread-self/ns/mnt", os.O_RDONLY)
    _check(libc.unshare(CLONE_FS), "unshare")  # which a test's threads may still share
    _check(libc.setns(_first_mounts, CLONE_NEWNS), "setns")
    _check(libc.unshare(CLONE_NEWNS), "unshare")
    os.chdir(folder)


def hide(*folders):
    """Covers those that exist with empty ones."""
    for folder in filter(os.path.isdir, folders):
        _check(libc.mount(b"tmpfs", folder.encode(), b"tmpfs", 0, b"mode=755"), f"hiding {folder}")


def isolate_host_name():
    """Returns the new namespace, as the link /proc/PID/ns/uts names it."""
    _check(libc.unshare(CLONE_NEWUTS), "unshare")
    return os.readlink("/proc/thread-self/ns/uts")


def pretend_systemd():
    """For advice that names systemctl. The test's /run is its own."""
    pathlib.Path("/run/systemd/system").mkdir(parents=True, exist_ok=True)


def isolate():
    """Moves to an empty network namespace, with its own /sys and /run, and no network manager."""
    _fresh_mounts()
    _check(libc.unshare(CLONE_NEWNET), "unshare")
    _check(libc.mount(b"sysfs", b"/sys", b"sysfs", 0, None), "mounting /sys")
    _check(libc.mount(b"tmpfs", b"/run", b"tmpfs", 0, b"mode=755"), "mounting /run")
    hide(*MANAGERS_SETTINGS)
    # IPv6 would send packets of its own and spoil exact counts.
    with contextlib.suppress(FileNotFoundError):
        pathlib.Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")
    run("ip", "link", "set", "dev", "lo", "up")


@contextlib.contextmanager
def visiting(path):
    """Sockets that this thread makes meanwhile are in another network namespace."""
    with open("/proc/thread-self/ns/net") as home, open(path) as other:
        _check(libc.setns(other.fileno(), CLONE_NEWNET), "setns")
        try:
            yield
        finally:
            _check(libc.setns(home.fileno(), CLONE_NEWNET), "setns")
