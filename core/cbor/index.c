#include "cbor/index.h"

#include "base/bits.h"
#include "base/speed.h"
#include "cbor/entry.h"

/* Its index among the members, or `count`. Most schemas count their keys up, so try that first. */
/*@ requires \valid_read(members + (0 .. count - 1));
    assigns \nothing;
    ensures \result <= count && (\result < count ==> members[\result].key == key);
    ensures \result == count ==> \forall integer k; 0 <= k < count ==> members[k].key != key;
*/
static ACE_INLINE uint32_t place_of(int32_t key, const ace_cbor_member *members, uint32_t count)
{
    int64_t guess = ace_for_speed() && count > 0 ? (int64_t)key - members[0].key : -1;
    if (guess >= 0 && guess < count && members[guess].key == key)
        return (uint32_t)guess;
    uint32_t i = 0;
    /*@ loop invariant i <= count && \forall integer k; 0 <= k < i ==> members[k].key != key;
        loop assigns i;
        loop variant count - i;
    */
    while (i < count && members[i].key != key)
        i++;
    return i;
}

/*@ predicate Fitting(uint8_t *b, integer n, ace_cbor_member *members, ace_span *spans, integer count) =
      \forall integer k; 0 <= k < count ==> !Misplaced(b, n, spans[k].at, members[k].kinds);

    predicate AllSpans(uint8_t *b, integer n, ace_span *spans, integer count) =
      \forall integer k; 0 <= k < count ==> Spans(b, n, ACE_SPAN(spans[k]));

    // The spans have all that lies before entry i, which is at p.
    predicate Reached(uint8_t *b, integer n, integer p, integer i, ace_cbor_member *members, ace_span *spans,
                      integer count) =
      0 <= i < p <= n <= ACE_CBOR_MAX_INPUT && Count(b,n,p,i) == Count(b, n, Body(b,0), 0) &&
      AllSpans(b, n, spans, count) && \forall integer k; 0 <= k < count ==>
        Lookup(b, n, p, i, members[k].key, spans[k].at) == Under(b, n, members[k].key);

    predicate Schema(ace_cbor_member *members, ace_span *spans, integer count) =
      \valid_read(members + (0 .. count - 1)) && \valid(spans + (0 .. count - 1)) && ValidMembers(members, count);
*/

/* Notes the value under a member's key. The result says whether it may be there. */
/*@ requires \valid(spans + i) && Readable(in) && at < v.end && ValueAt(v, in.data, in.size, at) && kinds >= 0;
    assigns spans[i];
    ensures spans[i].at == (\old(spans[i].at) == 0 ? at : ACE_CBOR_REPEATED);
    ensures Spans(in.data, in.size, ACE_SPAN(spans[i]));
    ensures \result == 0 <==> Misplaced(in.data, in.size, spans[i].at, kinds);
    ensures \old(spans[i].at) != 0 ==> \result == 0;
    ensures \forall integer k; k != i ==> spans[k].at == \old(spans[k].at) &&
      spans[k].start == \old(spans[k].start) && spans[k].size == \old(spans[k].size) &&
      spans[k].kind == \old(spans[k].kind) && spans[k].number == \old(spans[k].number);
*/
static ACE_INLINE bool note(ace_span *spans, uint32_t i, uint32_t at, ace_value v,
                            int16_t kinds) /*@ ghost (ace_bytes in) */
{
    //@ assert Kind(in.data, in.size, ACE_CBOR_REPEATED) == ACE_BROKEN;
    spans[i].start = (uint16_t)v.start;
    spans[i].size = (uint16_t)((uint32_t)v.end - v.start);
    spans[i].number = v.number;
    if (spans[i].at != 0) {
        spans[i].at = ACE_CBOR_REPEATED;
        spans[i].kind = ACE_BROKEN;
        return false;
    }
    spans[i].at = (uint16_t)at;
    spans[i].kind = (uint16_t)v.kind;
    return ace_has_low_bit((uint32_t)kinds, v.kind);
}

/*@ requires Schema(members, spans, count) && Readable(in) && AllSpans(in.data, in.size, spans, count);
    requires at < v.end && ValueAt(v, in.data, in.size, at);
    assigns spans[0 .. count - 1];
    ensures spans: AllSpans(in.data, in.size, spans, count);
    ensures noted: \forall integer k; 0 <= k < count ==> spans[k].at ==
      (key != members[k].key ? \old(spans[k].at) : \old(spans[k].at) == 0 ? at : ACE_CBOR_REPEATED);
    ensures fits:  Fitting(in.data, in.size, members, spans, count) <==>
      \result != 0 && \old(Fitting(in.data, in.size, members, spans, count));
*/
static ACE_INLINE bool note_under(int32_t key, uint32_t at, ace_value v,
                                  const ace_cbor_member *members, uint32_t count,
                                  ace_span *spans) /*@ ghost (ace_bytes in) */
{
    uint32_t i = place_of(key, members, count);
    if (i == count)
        return true;
    //@ assert spans[i].at == 0 ==> !Misplaced(in.data, in.size, spans[i].at, members[i].kinds);
    return note(spans, i, at, v, members[i].kinds) /*@ ghost (in) */;
}

