/* The answer to a token that passed: N2, ID2 and the keying parameters (RFC 9203 section 4.2). */
#include <acecore/rs.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "rs/table.h"
#include "token/material.h"
#include "wire/authz_info.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#include "lemmas/writing.acsl"
#endif

/*@ requires slot < ACE_MAX_SLOTS && last_byte <= 257;
    assigns \nothing;
    ensures \result == (slot * 256 + last_byte % 256) * 8 + (slot < 256 ? 2 : 3);
*/
static ACE_SHARED uint64_t id_with(uint32_t slot, uint32_t last_byte)
{
    return ((uint64_t)slot * 256 + last_byte % 256) * 8 + (slot < 256 ? 2u : 3u);
}

/* The slot's number and one more byte. That byte avoids ID1, and the slot's last ID, so that its
 * last holder is told "no context" rather than "does not decrypt". */
/*@ requires slot < ACE_MAX_SLOTS;
    assigns \nothing;
    ensures SlotOf(\result) == slot && \result % 8 <= 3 && \result != id1;
*/
static uint64_t choose_id(uint32_t slot, uint8_t random, uint64_t id1, int64_t last)
{
    uint32_t last_byte = random;
    if ((int64_t)id_with(slot, last_byte) == last)
        last_byte++;
    if (id_with(slot, last_byte) == id1)
        last_byte++;
    return id_with(slot, last_byte);
}

/*@ requires Readable(nonce2) && Readable(id2) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures \result.status == ACE_OK && Apart(nonce2, out) && Apart(id2, out) ==> Part(out.data, 0, \result.size) ==
      \old(ENCODE_AUTHZ_RESPONSE(String(ACE_BYTES, Octets(nonce2)), String(ACE_BYTES, Octets(id2))));
*/
static ace_result write_answer(ace_bytes nonce2, ace_bytes id2, ace_buffer out)
{
    ace_authz_response answer;
    answer.valid = true;
    answer.nonce2 = ace_item_of(ACE_BYTES, nonce2);
    answer.server_recipient_id = ace_item_of(ACE_BYTES, id2);
    return ace_finish(ace_authz_response_encode(0, answer, out));
}

/*@ requires ValidRs(rs);
    assigns \nothing;
    ensures verdict.status != ACE_OK ==> \result == verdict.status;
    ensures \result == ACE_OK ==> verdict.id1.size <= ACE_MAX_ID &&
      verdict.nonce1.size <= ACE_MAX_NONCE && verdict.material.salt.size <= ACE_MAX_NONCE;
*/
static ace_status may_offer(const ace_rs *rs, int64_t now, ace_verdict verdict)
{
    if (verdict.status != ACE_OK)
        return verdict.status;
    if (verdict.id1.size > ACE_MAX_ID || verdict.nonce1.size == 0 ||
        verdict.nonce1.size > ACE_MAX_NONCE || verdict.material.master_secret.size == 0 ||
        verdict.material.salt.size > ACE_MAX_NONCE)
        return ACE_BAD_SETUP;
    return ace_rs_screen(rs, now, verdict.rights);
}

ace_offer ace_rs_offer(const ace_rs *rs, int64_t now, ace_verdict verdict, ace_rs_work *work,
                       ace_buffer out)
{
    ace_offer offer = {0};
    offer.status = may_offer(rs, now, verdict);
    if (offer.status != ACE_OK)
        return offer;

    uint64_t id1 = ace_pack(verdict.id1);
    offer.slot = ace_rs_spare_slot(rs, now, verdict.rights.holder);
    offer.status = offer.slot == ACE_NO_SLOT ? ACE_NOT_STORED : ACE_PORT_FAILED;
    if (offer.slot == ACE_NO_SLOT || !ace_port_random(ace_room(work->nonce, ACE_NONCE_SIZE)))
        return offer;

    offer.rights = verdict.rights;
    offer.recipient_id =
        choose_id(offer.slot, work->nonce[0], id1, rs->slots[offer.slot].recipient_id);
    ace_bytes id2 = ace_unpack(offer.recipient_id, work->id);
    ace_bytes nonce2 = ace_view(work->nonce, ACE_NONCE_SIZE);
    ace_result answer = write_answer(nonce2, id2, out);
    /*@ assert \separated(work, out.data + (0 .. out.size - 1)) ==>
          Drawn(Octets(nonce2)) && Octets(id2) == Unpacked(offer.recipient_id); */
    /*@ assert answer.status == ACE_OK && \separated(work, out.data + (0 .. out.size - 1)) ==> Part(out.data, 0, answer.size) ==
          ENCODE_AUTHZ_RESPONSE(String(ACE_BYTES, Octets(nonce2)), String(ACE_BYTES, Octets(id2))); */
    offer.status = answer.status;
    offer.size = answer.size;
    offer.keying = ace_keying_from(verdict.material, rs->config->omit_absent_salt, verdict.nonce1,
                                   nonce2, work->salt);
    offer.keying.sender_id = verdict.id1;
    offer.keying.recipient_id = id2;
    return offer;
}
