"""docs/integration.md quotes the examples, and its commands work."""
import contextlib
import os
import re
import signal
import socket
import subprocess
import textwrap

import pytest

import coap
from deployment import ACECORE, ENVIRONMENT
from devices import EXAMPLES, ROOT

GUIDE = (ROOT / "docs/integration.md").read_text()


def blocks(language):
    return list(re.finditer(rf"(?ms)^```{language}\n(.*?)^```$", GUIDE))


@pytest.mark.parametrize("block", blocks("c"), ids=lambda block: block[1][:30])
def test_code_is_from_the_file_that_was_linked_last(block):
    name = re.findall(r"\]\(\.\./(examples/\S+\.[ch])\)", GUIDE[:block.start()])[-1]
    source = "\n" + (ROOT / name).read_text()
    assert any("\n" + textwrap.indent(block[1], " " * depth) in source for depth in (0, 4, 8))


def test_every_block_is_checked():
    assert blocks("c") and GUIDE.count("```") == 2 * len(blocks("c") + blocks("sh"))


def test_links_lead_somewhere():
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", GUIDE):
        path = ROOT / "docs" / (target or "integration.md")
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [heading.replace(" ", "-") for heading in headings]


def on_free_ports(script):
    with contextlib.ExitStack() as held:
        free = {}
        for port in set(re.findall(r"\b56\d\d\b", script)):
            probe = held.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            probe.bind(("127.0.0.1", 0))
            free[port] = str(probe.getsockname()[1])
    return re.sub(r"\b56\d\d\b", lambda port: free[port[0]], script)


def waiting_for_servers(script):
    """A reader sees "listening on" before typing the next line."""
    return re.sub(r"(?m)^(.*) &$", r'exec {out}< <(\1 2>>servers.log); read -u $out', script)


def test_the_commands_work(tmp_path):
    checkout = tmp_path / "checkout"
    checkout.mkdir()
    for folder in (ROOT / "adapters", ROOT / "examples"):
        (checkout / folder.name).symlink_to(folder)
    (checkout / "build").symlink_to(EXAMPLES.parent)
    first, *rest = (block[1] for block in blocks("sh"))
    assert first.startswith("make examples\n")  # which has been done
    path = os.path.dirname(ACECORE) + os.pathsep + os.environ["PATH"]
    with subprocess.Popen(["bash", "-ec", waiting_for_servers(on_free_ports("".join(rest)))],
                          env={**ENVIRONMENT, "ACE": str(checkout), "PATH": path}, cwd=tmp_path,
                          stdout=subprocess.PIPE, text=True, start_new_session=True) as shell:
        try:
            exit_code = shell.wait(4 * coap.PATIENCE)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
        said = re.findall(r"21\.5|refused|The port passed", shell.stdout.read())
    assert (exit_code, said) == (0, ["21.5", "refused", "The port passed"] + 4 * ["21.5"])
