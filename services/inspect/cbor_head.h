/* libcbor's streaming decoder, one head at a time. Unlike its tree builder it allocates nothing,
 * whatever sizes the input declares. */
#ifndef SERVICES_INSPECT_CBOR_HEAD_H
#define SERVICES_INSPECT_CBOR_HEAD_H

#include <acecore/base.h>

typedef enum {
    HEAD_MALFORMED, /* or an indefinite string, which no ACE message may hold */
    HEAD_UNSIGNED,
    HEAD_NEGATIVE,
    HEAD_BYTES,
    HEAD_TEXT,
    HEAD_ARRAY,
    HEAD_MAP,
    HEAD_TAG,
    HEAD_FLOAT,
    HEAD_WORD, /* true, false, null or undefined */
    HEAD_BREAK
} head_kind;

typedef struct {
    head_kind kind;
    bool indefinite;
    uint64_t number;
    double real;
    ace_bytes bytes;
} cbor_head;

/* Takes the next head, with a string's content, off `input`. */
cbor_head take_head(ace_bytes *input);

/* Takes a whole item. False if it is malformed or nested too deeply. */
bool skip_item(ace_bytes *input);

/* Whether the bytes are one whole item and no more. */
bool is_one_item(ace_bytes bytes);

#endif
