/* The authorization server as a state machine: two devices ask for tokens, under a policy that the
 * script changes. Each token is opened with the real key, and held against its request. */
#include "acecore/as_server.h"
#include "fuzz/support/as_records.h"
#include "fuzz/support/as_workflow.h"
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/issuance.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/peer.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/port.h"
#include "fuzz/support/reference.h"
#include "fuzz/support/scopes.h"

enum { DEVICES = 2, REPLY_ROOM = 2048 };

typedef struct {
    ace_keying keying;
    ace_oscore *context;
    peer *peer;
    ace_bytes keys[MAX_STEPS]; /* the IDs of its input material */
    uint32_t key_count;
    ace_bytes psks[MAX_STEPS]; /* those of them that are kids of DTLS keys */
    uint32_t psk_count;
    ace_bytes series; /* of its latest token that has one */
} registration;

static registration devices[DEVICES];
static ace_policy policy;
static int64_t now;
static ace_bytes rs_answer; /* the payload of its 2.01 to any upload */

static const ace_bytes names[DEVICES] = {ACE_LITERAL("c0"), ACE_LITERAL("c1")};
static const ace_permission permissions[] = {
    {ACE_LITERAL("/a"), ACE_GET}, {ACE_LITERAL("/b"), ACE_POST}, {ACE_LITERAL("/a"), ACE_PUT}};

enum {
    USE_EXI = 1 << 0,
    WITHOUT_SALT = 1 << 1,
    RFC9770_FORM = 1 << 2,
    NO_SEQUENCE = 1 << 3,
    LONG_OSCORE_KEY = 1 << 4,
    NOT_A_CLIENT = 1 << 5,
    NO_SCOPES = 1 << 6,
    NO_PERMISSIONS = 1 << 7,
    NO_AUDIENCE = 1 << 8,
    NO_LIFETIME = 1 << 9,
    UNKNOWN_OSCORE_ALG = 1 << 10
};

static ace_bytes either(ace_bytes given, const char *usual)
{
    return given.size > 0 ? given : text(usual);
}

/* two bytes of flags, key | audience | issuer | kid | a third scope */
static void configure(ace_bytes in)
{
    uint64_t flags = take_number(&in, 2);
    const ace_trusted_key *key = trusted_key(take_byte(&in));
    ace_bytes *scopes = reserve(3 * sizeof *scopes);
    policy = (ace_policy){.is_client = !(flags & NOT_A_CLIENT),
                          .scopes = scopes,
                          .scope_count = flags & NO_SCOPES ? 0 : 3,
                          .permissions = permissions,
                          .permission_count = flags & NO_PERMISSIONS ? 0 : COUNT(permissions),
                          .token_key = key->key,
                          .token_alg = key->alg,
                          .oscore_alg = flags & UNKNOWN_OSCORE_ALG ? ACE_A128GCM
                                        : flags & LONG_OSCORE_KEY  ? ACE_AES_CCM_16_128_256
                                                                   : ACE_AES_CCM_16_64_128,
                          .lifetime = flags & NO_LIFETIME ? 0 : 60,
                          .sequence = flags & NO_SEQUENCE ? 0 : 1,
                          .use_exi = flags & USE_EXI,
                          .no_salt = flags & WITHOUT_SALT,
                          .rfc9770_form = flags & RFC9770_FORM};
    if (key->alg == ACE_ES256)
        policy.token_key.bytes = signer_private_key();
    policy.audience = either(take_field(&in), flags & NO_AUDIENCE ? "" : "rs");
    policy.issuer = take_field(&in);
    policy.token_kid = take_field(&in);
    scopes[0] = text("read");
    scopes[1] = text("write");
    ace_bytes third = either(take_field(&in), "more");
    scopes[2] = has_word(third, third) ? third : text("more");
}

enum { DTLS = 1, NO_OSCORE = 2, NO_PSK = 4, DERIVES = 8, REFERENCE = 16 };

/* flags, the kind of the client's public key, that of the resource server's */
static void equip(ace_bytes in)
{
    uint8_t flags = take_byte(&in);
    policy.dtls = flags & DTLS;
    policy.no_oscore = flags & NO_OSCORE;
    policy.no_psk = flags & NO_PSK;
    policy.derivation.bytes = flags & DERIVES ? text("the key that PSKs are made from.") : NOTHING;
    policy.reference = flags & REFERENCE;
    policy.client_key = public_key(take_byte(&in), 'c');
    policy.rs_key = public_key(take_byte(&in), 'r');
}

