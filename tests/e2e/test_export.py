"""`acecore export`: what it writes compiles, and holds the file's keys and rules."""
import subprocess
from pathlib import Path

INCLUDE = Path(__file__).parents[2] / "core/include"
ODD_PATH = '/a"b\\c??/ü*/1'

PROGRAM = r"""
#include <acecore/device.h>
#include <stdio.h>
#include "device_config.h"

static void show(ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++)
        printf("%02x", bytes.data[i]);
    printf("\n");
}

int main(void)
{
    const ace_rs_config *config = &DEVICE_CONFIG;
    show(config->keys[0].key.bytes);
    show(DEVICE_AS_KEYING.master_secret.bytes);
    show(DEVICE_AS_KEYING.sender_id);
    printf("%d %u %u\n", config->keys[0].alg, config->max_clients, config->permission_count);
    for (const ace_rule *rule = config->rules; rule < config->rules + config->rule_count; rule++) {
        uint32_t number = rule->scope % ACE_AND_BELOW;
        ace_bytes scope = number == ACE_NO_SCOPE ? (ace_bytes)ACE_LITERAL("-")
                                                 : config->scopes[number];
        printf("%.*s %u %u %.*s\n", (int)scope.size, scope.data, rule->methods,
               rule->scope / ACE_AND_BELOW,
               (int)rule->path.size, rule->path.data);
    }
}
"""


def output_with_export(site, config, program):
    (site.folder / "device_config.h").write_bytes(site.run("export", "--config", config).stdout)
    subprocess.run(["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", f"-I{INCLUDE}", "-I.",
                    "-x", "c", "-"], input=program.encode(), cwd=site.folder, check=True)
    return subprocess.check_output([site.folder / "a.out"]).decode().splitlines()


def test_exported_configuration_is_the_files(site):
    site.register(scopes=("read", "write"))
    site.configure("rs.ini", "rs", revocation="true", state="rs.state", max_clients="7")
    with open(site.folder / "rs.ini", "a", encoding="utf-8") as file:
        file.write(f"\n[resource log]\npath = /log\nsubtree = true\ndelete = write\n"
                   f"[resource odd]\npath = {ODD_PATH}\naif = false\n")
    lines = output_with_export(site, "rs.ini", PROGRAM)
    assert lines[:3] == [site.setting("rs.ini", "as", key)
                         for key in ("token_key", "secret", "sender_id")]
    assert lines[3].split()[:2] == ["10", "7"]
    assert "read 1 0 /temperature" in lines
    assert lines[-2:] == ["write 8 1 /log", f"- 0 0 {ODD_PATH}"]


def test_export_of_many_permissions_has_room_for_claims(site):
    site.register().append("rs.ini", "".join(f"[resource r{n}]\npath = /{n}\n" for n in range(17)))
    program = PROGRAM[:PROGRAM.index("static void")] + """int main(void) {
        printf("%d", DEVICE_CONFIG.claims_count == ACE_DEVICE_CLAIMS(DEVICE_CONFIG.max_clients));
        }"""
    assert output_with_export(site, "rs.ini", program) == ["1"]


def test_faulty_file_gives_no_output(site):
    site.register().configure("rs.ini", "rs", max_clients="none")
    result = site.run("export", "--config", "rs.ini", exit_code=2)
    assert result.stdout == b"" and "max_clients" in result.stderr


def test_exported_client_is_the_files(site):
    site.register().configure("client.ini", "client", scope="read  write", audience="hall")
    program = PROGRAM[:PROGRAM.index("int main")].replace("device.h", "endpoint_client.h") + """
        int main(void) {
            show(DEVICE_AS_KEYING.master_secret.bytes);
            show(DEVICE_CLIENT.scope);
            show(DEVICE_CLIENT.audience);
        }"""
    assert output_with_export(site, "client.ini", program) == [
        site.setting("client.ini", "as", "secret"), b"read write".hex(), b"hall".hex()]


def test_client_of_a_dtls_as_is_not_exported(site):
    site.register().configure("client.ini", "as", uri="coaps://127.0.0.1/token", psk="11" * 16,
                              psk_identity="01")
    result = site.run("export", "--config", "client.ini", exit_code=2)
    assert result.stdout == b"" and "coap://" in result.stderr
