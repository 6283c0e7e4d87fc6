/* Whether to grant a token request, and how much of it. */
#ifndef ACE_AS_DECIDE_H
#define ACE_AS_DECIDE_H

#include <acecore/as.h>

#include "cbor/item.h"

typedef struct {
    ace_status status;
    bool update;
    bool aif;
    uint64_t scopes;
    ace_bytes asked_scope;
    ace_item cnonce;
    bool wants_profile;
} ace_decision;

/*@ requires ValidPolicy(policy) && Readable(request);
    assigns \nothing;
    ensures Readable(\result.asked_scope) && Readable(\result.cnonce.bytes);
    ensures refusal: Decision(\result.status, policy, request.data, request.size);
    ensures scopes:  \result.status == ACE_OK ==>
      Narrowed(\result.scopes, policy, request.data, request.size) &&
      (\result.aif != 0 <==> InAif(policy, request.data, request.size));
    ensures update:  \result.status == ACE_OK && \result.update != 0 ==>
      OwnKey(policy, CONTENT(request.data, request.size, ACE_TOKEN_REQUEST_REQ_CNF));
    ensures cnonce:  \result.status == ACE_OK ==>
      Field(\result.cnonce, request.data, request.size, ACE_TOKEN_REQUEST_CNONCE);
*/
ace_decision ace_as_decide(const ace_policy *policy, ace_bytes request);

#endif
