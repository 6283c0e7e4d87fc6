#include "token/scope.h"

#include "base/bits.h"
#include "base/bytes.h"

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

/*@ requires Readable(scope) && at <= scope.size;
    assigns \nothing;
    ensures Readable(\result) && \result.data == scope.data + at;
    ensures at + \result.size == WordEnd(scope.data, scope.size, at) <= scope.size;
*/
static ace_bytes word_at(ace_bytes scope, uint32_t at)
{
    uint32_t end = at;
    /*@ loop invariant at <= end <= scope.size;
        loop invariant WordEnd(scope.data, scope.size, end) == WordEnd(scope.data, scope.size, at);
        loop assigns end;
        loop variant scope.size - end;
    */
    while (end < scope.size && scope.data[end] != ' ')
        end++;
    return ace_view(at == 0 ? scope.data : scope.data + at, end - at);
}

bool ace_scope_lists(ace_bytes scope, ace_bytes word)
{
    uint32_t at = 0;
    /*@ loop invariant at <= scope.size;
        loop invariant ListsFrom(scope.data, scope.size, at, word.data, word.size) <==>
          Lists(scope.data, scope.size, word.data, word.size);
        loop assigns at;
        loop variant scope.size - at;
    */
    for (;;) {
        ace_bytes next = word_at(scope, at);
        if (ace_same(next, word))
            return true;
        if (at + next.size == scope.size)
            return false;
        at += next.size + 1;
    }
}

bool ace_among(const ace_bytes *names, uint32_t count, ace_bytes word)
{
    /*@ loop invariant i <= count && !Among(names, i, word.data, word.size);
        loop assigns i;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        if (ace_same(word, names[i]))
            return true;
    }
    return false;
}

bool ace_scope_known(const ace_bytes *names, uint32_t count, ace_bytes scope)
{
    uint32_t at = 0;
    /*@ loop invariant at <= scope.size;
        loop invariant KnownFrom(scope.data, scope.size, at, names, count) <==>
          Known(scope.data, scope.size, names, count);
        loop assigns at;
        loop variant scope.size - at;
    */
    for (;;) {
        ace_bytes next = word_at(scope, at);
        if (!ace_among(names, count, next))
            return false;
        if (at + next.size == scope.size)
            return true;
        at += next.size + 1;
    }
}

uint64_t ace_scope_select(const ace_bytes *names, uint32_t count, ace_bytes scope)
{
    uint64_t bits = 0;
    /*@ loop invariant i <= count && i <= ACE_MAX_SCOPES;
        loop invariant Selects(bits, scope.data, scope.size, names, i);
        loop assigns i, bits;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count && i < ACE_MAX_SCOPES; i++) {
        if (ace_scope_lists(scope, names[i]))
            bits = ace_with_bit(bits, i);
    }
    return bits;
}

/*@ requires Readable(word) && \valid(out + (0 .. at + word.size - 1));
    assigns out[\max(at - 1, 0) .. at + word.size - 1];
    ensures \separated(word.data + (0 .. word.size - 1), out + (0 .. at + word.size - 1)) ==>
      Placed(out, at, word.data, word.size);
    ensures kept: \forall uint8_t *other, integer from, size; 0 <= from && from + size < at &&
      0 <= size && \separated(other + (0 .. size - 1), out + (0 .. at + word.size - 1)) &&
      \old(Placed(out, from, other, size)) ==> Placed(out, from, other, size);
*/
static void place_word(uint32_t at, ace_bytes word, uint8_t *out)
{
    if (at > 0)
        out[at - 1] = ' ';
    if (word.size > 0)
        ace_copy(word, out + at);
}

uint32_t ace_scope_write(const ace_bytes *names, uint32_t count, uint64_t bits, ace_buffer out)
{
    uint32_t at = 0;
    /*@ loop invariant i <= count && i <= ACE_MAX_SCOPES;
        loop invariant at == Offset(names, bits, i) <= out.size + 1;
        loop invariant before: \forall integer j; 0 <= j < i && Bit(bits, j) ==>
          0 <= Offset(names, bits, j) && Offset(names, bits, j) + names[j].size < at;
        loop invariant placed: NamesOutside(names, count, out.data, out.size) ==>
          \forall integer j; 0 <= j < i && Bit(bits, j) ==>
            Placed(out.data, Offset(names, bits, j), names[j].data, names[j].size);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count && i < ACE_MAX_SCOPES; i++) {
        if (!ace_has_bit(bits, i))
            continue;
        if (at > out.size || names[i].size > out.size - at)
            return ACE_FULL;
        place_word(at, names[i], out.data);
        at += names[i].size + 1;
    }
    return at > 0 ? at - 1 : 0;
}

uint32_t ace_scope_join(ace_bytes scope, ace_bytes more, ace_buffer out)
{
    uint32_t size = ace_put(0, scope, out);
    uint32_t at = 0;
    /*@ loop invariant at <= more.size && Within(size, out);
        loop assigns at, size, out.data[0 .. out.size - 1];
        loop variant more.size - at;
    */
    for (;;) {
        ace_bytes word = word_at(more, at);
        if (word.size > 0 && !ace_scope_lists(scope, word))
            size = ace_put(ace_put_byte(size, ' ', out), word, out);
        if (at + word.size == more.size)
            return size;
        at += word.size + 1;
    }
}
