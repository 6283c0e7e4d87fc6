/* Generated from spec/aif.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_AIF_KEYS_H
#define ACE_WIRE_AIF_KEYS_H

#include <acecore/wire_keys.h>

#define ACE_AIF_ENTRY_PATH_KINDS (ACE_KIND(ACE_TEXT))
#define ACE_AIF_ENTRY_METHODS_KINDS (ACE_KIND(ACE_UINT))

#endif
