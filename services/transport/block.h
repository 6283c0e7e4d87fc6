/* The Block1 and Block2 options (RFC 7959 section 2.2), and the cutting of a body. */
#ifndef SERVICES_TRANSPORT_BLOCK_H
#define SERVICES_TRANSPORT_BLOCK_H

#include "option_edits.h"

enum { MIN_BLOCK_SIZE = 16, MAX_BLOCK_SIZE = 1024, OPTION_REQUEST_TAG = 292, ETAG_SIZE = 8 };

/* The largest payload that outer blocks may add up to: what the core can decrypt, and its tag.
 * This is MAX_UNFRAGMENTED_SIZE of RFC 8613 section 4.1.3.4.2. */
enum { MAX_UNFRAGMENTED = ACE_MAX_MESSAGE + 16 };

enum {
    CODE_CONTINUE = ACE_CODE(2, 31),
    CODE_BAD_REQUEST = ACE_CODE(4, 0),
    CODE_BAD_OPTION = ACE_CODE(4, 2),
    CODE_INCOMPLETE = ACE_CODE(4, 8),
    CODE_TOO_LARGE = ACE_CODE(4, 13)
};

typedef struct {
    uint32_t number;
    bool more;
    uint32_t size; /* 0 if the option is absent */
} block;

typedef struct {
    uint32_t refusal; /* the code that a malformed option calls for, or 0 */
    block block1, block2;
} block_options;

block_options block_read(ace_bytes options);

/* An absent block drops the option. */
void block_edit(option_edits *edits, uint32_t option, block value);

bool block_size_is_valid(uint32_t size);

/* The size to use where 0 means that none was chosen. */
uint32_t block_size_or_default(uint32_t size);

/* Below 2^30, since a number has 20 bits. */
uint32_t block_offset(block value);

/* Whether a payload has the size that its block announces (section 2.3). */
bool block_describes(block value, ace_bytes payload);

/* The block that starts where `wanted` does, in a size that suits both sides. */
block block_at_most(block wanted, uint32_t size);

/* The bytes of `body` in a block that starts within it. Sets `more`. */
ace_bytes block_slice(ace_bytes body, block *value);

/* Narrows a response's payload to the block `wanted`, and notes the options that say so. A
 * payload that fits in the first block stays as it is. False if there is no such block. */
bool block_cut(ace_message *response, block wanted, ace_bytes etag, option_edits *edits);

#endif
