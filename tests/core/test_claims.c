/* What a resource server does with the claims that it keeps: callers, many permissions, and new keys. */
#include "support_dtls.h"
#include "support_endpoint.h"

#define OBSERVE_TEMP "60 54'temp'"

static test_rs *rs;

static test_rs *with_claims(test_rs *server)
{
    server->config.claims_count = server->server.rs.capacity + 1;
    server->config.claims = reserve(server->config.claims_count * sizeof(ace_rs_claims));
    restart_rs(server);
    return server;
}

static void set_up(void)
{
    rs = with_claims(with_dtls(new_rs()));
}

static recipe of_alice(recipe r)
{
    r.more = "2: 'alice'";
    r.cti = "<0a0b>";
    return r;
}

static ace_caller caller_in(uint32_t slot)
{
    return ace_rs_caller(&rs->server.rs, rs->now, slot);
}

static ace_caller caller_of(ace_oscore *client, uint32_t method)
{
    ace_event event =
        rs_receive(rs, seal_request(client, request(method, TEMP, text(""))).datagram).event;
    ck_assert_uint_eq(event.action, ACE_DO_SERVE);
    return caller_in(event.slot);
}

static void assert_alice(ace_caller caller)
{
    assert_status(caller.status, ACE_OK);
    assert_bytes(caller.sub, text("alice"));
    assert_bytes(caller.cti, hex("0a0b"));
    assert_bytes(caller.scope, text("read"));
    ck_assert(caller.has_claims && !caller.aif && caller.scopes == 1);
    ck_assert_int_eq(caller.expires, NOW + LIFETIME);
}

static bool keeps(ace_bytes secret)
{
    uint32_t size = rs->config.claims_count * sizeof(ace_rs_claims);
    return contains((ace_bytes){(const uint8_t *)rs->config.claims, size}, secret);
}

START_TEST(each_caller_has_the_claims_of_its_latest_token)
{
    ace_oscore *alice = join(rs, of_alice(holder(1))), *other = join(rs, holder(2));
    assert_alice(caller_of(alice, ACE_GET));
    ck_assert_uint_eq(caller_of(other, ACE_GET).sub.size, 0);
    ck_assert(keeps(text("alice")) && !keeps(hex(SECRET)));

    post_update(rs, alice, update_of(2, "'admin'", 1));
    assert_alice(caller_of(alice, ACE_GET));
    post_update(rs, alice, update_of(1, "'write'", 1));
    assert_bytes(caller_of(alice, ACE_PUT).scope, text("write"));
    ck_assert_uint_eq(caller_of(alice, ACE_PUT).sub.size, 0);
}
END_TEST

START_TEST(a_dtls_caller_has_them_too)
{
    ace_pop_key key = symmetric_key(KID, PSK);
    assert_alice(caller_in(open_channel(rs, of_alice(bound_to(key)), key).slot));
    ck_assert(!keeps(hex(PSK)));

    rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
    recipe derived = of_alice(bound_to(symmetric_key("07", "")));
    assert_alice(caller_in(select_psk(rs, make_token(derived)).channel.slot));
}
END_TEST

START_TEST(at_rule_level_only_the_slots_own_verdict_gives_claims)
{
    uint32_t slot = enrol(rs, of_alice(holder(1))).offer.slot;
    ace_rs_keep_claims(&rs->server.rs, slot, judge(rs, of_alice(holder(2))));
    ck_assert(!caller_in(slot).has_claims);
    ck_assert_uint_eq(caller_in(slot).scopes, 1);
    ace_rs_keep_claims(&rs->server.rs, slot, judge(rs, of_alice(holder(1))));
    assert_alice(caller_in(slot));
    rs->now += LIFETIME;
    assert_status(caller_in(slot).status, ACE_NO_TOKEN);
    assert_status(caller_in(ACE_NO_SLOT).status, ACE_NO_TOKEN);
}
END_TEST

static const char *aif(const char *notation)
{
    return format("<%s>", spell(encode(notation)));
}

static ace_status start_with_permissions(uint32_t count)
{
    ace_permission *many = reserve(count * sizeof *many);
    for (uint32_t i = 0; i < count; i++)
        many[i] = (ace_permission){text(format("/%04u", i / 4)), ACE_GET + i % 4};
    rs->config.permissions = many;
    rs->config.permission_count = count;
    return ace_rs_init(&rs->server.rs, &rs->config, 0, rs->server.rs.slots, 5);
}

