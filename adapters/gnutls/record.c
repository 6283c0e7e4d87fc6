#include "record.h"

enum { CHANGE_CIPHER_SPEC = 20, HANDSHAKE = 22, APPLICATION_DATA = 23, CLIENT_HELLO = 1 };

/* Offsets in a record. */
enum { EPOCH = 3, LENGTH = 11, BODY = 13, FRAGMENT_OFFSET = BODY + 6, RANDOM = BODY + 14 };

bool looks_like_dtls(ace_bytes datagram)
{
    return datagram.size >= BODY && datagram.data[0] >= CHANGE_CIPHER_SPEC &&
           datagram.data[0] <= APPLICATION_DATA;
}

static uint32_t number_at(ace_bytes record, uint32_t offset)
{
    return (uint32_t)record.data[offset] << 8 | record.data[offset + 1];
}

ace_bytes record_take(ace_bytes *datagram)
{
    ace_bytes whole = *datagram;
    *datagram = (ace_bytes){0};
    if (!looks_like_dtls(whole) || number_at(whole, LENGTH) > whole.size - BODY)
        return *datagram;
    uint32_t size = BODY + number_at(whole, LENGTH);
    *datagram = (ace_bytes){whole.data + size, whole.size - size};
    return (ace_bytes){whole.data, size};
}

bool record_is_handshake(ace_bytes datagram)
{
    return looks_like_dtls(datagram) && datagram.data[0] == HANDSHAKE;
}

bool record_is_encrypted(ace_bytes datagram)
{
    return looks_like_dtls(datagram) && number_at(datagram, EPOCH) > 0;
}

ace_bytes record_hello_random(ace_bytes datagram)
{
    ace_bytes record = record_take(&datagram);
    if (record.size < RANDOM + HELLO_RANDOM_SIZE || !record_is_handshake(record) ||
        record_is_encrypted(record) || record.data[BODY] != CLIENT_HELLO ||
        record.data[FRAGMENT_OFFSET] != 0 || number_at(record, FRAGMENT_OFFSET + 1) != 0)
        return (ace_bytes){0};
    return (ace_bytes){record.data + RANDOM, HELLO_RANDOM_SIZE};
}
