/* The resource server at rule level: offers, the table of tokens, access and hints. */
#include "support_rs.h"

static const struct {
    const char *cnf;
    bool omit_absent_salt;
    const char *start;
} salts[] = {
    {OSC_WITH("5: <" SECRET ">"), false, "50" SECRET},
    {OSC_WITH("5: <" SECRET NONCE2 ">"), true, "5818" SECRET NONCE2},
    {OSC_WITH("5: <>"), true, "40"},
    {OSC_WITH(""), false, "40"},
    {OSC_WITH(""), true, ""},
};

START_TEST(offers_the_keying_of_rfc9203_section_4_3)
{
    test_rs *rs = new_rs();
    rs->config.omit_absent_salt = salts[_i].omit_absent_salt;
    admission a = admit(rs, (recipe){.cnf = salts[_i].cnf});
    ace_keying keying = a.offer.keying;
    const char *nonce2 = spell(content(field(a.payload, 42)));
    assert_bytes(a.payload, cbor("{42: <%s>, 44: <%s>}", nonce2, spell(keying.recipient_id)));
    assert_bytes(keying.master_salt, hex("%s 48" NONCE1 "48 %s", salts[_i].start, nonce2));
    assert_bytes(keying.master_secret.bytes, hex(SECRET));
    assert_bytes(keying.sender_id, hex(ID1));
    ck_assert(keying.alg == 10 && !keying.has_id_context);
}
END_TEST

START_TEST(takes_the_algorithm_and_id_context_from_the_token)
{
    ace_keying keying = admit(new_rs(), (recipe){.cnf = OSC_WITH("4: 31, 6: <cc>")}).offer.keying;
    ck_assert(keying.alg == 31 && keying.has_id_context);
    assert_bytes(keying.id_context, hex("cc"));
}
END_TEST

/* ID1 is an ID that the same slot has given out, so a blind choice would soon meet it. */
START_TEST(id2_is_never_id1_and_n2_is_new)
{
    test_rs *rs = new_rs();
    admission first = admit(rs, (recipe){0});
    ace_bytes id1 = first.offer.keying.recipient_id;
    ace_verdict verdict = judge(rs, (recipe){.id1 = format("<%s>", spell(id1))});
    restart_rs(rs);
    ace_rs_work *work = unset(sizeof *work);
    ace_buffer out = room(99);
    unsigned faults = 0;
    for (unsigned i = 0; i < 4000; i++) {
        ace_offer offer = ace_rs_offer(&rs->server.rs, NOW, verdict, work, out);
        faults += offer.status != ACE_OK || same(offer.keying.recipient_id, id1) ||
                  same(offer.keying.master_salt, first.offer.keying.master_salt);
    }
    ck_assert_uint_eq(faults, 0);
}
END_TEST

START_TEST(id2_differs_from_every_id_in_use)
{
    enum { MANY = 300 };
    test_rs *rs = new_rs_sized(MANY, MANY + 1);
    admission *all = reserve(MANY * sizeof *all);
    for (unsigned i = 0; i < MANY; i++)
        all[i] = enrol(rs, holder(i));
    bool taken[MANY + 1] = {false};
    for (unsigned i = 0; i < MANY; i++) {
        ck_assert(is_held(rs, all[i]) && !taken[all[i].offer.slot]);
        taken[all[i].offer.slot] = true;
    }
}
END_TEST

START_TEST(finds_no_token_by_a_similar_id)
{
    test_rs *rs = new_rs();
    ace_bytes id = enrol(rs, holder(1)).offer.keying.recipient_id;
    ace_bytes similar[] = {hex("00 %s", spell(id)),
                           hex("%s 00", spell(id)),
                           flipped(id, 8),
                           text(""),
                           hex("0000000000000000 %s", spell(id)),
                           hex("ffffffffffffff")};
    for (size_t i = 0; i < COUNT(similar); i++)
        ck_assert_uint_eq(ace_rs_find(&rs->server.rs, NOW, similar[i]), ACE_NO_SLOT);
}
END_TEST

