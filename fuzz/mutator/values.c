#include "values.h"

#include "items.h"

/* SplitMix64. */
size_t roll(dice *d, size_t sides)
{
    uint64_t z = d->state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30u) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27u) * 0x94d049bb133111ebu;
    return (size_t)((z ^ z >> 31u) % sides);
}

uint64_t some_number(dice *d, uint64_t old)
{
    static const unsigned bits[] = {0, 7, 8, 15, 16, 31, 32, 63};
    switch (roll(d, 4)) {
    case 0:
        return roll(d, 48);
    case 1:
        return ((uint64_t)1 << PICK(d, bits)) - roll(d, 3);
    case 2:
        return old + roll(d, 5) - 2;
    default:
        return old + roll(d, 20001) - 10000;
    }
}

size_t some_size(dice *d, size_t old)
{
    static const size_t edges[] = {0, 7, 16, 23, 32, 64, 255, 512};
    return roll(d, 2) ? PICK(d, edges) + roll(d, 2) : old / 2 + roll(d, old / 2 + 9);
}

/* The keys of claims (RFC 8392, RFC 9200); the low ones also serve inside cnf. */
void add_some_label(dice *d, text *t)
{
    static const uint8_t labels[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 38, 39, 40};
    head h = make_head(roll(d, 16) ? UNSIGNED : NEGATIVE, PICK(d, labels), 0);
    text_add(t, head_span(&h));
}

/* clang-format off */
static const char *const constants[] = {
    "40", "60", "80", "a0", "9fff", "bfff", "5f4101ff", "7f6161ff",   /* empty or indefinite */
    "f4", "f5", "f6", "f7", "f8ff", "c100", "c24101",                 /* simple or tagged */
    "f90001", "f93e00", "f9be00", "f97c00", "f9fc00", "f97e00",       /* half floats */
    "fa4effffff", "fa7f7fffff", "fa7fc00000",                         /* single */
    "fb41efffffffe00000", "fb43e0000000000000", "fbc3e0000000000001", /* double */
    "480001020304050607",                                             /* a nonce */
    "a1034101",                                                       /* cnf: a kid */
    "a101a201042050000102030405060708090a0b0c0d0e0f",                 /* cnf: a symmetric key */
    "a104a20041010250000102030405060708090a0b0c0d0e0f",               /* cnf: OSCORE material */
    "458182612f01",                                                   /* an AIF scope */
};
/* clang-format on */

void add_some_value(dice *d, text *t)
{
    if (roll(d, 3) == 0) {
        head h = make_head(roll(d, 4) ? UNSIGNED : NEGATIVE, some_number(d, 0), 0);
        text_add(t, head_span(&h));
        return;
    }
    text constant;
    text_set_hex(&constant, PICK(d, constants));
    text_add(t, text_span(&constant));
}
