/* Theorem nonce: no two messages that a context protects have one nonce, whatever calls and restarts
 * come between. Each has the Sender Key, so no key and nonce are used twice. */
#include <acecore/oscore_restart.h>

#ifdef ACE_LOGIC
#include "lemmas/distinct.acsl"
#include "lemmas/octets.acsl"
#include "lemmas/reading.acsl"
#endif

/*@ logic octets Padded(octets id) = Join(Join(Octet(Length(id)), Digits(0, 7 - Length(id))), id);

    lemma length_of_padded: \forall octets id; Length(id) <= 7 ==> Length((TRIGGER: Padded(id))) == 8;
    lemma size_in_padded: \forall octets id; Length(id) <= 7 ==> At((TRIGGER: Padded(id)), 0) == Length(id);
    lemma ids_differ: \forall octets a, b; Length(a) <= 7 && Length(b) <= 7 && (TRIGGER: Padded(a)) == (TRIGGER: Padded(b)) ==> a == b;
    lemma nonces_unmix: \forall octets iv, a, b, integer m, n; Length(a) <= 7 && Length(b) <= 7 &&
      (TRIGGER: Nonce(iv, a, m)) == (TRIGGER: Nonce(iv, b, n)) ==> Join(Padded(a), Digits(m, 5)) == Join(Padded(b), Digits(n, 5));
    lemma nonces_differ: \forall octets iv, a, b, integer m, n; Length(a) <= 7 && Length(b) <= 7 &&
      0 <= m < ACE_SEQUENCE_END && 0 <= n < ACE_SEQUENCE_END && (TRIGGER: Nonce(iv, a, m)) == (TRIGGER: Nonce(iv, b, n)) ==> a == b && m == n;
*/

enum { VERIFY, GUARD, RESTART, REQUEST, RESPOND };

/* The prover knows nothing of its contents, nor of the datagram that goes with it. */
typedef struct {
    uint32_t kind;
    uint64_t number;
    ace_binding binding;
} oscore_call;

/* The nonce has our own ID or the peer's, and this Partial IV. */
typedef struct {
    bool sealed;
    bool own;
    uint64_t number;
    uint32_t size;
} nonce_used;

/*@ // As ace_oscore_derive leaves it.
    predicate InUse(ace_oscore *c) = \valid(c) && c->window.top < ACE_SEQUENCE_END &&
      (c->unanswered != 0 ==> Seen(c->window.top, c->window.bits, NumberIn(c->unanswered)));

    predicate Used(ace_oscore *c, integer own, integer number) = 0 <= number < ACE_SEQUENCE_END &&
      (own != 0 ? number < c->sequence :
       Seen(c->window.top, c->window.bits, number) && (c->unanswered == 0 || NumberIn(c->unanswered) != number));

    logic octets NonceOf(ace_oscore *c, nonce_used n) =
      Nonce(CommonIvOf(c), Unpacked(n.own != 0 ? c->sender_id : c->recipient_id), n.number);
*/

#define COUNTERS c->sequence, c->window, c->unanswered

/* Storage holds what the two functions asked for, or more. */
/*@ requires InUse(c);
    assigns COUNTERS;
    ensures InUse(c) && \forall integer own, number; \old(Used(c, own, number)) ==> Used(c, own, number);
*/
static void restart(ace_oscore *c, uint64_t stored)
{
    uint64_t received = ace_oscore_received_to_store(c->window, stored % ACE_SEQUENCE_END);
    ace_window resumed = ace_oscore_resume_window(received);
    c->window.top = resumed.top;
    c->window.bits = resumed.bits;
    c->unanswered = 0;
    if (c->sequence > 0 && c->sequence <= ACE_SEQUENCE_END)
        c->sequence = ace_oscore_bound_to_store(c->sequence - 1, stored, 0);
}

/*@ requires InUse(c) && Readable(any) && Writable(out) && Outside(c, out.data, out.size);
    assigns COUNTERS, out.data[0 .. out.size - 1];
    ensures InUse(c) && \forall integer own, number; \old(Used(c, own, number)) ==> Used(c, own, number);
    ensures \result.sealed != 0 ==> !\old(Used(c, \result.own, \result.number)) && Used(c, \result.own, \result.number);
    ensures \result.sealed != 0 ==> \exists ace_binding request;
      Protected(Part(out.data, 0, \result.size), c->alg, SenderKey{Pre}(c), NonceOf{Pre}(c, \result), request);
*/
static nonce_used any_oscore_call(ace_oscore *c, oscore_call call, ace_bytes any, ace_buffer out)
{
    ace_message message = ace_coap_read(any).message;
    ace_protected sent = {ACE_BAD_MESSAGE, 0, {0, 0}, 0};
    if (call.kind == VERIFY)
        (void)ace_oscore_verify_request(c, message, out);
    else if (call.kind == GUARD)
        ace_oscore_guard_nonce(c, call.number != 0);
    else if (call.kind == RESTART)
        restart(c, call.number);
    else if (call.kind == REQUEST)
        sent = ace_oscore_protect_request(c, message, out);
    else
        sent = ace_oscore_protect_response(c, call.binding, message, out);
    bool own = sent.sequence != ACE_SEQUENCE_END;
    nonce_used used = {sent.status == ACE_OK, own,
                       own ? sent.sequence : call.binding.partial_iv / 8, sent.size};
    return used;
}

/*@ requires InUse(c) && Readable(any) && Writable(out) && Outside(c, out.data, out.size) && \valid_read(script + (0 .. count - 1));
    requires Unpacked(c->sender_id) != Unpacked(c->recipient_id) && \separated(c, script + (0 .. count - 1));
    assigns COUNTERS, out.data[0 .. out.size - 1];
*/
void never_seals_twice(ace_oscore *c, oscore_call first, const oscore_call *script, uint32_t count,
                       oscore_call last, ace_bytes any, ace_buffer out)
{
    nonce_used one = any_oscore_call(c, first, any, out);
    /*@ loop invariant i <= count && InUse(c) && (one.sealed != 0 ==> Used(c, one.own, one.number));
        loop assigns i, COUNTERS, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++)
        (void)any_oscore_call(c, script[i], any, out);
    //@ ghost Last:;
    nonce_used other = any_oscore_call(c, last, any, out);
    //@ assert CommonIvOf{Last}(c) == CommonIvOf{Pre}(c);
    //@ assert nonce: one.sealed != 0 && other.sealed != 0 ==> NonceOf{Pre}(c, one) != NonceOf{Last}(c, other);
    (void)one;
    (void)other;
}
