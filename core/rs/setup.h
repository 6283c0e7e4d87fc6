/* Whether a configuration can be used. */
#ifndef ACE_RS_SETUP_H
#define ACE_RS_SETUP_H

#include <acecore/rs.h>

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures \result != 0 <==> Usable(config, capacity);
*/
bool ace_rs_is_usable(const ace_rs_config *config, uint32_t capacity);

#endif
