/* Theorems admission and salt, for a stack that uses the rule level. core/rs/admit.c asserts
 * the same of the packet level. */
#include <acecore/rs.h>

/*@ requires ValidRs(rs) && Readable(post) && \valid(work) && Writable(out);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], *work, out.data[0 .. out.size - 1],
            INDEX(rs);
    ensures refusal: \result != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures working: \forall integer i; \old(Working(rs, now, i)) ==>
      SlotKept{Pre, Post}(rs->slots + i);
*/
ace_status stores_only_what_passed(ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work,
                                   ace_buffer out)
{
    ace_verdict verdict = ace_rs_judge(rs, now, post, work);
    /*@ assert admission: verdict.status == ACE_OK ==>
          FormVerdict{Pre}(ACE_OK, post.data, post.size) && Verified(verdict.opening) &&
          PlaintextVerdict(ACE_OK, rs, now, NEW_CONTEXT, verdict.opening, verdict.timing) &&
          ParametersFit{Pre}(NEW_CONTEXT, post.data, post.size) &&
          Granted(verdict, rs, now, NEW_CONTEXT); */
    ace_offer offer = ace_rs_offer(rs, now, verdict, work, out);
    ace_status status = ace_rs_store(rs, now, offer);
    /*@ assert admission: status == ACE_OK ==> verdict.status == ACE_OK &&
          HoldsRights(rs->slots + offer.slot, verdict.rights); */
    /*@ assert pending: status == ACE_OK ==> !Working(rs, now, offer.slot); */
    /*@ assert salt: status == ACE_OK ==> \forall integer i; 0 <= i < rs->capacity &&
          i != offer.slot && rs->slots[i].state != ACE_SLOT_FREE ==>
          rs->slots[i].recipient_id != offer.recipient_id; */
    return status;
}