START_TEST(aif_reaches_the_most_permissions)
{
    assert_status(start_with_permissions(ACE_MAX_PERMISSIONS + 1), ACE_BAD_SETUP);
    assert_status(start_with_permissions(ACE_MAX_PERMISSIONS), ACE_OK);
    recipe r = holder(1);
    r.scope = aif("[['/0000', 1], ['/0016', 1], ['/1023', 8]]");
    ace_oscore *client = join(rs, r);
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'0000'"), ACE_CONTENT);
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'0016'"), ACE_CONTENT);
    ck_assert_uint_eq(ask(rs, client, ACE_DELETE, "b4'1023'"), ACE_CONTENT);
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'1023'"), ACE_CODE(4, 5));
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'0032'"), ACE_CODE(4, 3));
    post_update(rs, client, update_of(1, aif("[['/0032', 1]]"), 1));
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'0016'"), ACE_CODE(4, 3));
    ck_assert_uint_eq(ask(rs, client, ACE_GET, "b4'0032'"), ACE_CONTENT);
    rs->config.aif_hints = true;
    assert_bytes(content(field(hints_for(rs, ACE_PUT, "/1023"), 9)), encode("[['/1023', 4]]"));
}
END_TEST

START_TEST(an_update_that_keeps_no_claims_loses_the_old_ones)
{
    assert_status(start_with_permissions(400), ACE_OK);
    recipe r = holder(1);
    r.scope = aif("[['/0099', 1]]");
    admission a = enrol(rs, r);
    ace_rs_keep_claims(&rs->server.rs, a.offer.slot, judge(rs, r));
    assert_status(authorize(rs, a, ACE_GET, "/0099"), ACE_OK);
    assert_status(update(rs, a, update_of(1, aif("[['/0098', 1]]"), 1)), ACE_OK);
    assert_status(authorize(rs, a, ACE_GET, "/0099"), ACE_FORBIDDEN);
}
END_TEST

START_TEST(more_than_64_permissions_need_the_room)
{
    rs->config.claims_count--;
    assert_status(start_with_permissions(4), ACE_BAD_SETUP);
    rs->config.claims_count = 0;
    assert_status(start_with_permissions(ACE_MAX_SCOPES), ACE_OK);
    assert_status(start_with_permissions(ACE_MAX_SCOPES + 1), ACE_BAD_SETUP);
    ck_assert_str_eq(ace_rs_check(&rs->config).field, "permission_count");
}
END_TEST

static ace_rs_config *next_config(void)
{
    ace_rs_config *next = reserve(sizeof *next);
    *next = *rs->server.rs.config;
    return next;
}

static void move_to(const ace_rs_config *next)
{
    assert_status(ace_rs_reconfigure(&rs->server.rs, next), ACE_OK);
    ace_rs_sweep(&rs->server, rs->now);
}

static recipe under_other_key(recipe r)
{
    r.key = OTHER_KEY;
    r.iss = "'other'";
    return r;
}

START_TEST(a_rollover_keeps_the_tokens_of_the_keys_that_stay)
{
    ace_oscore *early = join(rs, holder(1));
    ace_trusted_key both[] = {rs->keys[1], rs->keys[0]};
    ace_rs_config *next = next_config();
    next->keys = both;
    next->key_count = 2;
    move_to(next);
    ace_oscore *late = join(rs, under_other_key(holder(2)));
    ck_assert(is_served(rs, early, ACE_GET));

    next = next_config();
    next->key_count = 1;
    move_to(next);
    ck_assert(is_served(rs, late, ACE_GET) && !is_served(rs, early, ACE_GET));
    ck_assert(!has_keys_of(rs, early));
}
END_TEST

START_TEST(a_token_goes_with_the_key_of_its_inner_layer)
{
    recipe mac = holder(1);
    mac.alg = ACE_HMAC_256_256;
    mac.key = LONG_KEY;
    trust(rs, mac);
    ace_oscore *nested = join(rs, around(make_token(mac))), *plain = join(rs, holder(2));
    move_to(next_config());
    ck_assert(is_served(rs, nested, ACE_GET));
    ace_rs_config *next = next_config();
    next->key_count = 1;
    move_to(next);
    ck_assert(!is_served(rs, nested, ACE_GET) && is_served(rs, plain, ACE_GET));
}
END_TEST

