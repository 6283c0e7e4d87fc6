#include "admin.h"

static int run(const arguments *args, problem *why)
{
    enrolment client;
    if (!begin_enrolment(&client, args, true, why))
        return EXIT_USAGE;
    fprintf(client.text, "[client]\nid = %s\n", client.device.name);
    write_state_key(&client);
    write_as_section(&client);
    return end_enrolment(&client, true, why);
}

const command AS_ADD_CLIENT_COMMAND = {
    .name = "as add-client",
    .summary = "Register a client, and write its configuration.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, OUT_OPTION, {0}},
    .run = run,
};
