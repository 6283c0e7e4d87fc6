#include "fuzz/support/as_records.h"

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/reference.h"
#include "fuzz/support/script.h"
#include "wire/cwt_keys.h"
#include "wire/revocation_keys.h"

static ace_bytes tokens[MAX_STEPS], revoked[MAX_STEPS];
static ace_token_record kept[MAX_STEPS];
static uint32_t count, revoked_count;

void clear_records(void)
{
    count = revoked_count = 0;
}

void record_token(const ace_policy *policy, ace_issued issued)
{
    tokens[count] = issued.token;
    kept[count++] = (ace_token_record){
        true, false, issued.expires, policy->client_id, policy->audience, issued.claims};
}

ace_bytes latest_token(void)
{
    return count > 0 ? tokens[count - 1] : NOTHING;
}

void revoke_record(ace_bytes in)
{
    if (count == 0)
        return;
    uint32_t chosen = count - 1 - take_byte(&in) % count;
    if (take_byte(&in) % 2) {
        kept[chosen].claims = NOTHING;
        return;
    }
    kept[chosen].revoked = true;
    revoked[revoked_count++] = hash_of(tokens[chosen]);
}

static ace_token_record record_of(ace_bytes token)
{
    for (uint32_t i = 0; i < count; i++) {
        if (same(tokens[i], token))
            return kept[i];
    }
    return (ace_token_record){0};
}

static void check_answer(const tree *answer, ace_token_record stored, int64_t now)
{
    bool active = stored.found && !stored.revoked && now < stored.expires;
    EXPECT("revocation", activity(answer) == (active ? ACE_OK : ACE_INACTIVE));
    const tree *claims = tree_load(active ? stored.claims : RAW("\xa0"));
    EXPECT("introspection", answer->count == claims->count + 2);
    for (uint32_t i = 0; i < claims->count; i += 2)
        EXPECT("introspection",
               tree_equal(tree_get(answer, claims->entries[i].number), &claims->entries[i + 1]));
}

static ace_message introspect(ace_device asker, int64_t now, ace_bytes request, ace_buffer out)
{
    ace_bytes token = ace_as_asked_token(request);
    ace_token_record stored = record_of(token);
    ace_introspection result = ace_as_introspect(asker, stored, now, request, out);
    bool stranger =
        stored.found && !same(asker.name, asker.is_client ? stored.client_id : stored.audience);
    EXPECT("introspection", (result.status == ACE_FORBIDDEN) == stranger);
    if (result.status != ACE_OK)
        return (ace_message){.code = (uint8_t)ace_status_code(result.status)};
    EXPECT("introspection",
           same(token, tree_string(tree_load(request), ACE_INTROSPECTION_REQUEST_TOKEN)));
    check_answer(tree_load(written(out, result.size)), stored, now);
    return (ace_message){.code = ACE_CREATED, .payload = written(out, result.size)};
}

static ace_result write_full_set(ace_buffer out)
{
    ace_result result = ace_as_write_full_set(concatenate(revoked, revoked_count), out);
    if (result.status != ACE_OK)
        return result;
    const tree *set = tree_get(tree_load(written(out, result.size)), ACE_TRL_FULL_SET);
    EXPECT("revocation", set && set->count == revoked_count);
    for (uint32_t i = 0; i < revoked_count; i++)
        EXPECT("revocation", same(tree_string(set, i), revoked[i]));
    return result;
}

/* Each revocation is one update. */
static ace_result write_diff_set(uint32_t limit, ace_buffer out)
{
    uint32_t size = limit > 0 && limit < revoked_count ? limit : revoked_count;
    ace_trl_update updates[MAX_STEPS] = {0};
    for (uint32_t i = 0; i < size; i++)
        updates[i].added = revoked[revoked_count - 1 - i];
    ace_result result = ace_as_write_diff_set(updates, size, out);
    if (result.status != ACE_OK)
        return result;
    const tree *set = tree_get(tree_load(written(out, result.size)), ACE_TRL_DIFF_SET);
    EXPECT("revocation", set && set->count == size);
    for (uint32_t i = 0; i < size; i++)
        EXPECT("revocation",
               tree_get(tree_get(set, i), 0)->count == 0 &&
                   same(tree_string(tree_get(tree_get(set, i), 1), 0), updates[i].added));
    return result;
}

ace_message answer_event(ace_device asker, int64_t now, ace_event event, ace_buffer out)
{
    if (event.action == ACE_DO_INTROSPECT)
        return introspect(asker, now, event.request.payload, out);
    ace_trl_query query = ace_as_trl_query(event);
    EXPECT("revocation", query.diff
                             ? ace_option_find(event.request.options, ACE_OPTION_URI_QUERY).found
                             : query.status == ACE_OK);
    if (query.status != ACE_OK)
        return (ace_message){.code = ACE_CODE(4, 0),
                             .payload = written(out, ace_as_write_trl_error(out).size)};
    ace_result result = query.diff ? write_diff_set(query.limit, out) : write_full_set(out);
    return (ace_message){.code = ACE_CONTENT, .payload = written(out, result.size)};
}
