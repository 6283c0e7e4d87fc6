/* The lists of names and keys in a token response (the workflow draft, sections 3.4 and 3.5). */
#include <acecore/as.h>

#include "cbor/write.h"
#include "token/pop.h"
#include "wire/workflow.h"

/*@ requires \valid_read(party) && ReadableParty(party);
    assigns \nothing;
    ensures Readable(\result.name) && ReadablePopKey(\result.key) && Readable(\result.certificate);
*/
static ace_party party_at(const ace_party *party)
{
    return *party;
}

/*@ requires ReadablePopKey(party.key) && Readable(party.certificate) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_credential(uint32_t at, ace_party party, ace_buffer out)
{
    if (party.certificate.size > 0) {
        ace_certified certified = {true, ace_item_of(ACE_BYTES, party.certificate)};
        return ace_certified_encode(at, certified, out);
    }
    if (at >= out.size)
        return ACE_FULL;
    uint32_t size = ace_pop_write_cnf(party.key, ace_room(out.data + at, out.size - at)).size;
    return size > 0 ? at + size : ACE_FULL;
}

/*@ requires ValidParties(parties, count) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_parties(const ace_party *parties, uint32_t count, bool names,
                                ace_buffer out)
{
    ace_result unusable = {ACE_BAD_SETUP, 0};
    if (count == 0)
        return unusable;
    uint32_t at = ace_cbor_put_head(0, ACE_ARRAY, count, out);
    /*@ loop invariant i <= count && Within(at, out);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        ace_party party = party_at(parties + i);
        if (!names && party.certificate.size == 0 && party.key.type < ACE_KEY_P256)
            return unusable;
        at = names ? ace_cbor_put(at, ace_item_of(ACE_TEXT, party.name), out)
                   : put_credential(at, party, out);
    }
    return ace_finish(at);
}

ace_result ace_as_write_names(const ace_party *parties, uint32_t count, ace_buffer out)
{
    return write_parties(parties, count, true, out);
}

ace_result ace_as_write_keys(const ace_party *parties, uint32_t count, ace_buffer out)
{
    return write_parties(parties, count, false, out);
}
