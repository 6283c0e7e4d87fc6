#include "cookie.h"

#include <gnutls/dtls.h>
#include <string.h>

#include "record.h"

enum { SEQUENCE_LOW_BYTE = 10 };

typedef struct {
    int64_t period;
    uint8_t address[COOKIE_MAX_ADDRESS];
    uint8_t random[HELLO_RANDOM_SIZE];
} covered;

static bool cover(int64_t now_ms, ace_bytes address, ace_bytes hello, covered *out)
{
    ace_bytes random = record_hello_random(hello);
    if (random.size == 0 || address.size > sizeof out->address)
        return false;
    *out = (covered){.period = now_ms / COOKIE_PERIOD_MS};
    memcpy(out->address, address.data, address.size);
    memcpy(out->random, random.data, random.size);
    return true;
}

bool cookie_holds(const cookie_key *key, int64_t now_ms, ace_bytes address, ace_bytes hello,
                  cookie_numbers *numbers)
{
    gnutls_datum_t secret = {(uint8_t *)key->bytes, sizeof key->bytes};
    covered data;
    if (!cover(now_ms, address, hello, &data))
        return false;
    for (int age = 0; age < 2; age++, data.period--) {
        gnutls_dtls_prestate_st state = {0};
        if (gnutls_dtls_cookie_verify(&secret, &data, sizeof data, (void *)hello.data, hello.size,
                                      &state) == 0) {
            *numbers = (cookie_numbers){state.record_seq, state.hsk_read_seq, state.hsk_write_seq};
            return true;
        }
    }
    return false;
}

static ssize_t keep(gnutls_transport_ptr_t state, const void *data, size_t size)
{
    ace_buffer *out = state;
    if (size > out->size)
        return -1;
    memcpy(out->data, data, size);
    out->size = (uint32_t)size;
    return (ssize_t)size;
}

ace_bytes cookie_request(const cookie_key *key, int64_t now_ms, ace_bytes address, ace_bytes hello,
                         ace_buffer out)
{
    gnutls_datum_t secret = {(uint8_t *)key->bytes, sizeof key->bytes};
    covered data;
    if (!cover(now_ms, address, hello, &data))
        return (ace_bytes){0};
    gnutls_dtls_prestate_st state = {.record_seq = hello.data[SEQUENCE_LOW_BYTE]};
    bool written = gnutls_dtls_cookie_send(&secret, &data, sizeof data, &state, &out, keep) >= 0;
    return (ace_bytes){out.data, written ? out.size : 0};
}
