/* The client under the DTLS profile. The script says what each server answers, and when the
 * resource server ends the DTLS session. */
#include "fuzz/support/client_device.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/peer.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/reference.h"
#include "fuzz/support/workflow.h"
#include "wire/dtls_keys.h"
#include "wire/token_endpoint_keys.h"

enum { TOKEN_IDENTITY = 1, NAME_PROFILE = 2, AS_OSCORE = 4, UPLOAD = 8 /* two bits */ };

/* What the servers know. */
static struct {
    peer *as;
    exchange exchange;
    ace_outgoing last;
    int64_t asked_at;
    int64_t last_end; /* of any token granted */
    const tree *grants[MAX_STEPS];
    uint32_t grant_count;
} servers;

/* flags, the kind of public key | server */
static void configure(ace_bytes in)
{
    uint8_t flags = take_byte(&in);
    client.config = (ace_client_config){.dtls = true,
                                        .token_identity = flags & TOKEN_IDENTITY,
                                        .name_profile = flags & NAME_PROFILE,
                                        .as_dtls = !(flags & AS_OSCORE),
                                        .upload = flags / UPLOAD % 4,
                                        .key = public_key(take_byte(&in), 'c')};
    client.config.server = take_field(&in);
    client.session = reserve(sizeof *client.session);
    EXPECT("client", ace_session_init(client.session, NOTHING) == ACE_OK);
    stop_request();
}

/* code | options | payload */
static void begin(ace_bytes in)
{
    client.request.code = take_byte(&in);
    client.request.options = take_field(&in);
    client.request.payload = take_field(&in);
    stop_request();
}

static bool came_from(const tree *grant, ace_handshake handshake)
{
    if (client.config.key.type != ACE_KEY_NONE)
        return handshake.identity.size == 0 &&
               may_show(grant, client.config.server, handshake.key) &&
               (handshake.key.type != ACE_KEY_NONE ||
                tree_equal(tree_load(handshake.anchors),
                           tree_get(grant, ACE_TOKEN_RESPONSE_ANCHOR_CNF)));
    ace_pop_key psk = pop_key_in(tree_get(grant, ACE_TOKEN_RESPONSE_CNF));
    if (psk.key.size == 0 || !same_key(handshake.key, psk))
        return false;
    const tree *token = tree_get(grant, ACE_TOKEN_RESPONSE_ACCESS_TOKEN);
    if (token && same(handshake.identity, token->string))
        return true;
    ace_pop_key named = pop_key_in(tree_get(tree_load(handshake.identity), ACE_PSK_IDENTITY_CNF));
    return named.type == ACE_KEY_SYMMETRIC && named.key.size == 0 && same(named.kid, psk.kid);
}

/* The handshake has the keys of some grant, and its identity gives no secret away. */
static void check_handshake(void)
{
    ace_handshake handshake = ace_session_handshake(client.session, client.config, client.work);
    bool granted = false;
    for (uint32_t i = 0; handshake.status == ACE_OK && i < servers.grant_count; i++)
        granted |= came_from(servers.grants[i], handshake);
    EXPECT("client", granted && client.now < servers.last_end);
}

static void check_sent(ace_outgoing sent, ace_bytes datagram)
{
    ace_message message = ace_coap_read(datagram).message;
    if (sent.step == ACE_STEP_TOKEN) {
        EXPECT("client", sent.dtls
                             ? client.config.as_dtls
                             : peer_open_request(servers.as, datagram, &servers.exchange).size > 0);
        servers.asked_at = client.now;
    } else if (sent.step >= ACE_STEP_REQUEST) {
        EXPECT("client", sent.dtls);
        check_handshake();
    } else {
        EXPECT("client", !ace_option_find(message.options, ACE_OPTION_URI_QUERY).found);
        EXPECT("client", sent.step == ACE_STEP_POST || message.payload.size == 0);
    }
}

