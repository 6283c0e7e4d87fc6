/* The resource server as a state machine: tokens, requests, updates, observers, ticks and restarts.
 * A recipe is that of token_from, and hazards are those of take_hazards. */
#include <string.h>

#include "coap/message.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/rs_ledger.h"
#include "fuzz/support/rs_tokens.h"
#include "fuzz/support/scopes.h"
#include "wire/authz_info_keys.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"

extern const record record_authz_request;

#define TO_AUTHZ_INFO                                                                              \
    RAW("\xba"                                                                                     \
        "authz-info\x11\x13")

/* The last request that was served. */
static struct {
    rs_client *client;
    ace_observer observer;
    ace_message request;
    exchange exchange;
} observed;

static void configure(ace_bytes settings)
{
    build_device(settings);
    clear_ledger();
    observed.client = NULL;
}

/* `more` is a map; the token goes in as its first entry. */
static ace_bytes payload_with(sealed_token token, ace_bytes more)
{
    uint8_t first = take_byte(&more);
    return CAT(big_endian(first == 0xBF ? first : 0xA1u + first % 16, 1),
               integer(ACE_AUTHZ_REQUEST_ACCESS_TOKEN), bstr(token.bytes), more);
}

static bool has_parameters(const tree *post)
{
    uint32_t nonce = tree_string(post, ACE_AUTHZ_REQUEST_NONCE1).size;
    const tree *id = tree_get(post, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);
    return nonce > 0 && nonce <= ACE_MAX_NONCE && id && id->string.size <= ACE_MAX_ID;
}

static judgement judge_post(ace_bytes payload, sealed_token token, token_use use)
{
    if (payload.size > ACE_MAX_MESSAGE)
        return (judgement){.status = ACE_TOO_LARGE};
    const tree *post = tree_load(payload);
    if (!tree_meets(post, &record_authz_request))
        return (judgement){.status = ACE_NOT_A_TOKEN};
    judgement j = judge(device_circumstances(), token, use);
    if (j.status == ACE_OK && use == FOR_NEW_CONTEXT && !has_parameters(post))
        j.status = ACE_BAD_PARAMETERS;
    return j;
}

/* The client's end of the new context. If its Master Salt is not the server's, its requests will
 * be refused where the ledger insists on them. */
static peer *agree(const judgement *token, const tree *post, const tree *answer)
{
    const tree *osc = tree_get(tree_get(token->claims, ACE_CLAIMS_CNF), ACE_CONFIRMATION_OSC);
    ace_keying keying = profile_keying(osc, device.config.omit_absent_salt,
                                       tree_string(post, ACE_AUTHZ_REQUEST_NONCE1),
                                       tree_string(answer, ACE_AUTHZ_RESPONSE_NONCE2));
    keying.sender_id = tree_string(answer, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID);
    keying.recipient_id = tree_string(post, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);
    EXPECT("salt", answer && !same(keying.sender_id, keying.recipient_id));
    return new_peer(keying);
}

/* Delivers a datagram that no context protects. Unless it stores a token, it gives no right. */
static delivery deliver_plain(ace_bytes datagram, hazards h)
{
    const ace_rs *rs = &device.server.rs;
    ace_bytes table = {(const uint8_t *)rs->slots, rs->capacity * (uint32_t)sizeof *rs->slots};
    const ace_rs_slot *before = (const ace_rs_slot *)copy(table).data;
    delivery d = deliver(datagram, h);
    EXPECT("access", d.event.action != ACE_DO_SERVE && !d.event.secured);
    bool stored = d.event.status == ACE_OK && same(d.event.path, text("/authz-info"));
    for (uint32_t i = 0; !stored && i < rs->capacity; i++) {
        if (ace_rs_is_live(rs, device_now(), i))
            EXPECT("admission", before[i].serial == rs->slots[i].serial &&
                                    before[i].scopes == rs->slots[i].scopes &&
                                    before[i].expires == rs->slots[i].expires);
    }
    return d;
}

static ace_bytes post_of(ace_bytes payload)
{
    return CAT(RAW("\x41\x02\x00\x01T"), TO_AUTHZ_INFO, marked(payload));
}

static bool lacks_nonce(ace_bytes payload)
{
    const tree *post = payload.size <= ACE_MAX_MESSAGE ? tree_load(payload) : NULL;
    return tree_meets(post, &record_authz_request) && !tree_get(post, ACE_AUTHZ_REQUEST_NONCE1);
}

