#include "oscore/window.h"

#include "base/bits.h"

bool ace_window_seen(ace_window window, uint64_t number)
{
    return number <= window.top && (window.top - number >= ACE_WINDOW_SIZE ||
                                    ace_has_bit(window.bits, (uint32_t)(window.top - number)));
}

ace_window ace_window_mark(ace_window window, uint64_t number)
{
    ace_window marked = window;
    if (number > window.top) {
        uint64_t ahead = number - window.top;
        marked.bits = ahead >= ACE_WINDOW_SIZE ? 0 : ace_shifted(window.bits, (uint32_t)ahead);
        marked.top = number;
    }
    marked.bits = ace_with_bit(marked.bits, (uint32_t)(marked.top - number));
    return marked;
}
