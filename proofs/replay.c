/* Theorem replay: a context never accepts a sequence number twice, and never uses a nonce twice.
 * Each function is a run of any length through the real API, on arbitrary datagrams. */
#include <acecore/oscore.h>

/* Any message at all: the prover knows nothing of the port's random bytes. */
/*@ requires Writable(wire);
    assigns wire.data[0 .. wire.size - 1];
    ensures ReadableMessage(\result);
*/
static ace_message anything(ace_buffer wire)
{
    ace_bytes datagram = {wire.data, wire.size};
    (void)ace_port_random(wire);
    return ace_coap_read(datagram).message;
}

/*@ requires Writable(wire);
    assigns wire.data[0 .. wire.size - 1];
*/
static uint64_t any_number(ace_buffer wire)
{
    ace_message message = anything(wire);
    return (uint64_t)message.id * 0x100000000u + message.code;
}

#define TOUCHED                                                                                    \
    c->sequence, c->window, c->unanswered, wire.data[0..wire.size - 1], out.data[0..out.size - 1]

/* The nonce of the request with this number is spent: it was seen, and awaits no response. */
/*@ predicate Spent(ace_oscore *c, integer number) =
      Seen(c->window.top, c->window.bits, number) &&
      (c->unanswered == 0 || NumberIn(c->unanswered) != number);
*/

/* Any number of calls of any kind, in any order. */
/*@ requires \valid(c) && Writable(wire) && Writable(out);
    assigns TOUCHED;
    ensures c->sequence >= \old(c->sequence);
    ensures Remembers(\old(c->window.top), \old(c->window.bits), c->window.top, c->window.bits);
    ensures \old(Spent(c, number)) ==> Spent(c, number);
*/
static void any_calls(ace_oscore *c, uint32_t count, ace_buffer wire,
                      ace_buffer out) /*@ ghost (uint64_t number) */
{
    /*@ loop invariant c->sequence >= \at(c->sequence, Pre);
        loop invariant Remembers(\at(c->window.top, Pre), \at(c->window.bits, Pre),
                                 c->window.top, c->window.bits);
        loop invariant \at(Spent(c, number), Pre) ==> Spent(c, number);
        loop assigns count, TOUCHED;
        loop variant count;
    */
    for (; count > 0; count--) {
        ace_message message = anything(wire);
        ace_binding binding = {any_number(wire), any_number(wire)};
        if (message.type == 0)
            (void)ace_oscore_verify_request(c, message, out);
        else if (message.type == 1)
            (void)ace_oscore_protect_request(c, message, out);
        else
            (void)ace_oscore_protect_response(c, binding, message, out);
    }
}

/*@ requires \valid(c) && Writable(wire) && Writable(out);
    assigns TOUCHED;
*/
void never_accepts_twice(ace_oscore *c, uint32_t count, ace_buffer wire, ace_buffer out)
{
    ace_verified first = ace_oscore_verify_request(c, anything(wire), out);
    any_calls(c, count, wire, out) /*@ ghost (0) */;
    ace_verified second = ace_oscore_verify_request(c, anything(wire), out);
    /*@ assert replay: first.status == ACE_OK && second.status == ACE_OK ==>
          NumberIn(first.binding.partial_iv) != NumberIn(second.binding.partial_iv); */
    (void)first;
    (void)second;
}

/* One request, or one response to `binding`. */
/*@ requires \valid(c) && Writable(wire) && Writable(out);
    assigns TOUCHED;
    ensures \result < ACE_SEQUENCE_END ==> \old(c->sequence) == \result < c->sequence;
*/
static uint64_t number_sent(ace_oscore *c, ace_binding binding, ace_buffer wire, ace_buffer out)
{
    ace_message message = anything(wire);
    ace_protected sent = message.type == 0 ? ace_oscore_protect_request(c, message, out)
                                           : ace_oscore_protect_response(c, binding, message, out);
    return sent.status == ACE_OK ? sent.sequence : ACE_SEQUENCE_END;
}

/*@ requires \valid(c) && Writable(wire) && Writable(out);
    assigns TOUCHED;
*/
void never_sends_twice(ace_oscore *c, ace_binding a, ace_binding b, uint32_t count, ace_buffer wire,
                       ace_buffer out)
{
    uint64_t first = number_sent(c, a, wire, out);
    any_calls(c, count, wire, out) /*@ ghost (0) */;
    uint64_t second = number_sent(c, b, wire, out);
    //@ assert replay: first < ACE_SEQUENCE_END && second < ACE_SEQUENCE_END ==> first < second;
    (void)first;
    (void)second;
}

/* Once a response has borrowed its request's nonce, no later response does. */
/*@ requires \valid(c) && Writable(wire) && Writable(out);
    assigns TOUCHED;
*/
void never_borrows_twice(ace_oscore *c, ace_binding later, uint32_t count, ace_buffer wire,
                         ace_buffer out)
{
    ace_verified request = ace_oscore_verify_request(c, anything(wire), out);
    ace_protected first = ace_oscore_protect_response(c, request.binding, anything(wire), out);
    if (request.status != ACE_OK || first.status != ACE_OK || first.sequence != ACE_SEQUENCE_END)
        return;
    any_calls(c, count, wire, out) /*@ ghost (request.binding.partial_iv / 8) */;
    ace_protected second = ace_oscore_protect_response(c, later, anything(wire), out);
    /*@ assert replay: second.status == ACE_OK && second.sequence == ACE_SEQUENCE_END ==>
          NumberIn(later.partial_iv) != NumberIn(request.binding.partial_iv); */
    (void)second;
}
