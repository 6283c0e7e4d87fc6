/* What a call has come to, for a user. */
#ifndef SERVICES_CLIENT_CALL_WORDS_H
#define SERVICES_CLIENT_CALL_WORDS_H

#include "call_state.h"

/* Gives the exit code for a delivery, and explains any but EXIT_DONE. */
int call_explain(const caller *c, const peer *from, const ace_delivery *delivery);

#endif
