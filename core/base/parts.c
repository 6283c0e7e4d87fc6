#include "base/parts.h"

bool ace_with(uint32_t part)
{
    return (part == ACE_PART_DTLS && ACE_WITH_DTLS) || (part == ACE_PART_AIF && ACE_WITH_AIF) ||
           (part == ACE_PART_CLOCKLESS && ACE_WITH_CLOCKLESS) ||
           (part == ACE_PART_REVOCATION && ACE_WITH_REVOCATION) ||
           (part == ACE_PART_SIGNED && ACE_WITH_SIGNED) ||
           (part == ACE_PART_WORKFLOW && ACE_WITH_WORKFLOW) ||
           (part == ACE_PART_PEERS && ACE_WITH_PEERS) ||
           (part == ACE_PART_SUBTREES && ACE_WITH_SUBTREES);
}
