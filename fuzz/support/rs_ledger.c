#include "fuzz/support/rs_ledger.h"

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/rs_tokens.h"

enum { DEFAULT_PENDING_LIFETIME = 60 };

static rs_client clients[MAX_STEPS];
static uint32_t client_count;

/* When each exi token ends, by its first acceptance. */
static struct {
    ace_bytes claims;
    int64_t ends;
} timers[MAX_STEPS];
static uint32_t timer_count;

void clear_ledger(void)
{
    client_count = timer_count = 0;
}

void note_restart(void)
{
    for (rs_client *client = clients; client < clients + client_count; client++)
        client->gone = true;
}

rs_client *pick_client(uint8_t back)
{
    if (client_count == 0)
        return NULL;
    rs_client *client = &clients[client_count - 1 - back % client_count];
    return client->peer ? client : NULL;
}

static bool is_pending(const rs_client *client)
{
    return client->pending_until != INT64_MAX;
}

bool may_be_live(const rs_client *client)
{
    return !client->gone && device.time < client->ends && device.time < client->pending_until &&
           !was_ended(&client->token);
}

/* An exi token may end early, with one that has a higher number. */
bool must_be_live(const rs_client *client)
{
    return may_be_live(client) && !client->doubtful &&
           !(client->token.may_be_spent && (uint64_t)client->token.sequence + 1 < device.mark);
}

static bool has_newer(const judgement *token, bool (*is_live)(const rs_client *))
{
    for (rs_client *other = clients; other < clients + client_count; other++) {
        if (is_live(other) && same_holder(&other->token, token) && is_newer(&other->token, token))
            return true;
    }
    return false;
}

void check_verdict(const judgement *token, const rs_client *sender, ace_status status)
{
    bool numbered_before = token->may_be_spent && (uint64_t)token->sequence < device.mark;
    if (is_refused_by_mark(token, status))
        return;
    if (token->status != ACE_OK)
        EXPECT("priority", status == token->status);
    else if (sender && !same_holder(&sender->token, token))
        EXPECT("update", status == ACE_BAD_UPDATE);
    else if (status == ACE_SUPERSEDED)
        EXPECT("update", has_newer(token, may_be_live));
    else if (status == ACE_NOT_STORED)
        EXPECT("admission", token->may_be_spent && !numbered_before);
    else
        EXPECT("admission", status == ACE_OK);
    if (status == ACE_OK) {
        EXPECT("update", !has_newer(token, must_be_live));
        EXPECT("exi", numbered_before || !token->may_be_spent);
    }
}

static bool is_on_server(const rs_client *client)
{
    return client->peer && ace_rs_find(&device.server.rs, device_now(),
                                       client->peer->keying.sender_id) != ACE_NO_SLOT;
}

rs_client *check_uploaded_update(const judgement *token, ace_status status)
{
    rs_client *holder = NULL;
    bool certain = false;
    for (rs_client *other = clients; other < clients + client_count; other++) {
        if (!may_be_live(other) || is_pending(other) || !same_holder(&other->token, token))
            continue;
        certain |= must_be_live(other);
        holder = is_on_server(other) ? other : holder;
    }
    if (status == ACE_BAD_UPDATE && token->status == ACE_OK)
        EXPECT("update", !certain);
    else
        check_verdict(token, NULL, status);
    EXPECT("update", status != ACE_OK || holder);
    return status == ACE_OK ? holder : NULL;
}

int64_t timer_of(ace_bytes claims, int64_t ends)
{
    for (uint32_t i = 0; i < timer_count; i++) {
        if (same(timers[i].claims, claims))
            return timers[i].ends < ends ? timers[i].ends : ends;
    }
    timers[timer_count].claims = claims;
    return timers[timer_count++].ends = ends;
}

static void give(rs_client *client, const judgement *token, ace_bytes claims)
{
    client->token = *token;
    client->ends = later(token->ends, device.origin);
    if (!token->may_be_spent)
        return;
    client->ends = timer_of(claims, client->ends);
    EXPECT("exi", device.time < client->ends);
    /* Tokens with one number share a timer, and one that is overwritten counts as run out. */
    client->doubtful |= timer_count > 1;
    for (rs_client *other = clients; other < clients + client_count; other++)
        other->doubtful |= other != client && other->token.may_be_spent;
}

rs_client *note_admission(const judgement *token, ace_bytes claims, peer *holder)
{
    for (rs_client *other = clients; other < clients + client_count; other++) {
        other->doubtful |= is_pending(other) || other->token.may_be_spent;
        if (holder && other->peer && must_be_live(other))
            EXPECT("salt", !same(other->peer->keying.sender_id, holder->keying.sender_id));
    }
    uint32_t wait = device.config.pending_lifetime;
    rs_client *client = &clients[client_count++];
    *client = (rs_client){.peer = holder};
    client->pending_until = device.time + (wait > 0 ? wait : DEFAULT_PENDING_LIFETIME);
    give(client, token, claims);
    return client;
}

void note_update(rs_client *sender, const judgement *token, ace_bytes claims)
{
    for (rs_client *other = clients; other < clients + client_count; other++) {
        other->gone |= other != sender && same_holder(&other->token, token);
        other->doubtful |= other->token.may_be_spent;
    }
    give(sender, token, claims);
}

void note_use(rs_client *client)
{
    EXPECT("access", may_be_live(client));
    if (!is_pending(client))
        return;
    uint32_t working = 0;
    for (rs_client *other = clients; other < clients + client_count; other++) {
        if (other != client && same_holder(&other->token, &client->token)) {
            other->gone |= other < client && !is_newer(&other->token, &client->token);
            other->doubtful = true;
        }
        working += may_be_live(other) && !is_pending(other);
    }
    for (rs_client *other = clients; other < clients + client_count; other++)
        other->doubtful |= working >= device.config.max_clients && !is_pending(other);
    client->pending_until = INT64_MAX;
}