START_TEST(stores_nothing_that_was_refused_or_not_answered)
{
    test_rs *rs = new_rs();
    ace_rs *table = &rs->server.rs;
    ace_rs_work *work = unset(sizeof *work);
    ace_offer expired = ace_rs_offer(table, NOW, judge(rs, (recipe){.exp = "1"}), work, room(99));
    assert_status(ace_rs_store(table, NOW, expired), ACE_EXPIRED);
    for (uint32_t size = 0, whole = admit(new_rs(), holder(1)).payload.size; size < whole; size++) {
        ace_offer cramped = ace_rs_offer(table, NOW, judge(rs, holder(1)), work, room(size));
        assert_status(ace_rs_store(table, NOW, cramped), ACE_NO_ROOM);
    }
    for (uint32_t slot = 0; slot <= table->capacity; slot++)
        ck_assert(!ace_rs_is_live(table, 0, slot));
}
END_TEST

START_TEST(a_repost_replaces_the_old_context_only_once_confirmed)
{
    test_rs *rs = new_rs();
    admission old = enrol(rs, holder(1));
    admission other = enrol(rs, holder(2));
    admission abandoned = admit(rs, holder(1));
    admission fresh = admit(rs, holder(1));
    assert_status(authorize(rs, old, ACE_GET, "/temp"), ACE_OK);
    assert_status(authorize(rs, fresh, ACE_GET, "/temp"), ACE_NO_TOKEN);
    ck_assert(confirm(rs, fresh));
    ck_assert(!confirm(rs, fresh));
    assert_status(authorize(rs, old, ACE_GET, "/temp"), ACE_NO_TOKEN);
    assert_status(authorize(rs, fresh, ACE_GET, "/temp"), ACE_OK);
    ck_assert(!is_held(rs, old) && !is_held(rs, abandoned) && is_held(rs, other));
}
END_TEST

START_TEST(tells_holders_apart_by_issuer_and_whole_id)
{
    static const char *const ids[] = {"", "00", "0000", NONCE1 "01", NONCE1 "02", NONCE2 "02"};
    test_rs *rs = new_rs_sized(8, 9);
    rs->config.key_count = 2;
    rs->keys[0].kid = text("a");
    admission first = enrol(rs, (recipe){.iss = OMIT,
                                         .cnf = holder(0).cnf,
                                         .protected = "{1: 10, 4: <'b'>}",
                                         .key = OTHER_KEY});
    admission all[COUNT(ids)];
    for (size_t i = 0; i < COUNT(ids); i++)
        all[i] = enrol(rs, (recipe){.cnf = format("{4: {0: <%s>, 2: <" SECRET ">}}", ids[i])});
    ck_assert(is_held(rs, first));
    for (size_t i = 0; i < COUNT(ids); i++)
        ck_assert(is_held(rs, all[i]));
}
END_TEST

START_TEST(a_full_table_drops_the_least_recently_used_on_confirmation)
{
    test_rs *rs = new_rs_sized(3, 4);
    admission a = enrol(rs, holder(1)), b = enrol(rs, holder(2)), c = enrol(rs, holder(3));
    confirm(rs, a);
    admission d = admit(rs, holder(4));
    ck_assert(is_held(rs, a) && is_held(rs, b) && is_held(rs, c));
    confirm(rs, d);
    ck_assert(is_held(rs, a) && !is_held(rs, b) && is_held(rs, c) && is_held(rs, d));
}
END_TEST

START_TEST(an_expired_token_or_a_repost_makes_room_first)
{
    test_rs *rs = new_rs_sized(2, 3);
    admission idle = enrol(rs, holder(1));
    enrol(rs, (recipe){.exp = format("%d", NOW + 1)});
    rs->now++;
    enrol(rs, holder(2));
    enrol(rs, holder(2));
    ck_assert(is_held(rs, idle));
}
END_TEST

START_TEST(an_overheard_token_cuts_off_nobody)
{
    test_rs *rs = new_rs_sized(2, 4);
    admission victim = enrol(rs, holder(1)), other = enrol(rs, holder(2));
    admission newcomer = admit(rs, holder(3));
    for (int i = 0; i < 20; i++)
        admit(rs, holder(1));
    assert_status(authorize(rs, victim, ACE_GET, "/temp"), ACE_OK);
    assert_status(authorize(rs, other, ACE_GET, "/temp"), ACE_OK);
    ck_assert(is_held(rs, victim) && is_held(rs, other) && is_held(rs, newcomer));
}
END_TEST