/* as for add_workflow | the resource server's answer */
static void follow_workflow(ace_bytes in)
{
    uint64_t settings = take_number(&in, 3);
    add_workflow(&policy, join(big_endian(settings, 3), take_field(&in)));
    rs_answer = take_field(&in);
}

static bool is_known_key(ace_bytes id)
{
    return is_among(devices[0].keys, devices[0].key_count, id) ||
           is_among(devices[1].keys, devices[1].key_count, id);
}

/* One of the device's own keys: that which it names, if it can be. */
static ace_bytes vouched_key(const registration *device, ace_bytes named)
{
    if (named.size == 0 || device->key_count == 0)
        return NOTHING;
    return is_among(device->keys, device->key_count, named) ? named : device->keys[0];
}

static ace_issued issue(registration *device, ace_bytes request, ace_buffer out)
{
    ace_bytes key = ace_as_key_id(request), audience = ace_as_audience(request);
    ace_policy own = policy;
    own.client_id = names[device - devices];
    own.key_id = vouched_key(device, key);
    own.key_id_is_psk = is_among(device->psks, device->psk_count, own.key_id);
    own.series_id = ace_as_series_id(request).size > 0 ? device->series : NOTHING;
    ace_issued issued = ace_as_issue(&own, now, request, unset(sizeof(ace_as_work)), out);
    check_issuance(&own, now, request, issued);
    if (issued.status != ACE_OK)
        return issued;
    EXPECT("issuance", !port_failed() && (audience.size == 0 || same(audience, own.audience)));
    policy.sequence += policy.sequence > 0;
    record_token(&own, issued);
    check_workflow(&own, request, issued);
    if (issued.series_id.size > 0)
        device->series = issued.series_id;
    if (own.key_id.size == 0 && issued.key_id.size > 0) {
        EXPECT("issuance", !is_known_key(issued.key_id));
        device->keys[device->key_count++] = issued.key_id;
        if (issued.dtls)
            device->psks[device->psk_count++] = issued.key_id;
    }
    if (rs_answer.size > 0 && rs_answer.size <= MAX_TREE)
        issued.payload = checked_upload(request, issued, rs_answer, room(out.size));
    return issued;
}

static ace_event receive(ace_bytes datagram, ace_buffer out)
{
    ace_sender sender = ace_as_sender(datagram);
    ace_oscore *context = reserve(sizeof *context);
    for (uint32_t i = 0; sender.found && i < DEVICES; i++) {
        if (same(sender.id, devices[i].keying.recipient_id))
            context = devices[i].context;
    }
    return ace_as_receive(context, 7, datagram, unset(sizeof(ace_as_server_work)), out);
}

static void check_response(ace_bytes plaintext, ace_issued issued)
{
    ace_message response = read_plaintext(plaintext).message;
    bool granted = issued.status == ACE_OK;
    EXPECT("issuance", response.code == (granted ? ACE_CREATED : ace_status_code(issued.status)));
    EXPECT("issuance", same(response.payload, issued.payload));
    bool problem = !granted && policy.workflow && issued.payload.size > 0;
    EXPECT("issuance", problem == (ace_option_uint(response.options, ACE_OPTION_CONTENT_FORMAT) ==
                                   ACE_FORMAT_PROBLEM));
}

typedef struct {
    registration *device;
    uint64_t number;
    bool forged;
    ace_buffer payload, out;
    ace_bytes plaintext;
} asking;

/* device, number, forged, failing call, room for the payload, room for the reply, what goes at the
 * end (1 or 2: that device's latest key; 3: the latest token; 4: its own latest series) | plaintext */
static asking read_asking(ace_bytes in)
{
    asking a = {.device = &devices[take_byte(&in) % DEVICES]};
    a.number = pick_number(a.device->peer, take_byte(&in));
    a.forged = take_byte(&in) % 2;
    fail_port_call(take_byte(&in));
    a.payload = take_room(&in, ACE_MAX_MESSAGE);
    a.out = take_room(&in, REPLY_ROOM);
    uint32_t owner = take_byte(&in) - 1u;
    if (owner < DEVICES && devices[owner].key_count > 0)
        in = join(in, bstr(devices[owner].keys[devices[owner].key_count - 1]));
    if (owner == DEVICES + 1)
        in = join(in, bstr(a.device->series));
    a.plaintext = owner == DEVICES ? join(in, bstr(latest_token())) : in;
    return a;
}

