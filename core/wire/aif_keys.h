/* Generated from spec/aif.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_AIF_KEYS_H
#define ACE_WIRE_AIF_KEYS_H

#define ACE_AIF_ENTRY_PATH 0
#define ACE_AIF_ENTRY_PATH_KINDS (ACE_KIND(ACE_TEXT))
#define ACE_AIF_ENTRY_METHODS 1
#define ACE_AIF_ENTRY_METHODS_KINDS (ACE_KIND(ACE_UINT))
#define ACE_AIF_ENTRY_FIELDS(X) \
    X(path, ACE_AIF_ENTRY_PATH) \
    X(methods, ACE_AIF_ENTRY_METHODS)

#endif
