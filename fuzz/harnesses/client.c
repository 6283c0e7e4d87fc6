/* The client as a state machine. The script plays both servers: it says what each answers, and the
 * harness seals that under the keys of the exchange in progress. */
#include "fuzz/support/client_device.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/peer.h"
#include "fuzz/support/port.h"
#include "fuzz/support/reference.h"
#include "fuzz/support/workflow.h"
#include "wire/authz_info_keys.h"
#include "wire/cnf_keys.h"
#include "wire/token_endpoint_keys.h"

/* What the servers know. */
static struct {
    peer *as, *rs;
    uint32_t step;
    exchange exchange, observed;
    int64_t asked_at;
    int64_t last_end; /* of any token granted */
    const tree *grants[MAX_STEPS];
    const tree *relayed[MAX_STEPS]; /* the to_rs that each answers */
    uint32_t grant_count;
    const tree *to_rs, *post, *answer;
    uint64_t notified; /* one more than the number of the last notification taken */
} servers;

enum { AIF = 1, OMIT_ABSENT_SALT = 2, UPLOAD = 4 /* two bits */ };

/* flags, default lifetime | ID1 | client ID | audience | scope | token path */
static void configure(ace_bytes in)
{
    uint8_t flags = take_byte(&in);
    ace_client_config config = {.aif = flags & AIF, .omit_absent_salt = flags & OMIT_ABSENT_SALT};
    config.upload = flags / UPLOAD % 4;
    config.default_lifetime = take_byte(&in);
    ace_bytes id = take_field(&in);
    config.id = take_field(&in);
    config.audience = take_field(&in);
    config.scope = take_field(&in);
    config.token_path = take_field(&in);
    client.config = config;
    client.session = reserve(sizeof *client.session);
    EXPECT("client", (ace_session_init(client.session, id) == ACE_OK) == (id.size <= ACE_MAX_ID));
    stop_request();
}

/* code | options | payload */
static void begin(ace_bytes in)
{
    client.request.code = take_byte(&in);
    client.request.options = take_field(&in);
    client.request.payload = take_field(&in);
    start_request();
}

/* The theorem "salt": the keys of this grant, post and answer open the request. */
static ace_bytes open_with(const tree *grant, const tree *post, const tree *answer,
                           ace_bytes datagram)
{
    const tree *cnf = tree_get(grant, ACE_TOKEN_RESPONSE_CNF);
    ace_keying k = {.sender_id = tree_string(post, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID),
                    .recipient_id = tree_string(answer, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID)};
    if (!is_usable_material(cnf) || !post || !answer || k.recipient_id.size > ACE_MAX_ID ||
        same(k.sender_id, k.recipient_id))
        return NOTHING;
    ace_keying keying =
        profile_keying(tree_get(cnf, ACE_CONFIRMATION_OSC), client.config.omit_absent_salt,
                       tree_string(post, ACE_AUTHZ_REQUEST_NONCE1),
                       tree_string(answer, ACE_AUTHZ_RESPONSE_NONCE2));
    keying.sender_id = k.sender_id;
    keying.recipient_id = k.recipient_id;
    servers.rs = new_peer(keying);
    return peer_open_request(servers.rs, datagram, &servers.exchange);
}

/* Some grant must fit: one whose token the client posted, or one that the AS uploaded. */
static ace_bytes open_at_rs(ace_bytes datagram)
{
    ace_bytes plaintext =
        servers.rs ? peer_open_request(servers.rs, datagram, &servers.exchange) : NOTHING;
    for (uint32_t i = servers.grant_count; plaintext.size == 0 && i-- > 0;) {
        const tree *grant = servers.grants[i];
        if (says_uploaded(grant))
            plaintext =
                open_with(grant, servers.relayed[i],
                          tree_load(tree_string(grant, ACE_TOKEN_RESPONSE_FROM_RS)), datagram);
        if (plaintext.size == 0 && same(tree_string(grant, ACE_TOKEN_RESPONSE_ACCESS_TOKEN),
                                        tree_string(servers.post, ACE_AUTHZ_REQUEST_ACCESS_TOKEN)))
            plaintext = open_with(grant, servers.post, servers.answer, datagram);
    }
    return plaintext;
}

static const tree *payload_of(ace_bytes plaintext)
{
    ace_bytes payload = read_plaintext(plaintext).message.payload;
    return payload.size <= MAX_TREE ? tree_load(payload) : NULL;
}

static void note_question(ace_bytes plaintext)
{
    const tree *request = payload_of(plaintext);
    const tree *upload = tree_get(request, ACE_TOKEN_REQUEST_TOKEN_UPLOAD);
    EXPECT("client",
           plaintext.size > 0 && (upload ? upload->number + 1 : 0) == client.config.upload);
    servers.to_rs = tree_load(tree_string(request, ACE_TOKEN_REQUEST_TO_RS));
    EXPECT("client",
           (servers.to_rs != NULL) == (upload && !tree_get(request, ACE_TOKEN_REQUEST_REQ_CNF)));
    servers.asked_at = client.now;
}

static void check_sent(ace_bytes datagram)
{
    ace_message outer = ace_coap_read(datagram).message;
    EXPECT("client", !ace_option_find(outer.options, ACE_OPTION_URI_QUERY).found);
    if (servers.step == ACE_STEP_HINTS) {
        EXPECT("client", outer.payload.size == 0);
    } else if (servers.step == ACE_STEP_TOKEN) {
        note_question(peer_open_request(servers.as, datagram, &servers.exchange));
    } else if (servers.step == ACE_STEP_POST) {
        servers.post = tree_load(outer.payload);
        servers.answer = NULL;
        servers.rs = NULL;
    } else {
        EXPECT("client", client.now < servers.last_end);
        ace_bytes plaintext = open_at_rs(datagram);
        EXPECT("salt", plaintext.size > 0);
        if (servers.step == ACE_STEP_REQUEST)
            EXPECT("client",
                   same(read_plaintext(plaintext).message.payload, client.request.payload));
    }
}