/*@ requires Schema(members, spans, count) && Readable(in) && !Ends(in.data, in.size, here, index);
    requires Reached(in.data, in.size, here, index, members, spans, count);
    requires label.value >= 0 && LabelAt(label, in.data, in.size, here, index);
    requires v.end >= 0 && ValueAt(v, in.data, in.size, label.value);
    assigns spans[0 .. count - 1];
    ensures next: v.end > here && Reached(in.data, in.size, v.end, index + 1, members, spans, count);
    ensures fits: Fitting(in.data, in.size, members, spans, count) <==>
      \result != 0 && \old(Fitting(in.data, in.size, members, spans, count));
*/
static ACE_INLINE bool
note_entry(ace_label label, ace_value v, const ace_cbor_member *members, uint32_t count,
           ace_span *spans) /*@ ghost (ace_bytes in, uint32_t here, uint32_t index) */
{
    //@ assert next: v.end == Next(in.data, in.size, here) > here;
    //@ assert count: Count(in.data, in.size, here, index) == Count(in.data, in.size, v.end, index + 1);
    /*@ assert step: \forall integer key, found;
          Lookup(in.data, in.size, here, index, key, found) ==
          Lookup(in.data, in.size, v.end, index + 1, key,
                 Key(in.data, here, index) != key ? found : found == 0 ? label.value : ACE_CBOR_REPEATED);
    */
    /*@ assert unfold: \forall integer key, found; INT16_MIN <= key <= INT16_MAX ==>
          Lookup(in.data, in.size, here, index, key, found) ==
          Lookup(in.data, in.size, v.end, index + 1, key,
                 label.key != key ? found : found == 0 ? label.value : ACE_CBOR_REPEATED);
    */
    return note_under(label.key, (uint32_t)label.value, v, members, count, spans) /*@ ghost (in) */;
}

/* How far a pass has come. */
typedef struct {
    uint32_t here;
    uint32_t index;
    bool fits;
} cbor_pass;

/*@ predicate Passing(cbor_pass p, ace_bytes in, ace_cbor_member *members, ace_span *spans, integer count) =
      Reached(in.data, in.size, p.here, p.index, members, spans, count) &&
      (p.fits != 0 <==> Fitting(in.data, in.size, members, spans, count));
*/

/* clang-format off */
#define INDEXED                                                                                    \
    assigns spans[0 .. count - 1];                                                                 \
    ensures accepts: AnyMisplaced(in.data, in.size, members, count) ? \result == -1 :              \
      \result == Count(in.data, in.size, Body(in.data, 0), 0);                                     \
    ensures spans: AllSpans(in.data, in.size, spans, count);                                       \
    ensures found: Count(in.data, in.size, Body(in.data, 0), 0) >= 0 ==>                           \
      \forall integer k; 0 <= k < count ==> spans[k].at == Under(in.data, in.size, members[k].key)
/* clang-format on */

/* Ends a pass that has come to the end of the entries. `end` is behind any break. */
/*@ requires Passing(pass, in, members, spans, count) && Ends(in.data, in.size, pass.here, pass.index);
    requires end == (Indefinite(in.data, 0) ? pass.here + 1 : pass.here);
    assigns \nothing;
    ensures AnyMisplaced(in.data, in.size, members, count) ? \result == -1 :
      \result == Count(in.data, in.size, Body(in.data, 0), 0);
    ensures \forall integer k; 0 <= k < count ==> spans[k].at == Under(in.data, in.size, members[k].key);
*/
static ACE_INLINE int32_t end_pass(ace_bytes in, cbor_pass pass, uint32_t end)
/*@ ghost (const ace_cbor_member *members, uint32_t count, const ace_span *spans) */
{
    //@ assert \forall integer key, found; Lookup(in.data, in.size, pass.here, pass.index, key, found) == found;
    //@ assert \forall integer k; 0 <= k < count ==> spans[k].at == Under(in.data, in.size, members[k].key);
    return pass.fits && end == in.size ? (int32_t)pass.index : -1;
}

