"""The CycloneDX bill of materials: the core, the command, and the libraries that it loads."""

import re
import uuid
from pathlib import Path
from urllib.parse import quote

from .sources import output, sha256
from .stage import Data, now


def package_of(library: str) -> str:
    """dpkg may know the file by its path outside /usr."""
    path = Path(library).resolve()
    return output("dpkg-query", "--search", f"*/{path.parent.name}/{path.name}").partition(": ")[0]


def debian_component(package: str) -> Data:
    name, version, machine = output("dpkg-query", "--show", "--showformat",
                                    "${Package} ${Version} ${Architecture}", package).split()
    return {"type": "library", "bom-ref": package, "name": name, "version": version,
            "purl": f"pkg:deb/debian/{name}@{quote(version, safe=':')}?arch={machine}"}


def own_component(kind: str, name: str, version: str, file: Path, description: str) -> Data:
    return {"type": kind, "bom-ref": name, "name": name, "version": version,
            "description": description, "hashes": [{"alg": "SHA-256", "content": sha256(file)}]}


def dependencies(program: Path) -> dict[str, set[str]]:
    """What the program, and each package that it loads, links to directly."""
    paths = dict(re.findall(r"(\S+) => (\S+)", output("ldd", program)))
    packages = {name: package_of(path) for name, path in paths.items()}
    graph: dict[str, set[str]] = {}
    for owner, file in [("acecore-command", program), *zip(packages.values(), paths.values())]:
        needed = re.findall(r"NEEDED +(\S+)", output("objdump", "-p", file))
        graph.setdefault(owner, set()).update(
            packages[name] for name in needed if packages.get(name, owner) != owner)
    return graph


def bill(build: Path, version: str) -> Data:
    graph = dependencies(build / "acecore")
    libraries = [debian_component(name) for name in sorted(graph.keys() - {"acecore-command"})]
    graph["acecore-command"].add("acecore-core")
    graph |= {"acecore": {"acecore-core", "acecore-command"}, "acecore-core": set()}
    own = [own_component("library", "acecore-core", version, build / "dist/acecore.c",
                         "The proved core, as acecore.c. It depends on no library."),
           own_component("application", "acecore-command", version, build / "acecore",
                         "The acecore command, with the adapters for Linux")]
    return {"bomFormat": "CycloneDX", "specVersion": "1.5", "version": 1,
            "serialNumber": uuid.uuid4().urn,
            "metadata": {"timestamp": now(), "component": {
                "type": "library", "bom-ref": "acecore", "name": "acecore", "version": version}},
            "components": own + libraries,
            "dependencies": [{"ref": name, "dependsOn": sorted(graph[name])}
                             for name in sorted(graph)]}
