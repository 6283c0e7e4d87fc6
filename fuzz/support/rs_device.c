#include "fuzz/support/rs_device.h"

#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"
#include "fuzz/support/rs_tokens.h"
#include "fuzz/support/script.h"
#include "wire/authz_info_keys.h"

extern const record record_problem_details;

enum { START = 1000, PENDING_LIFETIME = 12, REPLY_ROOM = 1152 };
enum { MAX_LIFETIME = 100 };

enum {
    CLOCKLESS = 1 << 0,
    CNONCE = 1 << 1,
    EXI_DECIMAL = 1 << 2,
    AIF_HINTS = 1 << 3,
    BLOCKWISE = 1 << 4,
    ALLOW_NO_EXPIRY = 1 << 5,
    OMIT_ABSENT_SALT = 1 << 6,
    SHORT_WAIT = 1 << 7,
    OWN_LINKS = 1 << 8,
    WORKFLOW = 1 << 9,
    BOUNDED_LIFE = 1 << 10
};

static const ace_bytes audiences[] = {ACE_LITERAL("rs"), ACE_LITERAL("group")};
static const ace_bytes scopes[] = {ACE_LITERAL("read"), ACE_LITERAL("write"), ACE_LITERAL("admin")};
static const ace_rule rules[] = {
    {0, ACE_METHOD(ACE_GET) | ACE_METHOD(ACE_FETCH), ACE_LITERAL("/a")},
    {1, ACE_METHOD(ACE_PUT), ACE_LITERAL("/a")},
    {1, ACE_METHOD(ACE_POST), ACE_LITERAL("/b/c")},
    {2, ACE_METHOD(ACE_GET) | ACE_METHOD(ACE_DELETE), ACE_LITERAL("/a")},
    {2, ACE_METHOD(ACE_GET), ACE_LITERAL("/")}};
static const ace_permission permissions[] = {
    {ACE_LITERAL("/a"), ACE_GET}, {ACE_LITERAL("/a"), ACE_PUT}, {ACE_LITERAL("/b/c"), ACE_POST}};

void restart_device(void)
{
    device.origin = device.config.clockless ? device.time : 0;
    device.work = unset(sizeof *device.work);
    device.server.contexts = reserve(device.capacity * sizeof(ace_oscore));
    device.server.keys = device.has_dtls ? reserve(device.capacity * sizeof(ace_dtls_key)) : NULL;
    ace_rs_slot *slots = reserve(device.capacity * sizeof *slots);
    memset(slots, 0xA5, device.capacity * sizeof *slots);
    EXPECT("harness", ace_rs_init(&device.server.rs, &device.config, device.mark, slots,
                                  device.capacity) == ACE_OK);
    if (device.config.max_clients != 2) /* the index changes no result */
        EXPECT("harness",
               ace_rs_use_index(&device.server.rs,
                                reserve(device.capacity * sizeof(ace_rs_index))) == ACE_OK);
    forget_cnonces();
}

static ace_rs_config config_with(uint64_t flags)
{
    return (ace_rs_config){.audiences = audiences,
                           .audience_count = COUNT(audiences),
                           .keys = all_trusted_keys(),
                           .key_count = TRUSTED_KEYS,
                           .scopes = scopes,
                           .scope_count = COUNT(scopes),
                           .rules = rules,
                           .rule_count = COUNT(rules),
                           .permissions = permissions,
                           .permission_count = COUNT(permissions),
                           .as_uri = text("coap://as/token"),
                           .links = text(flags & OWN_LINKS ? "</a>" : ""),
                           .pending_lifetime = flags & SHORT_WAIT ? PENDING_LIFETIME : 0,
                           .cnonce_lifetime = flags & CNONCE ? CNONCE_LIFETIME : 0,
                           .max_lifetime = flags & BOUNDED_LIFE ? MAX_LIFETIME : 0,
                           .clockless = flags & CLOCKLESS,
                           .exi_decimal = flags & EXI_DECIMAL,
                           .aif_hints = flags & AIF_HINTS,
                           .blockwise = flags & BLOCKWISE,
                           .workflow = flags & WORKFLOW,
                           .allow_no_expiry = flags & ALLOW_NO_EXPIRY,
                           .omit_absent_salt = flags & OMIT_ABSENT_SALT};
}

void build_device(ace_bytes settings)
{
    device = (rs_device){.config = config_with(take_number(&settings, 2)), .time = START};
    device.config.max_clients = 1 + (take_byte(&settings) + 1u) % 3;
    device.capacity = device.config.max_clients + 2;
    device.config.token_rate = take_byte(&settings) % 4;
    device.config.exi_window = take_byte(&settings) % 4;
    clear_cnonces();
    clear_revocations();
    restart_device();
}

