/* What an operator asks for, on the command line or in a row of a sheet. */
#ifndef SERVICES_ADMIN_REGISTRATION_H
#define SERVICES_ADMIN_REGISTRATION_H

#include "adapters/gnutls/keys.h"
#include "adapters/host/bytes.h"
#include "services/common/settings.h"

enum { DEFAULT_LIFETIME = 3600 };

typedef struct {
    const char *const *items;
    size_t count;
} text_list;

/* Keys that a device has already. Those that are empty are made at random. */
typedef struct {
    ace_bytes secret, salt, psk, token_key;
} given_keys;

/* The values are as the operator wrote them, and not yet checked. One that is not given is NULL. */
typedef struct {
    const char *name;
    const char *audience; /* of a grant */
    text_list scopes, permissions, profiles, groups;
    const char *curve, *key, *anchor, *listen, *uri, *peer;
    const char *lifetime, *clock, *cnonce;
    const char *tokens, *token_form, *token_alg, *token_key, *oscore_alg;
    bool aif, derive_keys, no_salt, revocation, workflow, no_workflow;
    given_keys given;
} registration;

/* Each item may name several scopes. */
bool read_scopes(text_list names, scope_list *scopes, problem *why);

/* An audience's scopes, of which there must be one unless it uses AIF. */
bool read_known_scopes(const registration *asked, scope_list *scopes, problem *why);

/* Leaves `seconds` as it is if `text` is NULL. */
bool read_seconds(const char *name, const char *text, uint32_t least, uint32_t *seconds,
                  problem *why);

/* Gives a sum of AS_PROFILE values. */
bool read_profiles(const registration *asked, uint32_t *profiles, problem *why);

/* Gives ACE_KEY_P256 or ACE_KEY_ED25519. */
bool read_curve(const registration *asked, uint32_t *type, problem *why);

/* Makes or imports a key pair. An imported one may lack its secret. */
bool provide_key_pair(const registration *asked, key_pair *pair, problem *why);

#endif
