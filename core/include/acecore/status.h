/* Every refusal: its constant, stable number, CoAP code, stable name and sentence. */
#ifndef ACECORE_STATUS_H
#define ACECORE_STATUS_H

#include <stdint.h>

/* clang-format off */
#define ACE_REFUSALS(X) \
  /* A posted token, in the order of the checks (RFC 9200 section 5.10.1.1) */ \
  X(ACE_NOT_A_TOKEN,     1, 4,  0, "not_a_token",     "The payload is not a token.") \
  X(ACE_BAD_PROTECTION,  2, 4,  1, "bad_protection",  "No trusted key verifies the token.") \
  X(ACE_BAD_CLAIMS,      3, 4,  0, "bad_claims",      "The token's claims do not decode.") \
  X(ACE_WRONG_ISSUER,    4, 4,  1, "wrong_issuer",    "The token names another issuer.") \
  X(ACE_EXPIRED,         5, 4,  1, "expired",         "The token has expired.") \
  X(ACE_NOT_YET_VALID,   6, 4,  1, "not_yet_valid",   "The token is not valid yet.") \
  X(ACE_NO_EXPIRY,       7, 4,  1, "no_expiry",       "The token's end cannot be known.") \
  X(ACE_WRONG_AUDIENCE,  8, 4,  3, "wrong_audience",  "The token is not for this server.") \
  X(ACE_UNKNOWN_SCOPE,   9, 4,  0, "unknown_scope",   "The token's scope is absent or unknown.") \
  X(ACE_BAD_CNF,        10, 4,  0, "bad_cnf",         "The key material is absent or unusable.") \
  X(ACE_BAD_PARAMETERS, 11, 4,  0, "bad_parameters",  "A nonce or ID is absent or unusable.") \
  X(ACE_BAD_UPDATE,     12, 4,  1, "bad_update",      "The update is not for this context's key.") \
  X(ACE_BAD_SEQUENCE,   13, 4,  1, "bad_sequence",    "The token's cti holds no sequence number.") \
  X(ACE_STALE_CNONCE,   14, 4,  1, "stale_cnonce",    "The token's cnonce is absent or stale.") \
  X(ACE_SUPERSEDED,     15, 4,  1, "superseded",      "A newer token is bound to this key.") \
  X(ACE_TOO_MANY,       16, 4, 29, "too_many",        "Too many tokens were posted this second.") \
  X(ACE_REVOKED,        17, 4,  1, "revoked",         "The token has been revoked.") \
  X(ACE_RECODED,        18, 4,  1, "recoded",         "The token is not in its hashed form.") \
  X(ACE_INACTIVE,       19, 4,  1, "inactive",        "The token's issuer calls it inactive.") \
  X(ACE_TOO_LONG_LIVED, 23, 4,  1, "too_long_lived",  "The token would outlast max_lifetime.") \
  /* Access (RFC 9200 section 5.10.2) */ \
  X(ACE_NO_TOKEN,       20, 4,  1, "no_token",        "The sender has no live token.") \
  X(ACE_FORBIDDEN,      21, 4,  3, "forbidden",       "The token does not cover this resource.") \
  X(ACE_WRONG_METHOD,   22, 4,  5, "wrong_method",    "This method is not allowed here.") \
  /* OSCORE (RFC 8613 section 8.2) */ \
  X(ACE_BAD_OSCORE,     30, 4,  2, "bad_oscore",      "The OSCORE message does not decode.") \
  X(ACE_NO_CONTEXT,     31, 4,  1, "no_context",      "No security context has this ID.") \
  X(ACE_REPLAY,         32, 4,  1, "replay",          "The request was received before.") \
  X(ACE_BAD_TAG,        33, 4,  0, "bad_tag",         "The message does not decrypt.") \
  X(ACE_EXHAUSTED,      34, 4,  1, "exhausted",       "The sequence numbers are used up.") \
  /* The token endpoint: ACE_OAUTH_ERRORS plus the number in RFC 9200 Table 3 */ \
  X(ACE_INVALID_REQUEST,        41, 4, 0, "invalid_request", \
    "The token request is malformed, or its audience or key is not acceptable.") \
  X(ACE_INVALID_CLIENT,         42, 4, 1, "invalid_client", \
    "The client is not authenticated, or names someone else.") \
  X(ACE_INVALID_GRANT,          43, 4, 0, "invalid_grant", \
    "The authorization grant is not valid.") \
  X(ACE_UNAUTHORIZED_CLIENT,    44, 4, 0, "unauthorized_client", \
    "This device may not ask for tokens.") \
  X(ACE_UNSUPPORTED_GRANT_TYPE, 45, 4, 0, "unsupported_grant_type", \
    "The grant type is not supported.") \
  X(ACE_INVALID_SCOPE,          46, 4, 0, "invalid_scope", \
    "Nothing in the requested scope is granted to this client.") \
  X(ACE_UNSUPPORTED_POP_KEY,    47, 4, 0, "unsupported_pop_key", \
    "The resource server cannot use this kind of key.") \
  X(ACE_INCOMPATIBLE_PROFILES,  48, 4, 0, "incompatible_ace_profiles", \
    "The client and the resource server share no profile.") \
  /* CoAP */ \
  X(ACE_BAD_MESSAGE,    60, 4,  0, "bad_message",     "The CoAP message is malformed.") \
  X(ACE_BAD_OPTION,     61, 4,  2, "bad_option",      "A critical option is not understood.") \
  X(ACE_NOT_FOUND,      62, 4,  4, "not_found",       "There is no such resource.") \
  X(ACE_NOT_ACCEPTABLE, 63, 4,  6, "not_acceptable",  "The format asked for is not available.") \
  X(ACE_TOO_LARGE,      64, 4, 13, "too_large",       "The payload is too large.") \
  X(ACE_WRONG_FORMAT,   65, 4, 15, "wrong_format",    "The Content-Format is not supported.") \
  X(ACE_NO_PROXY,       66, 5,  5, "no_proxy",        "This server is not a proxy.") \
  /* This device */ \
  X(ACE_NO_ROOM,        70, 5,  0, "no_room",         "A buffer is too small.") \
  X(ACE_PORT_FAILED,    71, 5,  0, "port_failed",     "The crypto port reported a failure.") \
  X(ACE_BAD_SETUP,      72, 5,  0, "bad_setup",       "A setting or argument is out of range.") \
  X(ACE_NOT_STORED,     73, 5,  3, "not_stored",      "The token cannot be stored.") \
  X(ACE_BAD_STATE,      74, 5,  0, "bad_state",       "The saved state is damaged or newer.") \
  X(ACE_UNREACHABLE,    75, 4,  0, "unreachable",     "The token's claims cannot be obtained.") \
  X(ACE_LIST_STALE,     76, 5,  3, "list_stale",      "The revocation list is out of date.") \
  /* What a client makes of its peers */ \
  X(ACE_NO_HINTS,       80, 5,  2, "no_hints",        "The server did not ask for a token.") \
  X(ACE_AS_REFUSED,     81, 5,  2, "as_refused",      "The authorization server refused.") \
  X(ACE_RS_REFUSED,     82, 5,  2, "rs_refused",      "The resource server refused the token.") \
  X(ACE_BAD_RESPONSE,   83, 5,  2, "bad_response",    "The response is malformed or unusable.") \
  X(ACE_UNPROTECTED,    84, 5,  2, "unprotected",     "The peer answered without protection.") \
  X(ACE_GAVE_UP,        85, 5,  2, "gave_up",         "The flow took too many exchanges.")
/* clang-format on */

#define ACE_OAUTH_ERRORS 40u

/* ACE_OK, or a refusal. */
typedef uint32_t ace_status;

#define ACE_CODE(class_, detail) ((class_)*32 + (detail))
#define ACE_STATUS_CONSTANT(constant, number, class_, detail, name, sentence)                      \
    constant = (number)*256 + ACE_CODE(class_, detail),
enum { ACE_REFUSALS(ACE_STATUS_CONSTANT) ACE_OK = 0 };

/* The CoAP response code of a refusal. */
/*@ assigns \nothing;
    ensures \result == status % 256;
*/
uint32_t ace_status_code(ace_status status);

/* Its stable name, such as "expired"; "ok" for ACE_OK, and "unknown" for no status. */
/*@ assigns \nothing; */
const char *ace_status_name(ace_status status);

/* One English sentence that explains it. */
/*@ assigns \nothing; */
const char *ace_status_sentence(ace_status status);

#endif