static ace_bytes reply_in(asking a, ace_event event, ace_result sent)
{
    ace_bytes datagram = written(a.out, sent.size);
    if (event.dtls)
        return plaintext_of(ace_coap_read(datagram).message);
    return peer_open_response(a.device->peer, exchange_of(a.device->peer, a.number), datagram);
}

static void serve_token(asking a, ace_event event)
{
    ace_message asked = read_plaintext(a.plaintext).message;
    EXPECT("issuance", asked.code == ACE_POST && is_for(asked, text("/token")));
    ace_issued issued = issue(a.device, asked.payload, a.payload);
    ace_result sent = ace_as_respond_token(a.device->context, event, issued, a.out);
    if (sent.status == ACE_OK)
        check_response(reply_in(a, event, sent), issued);
}

/* As a resource server, the first device is "rs". */
static void serve_records(asking a, ace_event event)
{
    ace_device asker = {names[a.device - devices], policy.is_client};
    if (!asker.is_client && a.device == devices)
        asker.name = text("rs");
    ace_message response = answer_event(asker, now, event, a.payload);
    ace_result sent = ace_as_respond_other(a.device->context, event, false, response, a.out);
    if (sent.status == ACE_OK)
        EXPECT("introspection", same(reply_in(a, event, sent), plaintext_of(response)));
}

static void serve(asking a, ace_event event)
{
    ace_oscore *context = a.device->context;
    bool of_records = event.action == ACE_DO_INTROSPECT || event.action == ACE_DO_LIST;
    EXPECT("admission", event.secured || (event.action != ACE_DO_SERVE && !of_records));
    if (of_records)
        serve_records(a, event);
    else
        EXPECT("admission",
               ace_as_respond_other(context, event, false, (ace_message){0}, a.out).status !=
                   ACE_OK);
    if (event.action == ACE_DO_SERVE)
        serve_token(a, event);
    else
        EXPECT("issuance",
               ace_as_respond_token(context, event, (ace_issued){0}, a.out).status != ACE_OK);
}

/* asking */
static void request(ace_bytes in)
{
    asking a = read_asking(in);
    ace_bytes datagram = peer_request(a.device->peer, a.number, a.plaintext);
    ace_event event = receive(a.forged ? tampered(datagram) : datagram, a.out);
    EXPECT("admission", !event.secured || !a.forged);
    if (event.secured)
        note_accepted(a.device->peer, a.number);
    serve(a, event);
}

/* asking */
static void request_in_session(ace_bytes in)
{
    asking a = read_asking(in);
    ace_bytes rest = a.plaintext;
    uint8_t code = take_byte(&rest);
    ace_bytes datagram = CAT(RAW("\x41"), big_endian(code, 1), RAW("\0\1T"), rest);
    serve(a, ace_as_receive_dtls(7, datagram, unset(sizeof(ace_as_server_work)), a.out));
}

/* room | datagram */
static void unsealed(ace_bytes in)
{
    ace_buffer out = take_room(&in, REPLY_ROOM);
    ace_event event = receive(in, out);
    EXPECT("admission",
           !event.secured && (event.action == ACE_DO_SEND || event.action == ACE_DO_NOTHING));
}

/* seconds in eight bytes */
static void tick(ace_bytes in)
{
    now = later(now, (int64_t)(take_number(&in, 8) % INT64_MAX));
}

/* Only what the server is told to store survives. */
static void restart(ace_bytes in)
{
    (void)in;
    fail_port_call(0);
    for (registration *device = devices; device < devices + DEVICES; device++) {
        const ace_oscore *stored = device->context;
        device->context = reserve(sizeof *stored);
        EXPECT("oscore", ace_oscore_derive(device->context, device->keying) == ACE_OK);
        device->context->sequence = stored->sequence;
        device->context->window = stored->window;
    }
}

HARNESS(as)
{
    static operation *const operations[] = {
        configure,          request,       unsealed,       tick, restart, equip,
        request_in_session, revoke_record, follow_workflow};
    for (uint32_t i = 0; i < DEVICES; i++) {
        ace_keying keying = {ACE_AES_CCM_16_64_128, {names[i], 0}, .recipient_id = names[i]};
        devices[i] =
            (registration){keying, reserve(sizeof(ace_oscore)), .peer = new_peer(mirrored(keying))};
    }
    now = 1000;
    rs_answer = NOTHING;
    clear_records();
    restart(NOTHING);
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
