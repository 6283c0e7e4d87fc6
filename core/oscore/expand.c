/* What stands in if the port has only its nine functions. */
#include <acecore/port.h>

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

#ifdef ACE_PORT_MAY_REPLACE
ACE_PORT_MAY_REPLACE
#endif
bool ace_port_expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b, ace_expansion c)
{
    return ace_port_expand(prk, a.info, a.out) && ace_port_expand(prk, b.info, b.out) &&
           ace_port_expand(prk, c.info, c.out);
}
