"""Debian's network managers, each set up to give eth0 the same address and default route.

They need the `peer` fixture. `method` is "static" or "dhcp". Making one only writes its settings, and
start() returns as soon as it shows life, which is before it has configured anything.
"""
import os
import pathlib
import shutil

from . import links
from .peer import GATEWAY, LEASED
from .process import SOURCE, run, wait_for
from .system import IFUPDOWN2, add_user, write

ADDRESS = f"{LEASED}/24"
HOOK = SOURCE / "conf/manager-hook"

BUS = """<busconfig>
  <listen>unix:path=/run/dbus/system_bus_socket</listen>
  <policy context="default">
    <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>"""


def _start_bus(lab):
    """With none of the machine's services, which a call would start."""
    os.mkdir("/run/dbus")
    lab.spawn("dbus", "dbus-daemon", "--nofork", "--nosyslog", "--config-file", lab.write("bus.conf", BUS))
    wait_for(lambda: os.path.exists("/run/dbus/system_bus_socket"))


class Ifupdown:
    def __init__(self, lab, method):
        self.lab, self.ifup = lab, None
        static = f"    address {ADDRESS}\n    gateway {GATEWAY}\n" if method == "static" else ""
        self.stanza = f"iface eth0 inet {method}\n{static}"
        write("/etc/network/interfaces", f"auto eth0\n{self.stanza}")
        write("/etc/dhcp/dhclient.conf", "initial-interval 1;\nbackoff-cutoff 2;\n")
        for phase in ("pre-up", "up", "down", "post-down"):
            os.mkdir(f"/etc/network/if-{phase}.d")
        os.symlink(HOOK, "/etc/network/if-up.d/ifyang")

    def expect_hot_plug(self):
        write("/etc/network/interfaces", f"allow-hotplug eth0\n{self.stanza}")

    def start(self):
        self._spawn("--all")
        wait_for(lambda: os.path.exists("/run/network"))

    def wait_until_started(self):
        wait_for(lambda: self.state() == "configured")

    def notice_hot_plug(self):
        """What udev has it do."""
        self._spawn("--allow=hotplug", "eth0")

    def command(self, name):
        return [name]

    def _spawn(self, *arguments):
        self.ifup = self.lab.spawn("ifup", *self.command("ifup"), "--verbose", *arguments)

    def state(self):
        return {None: "configuring", 0: "configured"}.get(self.ifup.poll(), "failed")

    def waits_for_carrier(self):
        return self.state() == "configured" or "DHCPDISCOVER" in self.lab.log("ifup")

    def down(self):
        run(*self.command("ifdown"), "eth0")

    def up(self):
        self._spawn("eth0")

    def configure_again(self):
        run("ifdown", "eth0")
        run("ifup", "eth0")

    def remove_addresses(self):
        run("dhclient", "-r", "-pf", "/run/dhclient.eth0.pid", "-lf", "/var/lib/dhcp/dhclient.eth0.leases",
            "eth0")


class Ifupdown2(Ifupdown):
    """Proxmox's manager."""

    def __init__(self, lab, method):
        super().__init__(lab, method)
        shutil.copytree(IFUPDOWN2 / "etc/network/ifupdown2", "/etc/network/ifupdown2")
        settings = pathlib.Path("/etc/network/ifupdown2/ifupdown2.conf")
        write(settings, settings.read_text().replace("/var/tmp/network", "/run/network"))
        # It would load the module for bonds, which makes a bond0 on the machine itself.
        write("/usr/sbin/modprobe", "#!/bin/sh\nexit 1\n", 0o755)
        os.mkdir("/run/network")
        for name in ("ifup", "ifdown", "ifreload"):
            os.symlink("/usr/share/ifupdown2/__main__.py", f"/run/network/{name}")

    def expect_hot_plug(self):
        """It fails if it finds nothing to do."""
        write("/etc/network/interfaces",
              f"auto lo\niface lo inet loopback\nallow-hotplug eth0\n{self.stanza}")

    def waits_for_carrier(self):
        return self.state() == "configured" or "/sbin/dhclient -pf" in self.lab.log("ifup")

    def command(self, name):
        return ["/usr/bin/python3", f"/run/network/{name}"]

    def configure_again(self):
        run(*self.command("ifreload"), "-a")


class Daemon:
    """A manager that watches the links itself."""

    def expect_hot_plug(self):
        pass

    def notice_hot_plug(self):
        pass

    def waits_for_carrier(self):
        return self.state() == "no carrier"


