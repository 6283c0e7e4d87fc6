/* POST /token (RFC 9200 section 5.8). */
#include "adapters/host/clock.h"
#include "as_exchange.h"
#include "services/common/permissions.h"

static void vouch_for_public_key(as_exchange *x)
{
    ace_pop_key *key = &x->policy.policy.client_key;
    if (!x->key_is_proved)
        return;
    *key = public_key_as_pop(&x->device.key);
    if (public_key_id(&x->device.key, x->key_id))
        key->kid = BYTES_OF(x->key_id);
}

static void describe_token(const as_exchange *x, problem *detail)
{
    uint8_t room[ACE_MAX_SCOPE];
    const ace_issued *issued = &x->issued;
    ace_bytes scope =
        issued->aif ? describe_permissions(x->policy.permissions, issued->scopes, BUFFER_OF(room))
                    : issued->scope;
    problem_set(
        detail, "gets \"%.*s\" at %s for %u s%s", PRINTED(scope), x->policy.audience,
        issued->lifetime,
        x->policy.policy.key_id.size + x->policy.policy.series_id.size > 0 ? ", as an update" : "");
}

bool as_issue_token(as_exchange *x, ace_bytes request)
{
    int64_t now = unix_seconds();
    if (!as_store_policy(x->store, &x->device, ace_as_audience(request), &x->policy) ||
        !as_store_vouch_for_key(x->store, &x->device, ace_as_key_id(request), now, &x->policy) ||
        !as_store_vouch_for_series(x->store, &x->device, ace_as_series_id(request), now,
                                   &x->policy))
        return false;
    vouch_for_public_key(x);
    x->issued = ace_as_issue(&x->policy.policy, now, request, &x->rules,
                             (ace_buffer){x->payload, AS_MAX_RESPONSE});
    if (x->issued.status != ACE_OK)
        return true;
    describe_token(x, &x->detail);
    return as_store_add_token(x->store, &x->device, &x->policy, &x->issued);
}

bool as_answer_token(as_exchange *x, ace_event *event, ace_buffer out)
{
    ace_result written = ace_as_respond_token(&x->context, *event, x->issued, out);
    if (written.status != ACE_OK)
        return FAIL(x->why, "%s", ace_status_sentence(written.status));
    event->action = ACE_DO_SEND;
    event->status = x->issued.status;
    event->size = written.size;
    return true;
}
