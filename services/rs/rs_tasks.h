/* Carries out the endpoint's tasks, and logs what they report. */
#ifndef SERVICES_RS_RS_TASKS_H
#define SERVICES_RS_RS_TASKS_H

#include "rs_state.h"

/* Until the endpoint is idle. */
void rs_run_tasks(rs_state *rs, ace_time now);

#endif
