/* One OSCORE context of the core, against a peer that seals whatever the script says. */
#include "acecore/oscore.h"
#include "coap/message.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/peer.h"
#include "fuzz/support/port.h"

static struct {
    ace_oscore *core;
    peer *peer;
    uint8_t generation;
    ace_binding received[MAX_STEPS + 1]; /* the peer's requests, as each end knows them */
    exchange asked[MAX_STEPS + 1];
    uint32_t request_count;
    ace_binding sent; /* the core's last request, likewise */
    exchange answering;
} s;

enum { LONG_KEY = 1, WITH_ID_CONTEXT = 2, UNKNOWN_ALG = 4 };

/* flags, failing call | sender ID | recipient ID | ID Context | salt */
static void derive(ace_bytes in)
{
    uint8_t flags = take_byte(&in);
    ace_keying k = {.alg = flags & LONG_KEY ? ACE_AES_CCM_16_128_256 : ACE_AES_CCM_16_64_128};
    fail_port_call(take_byte(&in));
    k.alg = flags & UNKNOWN_ALG ? ACE_A128GCM : k.alg;
    k.master_secret.bytes = big_endian(++s.generation, 16);
    k.sender_id = take_field(&in);
    k.recipient_id = take_field(&in);
    k.has_id_context = flags & WITH_ID_CONTEXT;
    k.id_context = take_field(&in);
    k.master_salt = take_field(&in);
    if (ace_oscore_derive(s.core, k) == ACE_OK) {
        EXPECT("oscore", !port_failed() && !same(k.sender_id, k.recipient_id));
        s.peer = new_peer(mirrored(k));
        s.request_count = 0;
        s.answering = (exchange){0};
    }
    fail_port_call(0);
}

/* number, forged, room | plaintext */
static void peer_asks(ace_bytes in)
{
    uint64_t number = pick_number(s.peer, take_byte(&in));
    bool forged = take_byte(&in) % 2;
    ace_buffer out = take_room(&in, in.size);
    ace_bytes datagram = peer_request(s.peer, number, in);
    ace_message outer = ace_coap_read(forged ? tampered(datagram) : datagram).message;
    ace_verified v = ace_oscore_verify_request(s.core, outer, out);
    ace_parsed inner = read_plaintext(in);
    bool sound = !forged && s.core->alg != 0 && in.size <= out.size && inner.status == ACE_OK &&
                 ace_coap_is_request(inner.message.code);
    if (v.status != ACE_OK) {
        EXPECT("oscore", !sound || !is_fresh(s.peer, number));
        return;
    }
    EXPECT("oscore", sound && same(plaintext_of(v.message), in));
    note_accepted(s.peer, number);
    s.received[s.request_count] = v.binding;
    s.asked[s.request_count++] = exchange_of(s.peer, number);
}

/* has a number, number, forged | plaintext */
static void peer_answers(ace_bytes in)
{
    bool numbered = take_byte(&in) % 2;
    uint8_t choice = take_byte(&in);
    uint64_t number = numbered ? pick_number(s.peer, choice) : NO_NUMBER;
    bool forged = take_byte(&in) % 2 || s.answering.partial_iv.size == 0;
    ace_bytes datagram = peer_response(s.peer, s.answering, number, in);
    ace_message outer = ace_coap_read(forged ? tampered(datagram) : datagram).message;
    ace_verified v = ace_oscore_verify_response(s.core, s.sent, outer, room(in.size));
    ace_parsed inner = read_plaintext(in);
    EXPECT("oscore",
           (v.status == ACE_OK) == (!forged && s.core->alg != 0 && inner.status == ACE_OK &&
                                    ace_coap_is_response(inner.message.code)));
    if (v.status == ACE_OK)
        EXPECT("oscore", same(plaintext_of(v.message), in) && v.order == number + 1);
}

/* Its options need not be well-formed. */
static ace_message take_message(ace_bytes *in)
{
    ace_message message = {.code = (uint32_t)take_number(in, 2), .token = RAW("T")};
    message.options = take_field(in);
    message.payload = take_field(in);
    return message;
}

static void check_opened(ace_bytes plaintext, ace_message message)
{
    ace_parsed inner = read_plaintext(plaintext);
    EXPECT("oscore", plaintext.size > 0 && inner.status == ACE_OK);
    EXPECT("oscore", inner.message.code == message.code);
    EXPECT("oscore", same(inner.message.payload, message.payload));
    EXPECT("oscore", same(ace_option_find(inner.message.options, ACE_OPTION_URI_PATH).value,
                          ace_option_find(message.options, ACE_OPTION_URI_PATH).value));
}

/* failing call, room, code | options | payload */
static void core_asks(ace_bytes in)
{
    fail_port_call(take_byte(&in));
    ace_buffer out = take_room(&in, 2048);
    ace_message request = take_message(&in);
    ace_protected sent = ace_oscore_protect_request(s.core, request, out);
    fail_port_call(0);
    if (sent.status != ACE_OK)
        return;
    s.sent = sent.binding;
    check_opened(peer_open_request(s.peer, written(out, sent.size), &s.answering), request);
}

/* which request, failing call, room, code | options | payload */
static void core_answers(ace_bytes in)
{
    uint32_t back = take_byte(&in);
    bool known = back < s.request_count;
    uint32_t which = known ? s.request_count - 1 - back : 0;
    fail_port_call(take_byte(&in));
    ace_buffer out = take_room(&in, 2048);
    ace_message response = take_message(&in);
    ace_binding binding = known ? s.received[which] : (ace_binding){.kid = UINT64_MAX};
    ace_protected sent = ace_oscore_protect_response(s.core, binding, response, out);
    fail_port_call(0);
    EXPECT("oscore", known || sent.status != ACE_OK);
    if (sent.status == ACE_OK)
        check_opened(peer_open_response(s.peer, s.asked[which], written(out, sent.size)), response);
}

static void unsealed(ace_bytes datagram)
{
    ace_message outer = ace_coap_read(datagram).message;
    ace_buffer out = room(datagram.size);
    EXPECT("oscore", ace_oscore_verify_request(s.core, outer, out).status != ACE_OK);
    EXPECT("oscore", ace_oscore_verify_response(s.core, s.sent, outer, out).status != ACE_OK);
}

/* A restart that goes on from a stored bound. */
static void skip_numbers(ace_bytes in)
{
    s.core->sequence += take_number(&in, 5);
}

static void discard(ace_bytes in)
{
    (void)in;
    ace_oscore_discard(s.core);
}

HARNESS(oscore)
{
    static operation *const operations[] = {derive,       peer_asks, peer_answers, core_asks,
                                            core_answers, unsealed,  skip_numbers, discard};
    s.core = reserve(sizeof *s.core);
    s.generation = 0;
    s.sent = (ace_binding){0};
    derive(RAW("\0\0s\n|c"));
    run_script(input, operations, COUNT(operations));
}
