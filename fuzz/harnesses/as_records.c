/* What must hold between the AS's decisions on its records, and between its counters' steps. The input
 * is a row of small numbers. */
#include <acecore/as_access.h>
#include <acecore/as_numbers.h>
#include <acecore/oscore_restart.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

static const int64_t CLOCK_END = INT64_C(1) << 42;

/* A number near 0, or near one of the bounds that the rules have. */
static int64_t take_value(ace_bytes *in)
{
    static const int64_t near[] = {8,
                                   0,
                                   8,
                                   5000,
                                   (int64_t)ACE_SEQUENCE_END,
                                   -(int64_t)ACE_SEQUENCE_END,
                                   ACE_LAST_TOKEN_NUMBER,
                                   INT64_MAX - 7};
    uint8_t byte = take_byte(in);
    return near[byte / 16 % COUNT(near)] + (byte % 16 - 8);
}

static ace_parties take_parties(ace_bytes *in)
{
    uint8_t byte = take_byte(in);
    return (ace_parties){byte % 3, byte / 3 % 3};
}

static ace_registration take_registration(ace_bytes *in)
{
    uint8_t bits = take_byte(in);
    return (ace_registration){bits % 2, bits & 2, bits & 4, bits & 8, bits & 16, bits / 32u % 3};
}

static void check_devices(ace_bytes *in)
{
    ace_registration a = take_registration(in), b = take_registration(in);
    ace_as_admission admitted = ace_as_admit(a, take_byte(in) % 8);
    EXPECT("records", admitted.status != ACE_OK || (a.number != 0 && !a.is_group));
    EXPECT("records", !admitted.proves_key || (admitted.status == ACE_OK && a.rpk));
    ace_shared_profiles one = ace_as_share_profiles(a, b), other = ace_as_share_profiles(b, a);
    EXPECT("records", one.no_oscore == other.no_oscore && one.dtls == other.dtls &&
                          one.no_psk == other.no_psk && one.rpk == other.rpk);
    EXPECT("records", one.dtls || (one.no_psk && !one.rpk));
    if (ace_as_may_push(a, b, take_byte(in) % 2) == ACE_MAY_PUSH)
        EXPECT("records", a.key_type != 0 && ace_as_may_be_granted(a, b));
    EXPECT("records", ace_as_may_be_granted(a, b) || b.is_group);

    uint8_t bits = take_byte(in);
    ace_candidate server = {a.key_type, b.key_type, bits & 1,  bits & 2,  bits & 4,
                            bits & 8,   bits & 16,  bits & 32, bits & 64, take_byte(in) % 17u};
    bool joins = ace_as_may_join(server) == ACE_MAY_JOIN;
    server.is_member = true;
    EXPECT("records", ace_as_may_join(server) != ACE_MAY_JOIN);
    EXPECT("records", !joins || (a.key_type == b.key_type && !server.has_own_time));
}

static void check_tokens(ace_bytes *in)
{
    ace_token_life token = {.parties = take_parties(in)};
    token.expires = take_value(in);
    token.revoked = take_byte(in) % 2;
    token.usable_until = ace_as_usable_until(take_byte(in) % 2, token.expires);
    if (take_byte(in) % 2)
        token.usable_until = ace_as_close_end(token, take_value(in));
    if (take_byte(in) % 2)
        token.usable_until = ace_as_end_on_removal(token, take_byte(in) % 3);
    EXPECT("records", token.usable_until >= token.expires);

    int64_t now = take_value(in);
    ace_parties named = take_parties(in);
    ace_revocation_order order = {named, take_byte(in) % 2, text("key")};
    bool has_key = take_byte(in) % 2;
    bool revokes = ace_as_revokes(order, token, text(has_key ? "key" : "other"), now);
    /* What can vouch for a key can be revoked by that key. */
    EXPECT("records", revokes || !has_key || !ace_as_vouches(token, named, now));
    EXPECT("records", !revokes || (ace_as_may_be_in_use(token, now) && !token.revoked));
    if (ace_as_grant_counts(token.parties, named))
        EXPECT("records", ace_as_sees_hash(named.server, token.parties, false));
    EXPECT("records", ace_as_sees_hash(named.client, token.parties, true) == (named.client != 0));
    EXPECT("records",
           ace_as_sees_hash(named.client, token.parties, false) ==
               ace_as_sees_hash(named.client,
                                (ace_parties){token.parties.server, token.parties.client}, false));
}

static void check_counters(ace_bytes *in)
{
    int64_t last = take_value(in), origin = take_value(in), clock = take_value(in);
    bool is_short = take_byte(in) % 2, has_past = take_byte(in) % 2;
    if (clock < 0 || clock > CLOCK_END)
        return;
    int64_t moved = ace_as_restore_sequence((ace_clocked_sequence){last, origin}, clock).next;
    EXPECT("counters", moved >= last || moved == (int64_t)ACE_SEQUENCE_END);
    EXPECT("counters", ace_as_restore_token_numbers(last, is_short, clock) >= last);
    EXPECT("counters",
           is_short || ace_as_start_token_numbers(last, has_past, false, clock) >= last);
    EXPECT("counters", ace_as_start_token_numbers(last, has_past, true, clock) <= clock);
    uint64_t number = ace_as_next_token_number(last);
    EXPECT("counters", number == 0 || (number > (uint64_t)last && number <= ACE_LAST_TOKEN_NUMBER));

    uint64_t next = (uint64_t)last, stored = (uint64_t)origin;
    uint64_t bound = ace_oscore_bound_to_store(next, stored, (uint64_t)clock);
    EXPECT("counters", bound >= stored && (bound > next || next >= ACE_SEQUENCE_END));
    if (next <= ACE_SEQUENCE_END + 1)
        EXPECT("counters",
               ace_oscore_received_to_store(ace_oscore_resume_window(next), stored) >= stored);
}

static void check_audiences(ace_bytes *in)
{
    ace_parties servers = take_parties(in);
    int64_t first = 1 + servers.client, second = 1 + servers.server;
    int64_t audience = ace_as_default_audience(ace_as_default_audience(0, first), second);
    EXPECT("records", audience == (first == second ? first : ACE_SEVERAL_AUDIENCES));

    uint8_t bits = take_byte(in);
    ace_device device = {text("device"), bits & 1};
    ace_device asker =
        ace_as_asker(device, bits & 2, (ace_token_record){.audience = text("group")});
    EXPECT("records", asker.is_client == device.is_client);
    EXPECT("records", same(asker.name, text((bits & 3) == 2 ? "group" : "device")));
    EXPECT("records", ace_as_group_is_audience(text(bits & 4 ? "k" : ""),
                                               text(bits & 8 ? "a" : "")) == ((bits & 12) != 0));
}

HARNESS(as_records)
{
    check_devices(&input);
    check_tokens(&input);
    check_counters(&input);
    check_audiences(&input);
}
