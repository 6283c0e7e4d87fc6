"""The firmware's lock and fob, in a copy of the site that their keys are from."""
import select
import shutil
import subprocess

import coap
from deployment import ENVIRONMENT, FREE_PORT
from devices import EXAMPLES, port_of

FIRMWARE = EXAMPLES.parent / "firmware"


class Board:
    """An image under QEMU, or "lock" built for this machine."""

    def __init__(self, site, name, flash, **settings):
        words = [FIRMWARE / "host", FIRMWARE / name] if name.endswith(".elf") else [FIRMWARE / name]
        self.process = subprocess.Popen(words, env={**ENVIRONMENT, "FLASH": flash, **settings},
                                        cwd=site.folder, stdout=subprocess.PIPE, bufsize=0,
                                        stderr=subprocess.DEVNULL)
        site.processes.append(self.process)
        assert select.select([self.process.stdout], [], [], coap.PATIENCE)[0]
        self.uri = self.process.stdout.readline().decode().rpartition(" ")[2].strip()

    def wait(self):
        self.process.stdout.close()
        return self.process.wait(coap.PATIENCE)

    def switch_off(self):
        self.process.kill()
        self.wait()


def furnish(site):
    shutil.copytree(FIRMWARE / "site", site.folder, dirs_exist_ok=True)
    (site.folder / "phone.ini").rename(site.folder / "client.ini")
    site.start_as("--listen", FREE_PORT)
    site.configure("client.ini", "as", uri=site.auth.uri + "/token")
    return site


def start_lock(site, name="rs.elf", **settings):
    site.rs = Board(site, name, "lock.flash", **{"AS_PORT": port_of(site.auth.uri), **settings})
    return site.rs


def press_fob(site, **settings):
    return Board(site, "client.elf", "fob.flash", AS_PORT=port_of(site.auth.uri),
                 RS_PORT=port_of(site.rs.uri), **settings).wait()
