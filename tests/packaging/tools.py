"""Running programs as a user would, and what a consumer must print."""
import os
import re
import subprocess
from pathlib import Path

DIST = Path(os.environ["ACECORE_DIST"])
VERSION = os.environ["ACECORE_VERSION"]
JOBS = os.environ["JOBS"]
STRICT = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic", "-Werror"]
WITH_CRYPTO = f"{VERSION}\nissue ok\nstart ok\nadmit ok\nget ok\nput wrong_method\nlate no_token\n"
WITH_OWN_PORT = f"{VERSION}\nissue port_failed\n"


def environment(**settings):
    """Nothing of the make or the git that runs the tests."""
    return {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", **settings}


def run(*words, cwd=None, fails=False, **settings):
    """Its output; or, if it must fail, its complaint."""
    done = subprocess.run(words, cwd=cwd, env=environment(**settings), text=True, timeout=600,
                          stdin=subprocess.DEVNULL, capture_output=True)
    assert (done.returncode != 0) == fails, done.stdout + done.stderr
    return done.stderr if fails else done.stdout


def symbols(*words, nm="nm"):
    return set(run(nm, "--format=just-symbols", *words).split())


def needed(program):
    return set(re.findall(r"\(NEEDED\).*\[(\w[\w-]*)\.so", run("readelf", "--dynamic", program)))


def declared(header):
    """The functions of the core and of the port, as the compiler sees them."""
    listing = run("gcc", "-fsyntax-only", "-aux-info", "/dev/stdout", "-xc", header)
    names = set(re.findall(r"(ace_\w+) \(", listing))
    port = {name for name in names if name.startswith("ace_port_")}
    port -= {"ace_port_expand_three"}  # The core has its own, as a weak symbol.
    assert "ace_rs_init" in names and "ace_port_seal" in port
    return names - port, port


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}
