/* Keeps each key undefined for valgrind, which then reports any branch or address that depends on one.
 *
 * This is the core's port, around a real one. Reports are off while that runs, since its branches are
 * not the core's. Of what it makes from a key, only this is public: its verdict, ciphertext, signatures,
 * plaintext apart from the keys in it, the Common IV, Echo values, and the digest that names a PSK. */
#include <string.h>
#include <valgrind/memcheck.h>

#include "as/binding.h"
#include "keys.h"
#include "watcher.h"

/* The real port is compiled under these names. */
__typeof__(ace_port_seal) real_seal;
__typeof__(ace_port_open) real_open;
__typeof__(ace_port_verify) real_verify;
__typeof__(ace_port_sign) real_sign;
__typeof__(ace_port_extract) real_extract;
__typeof__(ace_port_expand) real_expand;

#define UNREPORTED(call) (stop_reports(), resume_reports(call))

/* No value passed to the port may depend on a key, since the port's use of it is not reported. */
#define ASSERT_PUBLIC(value) (void)VALGRIND_CHECK_VALUE_IS_DEFINED(value)

enum { SHORTEST_KEY = 16 };

static key_list known;

static void stop_reports(void)
{
    VALGRIND_DISABLE_ERROR_REPORTING;
}

static bool resume_reports(bool verdict)
{
    VALGRIND_ENABLE_ERROR_REPORTING;
    VALGRIND_MAKE_MEM_DEFINED(&verdict, sizeof verdict);
    return verdict;
}

/* A copy that this file may look at. */
static ace_bytes revealed(ace_bytes key)
{
    ace_bytes copy = prefix(key, key.size);
    VALGRIND_MAKE_MEM_DEFINED(copy.data, copy.size);
    return copy;
}

void is_key(const char *name, ace_bytes key)
{
    add_key(&known, name, revealed(key));
    VALGRIND_MAKE_MEM_UNDEFINED(key.data, key.size);
}

void start_watching(const char *flow)
{
    (void)flow;
    known.count = 0;
}

void stop_watching(const char *flow)
{
    write_keys(&known, flow);
}

void assert_watched(ace_bytes key)
{
    uint8_t undefined[ACE_MAX_KEY] = {0};
    ck_assert_msg(find_key(&known, revealed(key)), "a key is not known");
    if (!RUNNING_ON_VALGRIND)
        return;
    ck_assert(VALGRIND_GET_VBITS(key.data, undefined, key.size) == 1);
    for (uint32_t i = 0; i < key.size; i++)
        ck_assert_msg(undefined[i] == UINT8_MAX, "a key has become defined on its way");
}

/* The AS draws a key, of either size, with the values around it. */
void was_drawn(ace_buffer out)
{
    if (out.size != ACE_RANDOM_SIZE)
        return;
    is_key("drawn key", (ace_bytes){out.data + ACE_RANDOM_SECRET, SHORTEST_KEY});
    is_key("drawn key", (ace_bytes){out.data + ACE_RANDOM_SECRET, ACE_MAX_KEY});
}

void returned_from(const char *call)
{
    (void)call;
}

void assert_clean(const char *what, const void *memory, size_t size)
{
    (void)what, (void)memory, (void)size;
}

static void assert_placed(ace_bytes bytes)
{
    ASSERT_PUBLIC(bytes.data);
    ASSERT_PUBLIC(bytes.size);
}

static void assert_inputs(ace_aead aead, ace_bytes text)
{
    ASSERT_PUBLIC(aead.alg);
    ASSERT_PUBLIC(aead.tag_size);
    assert_placed(aead.nonce);
    assert_placed(aead.aad);
    assert_placed(text);
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    assert_inputs(aead, (ace_bytes){text, size});
    assert_watched(aead.key.bytes);
    bool sealed = UNREPORTED(real_seal(aead, text, size));
    if (sealed)
        VALGRIND_MAKE_MEM_DEFINED(text, size + aead.tag_size);
    return sealed;
}

static void hide_keys_in(uint8_t *plain, uint32_t size)
{
    ace_bytes copy = revealed((ace_bytes){plain, size});
    VALGRIND_MAKE_MEM_DEFINED(plain, size);
    for (const known_key *key = known.keys; key < known.keys + known.count; key++) {
        for (uint32_t at = 0; at + key->size <= size; at++) {
            if (memcmp(copy.data + at, key->bytes, key->size) == 0)
                VALGRIND_MAKE_MEM_UNDEFINED(plain + at, key->size);
        }
    }
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    assert_inputs(aead, sealed);
    assert_watched(aead.key.bytes);
    bool opened = UNREPORTED(real_open(aead, sealed, plain));
    if (opened)
        hide_keys_in(plain, sealed.size - aead.tag_size);
    return opened;
}

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    assert_inputs(aead, payload);
    return UNREPORTED(real_verify(aead, payload, proof));
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    assert_inputs(aead, payload);
    assert_watched(aead.key.bytes);
    bool made = UNREPORTED(real_sign(aead, payload, signature));
    VALGRIND_MAKE_MEM_DEFINED(signature, ACE_SIGNATURE_SIZE);
    return made;
}

/* The core also uses this as a hash, with no salt: of public bytes, and of a PSK to compare it by. */
bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    assert_placed(salt);
    assert_placed(secret.bytes);
    const known_key *key = find_key(&known, revealed(secret.bytes));
    if (key)
        assert_watched(secret.bytes);
    bool made = UNREPORTED(real_extract(salt, secret, prk));
    VALGRIND_MAKE_MEM_DEFINED(prk, ACE_PRK_SIZE);
    if (key && (salt.size > 0 || strcmp(key->name, DERIVES_PSKS) == 0))
        is_key("PRK", (ace_bytes){prk, ACE_PRK_SIZE});
    return made;
}

/* The Common IV and an Echo value are shorter than any key. */
bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    ace_bytes from = {prk, ACE_PRK_SIZE}, made = {out.data, out.size};
    assert_placed(info);
    assert_placed(made);
    bool is_secret = find_key(&known, revealed(from));
    if (is_secret)
        assert_watched(from);
    bool expanded = UNREPORTED(real_expand(prk, info, out));
    VALGRIND_MAKE_MEM_DEFINED(out.data, out.size);
    if (is_secret && out.size >= SHORTEST_KEY)
        is_key("derived key", made);
    return expanded;
}
