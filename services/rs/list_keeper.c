#include "list_keeper.h"

#include "adapters/host/clock.h"
#include "services/common/error_text.h"
#include "services/common/output.h"

void keeper_hear(list_keeper *keeper, ace_message response)
{
    if (response.code != ACE_CONTENT)
        problem_set(&keeper->refusal, "the AS answered %s", describe_response(response).text);
}

/* Only a full list shows which hashes can go, so one is fetched once that is worth its cost. */
static void note_expiry(list_keeper *keeper)
{
    size_t count = revoked_room_count(keeper->room);
    if (++keeper->expired_count > UNLISTED_KEPT + count / 2 && count > UNLISTED_KEPT)
        ace_follower_want_list(keeper->follower, uptime_ms());
}

/* A write that failed is tried again with each response. */
static void store(list_keeper *keeper)
{
    problem why;
    if (revoked_room_is_stored(keeper->room))
        return;
    if (revoked_room_store(keeper->room, &why))
        log_line("rs: revocations stored: %zu", revoked_room_count(keeper->room));
    else if (!keeper->has_told_of_storage)
        log_line("rs: revocations hold, but are not stored: %s", why.text);
    keeper->has_told_of_storage = !revoked_room_is_stored(keeper->room);
}

static const char *cause_of(const list_keeper *keeper, ace_follow_fault fault)
{
    switch (fault) {
    case ACE_FOLLOW_REFUSED:
        return keeper->refusal.text;
    case ACE_FOLLOW_MALFORMED:
        return ace_status_sentence(ACE_BAD_RESPONSE);
    case ACE_FOLLOW_OTHER_HASH:
        return "it has a hash that is not SHA-256's";
    case ACE_FOLLOW_UNSTEADY:
        return "it keeps changing between its blocks";
    default:
        return "no answer";
    }
}

void keeper_take(list_keeper *keeper, ace_follow_task task)
{
    switch (task.kind) {
    case ACE_FOLLOW_REVOKE:
        if (revoked_room_add(keeper->room, task.hash))
            keeper->has_told_of_storage = false;
        break;
    case ACE_FOLLOW_EXPIRED:
        note_expiry(keeper);
        break;
    case ACE_FOLLOW_LIST_BEGINS:
        keeper->expired_count = 0;
        revoked_room_begin_list(keeper->room);
        break;
    case ACE_FOLLOW_LIST_ENDS:
        revoked_room_end_list(keeper->room);
        break;
    case ACE_FOLLOW_STORE:
        store(keeper);
        break;
    case ACE_FOLLOW_CURRENT:
        log_line("rs: following the revocation list");
        break;
    case ACE_FOLLOW_FAILING:
        log_line("rs: cannot get the revocation list: %s", cause_of(keeper, task.fault));
        break;
    case ACE_FOLLOW_CUT_OFF:
        log_line("rs: refusing access: no current revocation list within revocation_grace = %u",
                 keeper->grace);
        break;
    case ACE_FOLLOW_REJOINED:
        log_line("rs: giving access again");
        break;
    case ACE_FOLLOW_ASK:
    case ACE_FOLLOW_IDLE:
        break;
    }
}
