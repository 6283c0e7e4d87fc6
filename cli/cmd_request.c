/* acecore get, put, post and delete. */
#include <string.h>
#include <unistd.h>

#include "adapters/host/file.h"
#include "call_options.h"
#include "services/common/output.h"

static bool read_payload(const arguments *args, ace_buffer room, ace_bytes *payload, problem *why)
{
    const char *text = option_text(args, "--payload"), *file = option_text(args, "--file");
    if ((text != NULL) + (file != NULL) + (operand(args, 1) != NULL) > 1)
        return FAIL(why, "give the payload once: as an argument, with --payload or with --file");
    if (file) {
        payload->data = room.data;
        return read_file(strcmp(file, "-") == 0 ? "/dev/stdin" : file, room, &payload->size, why);
    }
    *payload = text_bytes(text ? text : operand(args, 1));
    return payload->size <= room.size ||
           FAIL(why, "the payload is larger than %u bytes", room.size);
}

static bool read_options(const arguments *args, call_request *request, problem *why)
{
    uint32_t format = UINT32_MAX;
    if (!option_number(args, "--format", 0, UINT16_MAX, &format, why))
        return false;
    request->format = format == UINT32_MAX ? -1 : (int64_t)format;
    return read_call_options(args, request, why);
}

static void print_payload(ace_bytes payload)
{
    if (!isatty(STDOUT_FILENO)) {
        fwrite(payload.data, 1, payload.size, stdout);
        return;
    }
    print_escaped(stdout, payload, "\n\t");
    if (payload.size > 0 && payload.data[payload.size - 1] != '\n')
        putchar('\n');
}

static uint32_t method_of(const command *chosen)
{
    if (chosen == &GET_COMMAND || chosen == &DELETE_COMMAND)
        return chosen == &GET_COMMAND ? ACE_GET : ACE_DELETE;
    return chosen == &PUT_COMMAND ? ACE_PUT : ACE_POST;
}

static int run(const arguments *args, problem *why)
{
    uint8_t room[MAX_PAYLOAD];
    call_request request = {.method = method_of(args->command)};
    if (!read_options(args, &request, why) ||
        !read_payload(args, BUFFER_OF(room), &request.payload, why))
        return EXIT_USAGE;
    call_result result;
    int code = call(option_text(args, "--config"), &request, &result, why);
    if (result.was_repeated)
        log_line("acecore: warning: the request was sent again, and may have run twice");
    if (code == EXIT_DONE)
        print_payload((ace_bytes){result.payload, result.size});
    return code;
}

static const option OPTIONS[] = {
    {"--payload", "TEXT", .help = "the payload"},
    {"--file", "FILE", .help = "read the payload from this file, or - for standard input"},
    {"--format", "NUMBER", .help = "the payload's Content-Format"},
    /* Without a payload, the options start here. */
    CALL_OPTIONS,
    {0},
};

#define WITH_PAYLOAD "URI [PAYLOAD]", 1, 2, OPTIONS, run
#define WITHOUT_PAYLOAD "URI", 1, 1, OPTIONS + 3, run

const command GET_COMMAND = {"get", "Read a resource, getting a token if need be.",
                             WITHOUT_PAYLOAD};
const command PUT_COMMAND = {"put", "Replace a resource's value.", WITH_PAYLOAD};
const command POST_COMMAND = {"post", "Post to a resource.", WITH_PAYLOAD};
const command DELETE_COMMAND = {"delete", "Delete a resource's value.", WITHOUT_PAYLOAD};