class NetworkManager(Daemon):
    """It is told to leave eth1 alone. It has no profile for any other link, and makes none."""

    def __init__(self, lab, method):
        self.lab = lab
        ipv4 = f"method=manual\naddress1={ADDRESS},{GATEWAY}" if method == "static" else "method=auto"
        write("/etc/NetworkManager/NetworkManager.conf",
              "[main]\nplugins=keyfile\nno-auto-default=*\nauth-polkit=false\nhostname-mode=none\ndns=none\n"
              "[logging]\naudit=false\n[connectivity]\nenabled=false\n"
              "[keyfile]\nunmanaged-devices=interface-name:eth1\n")
        write("/etc/NetworkManager/system-connections/wired.nmconnection",
              "[connection]\nid=wired\ntype=ethernet\ninterface-name=eth0\n"
              f"[ipv4]\n{ipv4}\n[ipv6]\nmethod=disabled\n", 0o600)
        write("/etc/NetworkManager/dispatcher.d/90-ifyang", HOOK.read_text(), 0o755)
        _start_bus(lab)
        dispatcher = shutil.which("nm-dispatcher", path="/usr/lib/NetworkManager:/usr/libexec")
        lab.spawn("dispatcher", dispatcher, "--persist", "--debug")

    def give_up_soon(self):
        """On a link that has lost its carrier. Call it before start()."""
        write("/etc/NetworkManager/conf.d/carrier.conf", "[device]\ncarrier-wait-timeout=100\n")

    def start(self):
        self.lab.spawn("NetworkManager", "NetworkManager", "--debug")
        wait_for(lambda: os.path.exists("/run/NetworkManager"))

    def wait_until_started(self):
        wait_for(lambda: "startup complete" in self.lab.log("NetworkManager"))

    def state(self):
        text = run("nmcli", "-g", "GENERAL.STATE,GENERAL.CONNECTION", "device", "show", "eth0",
                   check=False, env={**os.environ, "LC_ALL": "C"}).stdout.strip()
        return {"100 (connected)\nwired": "configured", "20 (unavailable)": "no carrier"}.get(text, text)

    def down(self):
        run("nmcli", "device", "disconnect", "eth0")

    def up(self):
        run("nmcli", "--wait", "0", "device", "connect", "eth0")

    def configure_again(self):
        run("nmcli", "connection", "up", "wired")


class Networkd(Daemon):
    def __init__(self, lab, method):
        self.lab = lab
        ipv4 = f"Address={ADDRESS}\nGateway={GATEWAY}" if method == "static" else "DHCP=ipv4"
        write("/etc/systemd/network/10-wired.network",
              f"[Match]\nName=eth0\n[Network]\n{ipv4}\nLinkLocalAddressing=no\nIPv6AcceptRA=no\n")
        add_user("systemd-network", 64998)
        _start_bus(lab)

    def give_up_soon(self):
        """It does so at once by default."""

    def start(self):
        os.makedirs("/run/systemd", exist_ok=True)
        self.process = self.lab.spawn("networkd", "/usr/lib/systemd/systemd-networkd",
                                      env={"SYSTEMD_LOG_TARGET": "console"})
        wait_for(lambda: os.path.exists("/run/systemd/netif"))
        run(HOOK, "systemd-networkd")  # as our drop-in has systemd do

    def restart(self):
        self.process.terminate()
        self.process.wait()
        self.start()

    def wait_until_started(self):
        wait_for(lambda: os.path.exists("/run/systemd/netif/state"))

    def state(self):
        link = pathlib.Path(f"/run/systemd/netif/links/{links.index('eth0')}")
        fields = dict(line.split("=", 1) for line in link.read_text().splitlines()
                      if "=" in line) if link.exists() else {}
        if fields.get("CARRIER_STATE") in ("off", "no-carrier") and "NETWORK_FILE" in fields:
            return "no carrier"
        return fields.get("ADMIN_STATE")

    def down(self):
        run("networkctl", "down", "eth0")
        wait_for(self.waits_for_carrier)

    def up(self):
        run("networkctl", "up", "eth0")

    def configure_again(self):
        run("networkctl", "reconfigure", "eth0")


MANAGERS = {"ifupdown": Ifupdown, "ifupdown2": Ifupdown2, "NetworkManager": NetworkManager,
            "networkd": Networkd}
