"""A network namespace that has only loopback, for the tests that need its addresses."""
import fcntl
import os
import socket
import struct
import subprocess
import sys

import pytest


def set_loopback_address(address, mask):
    set_flags, set_address, set_mask, up = 0x8914, 0x8916, 0x891C, 1
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as handle:
        fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", up))
        for request, value in (set_address, address), (set_mask, mask):
            fcntl.ioctl(handle, request, struct.pack("16sH2x4s16x", b"lo", socket.AF_INET,
                                                     socket.inet_aton(value)))


def runs_in_own_network(request):
    """False in the run that has passed the test on to a new network namespace."""
    if os.environ.get("ACE_OUTER_NETWORK") not in (None, os.readlink("/proc/self/ns/net")):
        return True
    if subprocess.run(["unshare", "-rn", "true"], capture_output=True).returncode != 0:
        pytest.skip("this system gives a user no network namespace")
    inner = subprocess.run(
        ["unshare", "-rn", sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider",
         "-p", "site_fixture", f"--basetemp={request.getfixturevalue('tmp_path')}/inner",
         f"{request.node.path}::{request.node.name}"], capture_output=True, text=True,
        env={**os.environ, "ACE_OUTER_NETWORK": os.readlink("/proc/self/ns/net")})
    assert inner.returncode == 0, inner.stdout
    return False
