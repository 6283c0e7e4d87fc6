/* What scopes should mean, in text (RFC 6749 section 3.3) and in AIF (RFC 9237). */
#ifndef FUZZ_SUPPORT_SCOPES_H
#define FUZZ_SUPPORT_SCOPES_H

#include "acecore/coap.h"
#include "acecore/rs.h"
#include "fuzz/support/tree.h"

bool is_among(const ace_bytes *names, uint32_t count, ace_bytes name);
bool is_permitted(const ace_permission *permissions, uint32_t count, ace_permission wish);
bool has_word(ace_bytes scope, ace_bytes word);
/* `scope` is a byte string. */
bool has_permission(const tree *scope, ace_permission permission);

bool is_known_scope(const ace_rs_config *config, const tree *scope);

/* What a request gets under a live token with this scope (RFC 9200 section 5.10.2). */
ace_status judge_access(const ace_rs_config *config, const tree *scope, ace_message request);
/* Whether the request's Uri-Path options spell the path. */
bool is_for(ace_message request, ace_bytes path);

#endif
