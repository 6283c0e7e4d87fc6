"""docs/integration.md quotes the examples. Its commands work, and so do the other pages'."""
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


def blocks(language, page=GUIDE):
    return list(re.finditer(rf"(?ms)^```{language}\n(.*?)^```$", page))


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


def output_of(script, folder, **variables):
    path = os.path.dirname(ACECORE) + os.pathsep + os.environ["PATH"]
    with subprocess.Popen(["bash", "-ec", waiting_for_servers(on_free_ports(script))],
                          env={**ENVIRONMENT, **variables, "PATH": path}, cwd=folder,
                          stdout=subprocess.PIPE, text=True, start_new_session=True) as shell:
        try:
            exit_code = shell.wait(4 * coap.PATIENCE)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
        output = shell.stdout.read()
    assert exit_code == 0, output
    return output


def test_the_commands_work(tmp_path):
    checkout = tmp_path / "checkout"
    checkout.mkdir()
    for folder in (ROOT / "adapters", ROOT / "examples"):
        (checkout / folder.name).symlink_to(folder)
    (checkout / "build").symlink_to(EXAMPLES.parent)
    first, *rest = (block[1] for block in blocks("sh"))
    assert first.startswith("make examples\n")  # which has been done
    output = output_of("".join(rest), tmp_path, ACE=str(checkout))
    said = re.findall(r"21\.5|shut|refused|The port passed|opened", output)
    assert said == ["shut", "refused", "The port passed", "opened", "21.5", "21.5"]


def commands_of(*pages):
    """Those that use acecore, with the default ports spelt out so that they can be replaced."""
    script = "".join(block[1] for page in pages for block in blocks("sh", (ROOT / page).read_text())
                     if "acecore " in block[1])
    script = re.sub(r"(?m)^(make|cd) .*\n", "", script.replace("\\\n", ""))
    script = re.sub(r"as init(?!.*--uri)", "as init --uri coap://127.0.0.1:5690", script)
    return re.sub(r"as add-rs(?!.*--listen)", "as add-rs --listen coap://127.0.0.1:5683", script)


@pytest.mark.parametrize("pages, expected", [
    (["README.md", "docs/cli.md"], "21.5shut"),
    (["docs/workflow.md"], 'shutonmeter gets "switch" at hall for 3600 s\n')])
def test_the_other_pages_commands_work(tmp_path, pages, expected):
    assert output_of(commands_of(*pages), tmp_path) == expected
