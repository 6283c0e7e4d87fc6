/* coap:// and coaps:// URIs (RFC 7252 section 6). */
#ifndef ADAPTERS_UDP_URI_H
#define ADAPTERS_UDP_URI_H

#include <acecore/coap.h>

#include "adapters/host/problem.h"

enum { COAP_PORT = 5683, COAPS_PORT = 5684, URI_MAX_PART = 255, URI_MAX_PATH = 4096 };

/* The path and query are still percent-encoded, and lie in the text that was parsed. */
typedef struct {
    char host[URI_MAX_PART + 1];
    bool host_is_name;
    bool secure;    /* coaps */
    bool has_query; /* which may be empty */
    uint16_t port;
    ace_bytes path;  /* empty for the root */
    ace_bytes query; /* without the "?" */
} coap_uri;

bool uri_parse(ace_bytes text, coap_uri *uri, problem *why);

/* Parses a URI that names an endpoint, with no path or query. */
bool uri_parse_endpoint(ace_bytes text, coap_uri *uri, problem *why);

/* Writes the path without its dot segments (RFC 3986 section 5.2.4), and empty for the root. Gives its
 * size, or ACE_FULL. */
uint32_t uri_clean_path(const coap_uri *uri, ace_buffer out);

/* Writes a request's Uri-Host, Uri-Path and Uri-Query (section 6.4), and its Content-Format
 * unless `format` is negative. */
ace_cursor uri_options(const coap_uri *uri, int64_t format, ace_buffer out);

#endif
