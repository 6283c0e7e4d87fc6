/* A trial's verdict, laid out as the checks that a resource server makes in turn. */
#ifndef SERVICES_INSPECT_CHECKLIST_H
#define SERVICES_INSPECT_CHECKLIST_H

#include <stdio.h>

#include "trial.h"

void print_checklist(FILE *out, const rs_config *config, const trial *result);

/* Whether the RS would ask its AS about the token, in place of refusing it. */
bool needs_introspection(const rs_config *config, const trial *result);

#endif
