#include "command.h"
#include "services/demo/demo.h"

static int run(const arguments *args, problem *why)
{
    (void)args;
    return demo_perform(stdout, why) ? EXIT_DONE : EXIT_REFUSED;
}

const command DEMO_COMMAND = {
    .name = "demo",
    .summary = "Run an AS, an RS and a client on loopback, and show every message.",
    .options = (const option[]){{0}},
    .run = run,
};
