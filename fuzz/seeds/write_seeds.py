"""Writes the first inputs of each harness that is not generated."""

import shutil
import sys
from pathlib import Path

import authorization_server
import client
import dtls_client
import dtls_server
import endpoint
import files
import layers
import messaging
import readers
import resource_server
import rs_claims
import rs_endpoint
import trl
import workflow

HARNESSES = {
    "coap": layers.coap, "oscore": layers.oscore, "cose": layers.cose,
    "bound_key": layers.bound_key, "json_salt": layers.json_salt, "status": layers.status,
    "rs": resource_server.seeds, "as": authorization_server.seeds, "client": client.seeds,
    "messaging": messaging.scripts, "rs_endpoint": rs_endpoint.seeds,
    "udp_server": endpoint.server, "udp_client": endpoint.client,
    "config_rs": files.config_rs, "config_client": files.config_client, "uri": files.uri,
    "diagnostic": files.diagnostic, "state_mark": files.state_mark,
    "state_session": files.state_session, "state_client": files.database,
    "state_as": files.database,
    "rs_dtls": dtls_server.seeds, "client_dtls": dtls_client.seeds,
    "text": readers.text, "hex": readers.hex_digits, "inspect": readers.inspect, "csv": readers.csv,
    "grant": workflow.grants, "as_records": lambda: [bytes(24), bytes([61] * 24)],
    "local_part": lambda: [b"/a b\n|/a%20b", b"/?=\xfc~\n|/%3f=%Fc~", b"/\n|", b"/%/\n|/%%2F"],
    "rs_setup": lambda: [bytes([1, 1, 1, 1, alg, 16, 0, 0, 0, 4, 4]) for alg in range(9)],
    "rs_claims": rs_claims.seeds,
    "trl_reader": trl.reader, "trl_follower": trl.follower,
}
WORKFLOW = {"as": workflow.at_as, "client": workflow.at_client, "rs": workflow.at_rs,
            "client_dtls": workflow.at_dtls_client, "rs_dtls": workflow.at_dtls_rs}


def main(out: Path) -> None:
    shutil.rmtree(out, ignore_errors=True)
    for harness, seeds in HARNESSES.items():
        folder = out / harness
        folder.mkdir(parents=True)
        for index, seed in enumerate(seeds() + WORKFLOW.get(harness, list)()):
            (folder / str(index)).write_bytes(seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
