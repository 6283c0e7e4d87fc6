#include "selftest.h"

#include "vectors.h"

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof *(array)))
#define EXPECT(t, condition, expected) expect(t, condition, expected, __LINE__)

enum { UNTOUCHED = 0x5a, NO_SUCH_HANDLE = 0x7ace, SCALAR_SIZE = 32 };

typedef struct {
    ace_selftest setup;
    bool by_handle;
    const char *subject;
    uint32_t failures;
    uint32_t used;
    uint8_t pool[512]; /* the present subject's bytes */
} test;

static void expect(test *t, bool holds, const char *expected, uint32_t line)
{
    t->failures += !holds;
    if (!holds && t->setup.report)
        t->setup.report(t->subject, expected, line);
}

static void begin(test *t, const char *subject)
{
    t->subject = subject;
    t->used = 0;
}

static bool has(const test *t, uint32_t part)
{
    return (t->setup.lacks & part) == 0;
}

/* One more byte follows, to show a port that writes too far. */
static uint8_t *room(test *t, uint32_t size)
{
    uint8_t *start = t->pool + t->used;
    for (uint32_t i = 0; i <= size; i++)
        t->pool[t->used++] = UNTOUCHED;
    return start;
}

static uint8_t byte_at(const char *digits)
{
    int high = digits[0] <= '9' ? digits[0] - '0' : digits[0] - 'a' + 10;
    int low = digits[1] <= '9' ? digits[1] - '0' : digits[1] - 'a' + 10;
    return (uint8_t)(high * 16 + low);
}

static ace_buffer writable_hex(test *t, const char *digits)
{
    ace_buffer out = {t->pool + t->used, 0};
    for (; *digits; digits += 2)
        out.data[out.size++] = byte_at(digits);
    t->used += out.size;
    room(t, 0);
    return out;
}

static ace_bytes view(ace_buffer buffer)
{
    return (ace_bytes){buffer.data, buffer.size};
}

static ace_bytes hex(test *t, const char *digits)
{
    return view(writable_hex(t, digits));
}

/* Whether a room holds this, and nothing was written behind it. */
static bool holds(const uint8_t *bytes, const char *digits)
{
    for (; *digits; digits += 2) {
        if (*bytes++ != byte_at(digits))
            return false;
    }
    return *bytes == UNTOUCHED;
}

static ace_key key_of(test *t, int32_t alg, ace_bytes bytes)
{
    if (t->by_handle)
        return (ace_key){.handle = t->setup.hold(alg, bytes)};
    return (ace_key){.bytes = bytes};
}

/* Providers take most of these by themselves. */
static void refuses_other_sizes(test *t, ace_aead good, uint32_t size)
{
    ace_aead bad[] = {good, good, good, good, good, good, good};
    bad[0].nonce.size = good.nonce.size == 13 ? 12 : 13;
    bad[1].tag_size = good.tag_size / 2;
    bad[2].alg = 0;
    bad[3].key = (ace_key){.handle = 0};
    bad[4].key = (ace_key){.handle = NO_SUCH_HANDLE};
    bad[5].alg = good.alg == ACE_A128GCM ? ACE_A256GCM : ACE_A128GCM;
    bad[6].alg =
        good.alg == ACE_AES_CCM_16_128_256 ? ACE_AES_CCM_16_64_128 : ACE_AES_CCM_16_128_256;
    bad[6].tag_size = bad[6].alg == ACE_AES_CCM_16_64_128 ? 8 : 16;
    uint8_t *text = room(t, size + 16);
    for (uint32_t i = 0; i < COUNT(bad); i++)
        EXPECT(t, !ace_port_seal(bad[i], text, size), "refuses what is not the algorithm's");
}

static void refuses_changes(test *t, ace_aead aead, ace_buffer sealed, uint8_t *plain)
{
    bool opened = false;
    for (uint32_t i = 0; i < sealed.size; i++) {
        sealed.data[i] ^= 1;
        opened |= ace_port_open(aead, view(sealed), plain);
        sealed.data[i] ^= 1;
    }
    EXPECT(t, !opened, "refuses any changed byte");

    ace_aead shorter = aead;
    shorter.tag_size /= 2;
    ace_bytes cut = {sealed.data, sealed.size - shorter.tag_size};
    EXPECT(t, !ace_port_open(shorter, cut, plain), "refuses half a tag");
    aead.aad.size++;
    EXPECT(t, !ace_port_open(aead, view(sealed), plain), "refuses other associated data");
}

static void test_cipher(test *t, const cipher_vector *vector)
{
    begin(t, vector->name);
    ace_buffer sealed = writable_hex(t, vector->sealed), text = writable_hex(t, vector->plain);
    uint32_t tag_size = sealed.size - text.size;
    room(t, tag_size); /* the text grows into this */
    ace_aead aead = {vector->alg, key_of(t, vector->alg, hex(t, vector->key)),
                     hex(t, vector->nonce), hex(t, vector->aad), tag_size};
    uint8_t *plain = room(t, text.size);
    bool did_seal = ace_port_seal(aead, text.data, text.size);
    bool did_open = ace_port_open(aead, view(sealed), plain);
    if (!has(t, vector->part)) {
        EXPECT(t, !did_seal && !did_open, "is refused");
        return;
    }
    EXPECT(t, did_seal && holds(text.data, vector->sealed), "seals the example");
    EXPECT(t, did_open && holds(plain, vector->plain), "opens the example");
    refuses_changes(t, aead, sealed, plain);
    refuses_other_sizes(t, aead, text.size);
}

