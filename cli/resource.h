/* The resources of `acecore rs`: values in memory. The core has already decided on access. */
#ifndef CLI_RESOURCE_H
#define CLI_RESOURCE_H

#include <acecore/coap.h>

/* What one datagram should carry (RFC 7252 section 4.6). */
enum { MAX_VALUE = 1024, RESOURCE_OPTIONS_SIZE = 16 };

typedef struct {
    ace_bytes path;
    int64_t format;   /* -1 if not known */
    uint64_t version; /* grows with each write */
    uint32_t size;
    uint8_t value[MAX_VALUE];
} resource;

/* False if the value is too long. */
bool resource_set(resource *target, ace_bytes value, int64_t format);

/* Carries out a request. The response's options go into `options`. */
ace_message resource_serve(resource *target, ace_message request, ace_buffer options);

#endif