START_TEST(rights_end_at_expiry_or_when_dropped)
{
    test_rs *rs = new_rs();
    admission a = enrol(rs, holder(1)), dropped = enrol(rs, holder(2));
    ace_rs_drop(&rs->server.rs, dropped.offer.slot);
    ck_assert(!confirm(rs, dropped));
    assert_status(authorize(rs, dropped, ACE_GET, "/temp"), ACE_NO_TOKEN);
    rs->now += LIFETIME - 1;
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_OK);
    rs->now++;
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_NO_TOKEN);
    ck_assert(!is_held(rs, a));
}
END_TEST

static const struct {
    const char *scope;
    uint32_t method;
    const char *path;
    ace_status status;
} accesses[] = {
    {"'read'", ACE_GET, "/temp", ACE_OK},
    {"'read'", ACE_PUT, "/temp", ACE_WRONG_METHOD},
    {"'read'", 0, "/temp", ACE_WRONG_METHOD},
    {"'read'", 33, "/temp", ACE_WRONG_METHOD},
    {"'read'", ACE_GET, "/config/key", ACE_FORBIDDEN},
    {"'read'", ACE_GET, "/tem", ACE_FORBIDDEN},
    {"'read'", ACE_GET, "/temp/", ACE_FORBIDDEN},
    {"'read'", ACE_GET, "", ACE_FORBIDDEN},
    {"'read write'", ACE_PUT, "/temp", ACE_OK},
    {"'read admin'", ACE_DELETE, "/temp", ACE_WRONG_METHOD},
    {"'admin'", ACE_DELETE, "/config/key", ACE_OK},
    {"'audit'", ACE_DELETE, "/config/key", ACE_WRONG_METHOD},
};

START_TEST(decides_on_access)
{
    test_rs *rs = new_rs();
    admission a = enrol(rs, (recipe){.scope = accesses[_i].scope});
    assert_status(authorize(rs, a, accesses[_i].method, accesses[_i].path), accesses[_i].status);
}
END_TEST

static const struct {
    uint32_t method;
    const char *path, *scope;
} needs[] = {{ACE_GET, "/temp", "9: 'read'"},
             {ACE_PUT, "/temp", "9: 'write'"},
             {ACE_GET, "/config/key", "9: 'admin audit'"},
             {ACE_DELETE, "/temp", ""},
             {ACE_GET, "/nothing", ""}};

START_TEST(hints_name_the_scope_that_the_request_needs)
{
    ace_rs *rs = &new_rs()->server.rs;
    ace_bytes expected = cbor("{1: '" AS_URI "', 5: 'sensor', %s}", needs[_i].scope);
    for (uint32_t size = 0; size <= expected.size; size++) {
        ace_buffer out = room(size);
        ace_hinted hints = ace_rs_hints(rs, NOW, needs[_i].method, text(needs[_i].path),
                                        unset(sizeof(ace_rs_work)), out);
        assert_status(hints.status, size == expected.size ? ACE_OK : ACE_NO_ROOM);
        if (hints.status == ACE_OK)
            assert_bytes(written(out, hints.size), expected);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, offers_the_keying_of_rfc9203_section_4_3, salts);
    tcase_add_test(tests, takes_the_algorithm_and_id_context_from_the_token);
    tcase_add_test(tests, id2_is_never_id1_and_n2_is_new);
    tcase_add_test(tests, id2_differs_from_every_id_in_use);
    tcase_add_test(tests, finds_no_token_by_a_similar_id);
    tcase_add_test(tests, stores_nothing_that_was_refused_or_not_answered);
    tcase_add_test(tests, a_repost_replaces_the_old_context_only_once_confirmed);
    tcase_add_test(tests, tells_holders_apart_by_issuer_and_whole_id);
    tcase_add_test(tests, a_full_table_drops_the_least_recently_used_on_confirmation);
    tcase_add_test(tests, an_expired_token_or_a_repost_makes_room_first);
    tcase_add_test(tests, an_overheard_token_cuts_off_nobody);
    tcase_add_test(tests, rights_end_at_expiry_or_when_dropped);
    add_table(tests, decides_on_access, accesses);
    add_table(tests, hints_name_the_scope_that_the_request_needs, needs);
}
