"""What `make size` measures: each role and profile, by the calls that a device makes."""

import re
from dataclasses import dataclass, field
from pathlib import Path

HEADER = Path(__file__).parents[2] / "core/include/acecore/parts.h"
PARTS = re.findall(r"#define ACE_WITH_(\w+)", HEADER.read_text())


@dataclass
class Build:
    name: str
    calls: str  # without their prefix ace_
    parts: list[str]
    state: str  # C expressions for the bytes that the caller sets aside
    work: str
    per_client: str = "0"
    limits: dict[str, int] = field(default_factory=dict)
    has_basic_cbor: bool = False


RS_TABLE = "rs_init rs_hints rs_expire rs_deadline"
RS_OSCORE = (f"{RS_TABLE} rs_throttle rs_judge rs_judge_update rs_offer rs_store rs_update rs_find "
             "rs_is_live rs_confirm rs_authorize")
RS_KEYS = "rs_dtls_select_psk rs_dtls_select_public rs_dtls_confirm rs_dtls_is_open"
RS_DTLS = f"{RS_TABLE} {RS_KEYS} rs_throttle rs_dtls_admit rs_dtls_authorize rs_dtls_wipe"
RS_PACKET = "rs_init rs_receive rs_respond rs_sweep rs_deadline"
RS_ALL = (f"{RS_PACKET} {RS_KEYS} rs_receive_dtls rs_receive_upload rs_resume rs_introspected "
          "rs_write_introspection rs_holds rs_recheck rs_revoke_listed "
          "rs_observer rs_may_notify rs_notify")
RS_ENDPOINT = ("rs_init endpoint_lay_out endpoint_start endpoint_receive endpoint_next "
               "endpoint_answer endpoint_stored endpoint_changed endpoint_deadline")
CLIENT = ("client_write_request client_write_update client_read_grant client_read_update "
          "error_read")
SESSION = ("oscore_derive session_init session_begin session_send session_receive "
           "session_unanswered")
AS = "as_audience as_key_id as_issue"

SLOT = "sizeof(ace_rs_slot)"
CONTEXT = "sizeof(ace_oscore)"
KEY = "sizeof(ace_dtls_key)"
RULE_MEMORY = "sizeof(ace_rs)", "sizeof(ace_rs_work)"
PACKET_MEMORY = "sizeof(ace_rs_server)", "sizeof(ace_rs_server_work)"
ENDPOINT_MEMORY = ("sizeof(ace_rs_server) + sizeof(ace_endpoint) + sizeof(ace_endpoint_state) + "
                   "sizeof(ace_responder_state)", "sizeof(ace_rs_server_work)")
SESSION_MEMORY = f"sizeof(ace_session) + {CONTEXT}", "sizeof(ace_session_work)"

BUILDS = [
    Build("RS, OSCORE, rule level", RS_OSCORE, [], *RULE_MEMORY, SLOT, {"flash": 9500}),
    Build("RS, OSCORE, rule level, basic CBOR", RS_OSCORE, [], *RULE_MEMORY, SLOT,
          has_basic_cbor=True),
    Build("RS, OSCORE, packet level", RS_PACKET, [], *PACKET_MEMORY, f"{SLOT} + {CONTEXT}",
          {"flash": 16500, "stack": 1400, "per client": 256}),
    Build("RS, OSCORE, packet level, basic CBOR", RS_PACKET, [], *PACKET_MEMORY,
          f"{SLOT} + {CONTEXT}", has_basic_cbor=True),
    Build("RS, OSCORE, packet level, no part switched off", RS_PACKET, PARTS, *PACKET_MEMORY,
          f"{SLOT} + {CONTEXT}"),
    Build("RS, OSCORE, endpoint level", RS_ENDPOINT, [], *ENDPOINT_MEMORY, f"{SLOT} + {CONTEXT}"),
    Build("RS, DTLS, rule level", RS_DTLS, ["DTLS"], *RULE_MEMORY, f"{SLOT} + {KEY}"),
    Build("RS, every part, packet level", RS_ALL, PARTS, *PACKET_MEMORY,
          f"{SLOT} + {CONTEXT} + {KEY}", {"flash": 27000}),
    Build("RS, every part, endpoint level",
          f"{RS_ENDPOINT} {RS_KEYS} oscore_derive endpoint_receive_from endpoint_store_mark "
          "endpoint_sweep endpoint_is_open responder_close", PARTS, *ENDPOINT_MEMORY,
          f"{SLOT} + {CONTEXT} + {KEY}"),
    Build("Client, OSCORE, rule level", f"{CLIENT} client_write_post client_agree", [], "0",
          "ACE_MAX_MASTER_SALT"),
    Build("Client, OSCORE, packet level", SESSION, [], *SESSION_MEMORY),
    Build("Client, OSCORE, endpoint level",
          "oscore_derive client_init client_request client_observe client_receive client_next "
          "client_stored client_deadline", [], f"sizeof(ace_client) + {CONTEXT}", "0"),
    Build("Client, DTLS, rule level", f"{CLIENT} client_write_identity", ["DTLS"], "0", "0"),
    Build("Client, DTLS, packet level", f"{SESSION} session_handshake session_disconnected",
          ["DTLS"], *SESSION_MEMORY),
    Build("AS, OSCORE, rule level", AS, [], "0", "sizeof(ace_as_work)"),
    Build("AS, DTLS, rule level", AS, ["DTLS"], "0", "sizeof(ace_as_work)"),
    Build("AS, OSCORE, packet level", f"{AS} oscore_derive as_sender as_receive as_respond_token",
          [], "0", "sizeof(ace_as_work) + sizeof(ace_as_server_work)", CONTEXT),
]
