/* A server's block-wise transfers in progress. The table never grows: a new transfer takes the
 * place of an idle one (RFC 7959 section 7.1). */
#ifndef SERVICES_TRANSPORT_TRANSFERS_H
#define SERVICES_TRANSPORT_TRANSFERS_H

#include <acecore/coap.h>

enum { MAX_OWNER = 32, MAX_KEY_OPTIONS = 640, TRANSFER_LIFETIME_MS = 247000 };

/* What the messages of one transfer have in common. */
typedef struct {
    uint8_t owner[MAX_OWNER];
    uint32_t code;
    uint32_t size;
    uint8_t options[MAX_KEY_OPTIONS];
} transfer_key;

typedef struct {
    uint32_t count;
    uint32_t per_owner;
    uint32_t body_size;
} transfer_limits;

typedef struct {
    ace_buffer room;
    uint32_t size; /* of the bytes held in it */
    /* Private. */
    transfer_key key;
    int64_t expires_ms;
    uint64_t last_use; /* 0 while the place is free */
} transfer;

typedef struct transfers transfers;

/* `owner` names the sender: its address, or its security context. False if it or the options are
 * too long. */
bool transfer_key_make(ace_bytes owner, ace_message request, transfer_key *key);

transfers *transfers_new(transfer_limits limits);
void transfers_free(transfers *table);

uint32_t transfers_body_size(const transfers *table);

/* NULL if there is none. Finding a transfer renews its lifetime. */
transfer *transfers_find(transfers *table, int64_t now_ms, const transfer_key *key);

/* The transfer with this key, or else an empty one. An owner that has its share gives up its own
 * least recently used; otherwise, in a full table, anyone's goes. */
transfer *transfers_claim(transfers *table, int64_t now_ms, const transfer_key *key);

/* Call it before each write. An abandoned transfer thus holds little more than what it was sent. */
void transfer_make_room(transfer *held, uint32_t size);

/* Its bytes stay valid until the next claim. */
void transfer_end(transfer *done);

#endif
