#include <string.h>

#include "adapters/host/clock.h"
#include "adapters/host/text.h"
#include "command.h"
#include "services/inspect/inspect.h"

enum { MAX_FILE_SIZE = 1 << 20 };

static int inspect_file(const arguments *args, const rs_config *config, problem *why)
{
    const char *path = operand(args, 0);
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    uint8_t *raw;
    uint32_t size;
    if (!bytes_load(path, MAX_FILE_SIZE, &raw, &size, why))
        return EXIT_USAGE;
    inspection how = {stdout, path ? path : "standard input", config, unix_seconds(),
                      option_text(args, "--show-keys") != NULL};
    int code = inspect(&how, (ace_bytes){raw, size}, why);
    release_secret(raw, size);
    return code;
}

static int run(const arguments *args, problem *why)
{
    const char *path = option_text(args, "--config");
    rs_config *config = path ? rs_config_load(path, why) : NULL;
    int code = path && !config ? EXIT_USAGE : inspect_file(args, config, why);
    rs_config_free(config);
    return code;
}

static const option OPTIONS[] = {
    {.name = "--config",
     .value = "FILE",
     .help = "open the token, and check it as this resource server would"},
    {.name = "--show-keys", .help = "show keys, and byte strings in unknown fields"},
    {0},
};

const command INSPECT_COMMAND = {
    .name = "inspect",
    .summary = "Decode a message or token (binary, hex or base64), and say why it is refused.",
    .operands = "[FILE]",
    .most_operands = 1,
    .options = OPTIONS,
    .run = run,
};