START_TEST(scopes_keep_their_names_and_not_their_numbers)
{
    recipe admin = holder(2);
    admin.scope = "'read admin'";
    ace_oscore *reader = join(rs, holder(1)), *other = join(rs, admin);
    const ace_bytes scopes[] = {ACE_LITERAL("write"), ACE_LITERAL("read")};
    const ace_rule rules[] = {ACE_RULE(0, "/temp", PUT), ACE_RULE(1, "/temp", DELETE)};
    ace_rs_config *next = next_config();
    next->scopes = scopes;
    next->rules = rules;
    next->scope_count = next->rule_count = 2;
    move_to(next);
    ck_assert(is_served(rs, reader, ACE_DELETE));
    ck_assert(!is_served(rs, reader, ACE_PUT) && !is_served(rs, reader, ACE_GET));
    ck_assert(!is_served(rs, other, ACE_DELETE));
}
END_TEST

START_TEST(a_token_goes_with_its_audience)
{
    recipe shared = holder(2);
    shared.aud = "['x', 'building']";
    ace_oscore *own = join(rs, holder(1)), *other = join(rs, shared);
    ace_rs_config *next = next_config();
    next->audiences++;
    next->audience_count--;
    move_to(next);
    ck_assert(!is_served(rs, own, ACE_GET) && is_served(rs, other, ACE_GET));
}
END_TEST

START_TEST(a_refused_configuration_changes_nothing)
{
    ace_oscore *client = join(rs, holder(1));
    ace_rs_config *next = next_config();
    next->keys++;
    next->scope_count -= _i == 0;
    next->claims_count += _i == 1;
    next->clockless = _i == 2;
    next->introspection_rate = _i == 3;
    assert_status(ace_rs_reconfigure(&rs->server.rs, _i == 4 ? &rs->config : next), ACE_BAD_SETUP);
    ck_assert_ptr_eq(rs->server.rs.config, &rs->config);
    ck_assert(is_served(rs, client, ACE_GET));
}
END_TEST

START_TEST(an_endpoint_names_its_caller_and_tells_an_observer_who_loses_the_right)
{
    lock *l = new_lock(with_claims(new_rs()));
    rs = l->rs;
    ace_oscore *client = join_lock(l, of_alice(holder(1)));
    sealed sent = seal_request(client, request(ACE_GET, OBSERVE_TEMP, text("")));
    round_trip(l, CLIENT_PEER, sent.datagram);
    assert_alice(l->last_caller);

    const ace_rule rule = ACE_RULE(0, "/temp", PUT);
    ace_rs_config next = *ace_endpoint_config(&l->endpoint);
    next.rules = &rule;
    next.rule_count = 1;
    assert_status(ace_endpoint_reconfigure(&l->endpoint, &next), ACE_OK);
    sleep_until(l, l->now_ms);
    ace_bytes last = in_clear(verify_response(client, sent.binding, take_sent(l, CLIENT_PEER)));
    ck_assert_uint_eq(parse(last).code, ACE_CODE(4, 1));
    ck_assert_uint_eq(ask_lock(l, client, request(ACE_PUT, TEMP, text(""))).code, ACE_CONTENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, each_caller_has_the_claims_of_its_latest_token);
    tcase_add_test(tests, a_dtls_caller_has_them_too);
    tcase_add_test(tests, at_rule_level_only_the_slots_own_verdict_gives_claims);
    tcase_add_test(tests, aif_reaches_the_most_permissions);
    tcase_add_test(tests, an_update_that_keeps_no_claims_loses_the_old_ones);
    tcase_add_test(tests, more_than_64_permissions_need_the_room);
    tcase_add_test(tests, a_rollover_keeps_the_tokens_of_the_keys_that_stay);
    tcase_add_test(tests, a_token_goes_with_the_key_of_its_inner_layer);
    tcase_add_test(tests, scopes_keep_their_names_and_not_their_numbers);
    tcase_add_test(tests, a_token_goes_with_its_audience);
    tcase_add_loop_test(tests, a_refused_configuration_changes_nothing, 0, 5);
    tcase_add_test(tests, an_endpoint_names_its_caller_and_tells_an_observer_who_loses_the_right);
}
