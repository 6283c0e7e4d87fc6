/* Whether to grant a token request, and how much of it. */
#ifndef ACE_AS_DECIDE_H
#define ACE_AS_DECIDE_H

#include <acecore/as.h>

#include "as/binding.h"
#include "cbor/item.h"

typedef struct {
    ace_status status;
    bool dtls;
    uint32_t binding;
    bool aif;
    uint64_t scopes;
    ace_bytes asked_scope;
    ace_item cnonce;
    bool wants_profile;
} ace_decision;

/*@ predicate Binds(integer binding, ace_policy *p, uint8_t *b, integer n) =
      (binding == ACE_BIND_AGAIN ==> OwnKey(p, Profile(p,b,n), CONTENT(b, n, ACE_TOKEN_REQUEST_REQ_CNF))) &&
      (binding == ACE_BIND_PUBLIC ==> ProvedKey(p, Profile(p,b,n), CONTENT(b, n, ACE_TOKEN_REQUEST_REQ_CNF)));
*/

/*@ requires ValidPolicy(policy) && Readable(request);
    assigns \nothing;
    ensures Readable(\result.asked_scope) && Readable(\result.cnonce.bytes);
    ensures refusal: Decision(\result.status, policy, request.data, request.size);
    ensures scopes:  \result.status == ACE_OK ==>
      Narrowed(\result.scopes, policy, request.data, request.size) &&
      (\result.aif != 0 <==> InAif(policy, request.data, request.size));
    ensures profile: \result.status == ACE_OK ==> (\result.dtls != 0 <==>
      Profile(policy, request.data, request.size) == ACE_PROFILE_COAP_DTLS);
    ensures key:     \result.status == ACE_OK ==> Binds(\result.binding, policy, request.data, request.size);
    ensures cnonce:  \result.status == ACE_OK ==>
      Field(\result.cnonce, request.data, request.size, ACE_TOKEN_REQUEST_CNONCE);
*/
ace_decision ace_as_decide(const ace_policy *policy, ace_bytes request);

#endif