void equip_device(ace_bytes features)
{
    device.config.revoked_count = take_byte(&features) % 4;
    device.config.revoked = reserve(device.config.revoked_count * sizeof(ace_revoked));
    device.config.introspection_rate = take_byte(&features) % 8;
    uint8_t bits = take_byte(&features);
    bool derives = bits & 1;
    ace_trusted_key *keys = reserve(TRUSTED_KEYS * sizeof *keys);
    for (uint32_t i = 0; i < TRUSTED_KEYS; i++) {
        keys[i] = *trusted_key(i);
        keys[i].milliseconds = bits & 2;
        keys[i].derivation.bytes = derives ? text("the key that PSKs are made from.") : NOTHING;
    }
    device.config.keys = keys;
    clear_revocations();
    restart_device();
}

bool was_throttled(ace_status status)
{
    return status == ACE_TOO_MANY &&
           (device.config.token_rate > 0 || device.config.introspection_rate > 0);
}

void tick_device(ace_bytes in)
{
    device.time += take_byte(&in);
    bool sweeps = take_byte(&in) % 2;
    device.time += (int64_t)take_number(&in, 4);
    if (sweeps)
        ace_rs_sweep(&device.server, device_now());
}

bool is_refused_by_mark(const judgement *token, ace_status status)
{
    uint64_t sequence = (uint64_t)token->sequence;
    if (status == ACE_NOT_STORED)
        return token->moves_mark && sequence >= device.mark;
    return status == ACE_EXPIRED && token->may_be_spent &&
           (sequence < device.mark || sequence < device.unwritten_mark);
}

static bool needs_cnonce(void)
{
    return device.config.cnonce_lifetime > 0 || has_overflowed();
}

circumstances device_circumstances(void)
{
    return (circumstances){&device.config, device_now(),   cnonce_issued,
                           is_revoked,     needs_cnonce(), endings_so_far()};
}

/* The hints in a reply may have been cut off, so this asks for them again. */
static void note_cnonce(void)
{
    ace_buffer out = room(REPLY_ROOM);
    ace_hinted hints = ace_rs_hints(&device.server.rs, device_now(), ACE_GET, text("/a"),
                                    &device.work->rules, out);
    ace_bytes value = tree_string(tree_load(written(out, hints.size)), ACE_HINTS_CNONCE);
    EXPECT("cnonce", value.size == ACE_NONCE_SIZE);
    remember_cnonce(value);
    EXPECT("cnonce", cnonce_issued(value) != STALE);
}

hazards take_hazards(ace_bytes *from)
{
    hazards h = {.cannot_write = take_byte(from) % 2};
    h.failing_call = take_byte(from);
    h.out = take_room(from, REPLY_ROOM);
    return h;
}

static ace_event receive(ace_bytes datagram, hazards h)
{
    ace_rs_server *server = &device.server;
    int64_t now = device_now();
    ace_event event =
        h.uploaded  ? ace_rs_receive_upload(server, now, 7, datagram, device.work, h.out)
        : h.session ? ace_rs_receive_dtls(server, now, 7, *h.session, datagram, device.work, h.out)
                    : ace_rs_receive(server, now, 7, datagram, device.work, h.out);
    if (event.action != ACE_DO_INTROSPECT)
        return event;
    EXPECT("introspection", device.config.introspection_rate > 0);
    return ace_rs_introspected(server, now, 8, event, answer_about(event.token), device.work,
                               h.out);
}

/* Only where the reply is in the clear. */
static void check_problem(delivery d)
{
    ace_message reply = ace_coap_read(d.reply).message;
    if (d.reply.size == 0 || (d.event.secured && !d.event.dtls))
        return;
    ace_status status = d.event.status;
    bool of_token = (status != ACE_OK && status <= ACE_INACTIVE && status != ACE_TOO_MANY) ||
                    status == ACE_TOO_LONG_LIVED;
    bool problem = ace_option_uint(reply.options, ACE_OPTION_CONTENT_FORMAT) == ACE_FORMAT_PROBLEM;
    EXPECT("status", problem == (of_token && device.config.workflow));
    EXPECT("status", !problem || tree_meets(tree_load(reply.payload), &record_problem_details));
}

delivery deliver(ace_bytes datagram, hazards h)
{
    fail_port_call(h.failing_call);
    ace_event event = receive(datagram, h);
    if (event.action == ACE_DO_PERSIST) {
        EXPECT("exi", event.mark > device.mark);
        if (h.cannot_write && device.config.revoked_count > 0)
            device.unwritten_mark =
                event.mark > device.unwritten_mark ? event.mark : device.unwritten_mark;
        device.mark = h.cannot_write ? device.mark : event.mark;
        event =
            ace_rs_resume(&device.server, device_now(), event, !h.cannot_write, device.work, h.out);
    }
    EXPECT("exi", event.action != ACE_DO_PERSIST);
    delivery d = {event, written(h.out, event.action == ACE_DO_SEND ? event.size : 0),
                  port_failed()};
    fail_port_call(0);
    check_problem(d);
    EXPECT("admission",
           !h.uploaded || event.status != ACE_TOO_MANY || device.config.introspection_rate > 0);
    bool hinted = event.status == ACE_NO_TOKEN || event.status == ACE_NO_CONTEXT ||
                  event.status == ACE_FORBIDDEN || event.status == ACE_WRONG_METHOD;
    if (hinted && needs_cnonce())
        note_cnonce();
    return d;
}
