/* Linked into an example server, this makes each value longer than any datagram. */
#include "board.h"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
__typeof__(ace_rs_respond) __real_ace_rs_respond, __wrap_ace_rs_respond;

ace_result __wrap_ace_rs_respond(ace_rs_server *server, int64_t now, ace_event event,
                                 ace_message response, ace_buffer out)
{
    static const uint8_t value[BOARD_MTU];
    if (response.code == ACE_CONTENT)
        response.payload = (ace_bytes){value, sizeof value};
    return __real_ace_rs_respond(server, now, event, response, out);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