static void upload_update(ace_bytes payload, sealed_token token, hazards h)
{
    judgement j = judge_post(payload, token, FOR_UPDATE);
    ace_status status = deliver(post_of(payload), h).event.status;
    rs_client *holder = was_throttled(status) ? NULL : check_uploaded_update(&j, status);
    if (holder)
        note_update(holder, &j, token.claims);
}

/* recipe, hazards | claims | the other parameters, as a map */
static void post_from(bool as, ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    hazards h = take_hazards(&in);
    h.uploaded = as;
    sealed_token token = token_from(recipe, take_field(&in));
    ace_bytes more = take_field(&in);
    ace_bytes payload =
        payload_with(token, more.size > 0 ? more : RAW("\xa2\x18\x28\x48nonce__1\x18\x2b\x41\x63"));
    if (as && lacks_nonce(payload)) {
        upload_update(payload, token, h);
        return;
    }
    judgement j = judge_post(payload, token, FOR_NEW_CONTEXT);
    delivery d = deliver_plain(post_of(payload), h);
    ace_status status = d.event.status;
    if (was_throttled(status))
        return;
    EXPECT("admission", !d.port_failed || status == ACE_PORT_FAILED);
    if (!d.port_failed)
        check_verdict(&j, NULL, status);
    ace_message reply = ace_coap_read(d.reply).message;
    if (d.reply.size > 0)
        EXPECT("priority",
               reply.code == (status == ACE_OK ? ACE_CREATED : ace_status_code(status)));
    if (status == ACE_OK)
        note_admission(&j, token.claims,
                       d.reply.size > 0 ? agree(&j, tree_load(payload), tree_load(reply.payload))
                                        : NULL);
}

static void post(ace_bytes in)
{
    post_from(false, in);
}

static void upload(ace_bytes in)
{
    post_from(true, in);
}

typedef struct {
    rs_client *client;
    uint64_t number;
    bool forged;
    hazards hazards;
} sending;

/* Takes six bytes: client, number, forged, hazards. */
static sending take_sending(ace_bytes *in)
{
    sending s = {.client = pick_client(take_byte(in))};
    uint8_t choice = take_byte(in);
    s.number = s.client ? pick_number(s.client->peer, choice) : 0;
    s.forged = take_byte(in) % 2;
    s.hazards = take_hazards(in);
    return s;
}

static delivery deliver_protected(sending s, ace_bytes plaintext)
{
    ace_bytes datagram = peer_request(s.client->peer, s.number, plaintext);
    ace_parsed inner = read_plaintext(plaintext);
    bool sound = !s.forged && plaintext.size <= ACE_MAX_MESSAGE && inner.status == ACE_OK &&
                 ace_coap_is_request(inner.message.code);
    bool due = sound && must_be_live(s.client) && is_fresh(s.client->peer, s.number);
    delivery d = deliver(s.forged ? tampered(datagram) : datagram, s.hazards);
    EXPECT("access", d.event.secured ? sound : !due && d.event.action != ACE_DO_SERVE);
    if (d.event.secured) {
        note_accepted(s.client->peer, s.number);
        note_use(s.client);
    }
    return d;
}

static uint32_t code_in(const peer *p, exchange request, ace_bytes reply)
{
    ace_bytes plaintext = peer_open_response(p, request, reply);
    EXPECT("oscore", plaintext.size > 0);
    return plaintext.data[0];
}

static ace_status access_of(const rs_client *client, ace_message request)
{
    return judge_access(&device.config, tree_get(client->token.claims, ACE_CLAIMS_SCOPE), request);
}

static void serve(sending s, ace_event event, ace_message request)
{
    observed.client = s.client;
    observed.observer =
        s.number % 2 ? ace_rs_observer(event) : ace_rs_observer_in(event, room(ACE_MAX_PATH));
    EXPECT("access", same(observed.observer.path, event.path));
    EXPECT("access", device.config.blockwise || !ace_rs_is_fragment(event));
    observed.request = request;
    observed.exchange = exchange_of(s.client->peer, s.number);
    ace_message response = {.code = ACE_CONTENT, .payload = text("21.5")};
    ace_buffer out = s.hazards.out;
    ace_result sent = ace_rs_respond(&device.server, device_now(), event, response, out);
    if (sent.status == ACE_OK)
        EXPECT("oscore",
               code_in(s.client->peer, observed.exchange, written(out, sent.size)) == ACE_CONTENT);
    s.client->gone |= sent.status == ACE_EXHAUSTED;
}

