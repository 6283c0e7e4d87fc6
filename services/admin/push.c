#include "push.h"

#include <acecore/client.h>

#include "adapters/host/clock.h"
#include "change.h"
#include "services/as/as_exchange.h"
#include "services/as/as_upkeep.h"
#include "services/as/as_upload.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"

/* A backup's sequence numbers are behind those that the RS has seen. */
static bool is_in_service(const as_exchange *x)
{
    bool is_backup;
    return as_store_is_backup(x->store, &is_backup) &&
           (!is_backup ||
            FAIL(x->why, "this database is a backup: restore it with `as serve` first"));
}

static bool can_upload(const as_exchange *x, const as_device *server)
{
    const as_device *client = &x->device;
    ace_push_verdict verdict = ace_as_may_push(as_registration(client), as_registration(server),
                                               x->policy.policy.reachable);
    if (verdict == ACE_PUSH_TO_GROUP)
        return FAIL(x->why, "\"%s\" is a group: push to each of its members", server->name);
    if (verdict == ACE_PUSH_WITHOUT_KEY)
        return FAIL(x->why, "\"%s\" has no public key: register it with --profile dtls-rpk",
                    client->name);
    if (verdict == ACE_PUSH_ACROSS_CURVES)
        return FAIL(x->why, "\"%s\" needs --profile dtls-rpk, on the curve of \"%s\"", server->name,
                    client->name);
    return verdict == ACE_MAY_PUSH ||
           FAIL(x->why, "\"%s\" takes no uploads: give it --workflow and --uri", server->name);
}

static bool load_parties(as_exchange *x, const push_order *order)
{
    ace_bytes audience = text_bytes(order->audience);
    as_device server;
    bool loaded = as_store_require(x->store, text_bytes(order->client), AS_CLIENT, &x->device) &&
                  as_store_require(x->store, audience, AS_AUDIENCE, &server) &&
                  as_store_policy(x->store, &x->device, audience, &x->policy) &&
                  can_upload(x, &server);
    ace_port_wipe(BUFFER_OF(server));
    return loaded;
}

/* The request that the device would have made. */
static bool write_request(const as_exchange *x, const scope_list *scopes, ace_buffer out,
                          ace_bytes *request)
{
    char text[ACE_MAX_SCOPE + 1] = "";
    size_t size = 0;
    for (uint32_t i = 0; i < scopes->count && size < sizeof text; i++)
        size += (size_t)snprintf(text + size, sizeof text - size, "%s%.*s", i > 0 ? " " : "",
                                 PRINTED(scopes->names[i]));
    if (size >= sizeof text)
        return FAIL(x->why, "the scopes are longer than %u bytes", ACE_MAX_SCOPE);
    ace_client_config device = {.audience = text_bytes(x->policy.audience),
                                .scope = text_bytes(text),
                                .dtls = true,
                                .name_profile = true,
                                .key = public_key_as_pop(&x->device.key),
                                .upload = ACE_UPLOAD_ONLY};
    ace_result written = ace_client_write_request(device, text_bytes(NULL), out);
    *request = (ace_bytes){out.data, written.size};
    return written.status == ACE_OK || FAIL(x->why, "%s", ace_status_sentence(written.status));
}

/* The operator vouches for the registered key, in place of a handshake. */
static bool issue(as_exchange *x, const scope_list *scopes)
{
    uint8_t room[ACE_MAX_MESSAGE];
    ace_bytes request;
    x->key_is_proved = x->device.workflow = true;
    if (!write_request(x, scopes, BUFFER_OF(room), &request) || !as_issue_token(x, request))
        return false;
    ace_status status = x->issued.status;
    if (status == ACE_INVALID_SCOPE ||
        (status == ACE_OK && (uint32_t)__builtin_popcountll(x->issued.scopes) < scopes->count))
        return FAIL(x->why, "\"%s\" has not been granted all of that at \"%s\"", x->device.name,
                    x->policy.audience);
    return status == ACE_OK || FAIL(x->why, "%s", ace_status_sentence(status));
}

static int deliver(as_exchange *x, as_upload *upload, uint32_t timeout_ms, FILE *out)
{
    as_upload_start(upload, timeout_ms);
    const upload_result *result;
    do {
        int64_t wait_ms = as_upload_deadline(upload) - monotonic_ms();
        result = as_upload_attend(upload, wait_ms > 0 ? (int)wait_ms : 0);
    } while (result->outcome == UPLOAD_UNDER_WAY);
    if (result->outcome != UPLOAD_TAKEN) {
        problem_set(x->why, "%s at %s %s", x->policy.audience, x->policy.uri, result->account.text);
        return result->outcome == UPLOAD_REFUSED ? EXIT_REFUSED : EXIT_NO_ANSWER;
    }
    fprintf(out, "%s ", x->device.name);
    print_escaped(out, text_bytes(x->detail.text), "");
    fputc('\n', out);
    return EXIT_DONE;
}

static int push(as_exchange *x, const push_order *order, FILE *out)
{
    scope_list scopes = {0};
    if (!read_scopes(order->scopes, &scopes, x->why) || !is_in_service(x) ||
        !load_parties(x, order) || !issue(x, &scopes))
        return EXIT_USAGE;
    as_upload *upload =
        as_upload_prepare(x->store, &x->policy, &x->issued, order->block_size, x->why);
    int code = upload && as_store_commit(x->store) ? deliver(x, upload, order->timeout_ms, out)
                                                   : EXIT_USAGE;
    as_upload_free(upload);
    return code;
}

int admin_push(const char *database, const push_order *order, FILE *out, problem *why)
{
    as_exchange x = {.store = begin_change(database, why), .why = why};
    if (!x.store)
        return EXIT_USAGE;
    int code = push(&x, order, out);
    as_store_close(x.store);
    ace_port_wipe(BUFFER_OF(x));
    return code;
}
