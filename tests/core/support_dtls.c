#include "support_dtls.h"

typedef ace_dtls_result token_taker(ace_rs *, ace_dtls_key *, int64_t, ace_bytes, ace_rs_work *);

test_rs *with_dtls(test_rs *rs)
{
    rs->server.keys = reserve(rs->server.rs.capacity * sizeof(ace_dtls_key));
    return rs;
}

static ace_dtls_result with_mark(test_rs *rs, token_taker *take, ace_bytes input)
{
    ace_rs_work *work = unset(sizeof *work);
    ace_dtls_result first = take(&rs->server.rs, rs->server.keys, rs->now, input, work);
    if (first.mark == 0)
        return first;
    assert_status(first.status, ACE_NOT_STORED);
    if (!write_mark(rs, first.mark))
        return first;
    ace_rs_mark_written(&rs->server.rs, first.mark);
    return take(&rs->server.rs, rs->server.keys, rs->now, input, work);
}

ace_status upload_token(test_rs *rs, ace_bytes token)
{
    return with_mark(rs, ace_rs_dtls_admit, token).status;
}

ace_status upload(test_rs *rs, recipe r)
{
    return upload_token(rs, make_token(r));
}

ace_dtls_result select_psk(test_rs *rs, ace_bytes identity)
{
    return with_mark(rs, ace_rs_dtls_select_psk, identity);
}

ace_dtls_result select_public(test_rs *rs, ace_pop_key key)
{
    key.kid = text(""); /* a handshake shows none */
    return ace_rs_dtls_select_public(&rs->server.rs, rs->server.keys, rs->now, key);
}

static ace_dtls_result select_key(test_rs *rs, ace_pop_key key)
{
    if (key.type != ACE_KEY_SYMMETRIC)
        return select_public(rs, key);
    ace_dtls_result selected = select_psk(rs, identity_of(spell(key.kid)));
    if (selected.status == ACE_OK && !same(selected.psk, key.key))
        selected.status = ACE_BAD_TAG;
    return selected;
}

ace_dtls_session shake_hands(test_rs *rs, ace_pop_key key)
{
    ace_dtls_result selected = select_key(rs, key);
    assert_status(selected.status, ACE_OK);
    ace_rs_dtls_confirm(&rs->server.rs, rs->now, selected.channel);
    return selected.channel;
}

ace_dtls_session open_channel(test_rs *rs, recipe r, ace_pop_key key)
{
    assert_status(upload(rs, r), ACE_OK);
    return shake_hands(rs, key);
}

bool knows(test_rs *rs, ace_pop_key key)
{
    return select_key(rs, key).status == ACE_OK;
}

bool is_open(const test_rs *rs, ace_dtls_session channel)
{
    return ace_rs_dtls_is_open(&rs->server.rs, rs->now, channel);
}

static bool may(const test_rs *rs, ace_dtls_session channel, uint32_t method)
{
    return ace_rs_dtls_authorize(&rs->server.rs, rs->now, channel, method, text("/temp"), false) ==
           ACE_OK;
}

const char *rights_of(const test_rs *rs, ace_dtls_session channel)
{
    static const char *const names[] = {"", "GET", "PUT", "GET PUT"};
    return names[may(rs, channel, ACE_GET) + 2 * may(rs, channel, ACE_PUT)];
}

bool remembers(const test_rs *rs, ace_bytes secret)
{
    ace_bytes memory = {.data = (const uint8_t *)rs->server.keys,
                        .size = rs->server.rs.capacity * sizeof(ace_dtls_key)};
    return contains(memory, secret);
}

answer record_receive(test_rs *rs, ace_dtls_session channel, ace_bytes plain)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_rs_server_work *work = unset(sizeof *work);
    ace_event event =
        ace_rs_receive_dtls(&rs->server, rs->now, FRESH_ID, channel, plain, work, out);
    return rs_settle(rs, event, work, out);
}

ace_bytes record_answer(test_rs *rs, ace_dtls_session channel, ace_bytes plain)
{
    return rs_serve(rs, record_receive(rs, channel, plain)).datagram;
}

ace_bytes upload_request(recipe r)
{
    return request(ACE_POST, AUTHZ_INFO THEN_CWT, make_token(r));
}
