/* Holds the responses that the core remembers, to answer a duplicate with (RFC 7252 section 4.5). */
#ifndef SERVICES_TRANSPORT_REPLY_CACHE_H
#define SERVICES_TRANSPORT_REPLY_CACHE_H

#include <acecore/event.h>
#include <acecore/msg_server.h>

/* Of each kind. */
enum { CACHED_REPLIES = 4096 };

typedef struct reply_cache reply_cache;

reply_cache *reply_cache_new(void);
void reply_cache_free(reply_cache *cache);

/* The response stays valid until the next reply_cache_add. */
bool reply_cache_find(const reply_cache *cache, int64_t now_ms, const ace_request_name *name,
                      ace_bytes *response);
void reply_cache_add(reply_cache *cache, int64_t now_ms, const ace_request_name *name,
                     const ace_event *event, ace_bytes response);

/* Unless they `stand`, forgets the responses that were added since the last call. */
void reply_cache_settle(reply_cache *cache, bool stand);

#endif