static void send_next(ace_buffer out)
{
    servers.last = client_sends(out);
    if (client.waiting)
        check_sent(servers.last, written(out, servers.last.size));
}

static void note_grant(const tree *grant)
{
    if (!keeps_to_table((int64_t)client.config.upload - 1, grant))
        return;
    const tree *lifetime = tree_get(grant, ACE_TOKEN_RESPONSE_EXPIRES_IN);
    int64_t end = later(servers.asked_at, lifetime ? lifetime->number : 0);
    servers.last_end = end > servers.last_end ? end : servers.last_end;
    servers.grants[servers.grant_count++] = grant;
}

/* Has the client send what is due, and answers it. delay, room | plaintext */
static void answer(ace_bytes in)
{
    uint8_t delay = take_byte(&in);
    ace_buffer out = take_room(&in, DATAGRAM_ROOM);
    if (!client.waiting)
        send_next(out);
    if (!client.waiting || in.size > MAX_TREE)
        return;
    client.now += delay;
    bool from_as = servers.last.step == ACE_STEP_TOKEN;
    if (from_as)
        note_grant(tree_load(read_plaintext(in).message.payload));
    ace_bytes datagram = from_as && !servers.last.dtls
                             ? peer_response(servers.as, servers.exchange, NO_NUMBER, in)
                             : in_clear(in);
    ace_outcome outcome = ace_session_receive(client.session, client.context, client.config,
                                              client.now, datagram, client.work);
    client.waiting = outcome.progress == ACE_KEEP_WAITING;
    client.finished = outcome.progress == ACE_FINISHED;
    if (!client.finished || outcome.status != ACE_OK)
        return;
    EXPECT("client", servers.last.step == ACE_STEP_REQUEST && client.now < servers.last_end);
    EXPECT("client", same(plaintext_of(outcome.response), in));
    client.observing = ace_option_find(outcome.response.options, ACE_OPTION_OBSERVE).found;
    client.observation = ace_session_observation(client.session);
}

static void disconnect(ace_bytes in)
{
    (void)in;
    if (!client.waiting)
        send_next(room(DATAGRAM_ROOM));
    if (!client.waiting || servers.last.step < ACE_STEP_REQUEST)
        return;
    client.finished = !ace_session_disconnected(client.session);
    client.waiting = false;
}

/* seconds */
static void tick(ace_bytes in)
{
    client.now += take_byte(&in);
}

static void restart(ace_bytes in)
{
    (void)in;
    restart_client();
}

/* plaintext */
static void notify(ace_bytes in)
{
    if (!client.observing)
        return;
    ace_outcome outcome = ace_session_notification(client.session, &client.observation, client.now,
                                                   in_clear(in), client.work);
    client.observing = outcome.progress != ACE_FINISHED;
    if (outcome.progress != ACE_NOTIFIED)
        return;
    EXPECT("client", client.now < servers.last_end);
    EXPECT("replay", ace_session_notification(client.session, &client.observation, client.now,
                                              in_clear(in), client.work)
                             .progress == ACE_KEEP_WAITING);
}

/* Turns to another server, if the token serves that too. server */
static void share(ace_bytes in)
{
    ace_client_config config = client.config;
    config.server = in;
    ace_session *session = reserve(sizeof *session);
    EXPECT("client", ace_session_init(session, NOTHING) == ACE_OK);
    if (!ace_session_share(session, client.session, config))
        return;
    bool granted = false;
    for (uint32_t i = 0; i < servers.grant_count; i++)
        granted |= is_for_many(servers.grants[i]);
    EXPECT("client", granted && config.key.type != ACE_KEY_NONE);
    client.config = config;
    client.session = session;
    stop_request();
}

HARNESS(client_dtls)
{
    static operation *const operations[] = {configure, begin,   answer, disconnect,
                                            tick,      restart, notify, share};
    servers.as = build_client();
    servers.grant_count = 0;
    servers.last_end = 0;
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