typedef struct {
    ace_aead aead;
    ace_bytes payload;
    ace_buffer proof;
} claim;

static claim claim_of(test *t, const proof_vector *vector)
{
    begin(t, vector->name);
    ace_key key = key_of(t, vector->alg, hex(t, vector->key));
    return (claim){{.alg = vector->alg, .key = key, .aad = vector->aad},
                   vector->payload,
                   writable_hex(t, vector->proof)};
}

static bool verifies(claim given)
{
    return ace_port_verify(given.aead, given.payload, view(given.proof));
}

static void refuses_other_claims(test *t, claim good)
{
    claim bad[] = {good, good, good, good, good, good, good, good};
    bad[0].aead.aad.size--;
    bad[1].payload.size--;
    bad[2].proof.size--;
    bad[3].proof.size++;
    bad[4].proof.size = 0;
    bad[5].aead.key = (ace_key){.handle = NO_SUCH_HANDLE};
    bad[6].aead.alg = good.aead.alg == ACE_HMAC_256_64 ? ACE_HMAC_256_256 : ACE_HMAC_256_64;
    bad[7].aead.alg = 0;
    for (uint32_t i = 0; i < COUNT(bad); i++)
        EXPECT(t, !verifies(bad[i]), "refuses other inputs");
}

static void test_proof(test *t, const proof_vector *vector)
{
    claim given = claim_of(t, vector);
    EXPECT(t, verifies(given) == has(t, vector->part),
           "verifies the example, unless it is lacking");
    bool verified = false;
    for (uint32_t i = 0; i < given.proof.size; i++) {
        given.proof.data[i] ^= 1;
        verified |= verifies(given);
        given.proof.data[i] ^= 1;
    }
    EXPECT(t, !verified, "refuses any changed byte");
    refuses_other_claims(t, given);
}

static void test_unfit_keys(test *t)
{
    claim given = claim_of(t, &PROOFS[PADDED_MAC]);
    given.aead.key.bytes.size--;
    EXPECT(t, !verifies(given), "refuses a key of 31 bytes");
    for (uint32_t i = 0; i < COUNT(BAD_POINTS); i++) {
        given = claim_of(t, &PROOFS[SIGNATURE]);
        given.aead.key.bytes = hex(t, BAD_POINTS[i]);
        EXPECT(t, !verifies(given), "refuses what is no uncompressed point on the curve");
    }
    given = claim_of(t, &PROOFS[SIGNATURE]);
    given.proof = writable_hex(t, ZEROS ZEROS);
    EXPECT(t, !verifies(given), "refuses a signature of zeros");
    for (uint32_t i = 0; i < COUNT(BAD_SCALARS); i++) {
        given = claim_of(t, &PROOFS[SIGNATURE]);
        given.aead.key.bytes = hex(t, BAD_SCALARS[i]);
        EXPECT(t, !ace_port_sign(given.aead, given.payload, given.proof.data),
               "signs with no scalar that is out of range");
    }
}

static bool is_low(const uint8_t *s)
{
    for (const char *half = P256_HALF_ORDER; *half; half += 2, s++) {
        if (*s != byte_at(half))
            return *s < byte_at(half);
    }
    return true;
}

/* A port that cannot verify has its signatures checked only for their form. */
static void test_signing(test *t, uint8_t round)
{
    begin(t, "ES256 signing");
    claim made = {{.alg = ACE_ES256, .aad = ACE_LITERAL("sam")},
                  {&round, 1},
                  {room(t, ACE_SIGNATURE_SIZE), ACE_SIGNATURE_SIZE}};
    made.aead.key = key_of(t, ACE_ES256, hex(t, P256_D));
    bool did_sign = ace_port_sign(made.aead, made.payload, made.proof.data);
    EXPECT(t, did_sign == has(t, ACE_SELFTEST_SIGN), "signs, unless it is lacking");
    if (!did_sign)
        return;
    EXPECT(t, made.proof.data[ACE_SIGNATURE_SIZE] == UNTOUCHED, "writes 64 bytes");
    EXPECT(t, is_low(made.proof.data + SCALAR_SIZE), "gives an s in the lower half");
    ace_aead other = {.alg = ACE_HMAC_256_256, .key = made.aead.key};
    EXPECT(t, !ace_port_sign(other, made.payload, room(t, ACE_SIGNATURE_SIZE)),
           "refuses other algorithms");
    made.aead.key = (ace_key){.bytes = hex(t, PROOFS[SIGNATURE].key)};
    EXPECT(t, verifies(made) || !has(t, ACE_SELFTEST_ES256), "gives a signature that verifies");
}

