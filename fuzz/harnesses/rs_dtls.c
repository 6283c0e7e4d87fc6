/* The resource server under the DTLS profile: posts, handshakes, requests in sessions, revocation
 * and introspection. A recipe is that of token_from, and hazards are those of take_hazards. */
#include "fuzz/support/dtls_ledger.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/rs_ledger.h"
#include "fuzz/support/rs_tokens.h"
#include "fuzz/support/scopes.h"
#include "fuzz/support/script.h"
#include "wire/cwt_keys.h"
#include "wire/dtls_keys.h"

extern const record record_psk_identity;

#define HEADER RAW("\x41\x02\x00\x01T")
#define AUTHZ_INFO coap_option(ACE_OPTION_URI_PATH, text("authz-info"))

static ace_dtls_session sessions[MAX_STEPS];
static uint32_t session_count;

/* The last request that was served. */
static struct {
    bool any;
    ace_dtls_session channel;
    ace_observer observer;
    ace_message request;
} observed;

static void restart(ace_bytes in)
{
    (void)in;
    restart_device();
    clear_holders();
    session_count = 0;
    observed.any = false;
}

/* the features of equip_device | the settings of build_device */
static void configure(ace_bytes in)
{
    ace_bytes features = take_field(&in);
    build_device(in);
    device.has_dtls = true;
    equip_device(features);
    clear_ledger();
    restart(NOTHING);
}

static const ace_dtls_session *pick_session(uint32_t back)
{
    return session_count > 0 ? &sessions[session_count - 1 - back % session_count] : NULL;
}

static delivery deliver_in(const ace_dtls_session *session, ace_bytes datagram, hazards h)
{
    h.session = session;
    bool due = session && must_be_open(*session);
    const key_holder *holder = session ? holder_of(*session) : NULL;
    delivery d = deliver(datagram, h);
    EXPECT("access", d.event.secured ? holder != NULL : d.event.action != ACE_DO_SERVE);
    EXPECT("access", !due || d.event.status != ACE_NO_TOKEN);
    if (session && d.event.secured)
        note_proof(*session);
    return d;
}

static ace_bytes post_options(uint32_t format, bool updated_rights)
{
    static const ace_bytes query = ACE_LITERAL(ACE_UPDATED_RIGHTS);
    return CAT(AUTHZ_INFO, format > 0 ? coap_option(1, big_endian(format, 1)) : NOTHING,
               updated_rights ? coap_option(format > 0 ? 3 : 4, query) : NOTHING);
}

/* recipe, hazards, session from 1 (in an upload, odd: updated_rights), Content-Format | claims */
static void post_from(bool as, ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    hazards h = take_hazards(&in);
    uint32_t choice = take_byte(&in), format = take_byte(&in), back = as ? 0 : choice;
    bool updated_rights = as && choice % 2 == 1;
    h.uploaded = as;
    sealed_token token = token_from(recipe, take_field(&in));
    judgement j = judge(device_circumstances(), token, FOR_DTLS);
    ace_bytes options = post_options(format, updated_rights);
    delivery d = deliver_in(back > 0 ? pick_session(back - 1) : NULL,
                            CAT(HEADER, options, marked(token.bytes)), h);
    ace_status status = d.event.status;
    if (d.reply.size > 0)
        EXPECT("priority", ace_coap_read(d.reply).message.code ==
                               (status == ACE_OK ? ACE_CREATED : ace_status_code(status)));
    const key_holder *holder = NULL;
    if (format != 0 && format != ACE_FORMAT_ACE && format != ACE_FORMAT_CWT &&
        format != ACE_FORMAT_OCTETS)
        EXPECT("admission", status != ACE_OK);
    else if (d.port_failed)
        EXPECT("admission", status != ACE_OK);
    else if (!was_throttled(status) && (back == 0 || status != ACE_NO_TOKEN))
        holder = (updated_rights ? check_continuation : check_post)(token, &j, status);
    if (as && holder) /* it waits like a key in use */
        note_proof(holder->channel);
}

static void post(ace_bytes in)
{
    post_from(false, in);
}

static void upload(ace_bytes in)
{
    post_from(true, in);
}

static void open_session(ace_dtls_result chosen)
{
    sessions[session_count++] = chosen.channel;
    ace_rs_dtls_confirm(&device.server.rs, device_now(), chosen.channel);
    note_proof(chosen.channel);
    ace_rs_sweep(&device.server, device_now());
}

static ace_dtls_result select_psk(ace_bytes identity)
{
    ace_rs *rs = &device.server.rs;
    ace_rs_work *work = &device.work->rules;
    ace_dtls_result s =
        ace_rs_dtls_select_psk(rs, device.server.keys, device_now(), identity, work);
    if (s.mark == 0)
        return s;
    device.mark = s.mark;
    ace_rs_mark_written(rs, s.mark);
    return ace_rs_dtls_select_psk(rs, device.server.keys, device_now(), identity, work);
}

static void check_psk(const key_holder *holder, ace_dtls_result chosen)
{
    EXPECT("access", holder && holder == holder_of(chosen.channel));
    EXPECT("access", holder->key.type == ACE_KEY_SYMMETRIC && same(holder->key.key, chosen.psk));
}

static bool has_psk_kid(ace_pop_key held, ace_pop_key asked)
{
    return held.type == ACE_KEY_SYMMETRIC && asked.type == ACE_KEY_SYMMETRIC &&
           asked.kid.size > 0 && same(held.kid, asked.kid);
}

