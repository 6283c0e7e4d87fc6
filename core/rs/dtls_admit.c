/* Storing a token of the DTLS profile (RFC 9202 sections 3.4 and 4). */
#include "rs/dtls.h"

#include <acecore/rs_revocation.h>

#include "base/bytes.h"
#include "rs/kept.h"
#include "rs/table.h"

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Live(rs, now, \result) && ForDtls(rs->slots + \result) &&
      HeldBy(rs->slots + \result, holder);
*/
static uint32_t slot_of(const ace_rs *rs, int64_t now, ace_holder holder)
{
    /*@ loop invariant i <= rs->capacity;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = ace_rs_skip_others(rs, 0, holder.high); i < rs->capacity;
         i = ace_rs_skip_others(rs, i + 1, holder.high)) {
        if (ace_rs_has_dtls_key(rs, now, i) && ace_slot_held_by(rs->slots + i, holder))
            return i;
    }
    return ACE_NO_SLOT;
}

/* clang-format off */
#define LODGES(status, slot)                                                                       \
    ensures table: ValidTable(rs);                                                                 \
    ensures refusal: (status) != ACE_OK ==> TableKept{Pre, Post}(rs);                              \
    ensures update: (status) == ACE_OK ==> Lodged{Pre, Post}(rs, now, slot);                       \
    ensures stored: (status) == ACE_OK ==> HoldsRights(rs->slots + (slot), rights);                \
    ensures revoked: (status) == ACE_OK ==> \old(!Revoked(rs, rights.fingerprint));                        \
    ensures timers: TimersKept{Pre, Post}(rs);                                                     \
    ensures timed: (status) == ACE_OK ==> Timed{Pre, Post}(rs, slot)
/* clang-format on */

/*@ requires ValidState(rs) && Live(rs, now, slot) && ForDtls(rs->slots + slot);
    requires HeldBy(rs->slots + slot, rights.holder);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    LODGES(\result, slot);
*/
static ace_status replace(ace_rs *rs, int64_t now, uint32_t slot, ace_rights rights)
{
    ace_status status = ace_rs_screen(rs, now, rights);
    if (status != ACE_OK)
        return status;
    //@ assert !Outranks(rs, now, slot, rights);
    ace_rs_assign(rs, slot, rights);
    return ACE_OK;
}

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    LODGES(\result, slot);
*/
static ace_status add(ace_rs *rs, int64_t now, uint32_t slot, ace_rights rights)
{
    ace_offer offer = {0};
    offer.slot = slot;
    offer.rights = rights;
    offer.recipient_id = (uint64_t)slot * 2048 + 8;
    //@ assert offer.recipient_id > 0 && offer.recipient_id % 8 == 0;
    ace_status status = ace_rs_store(rs, now, offer);
    //@ assert status == ACE_OK ==> ForDtls(rs->slots + slot) && !Working{Pre}(rs, now, slot);
    return status;
}

typedef struct {
    ace_status status;
    uint32_t slot;
    bool known;      /* the key was live there */
    uint64_t serial; /* and had this */
} place;

/*@ requires ValidState(rs);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    LODGES(\result.status, \result.slot);
*/
static place lodge(ace_rs *rs, int64_t now, ace_rights rights)
{
    uint32_t live = slot_of(rs, now, rights.holder);
    place p = {ACE_NOT_STORED, live, live != ACE_NO_SLOT, 0};
    if (p.known)
        p.serial = rs->slots[live].serial;
    else
        p.slot = ace_rs_spare_slot(rs, now, rights.holder);
    /* A pending token is stored anew, which gives it time for a handshake again. */
    if (ace_rs_is_working(rs, now, live))
        p.status = replace(rs, now, live, rights);
    else if (p.slot != ACE_NO_SLOT)
        p.status = add(rs, now, p.slot, rights);
    return p;
}

/*@ requires \valid(held) && Holdable(key);
    assigns held->type, held->size, held->kid_size, held->kid[0 .. ACE_MAX_MATERIAL_ID - 1],
            held->bytes[0 .. ACE_MAX_PSK - 1];
    ensures held->type == key.type && held->size == key.key.size + key.y.size;
    ensures keys: \separated(held, key.key.data + (0 .. key.key.size - 1)) ==>
      \forall integer i; 0 <= i < key.key.size ==> held->bytes[i] == \old(key.key.data[i]);
    ensures sign: \separated(held, key.y.data + (0 .. key.y.size - 1)) ==>
      \forall integer i; key.key.size <= i < held->size ==> held->bytes[i] == \old(key.y.data[i - key.key.size]);
    ensures wiping: \forall integer i; held->size <= i < ACE_MAX_PSK ==> held->bytes[i] == 0;
*/
static void hold(ace_dtls_key *held, bool known, ace_pop_key key)
{
    if (!known || key.kid.size > 0) {
        ace_copy(key.kid, held->kid);
        held->kid_size = (uint16_t)key.kid.size;
    }
    ace_port_wipe(ace_room(held->bytes, ACE_MAX_PSK));
    ace_copy(key.key, held->bytes);
    if (key.y.size > 0)
        ace_copy(key.y, held->bytes + key.key.size);
    held->type = (uint16_t)key.type;
    held->size = (uint16_t)(key.key.size + key.y.size);
}

/*@ requires \valid(rs) && \valid(held) && \separated(rs, held) && Storable(b);
    assigns rs->counters.stamp, held->authority, held->posted, held->type, held->size,
            held->kid_size, held->kid[0 .. ACE_MAX_MATERIAL_ID - 1], held->bytes[0 .. ACE_MAX_PSK - 1],
            held->series_size, held->series[0 .. ACE_MAX_MATERIAL_ID - 1];
    ensures MarksKept{Pre, Post}(rs);
*/
static void note_post(ace_rs *rs, ace_dtls_key *held, bool known, ace_bound b)
{
    if (!b.by_kid) {
        hold(held, known, b.key);
        ace_copy(b.series_id, held->series);
        held->series_size = (uint16_t)b.series_id.size;
    }
    held->authority = b.authority;
    held->posted = ace_rs_next_stamp(rs);
}

/* A key that was live keeps its serial, and so its sessions and handshakes. */
/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && Storable(b) && p.slot < rs->capacity;
    assigns rs->counters.stamp, rs->slots[p.slot].serial, rs->slots[0 .. rs->capacity - 1].has_claims,
            keys[0 .. rs->capacity - 1], CLAIMS(rs);
    ensures MarksKept{Pre, Post}(rs);
*/
static uint64_t keep_key(ace_rs *rs, ace_dtls_key *keys, place p, ace_bound b)
{
    uint64_t serial = p.known ? p.serial : rs->slots[p.slot].serial;
    rs->slots[p.slot].serial = serial;
    note_post(rs, keys + p.slot, p.known, b);
    ace_kept_commit(rs, p.slot);
    return serial;
}

/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && Storable(b) && \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures table:   ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures update:  \result.status == ACE_OK ==> Lodged{Pre, Post}(rs, now, \result.channel.slot);
    ensures timers:  TimersKept{Pre, Post}(rs);
    ensures timed:   \result.status == ACE_OK ==> Timed{Pre, Post}(rs, \result.channel.slot);
    ensures admission: \result.status == ACE_OK ==> b.status == ACE_OK && HoldsRights(rs->slots + \result.channel.slot, b.rights);
    ensures wiping:  WorkWiped(work);
*/
static ace_dtls_result store(ace_rs *rs, ace_dtls_key *keys, int64_t now, ace_bound b,
                             ace_rs_work *work)
{
    place p = {ace_with(ACE_PART_DTLS) ? b.status : ACE_BAD_SETUP, ACE_NO_SLOT, false, 0};
    uint64_t mark = ace_rs_note(rs, p.status, b.rights.number, b.far_off);
    //@ assert TimersKept{Pre, Here}(rs);
    if (p.status == ACE_OK)
        p = lodge(rs, now, b.rights);
    ace_dtls_result result = {p.status, 0, {p.slot, 0}, {0, 0}};
    //@ ghost Stored:;
    if (p.status == ACE_OK)
        result.channel.serial = keep_key(rs, keys, p, b);
    else if (p.status == ACE_NOT_STORED ||
             (ace_with(ACE_PART_CLOCKLESS) && p.status == ACE_REVOKED))
        result.mark = mark;
    if (result.mark > 0)
        result.status = ACE_NOT_STORED;
    //@ assert TimersKept{Stored, Here}(rs);
    ace_port_wipe(ace_room(work->plain, ACE_MAX_TOKEN));
    ace_port_wipe(ace_room(work->aad, ACE_MAX_AAD));
    ace_port_wipe(ace_room(work->salt, ACE_MAX_MASTER_SALT));
    return result;
}

ace_dtls_result ace_rs_dtls_admit(ace_rs *rs, ace_dtls_key *keys, int64_t now, ace_bytes token,
                                  ace_rs_work *work)
{
    return store(rs, keys, now, ace_rs_dtls_judge(rs, keys, now, token, work), work);
}

ace_dtls_result ace_rs_dtls_admit_answer(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                         ace_bytes token, ace_bytes answer, ace_rs_work *work)
{
    return store(rs, keys, now, ace_rs_dtls_judge_answer(rs, keys, now, token, answer, work), work);
}

/* The workflow draft, Appendix B.1.1. */
/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && Storable(b);
    assigns \nothing;
    ensures update: \result != 0 ==>
      \exists integer i; Live(rs, now, i) && HeldBy(rs->slots + i, b.rights.holder);
*/
static bool has_series(const ace_rs *rs, const ace_dtls_key *keys, int64_t now, ace_bound b)
{
    uint32_t slot = slot_of(rs, now, b.rights.holder);
    return slot != ACE_NO_SLOT && ace_rs_continues_series(keys + slot, b.series_id);
}

/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && Readable(answer) && \valid(work);
    assigns CLAIMS(rs), *work;
    ensures Storable(\result);
*/
static ace_bound judge_upload(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                              bool updated_rights, ace_bytes token, ace_bytes answer,
                              ace_rs_work *work)
{
    ace_bound b = ace_with(ACE_PART_REVOCATION) && answer.size > 0
                      ? ace_rs_dtls_judge_answer(rs, keys, now, token, answer, work)
                      : ace_rs_dtls_judge(rs, keys, now, token, work);
    if (b.status == ACE_OK && updated_rights && !has_series(rs, keys, now, b))
        b.status = ACE_BAD_UPDATE;
    return b;
}

/* The AS stands in for the holder, whose first use may be long in coming. */
/*@ requires ValidState(rs);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    ensures ValidTable(rs) && \result.status == stored.status;
    ensures stored.status != ACE_OK ==> TableKept{Pre, Post}(rs);
*/
static ace_dtls_result confirmed(ace_rs *rs, int64_t now, ace_dtls_result stored)
{
    if (stored.status == ACE_OK)
        (void)ace_rs_dtls_confirm(rs, now, stored.channel);
    return stored;
}

ace_dtls_result ace_rs_dtls_admit_upload(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                         bool updated_rights, ace_bytes token, ace_bytes answer,
                                         ace_rs_work *work)
{
    ace_bound b = judge_upload(rs, keys, now, updated_rights, token, answer, work);
    return confirmed(rs, now, store(rs, keys, now, b, work));
}
