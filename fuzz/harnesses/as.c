/* The authorization server as a state machine: two devices ask for tokens, under a policy that the
 * script changes. Each token is opened with the real key, and held against its request. */
#include "acecore/as_server.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/issuance.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/peer.h"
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
} registration;

static registration devices[DEVICES];
static ace_policy policy;
static int64_t now;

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
    const ace_trust *key = trusted_key(take_byte(&in));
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
                          .without_salt = flags & WITHOUT_SALT,
                          .rfc9770_form = flags & RFC9770_FORM};
    policy.audience = either(take_field(&in), flags & NO_AUDIENCE ? "" : "rs");
    policy.issuer = take_field(&in);
    policy.token_kid = take_field(&in);
    scopes[0] = text("read");
    scopes[1] = text("write");
    ace_bytes third = either(take_field(&in), "more");
    scopes[2] = has_word(third, third) ? third : text("more");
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
    ace_issued issued = ace_as_issue(&own, now, request, reserve(sizeof(ace_as_work)), out);
    check_issuance(&own, now, request, issued);
    if (issued.status != ACE_OK)
        return issued;
    EXPECT("issuance", !port_failed() && (audience.size == 0 || same(audience, own.audience)));
    policy.sequence += policy.sequence > 0;
    if (own.key_id.size == 0) {
        EXPECT("issuance", !is_known_key(issued.material_id));
        device->keys[device->key_count++] = issued.material_id;
    }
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
    return ace_as_receive(context, 7, datagram, reserve(sizeof(ace_as_server_work)), out);
}

static void check_response(ace_bytes plaintext, ace_issued issued)
{
    ace_message response = read_plaintext(plaintext).message;
    bool granted = issued.status == ACE_OK;
    EXPECT("issuance", response.code == (granted ? ACE_CREATED : ace_status_code(issued.status)));
    EXPECT("issuance", same(response.payload, issued.payload));
}

/* device, number, forged, failing call, room for the payload, room for the reply, the device whose
 * latest key goes at the end (from 1) | plaintext */
static void request(ace_bytes in)
{
    registration *device = &devices[take_byte(&in) % DEVICES];
    uint64_t number = pick_number(device->peer, take_byte(&in));
    bool forged = take_byte(&in) % 2;
    fail_port_call(take_byte(&in));
    ace_buffer payload = take_room(&in, ACE_MAX_MESSAGE), out = take_room(&in, REPLY_ROOM);
    uint32_t owner = take_byte(&in) - 1u;
    if (owner < DEVICES && devices[owner].key_count > 0)
        in = join(in, bstr(devices[owner].keys[devices[owner].key_count - 1]));

    ace_bytes datagram = peer_request(device->peer, number, in);
    ace_event event = receive(forged ? tampered(datagram) : datagram, out);
    EXPECT("admission", event.secured ? !forged : event.action != ACE_SERVE);
    if (event.secured)
        note_accepted(device->peer, number);
    if (event.action != ACE_SERVE) {
        EXPECT("issuance",
               ace_as_respond(device->context, event, (ace_issued){0}, out).status != ACE_OK);
        return;
    }
    ace_message asked = read_plaintext(in).message;
    EXPECT("issuance", asked.code == ACE_POST && is_for(asked, text("/token")));
    ace_issued issued = issue(device, asked.payload, payload);
    ace_result sent = ace_as_respond(device->context, event, issued, out);
    if (sent.status == ACE_OK)
        check_response(peer_open_response(device->peer, exchange_of(device->peer, number),
                                          written(out, sent.size)),
                       issued);
}

/* room | datagram */
static void unsealed(ace_bytes in)
{
    ace_buffer out = take_room(&in, REPLY_ROOM);
    ace_event event = receive(in, out);
    EXPECT("admission", !event.secured && event.action != ACE_SERVE);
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
    static operation *const operations[] = {configure, request, unsealed, tick, restart};
    for (uint32_t i = 0; i < DEVICES; i++) {
        ace_keying keying = {ACE_AES_CCM_16_64_128, {names[i], 0}, .recipient_id = names[i]};
        devices[i] =
            (registration){keying, reserve(sizeof(ace_oscore)), .peer = new_peer(mirrored(keying))};
    }
    now = 1000;
    restart(NOTHING);
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
