/* An Echo challenge, as its receiver sees it (RFC 9175 section 2.3). */
#include <acecore/msg.h>

#include "base/bytes.h"

ace_bytes ace_echo_challenge(ace_message response)
{
    ace_bytes value = ace_option_find(response.options, ACE_OPTION_ECHO).value;
    bool is_challenge = response.code == ACE_CODE(4, 1) && value.size <= ACE_MAX_ECHO &&
                        !ace_option_find(response.options, ACE_OPTION_OSCORE).found;
    return ace_view(value.data, is_challenge ? value.size : 0);
}
