/* A replay window that never accepts a number twice. */
#ifndef ACE_OSCORE_WINDOW_H
#define ACE_OSCORE_WINDOW_H

#include <acecore/oscore.h>

/*@ assigns \nothing;
    ensures \result != 0 <==> Seen(window.top, window.bits, number);
*/
bool ace_window_seen(ace_window window, uint64_t number);

/*@ requires !Seen(window.top, window.bits, number);
    assigns \nothing;
    ensures marked:    Seen(\result.top, \result.bits, number);
    ensures remembers: Remembers(window.top, window.bits, \result.top, \result.bits);
    ensures top:       \result.top == \max(window.top, number);
*/
ace_window ace_window_mark(ace_window window, uint64_t number);

#endif
