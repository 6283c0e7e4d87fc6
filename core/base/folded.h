/* The body of ace_with, which a compiler folds in each file, so that a part that is switched off leaves no
 * code. The proofs of all files but base/parts.c see an empty header in place of this one. */
#ifndef ACE_BASE_FOLDED_H
#define ACE_BASE_FOLDED_H

#define ACE_PART_IS_IN(part, name) ((part) == ACE_PART_##name && ACE_WITH_##name)

#define ace_with(part)                                                                             \
    ((bool)(ACE_PART_IS_IN(part, DTLS) || ACE_PART_IS_IN(part, AIF) ||                             \
            ACE_PART_IS_IN(part, CLOCKLESS) || ACE_PART_IS_IN(part, REVOCATION) ||                 \
            ACE_PART_IS_IN(part, SIGNED) || ACE_PART_IS_IN(part, WORKFLOW) ||                      \
            ACE_PART_IS_IN(part, PEERS) || ACE_PART_IS_IN(part, SUBTREES) ||                       \
            ACE_PART_IS_IN(part, CLAIMS) || ACE_PART_IS_IN(part, INDEX) ||                         \
            ((part) == ACE_PART_ANY_CBOR && !ACE_BASIC_CBOR)))

#endif
