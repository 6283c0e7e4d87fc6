/* The rules of text scopes. */
#ifndef ACE_RS_ACCESS_H
#define ACE_RS_ACCESS_H

#include <acecore/rs.h>

#include "rs/reach.h"

/*@ requires \valid_read(rule);
    assigns \nothing;
    ensures \result != 0 <==> Allows(rule, method);
*/
bool ace_rule_allows(const ace_rule *rule, uint32_t method);

#endif
