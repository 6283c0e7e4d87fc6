#include "cbor/item.h"

ace_item ace_item_of(uint32_t kind, ace_bytes bytes)
{
    ace_item item = {kind, bytes, 0};
    return item;
}

ace_item ace_item_if_any(uint32_t kind, ace_bytes bytes)
{
    return ace_item_of(bytes.size == 0 ? ACE_ABSENT : kind, bytes);
}

ace_item ace_item_number(int64_t number)
{
    ace_item item = {number < 0 ? ACE_NINT : ACE_UINT, {0, 0}, number};
    return item;
}
