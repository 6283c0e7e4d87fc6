/* RFC 9203 Figure 6, read by the core and by libcbor. */
#include "bench/common/visitor.h"
#include "bench/instructions/count.h"
#include "wire/cnf.h"
#include "wire/cwt.h"

#include <cbor.h>

static const ace_bytes figure_6 =
    ACE_LITERAL("\xa5\x03\x76" AUDIENCE "\x06\x1a\x51\x12\xd7\x28\x04\x1a\x51\x14\x5d\xc8"
                "\x09\x78\x18" SCOPE "\x08\xa1\x04\xa2\x00\x41\x01\x02\x50" MASTER_SECRET);

typedef struct {
    bool valid;
    int64_t iat, exp;
    ace_bytes aud, scope, id, ms;
} decoded;

static void decode_with_core(void *state)
{
    decoded *result = state;
    ace_claims claims = ace_claims_decode(figure_6);
    ace_confirmation cnf = ace_confirmation_decode(claims.cnf.bytes);
    *result = (decoded){claims.valid && cnf.valid && cnf.osc.valid,
                        claims.iat.number,
                        claims.exp.number,
                        claims.aud.bytes,
                        claims.scope.bytes,
                        cnf.osc.id.bytes,
                        cnf.osc.ms.bytes};
}

static bool is_figure_6(const decoded *result)
{
    return result->valid && same_bytes(result->aud, text_bytes(AUDIENCE)) &&
           result->iat == ISSUED && result->exp == EXPIRES &&
           same_bytes(result->scope, text_bytes(SCOPE)) &&
           same_bytes(result->id, text_bytes("\x01")) &&
           same_bytes(result->ms, text_bytes(MASTER_SECRET));
}

/* The value under `key`, if `map` has exactly one and that passes `is_kind`. */
static cbor_item_t *field(const cbor_item_t *map, uint64_t key,
                          bool (*is_kind)(const cbor_item_t *))
{
    if (!map)
        return NULL;
    cbor_item_t *value = NULL;
    const struct cbor_pair *pairs = cbor_map_handle(map);
    for (size_t i = 0, size = cbor_map_size(map); i < size; i++) {
        if (!cbor_isa_uint(pairs[i].key) || cbor_get_int(pairs[i].key) != key)
            continue;
        if (value)
            return NULL;
        value = pairs[i].value;
    }
    return value && is_kind(value) ? value : NULL;
}

static bool has_fields(const cbor_item_t *claims)
{
    const cbor_item_t *cnf = field(claims, ACE_CLAIMS_CNF, cbor_isa_map);
    const cbor_item_t *osc = field(cnf, ACE_CONFIRMATION_OSC, cbor_isa_map);
    const cbor_item_t *exp = field(claims, ACE_CLAIMS_EXP, cbor_isa_uint);
    return field(claims, ACE_CLAIMS_AUD, cbor_isa_string) &&
           field(claims, ACE_CLAIMS_IAT, cbor_isa_uint) &&
           field(claims, ACE_CLAIMS_SCOPE, cbor_isa_string) &&
           field(osc, ACE_OSC_ID, cbor_isa_bytestring) &&
           field(osc, ACE_OSC_MS, cbor_isa_bytestring) && exp && cbor_get_int(exp) == EXPIRES;
}

static void decode_with_libcbor(void *state)
{
    struct cbor_load_result loaded;
    cbor_item_t *claims = cbor_load(figure_6.data, figure_6.size, &loaded);
    *(bool *)state =
        claims && loaded.read == figure_6.size && cbor_isa_map(claims) && has_fields(claims);
    if (claims)
        cbor_decref(&claims);
}

void count_decoding(void)
{
    draft usual = {0};
    put_claims(&usual, usual_terms(1));
    require(same_bytes(drafted(&usual), figure_6), "the other rows' tokens hold Figure 6");

    start_row();
    for (int run = 0; run < RUNS; run++) {
        decoded result = {0};
        counted(decode_with_core, &result);
        require(is_figure_6(&result), "the core finds Figure 6's fields");
    }
    end_row("decode-core");

    bool found = false;
    decode_with_libcbor(&found); /* the heap starts up */
    start_row();
    for (int run = 0; run < RUNS; run++) {
        counted(decode_with_libcbor, &found);
        require(found, "libcbor finds Figure 6's fields");
    }
    end_row("decode-libcbor");
}
