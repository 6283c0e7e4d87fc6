#include "token/hash.h"

#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/revocation_keys.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/reading.acsl"
#endif

#define MAX_TEXT ((ACE_MAX_TOKEN * 4 + 2) / 3)
#define S_SIZE (ACE_SIGNATURE_SIZE / 2)

/* The order of P-256. */
static const uint8_t curve_order[S_SIZE] = {
    0xFF, 0xFF, 0xFF, 0xFF, 0x00, 0x00, 0x00, 0x00, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
    0xBC, 0xE6, 0xFA, 0xAD, 0xA7, 0x17, 0x9E, 0x84, 0xF3, 0xB9, 0xCA, 0xC2, 0xFC, 0x63, 0x25, 0x51};

/* A token is given in two pieces, so that its twin needs no copy. */
/*@ requires Readable(head) && Readable(tail);
    assigns \nothing;
    ensures \result == OrZero(Join(Octets(head), Octets(tail)), at);
*/
static ACE_HOT uint8_t byte_at(ace_bytes head, ace_bytes tail, uint32_t at)
{
    if (at < head.size)
        return head.data[at];
    return at - head.size < tail.size ? tail.data[at - head.size] : 0;
}

/* Digit `i` of the token in base64url (RFC 4648 section 5). */
/*@ requires Readable(head) && Readable(tail) && i <= MAX_TEXT;
    assigns \nothing;
    ensures \result == Letter(Sextet(Join(Octets(head), Octets(tail)), i));
*/
static uint8_t digit_at(ace_bytes head, ace_bytes tail, uint32_t i)
{
    uint32_t at = i * 3 / 4;
    uint32_t pair = byte_at(head, tail, at) * 256u + byte_at(head, tail, at + 1);
    uint32_t shifted = i % 4 == 0   ? pair / 1024
                       : i % 4 == 1 ? pair / 16
                       : i % 4 == 2 ? pair / 64
                                    : pair / 256;
    uint32_t digit = shifted % 64;
    if (digit < 52)
        return (uint8_t)(digit < 26 ? 'A' + digit : 'a' + digit - 26);
    return (uint8_t)(digit < 62 ? '0' + digit - 52 : digit == 62 ? '-' : '_');
}

/*@ requires Readable(head) && Readable(tail) && head.size + tail.size <= ACE_MAX_TOKEN;
    requires \valid(hash + (0 .. ACE_TOKEN_HASH_SIZE - 1));
    assigns hash[0 .. ACE_TOKEN_HASH_SIZE - 1];
    ensures \result == ACE_OK ==> Part(hash, 0, ACE_TOKEN_HASH_SIZE) == TokenHash(\old(Join(Octets(head), Octets(tail))));
*/
static ace_status hash_pieces(ace_bytes head, ace_bytes tail, uint8_t *hash)
{
    uint8_t text[MAX_TEXT];
    uint32_t size = ((head.size + tail.size) * 4 + 2) / 3;
    /*@ loop invariant i <= size;
        loop invariant Part(&text[0], 0, i) == Base64Url(Join(Octets{Pre}(head), Octets{Pre}(tail)), i);
        loop assigns i, text[0 .. MAX_TEXT - 1];
        loop variant size - i;
    */
    for (uint32_t i = 0; i < size; i++) {
        //@ assert Octets(head) == Octets{Pre}(head) && Octets(tail) == Octets{Pre}(tail);
        text[i] = digit_at(head, tail, i);
        //@ ghost one_octet(text, i);
        //@ ghost split_at(text, i, i + 1);
    }
    hash[0] = ACE_HASH_SHA_256;
    bool is_hashed = ace_port_sha256(ace_view(text, size), hash + 1);
    //@ ghost one_octet(hash, 0);
    //@ ghost part_within(hash, 1, ACE_PRK_SIZE);
    //@ ghost split_at(hash, 1, ACE_TOKEN_HASH_SIZE);
    return is_hashed ? ACE_OK : ACE_PORT_FAILED;
}

ace_status ace_token_hash(ace_bytes token, uint8_t *hash)
{
    ace_bytes none = {0};
    return token.size > ACE_MAX_TOKEN ? ACE_TOO_LARGE : hash_pieces(token, none, hash);
}

int64_t ace_fingerprint_of_hash(ace_bytes hash)
{
    if (hash.size != ACE_TOKEN_HASH_SIZE || hash.data[0] != ACE_HASH_SHA_256)
        return 0;
    ace_bytes first = ace_subview(hash, 1, 7);
    //@ ghost big_endian(first.data, first.size);
    return (int64_t)ace_big_endian(first) + 1;
}

int64_t ace_fingerprint_of_token(ace_bytes token)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    if (ace_token_hash(token, hash) != ACE_OK)
        return 0;
    return ace_fingerprint_of_hash(ace_view(hash, ACE_TOKEN_HASH_SIZE));
}

/* Writes the order minus s. */
/*@ requires \valid_read(s + (0 .. S_SIZE - 1)) && \valid(other + (0 .. S_SIZE - 1));
    assigns other[0 .. S_SIZE - 1];
*/
static void negate(const uint8_t *s, uint8_t *other)
{
    uint32_t borrow = 0;
    /*@ loop invariant i <= S_SIZE && borrow <= 1;
        loop assigns i, borrow, other[0 .. S_SIZE - 1];
        loop variant i;
    */
    for (uint32_t i = S_SIZE; i > 0; i--) {
        uint32_t difference = 256u + curve_order[i - 1] - s[i - 1] - borrow;
        other[i - 1] = (uint8_t)(difference % 256);
        borrow = difference < 256 ? 1 : 0;
    }
}

int64_t ace_fingerprint_of_twins(ace_bytes token)
{
    int64_t own = ace_fingerprint_of_token(token);
    if (own == 0 || token.size < S_SIZE || token.size > ACE_MAX_TOKEN)
        return 0;
    ace_bytes head = ace_view(token.data, token.size - S_SIZE);
    uint8_t s[S_SIZE];
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    negate(token.data + head.size, s);
    if (hash_pieces(head, ace_view(s, S_SIZE), hash) != ACE_OK)
        return 0;
    int64_t twin = ace_fingerprint_of_hash(ace_view(hash, ACE_TOKEN_HASH_SIZE));
    return -1 - (own % 0x80000000 * 0x80000000 + twin % 0x80000000);
}