/* sending | plaintext */
static void request(ace_bytes in)
{
    sending s = take_sending(&in);
    if (!s.client)
        return;
    delivery d = deliver_protected(s, in);
    ace_status status = d.event.status;
    ace_message sent = read_plaintext(in).message;
    if (!d.event.secured)
        return;
    if (d.reply.size > 0 && status != ACE_OK)
        EXPECT("access", code_in(s.client->peer, exchange_of(s.client->peer, s.number), d.reply) >=
                             ACE_CODE(4, 0));
    if (is_for(sent, text("/authz-info")))
        EXPECT("admission", status != ACE_OK);
    else if (is_for(sent, text("/.well-known/core")) || status == ACE_BAD_OPTION ||
             status == ACE_NO_PROXY)
        EXPECT("access", d.event.action != ACE_DO_SERVE);
    else
        EXPECT("access", status == access_of(s.client, sent) &&
                             (d.event.action == ACE_DO_SERVE) == (status == ACE_OK));
    if (d.event.action == ACE_DO_SERVE)
        serve(s, d.event, sent);
}

/* recipe, sending | claims | the other parameters, as a map */
static void update(ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    sending s = take_sending(&in);
    if (!s.client)
        return;
    sealed_token token = token_from(recipe, take_field(&in));
    ace_bytes payload = payload_with(token, take_field(&in));
    judgement j = judge_post(payload, token, FOR_UPDATE);
    delivery d = deliver_protected(s, CAT(RAW("\x02"), TO_AUTHZ_INFO, marked(payload)));
    if (!d.event.secured || was_throttled(d.event.status))
        return;
    ace_status status = d.event.status;
    check_verdict(&j, s.client, status);
    uint32_t refusal = ace_status_code(status == ACE_NOT_STORED ? status : ACE_BAD_UPDATE);
    if (d.reply.size > 0)
        EXPECT("update", code_in(s.client->peer, exchange_of(s.client->peer, s.number), d.reply) ==
                             (status == ACE_OK ? ACE_CREATED : refusal));
    if (status == ACE_OK)
        note_update(s.client, &j, token.claims);
}

/* hazards | datagram */
static void datagram_from(bool as, ace_bytes in)
{
    hazards h = take_hazards(&in);
    h.uploaded = as;
    ace_event event = deliver_plain(in, h).event;
    EXPECT("admission", event.status != ACE_OK || same(event.path, text("/.well-known/core")));
    EXPECT("status", strcmp(ace_status_name(event.status), ace_status_name(1)) != 0);
}

static void unsealed(ace_bytes in)
{
    datagram_from(false, in);
}

static void from_as(ace_bytes in)
{
    datagram_from(true, in);
}

static void restart(ace_bytes in)
{
    (void)in;
    restart_device();
    note_restart();
    observed.client = NULL;
}

/* the features of equip_device */
static void equip(ace_bytes in)
{
    equip_device(in);
    restart(NOTHING);
}

/* client */
static void drop(ace_bytes in)
{
    rs_client *client = pick_client(take_byte(&in));
    if (!client || !must_be_live(client))
        return;
    ace_rs *rs = &device.server.rs;
    ace_rs_drop(rs, ace_rs_find(rs, device_now(), client->peer->keying.sender_id));
    client->gone = true;
}

/* room, whether the server's sequence numbers are used up */
static void notify(ace_bytes in)
{
    rs_client *client = observed.client;
    ace_buffer out = take_room(&in, 256);
    if (!client)
        return;
    bool exhausted = take_byte(&in) % 2 && must_be_live(client);
    if (exhausted)
        device.server.contexts[observed.observer.slot].sequence = ACE_SEQUENCE_END;
    ace_message news = {.code = ACE_CONTENT, .options = RAW("\x61\x01"), .payload = text("22")};
    ace_result sent = ace_rs_notify(&device.server, device_now(), observed.observer, news, out);
    bool allowed = access_of(client, observed.request) == ACE_OK;
    if (sent.status == ACE_OK) {
        EXPECT("access", allowed && may_be_live(client));
        EXPECT("oscore",
               code_in(client->peer, observed.exchange, written(out, sent.size)) == ACE_CONTENT);
    } else if (sent.status != ACE_NO_ROOM && !exhausted) {
        EXPECT("access", !allowed || !must_be_live(client));
    }
    client->doubtful |= exhausted;
}

HARNESS(rs)
{
    static operation *const operations[] = {
        configure, post,  request,      update,        unsealed,      tick_device, restart, drop,
        notify,    equip, revoke_token, revoke_listed, recheck_token, upload,      from_as};
    clear_tokens();
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