/*@ requires Schema(members, spans, count) && Readable(in) && HeadAt(container, in.data, 0);
    requires Passing(pass, in, members, spans, count);
    INDEXED;
*/
static ACE_INLINE int32_t index_rest(ace_bytes in, ace_head container, cbor_pass pass,
                                     const ace_cbor_member *members, uint32_t count,
                                     ace_span *spans)
{
    /*@ loop invariant Passing(pass, in, members, spans, count);
        loop assigns pass, spans[0 .. count - 1];
        loop variant in.size - pass.here;
    */
    while (!ace_cbor_ends(in, container, pass.here, pass.index)) {
        ace_label label = ace_cbor_label(in, container.major + 1 == ACE_MAP, pass.here, pass.index);
        if (label.value < 0)
            return -1;
        ace_value v = ace_cbor_value(in, (uint32_t)label.value);
        if (v.end < 0)
            return -1;
        if (!note_entry(label, v, members, count, spans) /*@ ghost (in, pass.here, pass.index) */)
            pass.fits = false;
        pass.here = (uint32_t)v.end;
        pass.index++;
    }
    bool has_break = ace_with(ACE_PART_ANY_CBOR) && container.info == ACE_CBOR_INDEFINITE;
    return end_pass(in, pass,
                    pass.here + (has_break ? 1u : 0u)) /*@ ghost (members, count, spans) */;
}

/* Goes on with a pass or, if `pass.here` is 0, begins one. */
/*@ requires Schema(members, spans, count) && Readable(in) && AllSpans(in.data, in.size, spans, count);
    requires pass.here > 0 ? Begins(in.data, in.size, kind) && Passing(pass, in, members, spans, count) :
      pass.index == 0 && pass.fits != 0 && \forall integer k; 0 <= k < count ==> spans[k].at == 0;
    assigns spans[0 .. count - 1];
    ensures accepts: AnyMisplaced(in.data, in.size, members, count) ? \result == -1 :
      \result == Entries(in.data, in.size, kind);
    ensures filled:  Entries(in.data, in.size, kind) >= 0 ==> in.size > 0;
    ensures spans:   AllSpans(in.data, in.size, spans, count);
    ensures found:   Entries(in.data, in.size, kind) >= 0 ==> \forall integer k; 0 <= k < count ==>
      spans[k].at == Under(in.data, in.size, members[k].key);
*/
static ACE_COLD int32_t index_any(ace_bytes in, uint32_t kind, cbor_pass pass,
                                  const ace_cbor_member *members, uint32_t count, ace_span *spans)
{
    ace_head container = ace_cbor_head(in, 0);
    if (!container.ok || container.major + 1 != kind)
        return -1;
    if (pass.here == 0)
        pass.here = container.body;
    return index_rest(in, container, pass, members, count, spans);
}

/* The short cut: it takes entries for as long as they are usual. */
/*@ requires Schema(members, spans, count) && Readable(in) && Passing(pass, in, members, spans, count);
    requires !Indefinite(in.data, 0) && entries == Argument(in.data, 0) && (is_map != 0 <==> Major(in.data, 0) == 5);
    assigns spans[0 .. count - 1];
    ensures Passing(\result, in, members, spans, count);
*/
static ACE_INLINE cbor_pass index_usual(ace_bytes in, bool is_map, uint32_t entries, cbor_pass pass,
                                        const ace_cbor_member *members, uint32_t count,
                                        ace_span *spans)
{
    /*@ loop invariant Passing(pass, in, members, spans, count);
        loop assigns pass, spans[0 .. count - 1];
        loop variant in.size - pass.here;
    */
    while (pass.index < entries) {
        ace_label label = ace_cbor_usual_label(in, is_map, pass.here, pass.index);
        if (label.value < 0)
            break;
        ace_value v = ace_cbor_usual_value(in, (uint32_t)label.value);
        if (v.end < 0)
            break;
        if (!note_entry(label, v, members, count, spans) /*@ ghost (in, pass.here, pass.index) */)
            pass.fits = false;
        pass.here = (uint32_t)v.end;
        pass.index++;
    }
    return pass;
}

int32_t ace_cbor_index(ace_bytes in, uint32_t kind, const ace_cbor_member *members, uint32_t count,
                       ace_span *spans)
{
    cbor_pass pass = {0, 0, true};
    //@ assert AllSpans(in.data, in.size, spans, count);
    int32_t entries = ace_for_speed() ? ace_cbor_few_entries(in, kind) : -1;
    if (entries >= 0) {
        pass.here = 1;
        pass = index_usual(in, kind == ACE_MAP, (uint32_t)entries, pass, members, count, spans);
        if (pass.index >= (uint32_t)entries)
            return end_pass(in, pass, pass.here) /*@ ghost (members, count, spans) */;
    }
    return index_any(in, kind, pass, members, count, spans);
}
