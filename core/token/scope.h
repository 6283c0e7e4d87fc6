/* Text scopes, and sets of them as bits that stand for the entries of a table of names. */
#ifndef ACE_TOKEN_SCOPE_H
#define ACE_TOKEN_SCOPE_H

#include <acecore/base.h>

#ifdef ACE_LOGIC
#include "scope.acsl"
#endif

/*@ requires Readable(scope) && Readable(word);
    assigns \nothing;
    ensures \result != 0 <==> Lists(scope.data, scope.size, word.data, word.size);
*/
bool ace_scope_lists(ace_bytes scope, ace_bytes word);

/*@ requires ValidNames(names, count) && Readable(word);
    assigns \nothing;
    ensures \result != 0 <==> Among(names, count, word.data, word.size);
*/
bool ace_among(const ace_bytes *names, uint32_t count, ace_bytes word);

/*@ requires ValidNames(names, count) && Readable(scope);
    assigns \nothing;
    ensures \result != 0 <==> Known(scope.data, scope.size, names, count);
*/
bool ace_scope_known(const ace_bytes *names, uint32_t count, ace_bytes scope);

/*@ requires ValidNames(names, count) && Readable(scope);
    assigns \nothing;
    ensures Selects(\result, scope.data, scope.size, names, count);
*/
uint64_t ace_scope_select(const ace_bytes *names, uint32_t count, ace_bytes scope);

/* Returns the size, or ACE_FULL. */
/*@ requires ValidNames(names, count) && Writable(out) && out.size < ACE_FULL;
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL && NamesOutside(names, count, out.data, out.size) ==>
      Joins{Pre}(Part(out.data, 0, \result), bits, names, \min(count, ACE_MAX_SCOPES));
*/
uint32_t ace_scope_write(const ace_bytes *names, uint32_t count, uint64_t bits, ace_buffer out);

/* Writes `scope`, which is not empty, and the words of `more` that it lacks. */
/*@ requires Readable(scope) && Readable(more) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
uint32_t ace_scope_join(ace_bytes scope, ace_bytes more, ace_buffer out);

#endif
