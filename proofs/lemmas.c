/* Proves acsl/lemmas/ from the definitions. The other files take those lemmas as they take a contract.
 * For one whose name says so, the gate tells WP to use induction on n. */
#include <acecore/base.h>

/*@
lemma one_octet_more: \forall octets s, integer b; Length(Join(s, Octet(b))) == Length(s) + 1;
predicate DigitsCounted(integer n) = \forall integer number; Length(Digits(number, n)) == \max(n, 0);
lemma no_digits: \forall integer n; n <= 0 ==> DigitsCounted(n);
lemma one_digit_more: \forall integer n; n > 0 && DigitsCounted(n - 1) ==> DigitsCounted(n);
lemma digits_counted_by_induction: \forall integer n; DigitsCounted(n);
*/

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

/*@
lemma length_of_slice_by_induction: \forall integer n, from, octets s;
  0 <= from ==> Length(Slice(s, from, n)) == \max(n - from, 0);
lemma at_of_slice_by_induction: \forall integer n, from, i, octets s;
  0 <= from && 0 <= i < n - from ==> At(Slice(s, from, n), i) == At(s, from + i);
*/

#ifdef ACE_LOGIC
#include "lemmas/joining.acsl"
#endif

/*@
lemma part_splits_by_induction: \forall uint8_t *b, integer from, middle, n;
  0 <= from <= middle <= n ==> Part(b, from, n) == Join(Part(b, from, middle), Part(b, middle, n));
lemma only_octet: \forall uint8_t *b, integer at; 0 <= at ==> Part(b, at, at + 1) == Octet(b[at]);
lemma first_octet: \forall uint8_t *b, integer from, n;
  0 <= from < n ==> Part(b, from, n) == Join(Octet(b[from]), Part(b, from + 1, n));
*/

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/intact.acsl"
#include "lemmas/splitting.acsl"
#endif

/*@
lemma xor_undone: \forall integer a, c; XorOctet(XorOctet(a, c), c) == a;
lemma length_of_xor_by_induction: \forall integer n, octets a, b; Length(Xor(a, b, n)) == \max(n, 0);
lemma at_of_xor_by_induction: \forall integer n, i, octets a, b;
  0 <= i < n ==> At(Xor(a, b, n), i) == XorOctet(At(a, i), At(b, i));
lemma unmixed: \forall octets a, b, c, integer n, i; 0 <= i < n && (TRIGGER: Xor(a, c, n)) == (TRIGGER: Xor(b, c, n)) ==>
  (TRIGGER: At(a, i)) == XorOctet(At(Xor(a, c, n), i), At(c, i)) == At(b, i);
lemma first_parts: \forall octets a, b, c, d, integer i; Length(b) == Length(d) && 0 <= i < Length(a) &&
  (TRIGGER: Join(a, b)) == (TRIGGER: Join(c, d)) ==> (TRIGGER: At(a, i)) == At(c, i) == At(Join(a, b), i);
lemma second_parts: \forall octets a, b, c, d, integer i; Length(b) == Length(d) && 0 <= i < Length(b) &&
  (TRIGGER: Join(a, b)) == (TRIGGER: Join(c, d)) ==> (TRIGGER: At(b, i)) == At(d, i) == At(Join(a, b), Length(a) + i);
lemma alike: \forall octets a, b; (TRIGGER: Length(a)) == (TRIGGER: Length(b)) &&
  (\forall integer i; 0 <= i < Length(a) ==> At(a, i) == At(b, i)) ==> a == b;
lemma five_digits: \forall integer a; 0 <= a ==> Digits(a, 5) == Join(Join(Join(Join(Octet(a / 256 / 256 / 256 / 256 % 256),
  Octet(a / 256 / 256 / 256 % 256)), Octet(a / 256 / 256 % 256)), Octet(a / 256 % 256)), Octet(a % 256));
*/

#ifdef ACE_LOGIC
#include "lemmas/distinct.acsl"
#endif

/*@ ghost
void split_at(const uint8_t *b, uint32_t middle, uint32_t end) {}
void one_octet(const uint8_t *b, uint32_t at) {}
void spell_out(const uint8_t *b, uint32_t size) {}
void last_digit(uint64_t number, uint32_t size) {}
void xor_octet(uint8_t a, uint8_t b) {}
void one_more_xor(const uint8_t *b, uint32_t i) {}

void part_within(const uint8_t *b, uint32_t from, uint32_t size)
{
    /@ loop invariant i <= size && Part(b + from, 0, i) == Part(b, from, from + i);
       loop invariant \forall integer n; from + size <= n ==> Slice(Part(b, 0, n), from, from + i) == Part(b, from, from + i);
       loop assigns i;
       loop variant size - i;
    @/
    for (uint32_t i = 0; i < size; i++) {
        /@ assert Part(b, from, from + i + 1) == Join(Part(b, from, from + i), Octet(b[from + i])); @/
        /@ assert \forall integer n; from + size <= n ==> Slice(Part(b, 0, n), from, from + i + 1) ==
             Join(Slice(Part(b, 0, n), from, from + i), Octet(b[from + i])); @/
    }
}

void same_octets(const uint8_t *a, const uint8_t *b, uint32_t size)
{
    /@ assert \forall integer i; 0 <= i < size ==> At(Part(a, 0, size), i) == a[i] && At(Part(b, 0, size), i) == b[i]; @/
}

void big_endian(const uint8_t *b, uint32_t size)
{
    /@ loop invariant i <= size && BigEndian(b, i) >= 0;
       loop invariant Digits(BigEndian(b, i), i) == Part(b, 0, i);
       loop invariant NumberUpTo(Part(b, 0, size), i) == BigEndian(b, i);
       loop assigns i;
       loop variant size - i;
    @/
    for (uint32_t i = 0; i < size; i++) {
        /@ assert BigEndian(b, i + 1) / 256 == BigEndian(b, i) && BigEndian(b, i + 1) % 256 == b[i]; @/
    }
}
*/
