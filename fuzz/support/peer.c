#include "fuzz/support/peer.h"

#include <mbedtls/hkdf.h>

#include "acecore/oscore.h"
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "wire/cnf_keys.h"

enum { HAS_KID = 8, HAS_KID_CONTEXT = 16 };

static ace_bytes derive(ace_keying k, ace_bytes id, const char *type, uint32_t size)
{
    ace_bytes context = k.has_id_context ? bstr(k.id_context) : RAW("\xf6");
    ace_bytes info = CAT(head(ACE_ARRAY, 5), bstr(id), context, integer(k.alg), tstr(type),
                         head(ACE_UINT, size));
    ace_buffer out = room(size);
    EXPECT("harness",
           mbedtls_hkdf(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), k.master_salt.data,
                        k.master_salt.size, k.master_secret.bytes.data, k.master_secret.bytes.size,
                        info.data, info.size, out.data, size) == 0);
    return (ace_bytes){out.data, size};
}

peer *new_peer(ace_keying keying)
{
    uint32_t size = keying.alg == ACE_AES_CCM_16_64_128 ? 16 : 32;
    peer *p = reserve(sizeof *p);
    p->keying = keying;
    p->sender_key = derive(keying, keying.sender_id, "Key", size);
    p->recipient_key = derive(keying, keying.recipient_id, "Key", size);
    p->common_iv = derive(keying, NOTHING, "IV", 13);
    return p;
}

ace_keying mirrored(ace_keying keying)
{
    ace_keying other = keying;
    other.sender_id = keying.recipient_id;
    other.recipient_id = keying.sender_id;
    return other;
}

ace_keying profile_keying(const tree *osc, bool omit_absent_salt, ace_bytes nonce1,
                          ace_bytes nonce2)
{
    const tree *alg = tree_get(osc, ACE_OSC_ALG);
    bool omit = omit_absent_salt && !tree_get(osc, ACE_OSC_SALT);
    ace_bytes salt = omit ? NOTHING : bstr(tree_string(osc, ACE_OSC_SALT));
    return (ace_keying){.alg = alg ? (int32_t)alg->number : ACE_AES_CCM_16_64_128,
                        .master_secret.bytes = tree_string(osc, ACE_OSC_MS),
                        .master_salt = CAT(salt, bstr(nonce1), bstr(nonce2)),
                        .id_context = tree_string(osc, ACE_OSC_CONTEXT_ID),
                        .has_id_context = tree_get(osc, ACE_OSC_CONTEXT_ID) != NULL};
}

uint64_t pick_number(peer *p, uint8_t choice)
{
    if (choice > 0 && choice < 128)
        return p->next > choice ? p->next - choice : 0;
    if (choice >= 128)
        p->next += choice < 216 ? choice - 127u : UINT64_C(1) << (choice - 215);
    if (p->next >= ACE_SEQUENCE_END)
        p->next = ACE_SEQUENCE_END - 1;
    return p->next++;
}

void note_accepted(peer *p, uint64_t number)
{
    for (uint32_t i = 0; i < p->accepted_count; i++)
        EXPECT("replay", p->accepted[i] != number);
    EXPECT("harness", p->accepted_count < COUNT(p->accepted));
    p->accepted[p->accepted_count++] = number;
}

bool is_fresh(const peer *p, uint64_t number)
{
    for (uint32_t i = 0; i < p->accepted_count; i++) {
        if (p->accepted[i] == number || p->accepted[i] >= number + ACE_WINDOW_SIZE)
            return false;
    }
    return true;
}

exchange exchange_of(const peer *p, uint64_t number)
{
    uint32_t size = 1;
    while (size < 5 && number >> 8 * size != 0)
        size++;
    return (exchange){p->keying.sender_id, big_endian(number, size)};
}

/* Sections 5.2 and 5.4. `source` is the message whose Partial IV makes the nonce. */
static ace_aead aead_for(const peer *p, ace_bytes key, exchange request, exchange source)
{
    ace_bytes padded =
        CAT(big_endian(source.kid.size, 1), big_endian(0, 7 - source.kid.size), source.kid,
            big_endian(0, 5 - source.partial_iv.size), source.partial_iv);
    uint8_t *nonce = reserve(padded.size);
    for (uint32_t i = 0; i < padded.size; i++)
        nonce[i] = padded.data[i] ^ p->common_iv.data[i];
    ace_bytes external = CAT(RAW("\x85\x01\x81"), integer(p->keying.alg), bstr(request.kid),
                             bstr(request.partial_iv), bstr(NOTHING));
    return encrypt0(p->keying.alg, key, (ace_bytes){nonce, padded.size}, NOTHING, external);
}

ace_bytes peer_request(const peer *p, uint64_t number, ace_bytes plaintext)
{
    exchange own = exchange_of(p, number);
    ace_bytes context = p->keying.id_context;
    bool named = p->keying.has_id_context;
    ace_bytes value =
        CAT(big_endian(own.partial_iv.size + HAS_KID + (named ? HAS_KID_CONTEXT : 0), 1),
            own.partial_iv, named ? join(big_endian(context.size, 1), context) : NOTHING, own.kid);
    return CAT(RAW("\x41\x02"), big_endian(number, 2), RAW("T"),
               coap_option(ACE_OPTION_OSCORE, value),
               marked(encrypted(aead_for(p, p->sender_key, own, own), plaintext)));
}

ace_bytes peer_response(const peer *p, exchange request, uint64_t number, ace_bytes plaintext)
{
    exchange source = number == NO_NUMBER ? request : exchange_of(p, number);
    ace_bytes value = join(big_endian(source.partial_iv.size, 1), source.partial_iv);
    return CAT(RAW("\x61\x44\x00\x01T"),
               coap_option(ACE_OPTION_OSCORE, number == NO_NUMBER ? NOTHING : value),
               marked(encrypted(aead_for(p, p->sender_key, request, source), plaintext)));
}

/* The sender and Partial IV of a message from the core. */
static exchange source_of(const peer *p, ace_message outer)
{
    ace_bytes value = ace_option_find(outer.options, ACE_OPTION_OSCORE).value;
    uint32_t size = take_byte(&value) % 8;
    EXPECT("oscore", size <= 5 && size <= value.size);
    return (exchange){p->keying.recipient_id, copy((ace_bytes){value.data, size})};
}

ace_bytes peer_open_request(const peer *p, ace_bytes datagram, exchange *request)
{
    ace_message outer = ace_coap_read(datagram).message;
    *request = source_of(p, outer);
    return decrypted(aead_for(p, p->recipient_key, *request, *request), outer.payload);
}

ace_bytes peer_open_response(const peer *p, exchange request, ace_bytes datagram)
{
    ace_message outer = ace_coap_read(datagram).message;
    exchange source = source_of(p, outer);
    if (source.partial_iv.size == 0)
        source = request;
    return decrypted(aead_for(p, p->recipient_key, request, source), outer.payload);
}

ace_parsed read_plaintext(ace_bytes plaintext)
{
    uint8_t code = take_byte(&plaintext);
    ace_parsed parsed = ace_coap_read(join(RAW("\x41\x01\x00\x01T"), plaintext));
    parsed.message.code = code;
    return parsed;
}

ace_bytes plaintext_of(ace_message message)
{
    return CAT(big_endian(message.code, 1), message.options, marked(message.payload));
}
