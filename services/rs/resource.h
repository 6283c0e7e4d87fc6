/* The resources of `acecore rs`: values in memory. The core has already decided on access. */
#ifndef SERVICES_RS_RESOURCE_H
#define SERVICES_RS_RESOURCE_H

#include <acecore/coap.h>

enum { MAX_VALUE = 65536, RESOURCE_OPTIONS_SIZE = 32 };

typedef struct {
    ace_bytes path;
    bool is_subtree;  /* the paths below it have the same value */
    int64_t format;   /* -1 if not known */
    uint64_t version; /* drawn anew at each write, so that it is an ETag across restarts */
    uint32_t size;
    uint8_t *value; /* on the heap */
} resource;

/* False if the value is too long. */
bool resource_set(resource *target, ace_bytes value, int64_t format);

/* Carries out a request. The response's options go into `options`. */
ace_message resource_serve(resource *target, ace_message request, ace_buffer options);

#endif
