/* The client at rule level: the payloads of the flow, in order, and the keying parameters. */
#ifndef ACECORE_CLIENT_H
#define ACECORE_CLIENT_H

#include "base.h"

/* Empty fields are not set. */
typedef struct {
    ace_bytes id;              /* sent as client_id */
    ace_bytes audience;        /* overrides the hints, which nothing protects */
    ace_bytes scope;           /* overrides the hints */
    ace_bytes token_path;      /* at packet level: the AS's token endpoint, "/token" if empty */
    uint32_t default_lifetime; /* for a token without expires_in; 0 refuses such a token */
    bool aif;                  /* `scope` is a byte string, such as AIF, and not text */
    bool omit_absent_salt;     /* as in ace_rs_config */
    bool dtls;                 /* the profile with the RS is DTLS, not OSCORE */
    bool name_profile;         /* say which in the request, for an AS that could choose either */
    ace_pop_key key;     /* with `dtls`: this device's public key; without one, it asks for a PSK */
    bool token_identity; /* at packet level: a PSK's token goes in the handshake, not in a post */
    bool as_dtls;        /* at packet level: the AS is reached over DTLS, not with OSCORE */
} ace_client_config;

/* Access Information (RFC 9200 section 5.8.2). */
typedef struct {
    ace_status status;
    ace_bytes token;
    ace_bytes scope; /* empty unless the AS named one */
    bool aif;        /* `scope` is a byte string */
    uint64_t lifetime;
    ace_material material;
    ace_pop_key key; /* with `dtls`: the PSK, or the only public key that the RS may show */
} ace_grant;

typedef struct {
    ace_status status;
    ace_keying keying;
    ace_bytes nonce2;
} ace_agreement;

#ifdef ACE_LOGIC
#include "salt.acsl"
#endif

/*@ predicate ReadableClientConfig(ace_client_config c) =
      Readable(c.id) && Readable(c.audience) && Readable(c.scope) && Readable(c.token_path) &&
      ReadablePopKey(c.key);
*/

/* Writes a token request from the RS's hints, which may be empty. */
/*@ requires ReadableClientConfig(config) && Readable(hints) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_ask(ace_client_config config, ace_bytes hints, ace_buffer out);

/* Reads the payload of the AS's 2.01 response. */
/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.scope);
    ensures ReadableMaterial(\result.material) && ReadablePopKey(\result.key);
    ensures known_end: \result.status == ACE_OK ==> \result.lifetime > 0;
*/
ace_grant ace_client_read_grant(ace_client_config config, ace_bytes payload);

/* The same two for an update of access rights (RFC 9203 section 3.1): `key_id` is the ID of the
 * input material or PSK in use, and the grant has no key. With a public key, just ask again. */
/*@ requires ReadableClientConfig(config) && Readable(hints) && Readable(key_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_ask_update(ace_client_config config, ace_bytes hints, ace_bytes key_id,
                                 ace_buffer out);

/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.scope);
    ensures ReadableMaterial(\result.material) && ReadablePopKey(\result.key);
    ensures known_end: \result.status == ACE_OK ==>
      \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN;
*/
ace_grant ace_client_read_update(ace_client_config config, ace_bytes payload);

/* The refusal that the payload of the AS's error response names, or else ACE_AS_REFUSED. */
/*@ requires Readable(payload);
    assigns \nothing;
    ensures \result != ACE_OK;
*/
ace_status ace_client_read_error(ace_bytes payload);

/* Writes the payload for /authz-info (RFC 9203 section 4.1). `nonce1` is random and new. For an
 * update it is empty, and the post is protected. */
/*@ requires Readable(token) && Readable(nonce1) && Readable(recipient_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_post(ace_bytes token, ace_bytes nonce1, ace_bytes recipient_id,
                           ace_buffer out);

/* Reads the payload of the RS's 2.01 response (RFC 9203 section 4.3). `salt` has room for
 * ACE_MAX_MASTER_SALT bytes. */
/*@ requires ReadableMaterial(material) && Readable(nonce1) && Readable(recipient_id);
    requires Readable(payload) && \valid(salt + (0 .. ACE_MAX_MASTER_SALT - 1));
    assigns salt[0 .. ACE_MAX_MASTER_SALT - 1];
    ensures ReadableKeying(\result.keying) && Readable(\result.nonce2);
    ensures salt: \result.status == ACE_OK &&
      OutsideSalt(salt, material.salt.data, material.salt.size) &&
      OutsideSalt(salt, nonce1.data, nonce1.size) &&
      OutsideSalt(salt, \result.nonce2.data, \result.nonce2.size) ==>
      MasterSalt(\result.keying.master_salt, material, config.omit_absent_salt, nonce1,
                 \result.nonce2.data, \result.nonce2.size);
    ensures ids: \result.status == ACE_OK ==> \result.keying.recipient_id == recipient_id &&
      !Same{Pre}(\result.keying.sender_id.data, \result.keying.sender_id.size,
                 recipient_id.data, recipient_id.size);
*/
ace_agreement ace_client_agree(ace_client_config config, ace_material material, ace_bytes nonce1,
                               ace_bytes recipient_id, ace_bytes payload, uint8_t *salt);

/* Writes the psk_identity that names a posted token's key (RFC 9202 section 3.3.2, Figure 9). In
 * that profile the payload for /authz-info is the token itself. */
/*@ requires Readable(kid) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_psk_identity(ace_bytes kid, ace_buffer out);

#endif
