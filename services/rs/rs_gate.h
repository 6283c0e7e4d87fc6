/* Puts the questions of an RS's DTLS handshakes and sessions to the core. */
#ifndef SERVICES_RS_RS_GATE_H
#define SERVICES_RS_RS_GATE_H

#include "rs_state.h"

session_gate rs_gate(rs_state *rs);

ace_dtls_session rs_channel_of(session_pass pass);

#endif
