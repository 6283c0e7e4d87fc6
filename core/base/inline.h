/* Hints to the compiler, which count only where the core is one file. scripts/amalgamate.awk
 * defines them there. */
#ifndef ACE_BASE_INLINE_H
#define ACE_BASE_INLINE_H

#ifndef ACE_INLINE
#define ACE_INLINE /* always: the call costs more than the body */
#define ACE_HOT    /* inlined, unless the compiler optimises for size */
#define ACE_SHARED /* the same, but then never */
#define ACE_COLD   /* never inlined, unless the compiler optimises for size */
#define ACE_APART  /* never inlined, so that its locals leave the stack when it returns */
#endif

#endif
