"""A private snmpd, snmptrapd and ifyangd, with their files in one temporary folder."""
import contextlib
import json
import os
import pathlib
import re
import shutil
import signal
import socket
import subprocess
import tempfile

from . import links, oids, snmp, traps
from .process import BUILD, PATIENCE, proc_status, run, wait_for

SNMP_PORT, TRAP_PORT, COMMUNITY = 16161, 16162, "lab"
TARGET = f"127.0.0.1:{SNMP_PORT}"
OF_THIS_BOOT = ("record", "applied")
WITHOUT_BUILT_INS = ("-I", "-ifTable,ifXTable,interfaces")


def _sanitizer_environment():
    """An instrumented module needs its runtime in snmpd, whose own leaks are not ours."""
    runtime = re.search(r"/\S+/libasan\S+", run("ldd", BUILD / "ifyang.so").stdout)
    return {"LD_PRELOAD": runtime[0], "ASAN_OPTIONS": "detect_leaks=0"} if runtime else {}


class Lab:
    def __init__(self, accelerated=False, port=SNMP_PORT):
        self.accelerated, self.target = accelerated, f"127.0.0.1:{port}"
        self.dir = pathlib.Path(tempfile.mkdtemp(prefix="ifyang-"))
        self.dir.chmod(0o755)
        self.agentx, self.socket = self.dir / "agentx", self.dir / "control"
        self.state, self.conf = self.dir / "state", self.dir / "ifyangd.conf"
        self.running_json = self.state / "running.json"
        self.conf.touch()
        self.env = dict(os.environ, MIBS="", MIBDIRS=str(self.dir / "x"), SNMPCONFPATH=str(self.dir / "x"),
                        SNMP_PERSISTENT_DIR=str(self.dir / "net-snmp"))
        self.processes, self.snmpd, self.daemon, self.traps = [], None, None, None
        self.snmp = snmp.Manager(port, COMMUNITY)
        self.options = ("--admin-status-writable=yes",)  # of every daemon, so that tests can SET it
        self.snmpd_wrapper, self.snmpd_env = (), None

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        try:
            if self.daemon:
                self.stop_daemon()
            assert not self.snmpd or self.snmpd.poll() is None, "snmpd died:\n" + self.logs()
            assert not re.search("Sanitizer|runtime error", self.logs(None)), self.logs()
        finally:
            for process in self.processes:
                process.kill()
                process.wait()
            shutil.rmtree(self.dir, ignore_errors=True)

    def spawn(self, name, *command, env=None, **options):
        with open(self.dir / f"{name}.log", "ab") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **options}
            self.processes.append(subprocess.Popen(command, env={**self.env, **(env or {})}, **options))
        return self.processes[-1]

    def stored(self):
        """The files of the state folder, less those that change by themselves."""
        return {path.name: path.read_bytes() for path in self.state.iterdir()
                if path.stem not in OF_THIS_BOOT}

    def log(self, name="ifyangd"):
        return (self.dir / f"{name}.log").read_text(errors="replace")

    def logs(self, tail=4000):
        return "".join(f"--- {path.stem}\n{self.log(path.stem)[-(tail or 0):]}"
                       for path in sorted(self.dir.glob("*.log")))

    def write(self, name, content):
        (self.dir / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.dir / name

    def start(self, *options, config="", snmpd_options=()):
        """All three, and returns once SNMP is served."""
        self.start_trapd()
        self.start_snmpd(*snmpd_options, config=config)
        self.start_daemon(*options)
        self.wait_connected()

    def start_trapd(self, config="disableAuthorization yes", wrapper=(),
                    address=f"udp:127.0.0.1:{TRAP_PORT}"):
        conf = self.write("snmptrapd.conf", f"[snmp] serverRecvBuf 4194304\n{config}\n")
        self.spawn("snmptrapd", *wrapper, "snmptrapd", "-f", "-C", "-c", conf, "-Lo", "-Onx", "-n", "-X",
                   "-F", traps.FORMAT, address)
        wait_for(lambda: "NET-SNMP version" in self.log("snmptrapd"))
        self.traps = traps.Traps(self.dir / "snmptrapd.log")

    def watch_snmpds_memory(self):
        """snmpd is not instrumented, so freed memory is overwritten, to make a use of it a crash.
        With IFYANG_VALGRIND, which needs a build without sanitizers, the first bad access ends it."""
        env = _sanitizer_environment()
        if os.environ.get("IFYANG_VALGRIND"):
            assert not env, "valgrind cannot run ASan's runtime; set IFYANG_BUILD to build/plain"
            self.snmpd_wrapper = ("valgrind", "-q", "--undef-value-errors=no", "--error-exitcode=99",
                                  "--exit-on-first-error=yes")
        elif env:
            self.snmpd_env = {**env, "ASAN_OPTIONS": env["ASAN_OPTIONS"] + ":max_free_fill_size=65536"}
        else:
            self.snmpd_env = {"GLIBC_TUNABLES": "glibc.malloc.perturb=85:glibc.malloc.tcache_count=0"}

    def start_snmpd(self, *options, config="", sink=f"trap2sink 127.0.0.1:{TRAP_PORT} {COMMUNITY}",
                    preload=None):
        module = f"dlmod ifyang {BUILD}/ifyang.so\nifyangSocket {self.socket}"
        conf = self.write("snmpd.conf", "\n".join([
            f"agentaddress udp:{self.target}", f"rwcommunity {COMMUNITY} 127.0.0.1", "master agentx",
            f"agentXSocket {self.agentx}", "dontLogTCPWrappersConnects yes", sink,
            module if self.accelerated else "", config, ""]))
        env = dict(self.snmpd_env or (_sanitizer_environment() if self.accelerated else {}))
        if preload:
            env["LD_PRELOAD"] = f"{env.get('LD_PRELOAD', '')} {preload}"
        self.snmpd = self.spawn("snmpd", *self.snmpd_wrapper, "snmpd", "-f", "-C", "-c", conf, "-Lo",
                                *options, env=env)
        wait_for(self.snmpd_answers, 4 * PATIENCE)

    def snmpd_answers(self):
        assert self.snmpd.poll() is None, self.log("snmpd")
        self.snmp.send(snmp.GET, [(oids.SYS_UP_TIME, None)])
        with contextlib.suppress(socket.timeout):
            return self.snmp.receive(PATIENCE / 600)

    def stop_snmpd(self, how=signal.SIGTERM):
        process, self.snmpd = self.snmpd, None
        process.send_signal(how)
        process.wait(PATIENCE)

    def reload_snmpd(self):
        before = self.log("snmpd").count("restarted")
        self.snmpd.send_signal(signal.SIGHUP)
        wait_for(lambda: self.log("snmpd").count("restarted") > before)

    def daemon_command(self, *options):
        return [BUILD / "ifyangd", "-c", self.conf, "-x", str(self.agentx), "-d", self.state,
                "-s", self.socket, *self.options, *options]

    def start_daemon(self, *options, wrapper=(), env=None):
        self.daemon = self.spawn("ifyangd", *wrapper, *self.daemon_command(*options), env=env)
        wait_for(self._daemon_listens)
        self.status()

    def _daemon_listens(self):
        assert self.daemon.poll() is None, self.log()
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(self.socket)) == 0

    def stop_daemon(self):
        process, self.daemon = self.daemon, None
        process.send_signal(signal.SIGCONT)
        process.terminate()
        assert process.wait(PATIENCE) == 0, self.log()

    def kill_daemon(self):
        process, self.daemon = self.daemon, None
        process.kill()
        process.wait()

    def restart_daemon(self, *options):
        """After kill -9."""
        self.kill_daemon()
        self.start_daemon(*options)
        if self.snmpd:
            self.wait_connected()

    def forget_this_boot(self):
        for name in OF_THIS_BOOT:
            (self.state / name).unlink(missing_ok=True)

    def reboot_daemon(self, *options):
        """Starts it as the first of a boot. The links stay as they are."""
        if self.daemon:
            self.kill_daemon()
        self.forget_this_boot()
        self.start_daemon(*options)

    def reload(self, settings=None, expect="reloaded the settings"):
        if settings is not None:
            self.conf.write_text(settings)
        before = self.log().count(expect)
        self.daemon.send_signal(signal.SIGHUP)
        wait_for(lambda: self.log().count(expect) > before)

    @contextlib.contextmanager
    def frozen(self, process):
        process.send_signal(signal.SIGSTOP)
        wait_for(lambda: proc_status(process.pid)["State"][0] == "T")
        try:
            yield
        finally:
            process.send_signal(signal.SIGCONT)

    def wait_connected(self):
        wait_for(lambda: self.status()["agentx"]["state"] == "connected")

    def wait_for_last_known(self):
        """The accelerator asks for them by itself, with a page for each of seven branches."""
        return wait_for(lambda: (pages := self.status()["accelerator-pages"]) >= 7 and pages)

    def ctl_command(self, *arguments):
        return [BUILD / "ifyangctl", "-s", self.socket, *arguments]

    def ctl(self, *arguments, **options):
        return run(*self.ctl_command(*arguments), **options).stdout

    def ctl_error(self, *arguments, **options):
        done = run(*self.ctl_command(*arguments), check=False, **options)
        assert done.returncode in (1, 2) and not done.stdout, done
        return done.stderr

    def tool(self, *command, **options):
        return run(*command, env=self.env, **options)

    def status(self):
        return json.loads(self.ctl("status", "--json"))

    def interfaces(self, *options):
        data = json.loads(self.ctl("get", *options)).get("ietf-interfaces:interfaces", {})
        return {entry["name"]: entry for entry in data.get("interface", [])}

    def running(self):
        return self.interfaces("--datastore", "running")

    def unapplied(self):
        return {e["name"]: e["reason"] for e in json.loads(self.ctl("show", "--json"))["unapplied"]}

    def wait_for_empty_queue(self):
        """A trap that snmpd has passed on but not yet confirmed is sent again after a restart."""
        wait_for(lambda: self.status()["notifications"]["queued"] == 0)

    def flush_traps(self):
        """Once a new link's trap has come through an empty queue, no earlier one is still to come."""
        self.wait_for_empty_queue()
        name = f"mark{len(self.traps.all())}"
        links.veth(name, name + "p")
        self.traps.wait(name, "up")
        self.traps.wait(name + "p", "up")


def document(*entries):
    """An RFC 7951 document. Our own leaves may be given without their module."""
    ours = {"kind", "create", "parent", "vlan-id", "bond-mode", "member", "port", "bandwidth"}
    return json.dumps({"ietf-interfaces:interfaces": {"interface": [
        {f"ifyang-interfaces:{key}" if key in ours else key: value for key, value in entry.items()}
        for entry in entries]}}, indent=1)
