#include "call_storage.h"

#include <stdio.h>
#include <string.h>

#include "adapters/host/counter.h"
#include "group_token.h"

/* A token for a public key may hold for only some names of one address. */
static ace_bytes name_session(caller *c)
{
    ace_bytes server = c->config.core.server;
    bool is_address = !c->uri.host_is_name && same_bytes(server, text_bytes(c->uri.host));
    if (c->config.core.key.type == ACE_KEY_NONE || is_address)
        return text_bytes(c->peers[ACE_CLIENT_RS].name.text);
    snprintf(c->session_name, sizeof c->session_name, "%s %.*s", c->peers[ACE_CLIENT_RS].name.text,
             PRINTED(server));
    return text_bytes(c->session_name);
}

/* Processes with one key take turns, even if they do not share a state file. */
static bool claim_as_key(caller *c, int64_t deadline_ms)
{
    if (c->config.core.as_dtls)
        return true;
    claim_outcome outcome = claim_sender_key(&c->as_key, c->config.as_keying, deadline_ms, c->why);
    return outcome == CLAIM_BUSY ? FAIL(c->why, "%s: its keys are still in use by another process",
                                        c->config.file.path)
                                 : outcome == CLAIM_TAKEN;
}

/* Nothing shows whether the state file is the latest. The 1 keeps a context that was loaded from
 * passing for a new one. */
static void resume_counters(caller *c)
{
    if (!c->config.ignores_clock)
        c->as_context.sequence = counter_resume(c->as_context.sequence, 0);
    ace_session_skip_to(&c->endpoint.session, counter_resume(1, c->record.origin));
}

bool call_restore(caller *c, int64_t deadline_ms)
{
    const char *path = c->config.state.text;
    session_record *record = &c->record;
    record->peer = name_session(c);
    if ((!c->config.core.as_dtls &&
         !core_ok(c, "[as]", ace_oscore_derive(&c->as_context, c->config.as_keying))) ||
        !core_ok(c, "[as]",
                 client_config_digest(&c->config, record->owner) ? ACE_OK : ACE_PORT_FAILED))
        return false;
    if (!claim_as_key(c, deadline_ms))
        return false;
    c->state = client_state_open(path, deadline_ms, c->why);
    if (!c->state || !client_state_load(c->state, c->config.as_keying.recipient_id,
                                        &c->as_context.sequence, record))
        return false;
    oscore_id id = id_from_number(record->number);
    ace_bytes saved = {record->saved, record->size};
    if (!core_ok(c, path,
                 saved.size > 0
                     ? ace_session_load(&c->endpoint.session, c->config.core, saved, &c->work)
                     : ace_session_init(&c->endpoint.session, id_bytes(&id))))
        return false;
    resume_counters(c);
    return borrow_group_token(c->state, record->owner, c->config.core, &c->endpoint.session);
}

bool call_persist(caller *c, ace_bytes saved)
{
    memcpy(c->record.saved, saved.data, saved.size);
    c->record.size = saved.size;
    return client_state_store(c->state, c->as_context.sequence, &c->record);
}

void call_release(caller *c)
{
    client_state_close(c->state);
    c->state = NULL;
    claim_release(&c->as_key);
}

void call_await_clock(const caller *c, const ace_outgoing *outgoing)
{
    if (outgoing->dtls)
        return;
    if (outgoing->step == ACE_STEP_TOKEN)
        counter_await(c->as_context.sequence - 1, 0);
    else if (outgoing->step >= ACE_STEP_REQUEST)
        counter_await(ace_session_sequence(&c->endpoint.session) - 1, c->record.origin);
}

/* A new context has new keys, so it counts from now, and its Partial IVs stay short. */
void call_note_origin(caller *c)
{
    if (ace_session_sequence(&c->endpoint.session) == 0)
        c->record.origin = counter_clock();
}
