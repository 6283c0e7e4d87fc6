/* The port's SHA-256, HKDF (RFC 5869) and HMAC (RFC 9053 section 3.1). */
#include "port.h"

#include <nettle/hkdf.h>
#include <nettle/hmac.h>
#include <nettle/memops.h>

enum { MOST_BLOCKS = 255, SHORT_MAC_SIZE = 8 };

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    struct sha256_ctx sha;
    sha256_init(&sha);
    sha256_update(&sha, input.size, data_of(input));
    sha256_digest(&sha, SHA256_DIGEST_SIZE, digest);
    WIPE(sha);
    return true;
}

static void write_mac(ace_bytes key, ace_bytes prefix, ace_bytes text, uint8_t *mac)
{
    struct hmac_sha256_ctx hmac;
    hmac_sha256_set_key(&hmac, key.size, data_of(key));
    hmac_sha256_update(&hmac, prefix.size, data_of(prefix));
    hmac_sha256_update(&hmac, text.size, data_of(text));
    hmac_sha256_digest(&hmac, SHA256_DIGEST_SIZE, mac);
    WIPE(hmac);
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    if (secret.bytes.size == 0)
        return false;
    write_mac(salt, (ace_bytes){0}, secret.bytes, prk);
    return true;
}

static void update_hmac(void *hmac, size_t size, const uint8_t *data)
{
    hmac_sha256_update(hmac, size, data);
}

static void finish_hmac(void *hmac, size_t size, uint8_t *digest)
{
    hmac_sha256_digest(hmac, size, digest);
}

static bool expand_each(const uint8_t *prk, const ace_expansion *list, size_t count)
{
    struct hmac_sha256_ctx hmac;
    hmac_sha256_set_key(&hmac, ACE_PRK_SIZE, prk);
    size_t done = 0;
    for (; done < count && list[done].out.size <= MOST_BLOCKS * SHA256_DIGEST_SIZE; done++)
        hkdf_expand(&hmac, update_hmac, finish_hmac, SHA256_DIGEST_SIZE, list[done].info.size,
                    data_of(list[done].info), list[done].out.size, list[done].out.data);
    WIPE(hmac);
    return done == count;
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return expand_each(prk, &(ace_expansion){info, out}, 1);
}

#ifdef ACE_PORT_MAY_REPLACE
bool ace_port_expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b, ace_expansion c)
{
    return expand_each(prk, (ace_expansion[]){a, b, c}, 3);
}
#endif

static bool verify_mac(ace_aead aead, ace_bytes payload, ace_bytes tag)
{
    if (aead.key.bytes.size < SHA256_DIGEST_SIZE)
        return false;
    uint8_t mac[SHA256_DIGEST_SIZE];
    write_mac(aead.key.bytes, aead.aad, payload, mac);
    bool verified = memeql_sec(mac, tag.data, tag.size);
    WIPE(mac);
    return verified;
}

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    switch (aead.alg) {
    case ACE_HMAC_256_64:
        return proof.size == SHORT_MAC_SIZE && verify_mac(aead, payload, proof);
    case ACE_HMAC_256_256:
        return proof.size == SHA256_DIGEST_SIZE && verify_mac(aead, payload, proof);
    case ACE_ES256:
        return proof.size == ACE_SIGNATURE_SIZE &&
               ace_nettle_verify_es256(aead, payload, proof.data);
    default:
        return false;
    }
}
