"""Running commands, and waiting for conditions."""
import os
import pathlib
import subprocess
import time

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("IFYANG_BUILD", SOURCE / "build/plain")).resolve()
FIXTURES = SOURCE / "tests/fixtures"

# Only a failing test waits this long. Emulation raises it.
PATIENCE = float(os.environ.get("IFYANG_PATIENCE", 30))

# scripts/common.sh unpacks the servers that are not installed.
TOOLS = SOURCE / "build/tools"
os.environ["PATH"] += f":/usr/sbin:/sbin:{TOOLS}/usr/sbin:{TOOLS}/usr/bin"
os.environ["PERL5LIB"] = f"{TOOLS}/usr/share/perl5"


def run(*command, check=True, input=None, **options):
    if isinstance(input, str):
        input = input.encode()
    done = subprocess.run(command, input=input or b"", capture_output=True,
                          timeout=20 * PATIENCE, **options)
    done.stdout = done.stdout.decode(errors="surrogateescape")
    done.stderr = done.stderr.decode(errors="surrogateescape")
    assert not check or done.returncode == 0, f"{command} failed: {done.stderr}{done.stdout}"
    return done


def wait_for(probe, patience=PATIENCE):
    """Returns the first true result of probe()."""
    deadline = time.monotonic() + patience
    while not (result := probe()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


def wait_until(moment):
    """For a timeout of another program, which shows in nothing but the time. It takes time.monotonic()."""
    wait_for(lambda: time.monotonic() > moment)


def wait_equal(probe, expected, patience=PATIENCE):
    """`expected` may be a function, for a source that changes too."""
    deadline = time.monotonic() + patience
    while True:
        got, wanted = probe(), expected() if callable(expected) else expected
        if got == wanted or time.monotonic() > deadline:
            break
        time.sleep(0.01)
    assert got == wanted


def proc_status(pid):
    lines = pathlib.Path(f"/proc/{pid}/status").read_text().splitlines()
    return {key: value.strip() for key, value in (line.split(":", 1) for line in lines)}


def resident_kib(pid):
    return int(proc_status(pid)["VmRSS"].split()[0])