static void send_next(ace_buffer out)
{
    ace_outgoing sent = client_sends(out);
    if (sent.status != ACE_OK)
        return;
    servers.step = sent.step;
    check_sent(written(out, sent.size));
}

static void note_grant(const tree *grant)
{
    if (!keeps_to_table((int64_t)client.config.upload - 1, grant))
        return;
    servers.relayed[servers.grant_count] = servers.to_rs;
    const tree *lifetime = tree_get(grant, ACE_TOKEN_RESPONSE_EXPIRES_IN);
    int64_t end =
        later(servers.asked_at, lifetime ? lifetime->number : client.config.default_lifetime);
    servers.last_end = end > servers.last_end ? end : servers.last_end;
    servers.grants[servers.grant_count++] = grant;
}

enum { UNPROTECTED = 1, FORGED = 2, NUMBERED = 4, WHOLE_DATAGRAM = 8 };

static ace_bytes datagram_from(peer *p, uint8_t form, exchange request, uint64_t number,
                               ace_bytes plaintext)
{
    if (form & WHOLE_DATAGRAM)
        return plaintext;
    if (!p || form & UNPROTECTED)
        return in_clear(plaintext);
    ace_bytes sealed = peer_response(p, request, number, plaintext);
    return form & FORGED ? tampered(sealed) : sealed;
}

static bool is_genuine(uint8_t form)
{
    return !(form & (UNPROTECTED | FORGED | WHOLE_DATAGRAM));
}

static void take_outcome(ace_outcome outcome, bool genuine, ace_bytes plaintext, uint64_t number)
{
    client.waiting = outcome.progress == ACE_KEEP_WAITING;
    client.finished = outcome.progress == ACE_FINISHED;
    if (!client.finished || outcome.status != ACE_OK)
        return;
    EXPECT("client", genuine && servers.step == ACE_STEP_REQUEST && client.now < servers.last_end);
    EXPECT("client", same(plaintext_of(outcome.response), plaintext));
    client.observing = ace_option_find(outcome.response.options, ACE_OPTION_OBSERVE).found;
    client.observation = ace_session_observation(client.session);
    servers.observed = servers.exchange;
    servers.notified = number + 1;
}

/* Has the client send what is due, and answers it after a delay.
 * form, delay, failing call, room | plaintext */
static void answer(ace_bytes in)
{
    uint8_t form = take_byte(&in), delay = take_byte(&in);
    fail_port_call(take_byte(&in));
    ace_buffer out = take_room(&in, DATAGRAM_ROOM);
    if (!client.waiting)
        send_next(out);
    if (!client.waiting || in.size > MAX_TREE)
        return;
    client.now += delay;
    uint32_t step = servers.step;
    peer *p = step == ACE_STEP_TOKEN ? servers.as : step >= ACE_STEP_REQUEST ? servers.rs : NULL;
    uint64_t number = p && form & NUMBERED ? pick_number(p, 0) : NO_NUMBER;
    ace_bytes datagram = datagram_from(p, form, servers.exchange, number, in);
    if (step == ACE_STEP_TOKEN && is_genuine(form))
        note_grant(payload_of(in));
    if (step == ACE_STEP_POST)
        servers.answer = tree_load(ace_coap_read(datagram).message.payload);
    take_outcome(ace_session_receive(client.session, client.context, client.config, client.now,
                                     datagram, client.work),
                 is_genuine(form), in, number);
}

static void stay_silent(ace_bytes in)
{
    fail_port_call(0);
    if (!client.waiting)
        send_next(room(DATAGRAM_ROOM));
    if (client.waiting)
        client.finished = !ace_session_unanswered(client.session);
    client.waiting = false;
    /* An answer that comes too late changes nothing. */
    EXPECT("client", ace_session_receive(client.session, client.context, client.config, client.now,
                                         in, client.work)
                             .progress == ACE_KEEP_WAITING);
}

/* seconds, whether to go on to the time of renewal */
static void tick(ace_bytes in)
{
    client.now += take_byte(&in);
    int64_t renewal = ace_session_renewal(client.session);
    if (take_byte(&in) % 2 && client.now < renewal && renewal < INT64_MAX / 2)
        client.now = renewal;
}

/* Whether the session's sequence numbers are used up. The port sees any nonce that is used again. */
static void restart(ace_bytes in)
{
    fail_port_call(0);
    if (take_byte(&in) % 2)
        client.session->context.sequence = ACE_SEQUENCE_END;
    restart_client();
}

/* form, number | plaintext */
static void notify(ace_bytes in)
{
    uint8_t form = take_byte(&in), choice = take_byte(&in);
    if (!client.observing)
        return;
    uint64_t number = form & NUMBERED ? pick_number(servers.rs, choice) : NO_NUMBER;
    ace_outcome outcome = ace_session_notification(
        client.session, &client.observation, client.now,
        datagram_from(servers.rs, form, servers.observed, number, in), client.work);
    client.observing = outcome.progress != ACE_FINISHED;
    if (outcome.status != ACE_OK)
        return;
    EXPECT("client", is_genuine(form) && client.now < servers.last_end);
    EXPECT("replay", number + 1 > servers.notified);
    servers.notified = number + 1;
}

HARNESS(client)
{
    static operation *const operations[] = {configure, begin,   answer, stay_silent,
                                            tick,      restart, notify};
    servers.as = build_client();
    servers.rs = NULL;
    servers.post = servers.answer = NULL;
    servers.grant_count = 0;
    servers.last_end = 0;
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