/* psk_identity */
static void shake_by_kid(ace_bytes in)
{
    if (in.size > MAX_TREE)
        return;
    const tree *identity = tree_load(in);
    bool sound = tree_meets(identity, &record_psk_identity);
    ace_pop_key asked = pop_key_in(sound ? tree_get(identity, ACE_PSK_IDENTITY_CNF) : NULL);
    ace_dtls_result chosen = select_psk(in);
    EXPECT("access", chosen.status == ACE_OK || !must_select(has_psk_kid, asked));
    if (chosen.status != ACE_OK)
        return;
    check_psk(holder_of(chosen.channel), chosen);
    EXPECT("access", has_psk_kid(holder_of(chosen.channel)->key, asked));
    open_session(chosen);
}

/* recipe | claims */
static void shake_by_token(ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    sealed_token token = token_from(recipe, take_field(&in));
    judgement j = judge(device_circumstances(), token, FOR_DTLS);
    ace_dtls_result chosen = select_psk(token.bytes);
    if (token.is_reference) {
        EXPECT("admission", chosen.status == ACE_NOT_A_TOKEN);
        return;
    }
    /* A public key's token is stored, and selects no PSK. */
    bool stored = chosen.status == ACE_OK || chosen.status == ACE_NO_TOKEN;
    const key_holder *holder = check_post(token, &j, stored ? ACE_OK : chosen.status);
    if (chosen.status != ACE_OK) {
        EXPECT("access", !holder || holder->key.type != ACE_KEY_SYMMETRIC);
        return;
    }
    check_psk(holder, chosen);
    open_session(chosen);
}

/* COSE_Key */
static void shake_by_public_key(ace_bytes in)
{
    ace_pop_key key = pop_key_of(in.size <= MAX_TREE ? tree_load(in) : NULL);
    ace_dtls_result chosen =
        ace_rs_dtls_select_public(&device.server.rs, device.server.keys, device_now(), key);
    bool is_public = key.type >= ACE_KEY_P256;
    EXPECT("access", chosen.status == ACE_OK || !is_public || !must_select(same_key, key));
    if (chosen.status != ACE_OK)
        return;
    const key_holder *holder = holder_of(chosen.channel);
    EXPECT("access", is_public && holder && same_key(holder->key, key));
    open_session(chosen);
}

static ace_status access_in(ace_dtls_session session, ace_message request)
{
    const key_holder *holder = holder_of(session);
    if (!holder)
        return ACE_NO_TOKEN;
    return judge_access(&device.config, tree_get(holder->token.claims, ACE_CLAIMS_SCOPE), request);
}

static void serve(ace_dtls_session session, ace_event event, ace_buffer out)
{
    ace_status ruling = ace_rs_dtls_authorize(&device.server.rs, device_now(), session,
                                              event.request.code, event.path, false);
    EXPECT("access", ruling == ACE_OK);
    observed.any = true;
    observed.channel = session;
    observed.observer = ace_rs_observer(event);
    observed.observer.path = copy(event.path);
    observed.request = event.request;
    ace_message response = {.code = ACE_CONTENT, .payload = text("21.5")};
    ace_result sent = ace_rs_respond(&device.server, device_now(), event, response, out);
    if (sent.status == ACE_OK)
        EXPECT("access", ace_coap_read(written(out, sent.size)).message.code == ACE_CONTENT);
}

/* session, hazards | datagram */
static void request(ace_bytes in)
{
    const ace_dtls_session *session = pick_session(take_byte(&in));
    hazards h = take_hazards(&in);
    if (!session)
        return;
    ace_event event = deliver_in(session, in, h).event;
    ace_message sent = ace_coap_read(in).message;
    if (event.action == ACE_DO_SERVE || event.status == ACE_FORBIDDEN ||
        (event.status == ACE_WRONG_METHOD && !is_for(sent, text("/authz-info")) &&
         !is_for(sent, text("/.well-known/core"))))
        EXPECT("access", event.status == access_in(*session, sent));
    if (event.action == ACE_DO_SERVE)
        serve(*session, event, h.out);
    else if (!holder_of(*session))
        EXPECT("access", ace_rs_dtls_authorize(&device.server.rs, device_now(), *session, ACE_GET,
                                               text("/a"), false) == ACE_NO_TOKEN);
}

/* room */
static void notify(ace_bytes in)
{
    ace_buffer out = take_room(&in, 256);
    if (!observed.any)
        return;
    ace_message news = {.code = ACE_CONTENT, .options = RAW("\x61\x01"), .payload = text("22")};
    ace_result sent = ace_rs_notify(&device.server, device_now(), observed.observer, news, out);
    bool allowed = access_in(observed.channel, observed.request) == ACE_OK;
    if (sent.status == ACE_OK)
        EXPECT("access", allowed);
    else if (sent.status != ACE_NO_ROOM)
        EXPECT("access", !allowed || !must_be_open(observed.channel));
}

/* recipe | claims. Only a token of the OSCORE profile passes as one. */
static void post_for_oscore(ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    sealed_token token = token_from(recipe, take_field(&in));
    judgement j = judge(device_circumstances(), token, FOR_NEW_CONTEXT);
    ace_bytes payload = CAT(RAW("\xa3\x01"), bstr(token.bytes), RAW("\x18\x28\x41N\x18\x2b\x41I"));
    ace_bytes none = NOTHING;
    delivery d = deliver_in(NULL, CAT(HEADER, AUTHZ_INFO, RAW("\x11\x13"), marked(payload)),
                            take_hazards(&none));
    EXPECT("admission", d.event.status != ACE_OK || j.status == ACE_OK);
}

HARNESS(rs_dtls)
{
    static operation *const operations[] = {
        configure,           post,          request,         shake_by_kid, shake_by_token,
        shake_by_public_key, tick_device,   restart,         notify,       revoke_token,
        revoke_listed,       recheck_token, post_for_oscore, upload};
    clear_tokens();
    configure(NOTHING);
    run_script(input, operations, COUNT(operations));
}
