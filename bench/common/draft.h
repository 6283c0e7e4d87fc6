/* CBOR that is being written, with libcbor's encoder. */
#ifndef BENCH_DRAFT_H
#define BENCH_DRAFT_H

#include "bench/common/basics.h"

typedef struct {
    uint32_t size;
    uint8_t data[ACE_MAX_MESSAGE];
} draft;

ace_bytes drafted(const draft *from);
ace_buffer room_in(draft *to);

void put_raw(draft *to, ace_bytes encoded);
void put_uint(draft *to, uint64_t number);
void put_map(draft *to, uint32_t entries);
void put_bytes(draft *to, ace_bytes content);
void put_text(draft *to, ace_bytes content);

#endif