#ifdef ACE_PORT_MAY_REPLACE
#pragma weak ace_port_expand_three

/* A shorter output is the start of a longer one. */
static void test_three_expansions(test *t, const derivation_vector *vector)
{
    ace_bytes info = hex(t, vector->info), expected = hex(t, vector->output);
    uint32_t most = expected.size < ACE_PRK_SIZE ? expected.size : ACE_PRK_SIZE;
    ace_expansion each[3];
    for (uint32_t i = 0; i < 3; i++)
        each[i] = (ace_expansion){info, {room(t, most - i), most - i}};
    if (!ace_port_expand_three)
        return;
    bool expanded = ace_port_expand_three(hex(t, vector->prk).data, each[0], each[1], each[2]);
    for (uint32_t i = 0; i < 3; i++)
        for (uint32_t at = 0; at < each[i].out.size; at++)
            expanded = expanded && each[i].out.data[at] == expected.data[at];
    EXPECT(t, expanded, "expands three at once");
}
#endif

static void test_derivation(test *t, const derivation_vector *vector)
{
    begin(t, vector->name);
    ace_bytes salt = hex(t, vector->salt);
    ace_key secret = key_of(t, ACE_SELFTEST_HKDF, hex(t, vector->secret));
    uint8_t *prk = room(t, ACE_PRK_SIZE);
    EXPECT(t, ace_port_extract(salt, secret, prk) && holds(prk, vector->prk), "extracts");
    EXPECT(t, !ace_port_extract(salt, (ace_key){.handle = 0}, prk), "refuses an absent secret");
    EXPECT(t, !ace_port_extract(salt, (ace_key){.handle = NO_SUCH_HANDLE}, prk),
           "refuses an unknown handle");

    uint32_t size = hex(t, vector->output).size;
    ace_buffer out = {room(t, size), size};
    bool expanded = ace_port_expand(hex(t, vector->prk).data, hex(t, vector->info), out);
    EXPECT(t, expanded && holds(out.data, vector->output), "expands");
#ifdef ACE_PORT_MAY_REPLACE
    begin(t, vector->name);
    test_three_expansions(t, vector);
#endif
}

static void test_hash(test *t)
{
    begin(t, "SHA-256");
    uint8_t *digest = room(t, ACE_PRK_SIZE);
    bool hashed = ace_port_sha256((ace_bytes)ACE_LITERAL("abc"), digest);
    EXPECT(t, hashed == has(t, ACE_SELFTEST_SHA256), "hashes, unless it is lacking");
    EXPECT(t, !hashed || holds(digest, SHA256_OF_ABC), "gives the example's digest");
}

static bool has_repeat(ace_bytes bytes)
{
    enum { BLOCK = 16 };
    for (uint32_t a = 0; a < bytes.size; a += BLOCK) {
        for (uint32_t b = 0; b < a; b += BLOCK) {
            uint32_t same = 0;
            while (same < BLOCK && bytes.data[a + same] == bytes.data[b + same])
                same++;
            if (same == BLOCK)
                return true;
        }
    }
    return false;
}

/* Some generators give at most 256 bytes in a call. */
static void test_random_and_wipe(test *t)
{
    enum { FIRST = 320, SECOND = 32, SIZE = FIRST + SECOND };
    begin(t, "random");
    ace_buffer all = {room(t, SIZE), SIZE};
    EXPECT(t, ace_port_random((ace_buffer){all.data, FIRST}) && all.data[FIRST] == UNTOUCHED,
           "fills a long buffer");
    EXPECT(t, ace_port_random((ace_buffer){all.data + FIRST, SECOND}) && !has_repeat(view(all)),
           "does not repeat itself");

    t->subject = "wipe";
    ace_port_wipe((ace_buffer){0, 0});
    ace_port_wipe(all);
    uint32_t zeros = 0;
    while (zeros < SIZE && all.data[zeros] == 0)
        zeros++;
    EXPECT(t, zeros == SIZE && all.data[SIZE] == UNTOUCHED, "zeroes exactly its buffer");
}

static void test_keyed(test *t)
{
    for (uint32_t i = 0; i < COUNT(CIPHERS); i++)
        if (CIPHERS[i].alg != ACE_AES_CCM_16_128_128 || t->setup.has_ccm_128_128)
            test_cipher(t, &CIPHERS[i]);
    for (uint32_t i = 0; i < COUNT(PROOFS); i++)
        test_proof(t, &PROOFS[i]);
    for (uint32_t i = 0; i < COUNT(DERIVATIONS); i++)
        test_derivation(t, &DERIVATIONS[i]);
    /* Half of all signatures have a high s by themselves. */
    for (uint8_t round = 0; round < 16; round++)
        test_signing(t, round);
}

uint32_t ace_selftest_run(ace_selftest setup)
{
    test t = {.setup = setup};
    test_keyed(&t);
    test_unfit_keys(&t);
    test_hash(&t);
    test_random_and_wipe(&t);
    if (setup.hold) {
        t.by_handle = true;
        test_keyed(&t);
    }
    return t.failures;
}
