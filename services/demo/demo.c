#include "demo.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "child.h"
#include "services/client/call.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"
#include "services/rs/rs_config.h"
#include "traffic.h"

#define TEMPERATURE "21.5"
#define WARMER "22.0" /* as long, so that the clients' traffic can be compared */

enum { TIMEOUT_MS = 20000 };

static const char RESOURCE[] = "[resource temperature]\npath = /temperature\n"
                               "value = " TEMPERATURE "\nget = read\nput = write\n";

typedef struct {
    const char *title;
    const char *preparations[2]; /* commands to run first */
    const char *scheme, *config;
    const char *verb;
    uint32_t method;
    const char *payload;
    /* What must come of it. */
    uint32_t code;
    const char *value;
    unsigned most_exchanges;
    const char *label;    /* in the table of traffic, or NULL */
    const char *settings; /* to add to [client] first, or NULL */
} scene;

#define PHONE "coap", "client.ini"

/* clang-format off */
static const scene SCENES[] = {
    {"The client reads the temperature, with OSCORE. It has no token yet.", {0},
     PHONE, "get", ACE_GET, "", ACE_CONTENT, TEMPERATURE, 4, "OSCORE, basic", NULL},
    {"The client tries to write. It asks for a wider token, but was granted only reading.", {0},
     PHONE, "put", ACE_PUT, "99", ACE_CODE(4, 5), "", 5, NULL, NULL},
    {"The client reads again: one exchange, and the value is unchanged.", {0},
     PHONE, "get", ACE_GET, "", ACE_CONTENT, TEMPERATURE, 1, NULL, NULL},
    {"The client is granted writing. It updates its access rights, and keeps its keys.",
     {"as grant phone tempSensor4711 write --db as.db"},
     PHONE, "put", ACE_PUT, WARMER, ACE_CHANGED, "", 5, NULL, NULL},
    {"The client reads the new value.", {0},
     PHONE, "get", ACE_GET, "", ACE_CONTENT, WARMER, 1, NULL, NULL},
    {"A second client reads over DTLS, with a pre-shared key that comes with its token.",
     {"as add-client panel --db as.db --profile dtls-psk --out panel.ini",
      "as grant panel tempSensor4711 read --db as.db"},
     "coaps", "panel.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 4, "DTLS PSK, basic", NULL},
    {"A third reads over DTLS with raw public keys. Its token names its own key.",
     {"as add-client hub --db as.db --profile dtls-rpk --out hub.ini",
      "as grant hub tempSensor4711 read --db as.db"},
     "coaps", "hub.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 4, "DTLS RPK, basic", NULL},
    {"The alternative workflow: the AS uploads the token, and passes the nonces on.",
     {"as add-client watch --db as.db --workflow --out watch.ini",
      "as grant watch tempSensor4711 read --db as.db"},
     "coap", "watch.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 3, "OSCORE, upload", NULL},
    {"A client that knows what to ask for needs no hints. Its read is all that it sends the RS.",
     {"as add-client meter --db as.db --workflow --out meter.ini",
      "as grant meter tempSensor4711 read --db as.db"},
     "coap", "meter.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 2, "OSCORE, upload, no hints",
     "audience = tempSensor4711\nscope = read\n"},
    {"The AS uploads a token for DTLS with a pre-shared key.",
     {"as add-client badge --db as.db --workflow --profile dtls-psk --out badge.ini",
      "as grant badge tempSensor4711 read --db as.db"},
     "coaps", "badge.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 3, "DTLS PSK, upload", NULL},
    {"The AS uploads a token for a raw public key, and names its series.",
     {"as add-client fob --db as.db --workflow --profile dtls-rpk --out fob.ini",
      "as grant fob tempSensor4711 read --db as.db"},
     "coaps", "fob.ini", "get", ACE_GET, "", ACE_CONTENT, WARMER, 3, "DTLS RPK, upload", NULL},
};
/* clang-format on */

static bool add_resource(FILE *out, problem *why)
{
    fprintf(out, "$ cat >> rs.ini <<EOF\n%sEOF\n", RESOURCE);
    FILE *file = fopen("rs.ini", "ae");
    if (!file)
        return FAIL(why, "rs.ini: %s", strerror(errno));
    bool written = fputs(RESOURCE, file) >= 0;
    return (fclose(file) == 0 && written) || FAIL(why, "rs.ini: %s", strerror(errno));
}

static bool add_settings(FILE *out, const char *path, const char *settings, problem *why)
{
    static const char SECTION[] = "[client]\n";
    fprintf(out, "# Added to [client] in %s:\n%s", path, settings);
    char before[2048] = "", after[2 * sizeof before];
    uint32_t size;
    if (!read_file(path, (ace_buffer){(uint8_t *)before, sizeof before - 1}, &size, why))
        return false;
    const char *rest = strstr(before, SECTION);
    if (!rest)
        return FAIL(why, "%s has no [client]", path);
    snprintf(after, sizeof after, "%s%s%s", SECTION, settings, rest + strlen(SECTION));
    return replace_private_file(path, text_bytes(after), why);
}

/* What follows the scheme in the RS's URI. */
static const char *address_of(const child_server *rs)
{
    return rs->uri.text + strcspn(rs->uri.text, ":");
}

static bool register_address(FILE *out, const child_server *rs, problem *why)
{
    char words[sizeof rs->uri.text + 64];
    snprintf(words, sizeof words, "as set tempSensor4711 --db as.db --uri coap%s", address_of(rs));
    return child_run(out, words, why);
}

static bool set_up(FILE *out, child_server *as, child_server *rs, problem *why)
{
    fputs("== Start an authorization server (AS) and a resource server (RS) on free ports.\n\n",
          out);
    return child_run(out, "as init --db as.db --uri coap://127.0.0.1:0 --issuer as.example", why) &&
           child_start(out, as, "as serve --db as.db", why) &&
           child_run(out,
                     "as add-rs tempSensor4711 --db as.db --scope read --scope write "
                     "--profile oscore --profile dtls-psk --profile dtls-rpk "
                     "--workflow --listen coaps://127.0.0.1:0 --out rs.ini",
                     why) &&
           child_run(out, "as add-client phone --db as.db --out client.ini", why) &&
           child_run(out, "as grant phone tempSensor4711 read --db as.db", why) &&
           add_resource(out, why) && child_start(out, rs, "rs --config rs.ini", why) &&
           register_address(out, rs, why);
}

static bool announce(FILE *out, const scene *step, const char *uri, problem *why)
{
    fprintf(out, "\n== %s\n\n", step->title);
    for (size_t i = 0; i < COUNT(step->preparations) && step->preparations[i]; i++)
        if (!child_run(out, step->preparations[i], why))
            return false;
    if (step->settings && !add_settings(out, step->config, step->settings, why))
        return false;
    fprintf(out, "$ acecore %s %s%s%s --config %s -v\n", step->verb, uri,
            step->payload[0] ? " " : "", step->payload, step->config);
    return true;
}

static bool play(FILE *out, const scene *step, const child_server *rs, tracer trace,
                 traffic_row *row, problem *why)
{
    char uri[sizeof rs->uri.text + sizeof "coaps/temperature"];
    snprintf(uri, sizeof uri, "%s%s/temperature", step->scheme, address_of(rs));
    if (!announce(out, step, uri, why))
        return false;
    call_request request = {.method = step->method,
                            .uri = uri,
                            .payload = text_bytes(step->payload),
                            .format = -1,
                            .timeout_ms = TIMEOUT_MS,
                            .ack_timeout_ms = ACE_ACK_TIMEOUT_MS,
                            .trace = trace};
    call_result result;
    int code = call(step->config, &request, &result, why);
    if (result.code == 0)
        return false;
    *row = (traffic_row){step->label, result.with_as, result.with_rs};
    ace_bytes value = {result.payload, result.size};
    if (result.code != step->code || result.exchanges > step->most_exchanges ||
        (code == EXIT_DONE && !same_bytes(value, text_bytes(step->value))))
        return FAIL(why, "expected %s within %u exchanges, but got %s \"%.*s\" in %u",
                    describe_code(step->code).text, step->most_exchanges,
                    describe_code(result.code).text, PRINTED(value), result.exchanges);
    if (code != EXIT_DONE)
        fprintf(out, "refused: %s\n", why->text);
    else if (value.size > 0)
        fprintf(out, "%.*s\n", PRINTED(value));
    return true;
}

static bool play_scenes(FILE *out, const child_server *rs, problem *why)
{
    rs_config *config = rs_config_load("rs.ini", why);
    if (!config)
        return false;
    /* A second RS with the same keys, only to show what the tokens hold. */
    ace_rs reader;
    uint32_t capacity = config->core.max_clients + 1;
    ace_rs_slot *slots = allocate(capacity, sizeof *slots);
    ace_status status = ace_rs_init(&reader, &config->core, 0, slots, capacity);
    bool played = status == ACE_OK || FAIL(why, "rs.ini: %s", ace_status_sentence(status));
    traffic_row rows[COUNT(SCENES)];
    for (size_t i = 0; played && i < COUNT(SCENES); i++)
        played = play(out, &SCENES[i], rs, (tracer){out, &reader}, &rows[i], why);
    if (played)
        print_traffic(out, rows, COUNT(rows));
    free(slots);
    rs_config_free(config);
    return played;
}

static bool perform(FILE *out, problem *why)
{
    child_server as = {0}, rs = {0};
    bool played = set_up(out, &as, &rs, why) && play_scenes(out, &rs, why);
    bool as_stopped = child_stop(&as), rs_stopped = child_stop(&rs);
    return played && ((as_stopped && rs_stopped) || FAIL(why, "a server did not stop cleanly"));
}

static bool remove_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    int at = dirfd(folder);
    for (const struct dirent *file; at >= 0 && (file = readdir(folder));)
        unlinkat(at, file->d_name, 0);
    closedir(folder);
    return rmdir(path) == 0;
}

static bool perform_in_new_folder(FILE *out, problem *why)
{
    const char *parent = getenv("TMPDIR");
    if (!parent || parent[0] != '/')
        parent = "/tmp";
    file_path folder;
    snprintf(folder.text, sizeof folder.text, "%s/acecore-demo-XXXXXX", parent);
    if (!mkdtemp(folder.text))
        return FAIL(why, "cannot make a folder in %s: %s", parent, strerror(errno));
    bool performed = chdir(folder.text) == 0 ? perform(out, why)
                                             : FAIL(why, "%s: %s", folder.text, strerror(errno));
    bool removed = remove_folder(folder.text);
    return performed && (removed || FAIL(why, "cannot remove %s", folder.text));
}

bool demo_perform(FILE *out, problem *why)
{
    /* An interrupt waits until the folder, with its keys, is gone. */
    sigset_t interrupts, before;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    sigaddset(&interrupts, SIGHUP);
    sigprocmask(SIG_BLOCK, &interrupts, &before);
    bool performed = perform_in_new_folder(out, why);
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (performed)
        fputs("\n== Every step went as expected.\n", out);
    return performed;
}
