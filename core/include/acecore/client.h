/* The client at rule level: the payloads of the flow, in order, and the keying parameters. */
#ifndef ACECORE_CLIENT_H
#define ACECORE_CLIENT_H

#include "error.h"

/* Whether the AS is asked to upload the token, and what it then returns in its place. */
enum { ACE_UPLOAD_OFF, ACE_UPLOAD_ONLY, ACE_UPLOAD_AND_HASH, ACE_UPLOAD_AND_TOKEN };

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
    uint32_t upload;     /* an ACE_UPLOAD_ value */
    ace_bytes server;    /* the RS's own name, where the audience may be a group */
} ace_client_config;

/* Access Information (RFC 9200 section 5.8.2). */
typedef struct {
    ace_status status;
    ace_bytes token; /* may be empty if `uploaded` */
    ace_bytes scope; /* empty unless the AS named one */
    bool aif;        /* `scope` is a byte string */
    uint64_t lifetime;
    ace_material material;
    ace_pop_key key; /* with `dtls`: the PSK, or the only public key that the RS may show */
    /* With no `key`, the RS must show a certificate for the name `server` that one of these signed.
     * ace_client_anchor reads them. */
    ace_bytes anchors;
    bool shared;       /* it may serve other servers of its audience too */
    bool uploaded;     /* the RS has the token: do not post it */
    ace_bytes from_rs; /* then, for OSCORE, the payload to pass to ace_client_agree */
    ace_bytes token_hash;
    ace_bytes series_id; /* for a public key, what ace_client_write_update takes; or empty */
} ace_grant;

/* A public key or a DER certificate. One that is neither is of no use here: skip it. */
typedef struct {
    bool found;
    ace_pop_key key;
    ace_bytes certificate;
} ace_anchor;

typedef struct {
    ace_status status;
    ace_keying keying;
    ace_bytes nonce2;
} ace_agreement;

#ifdef ACE_LOGIC
#include "salt.acsl"
#include "upload.acsl"
#endif

/*@ predicate ReadableClientConfig(ace_client_config c) =
      Readable(c.id) && Readable(c.audience) && Readable(c.scope) && Readable(c.token_path) &&
      ReadablePopKey(c.key) && Readable(c.server);

    predicate ReadableGrant(ace_grant g) =
      Readable(g.token) && Readable(g.scope) && ReadableMaterial(g.material) && ReadablePopKey(g.key) &&
      Readable(g.anchors) && Readable(g.from_rs) && Readable(g.token_hash) && Readable(g.series_id);
*/

/* Writes a token request from the RS's hints, which may be empty. */
/*@ requires ReadableClientConfig(config) && Readable(hints) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_write_request(ace_client_config config, ace_bytes hints, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Writes the token request for an upload in the OSCORE profile, with the N1 and ID1 for the AS to pass on. */
/*@ requires ReadableClientConfig(config) && Readable(hints) && Readable(nonce1);
    requires Readable(recipient_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_write_relayed(ace_client_config config, ace_bytes hints, ace_bytes nonce1,
                                    ace_bytes recipient_id, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Reads the payload of the AS's 2.01 response. */
/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures ReadableGrant(\result);
    ensures table: \result.status == ACE_OK ==> KeepsToTable(config.upload - 1, payload.data, payload.size);
    ensures known_end: \result.status == ACE_OK ==> \result.lifetime > 0;
*/
ace_grant ace_client_read_grant(ace_client_config config, ace_bytes payload);

/* Writes the token request for an update of access rights (RFC 9203 section 3.1): `key_id` is the ID of the
 * input material or PSK in use, or a public key's series ID, and the grant has no key. For a public
 * key with no series ID, just ask again. */
/*@ requires ReadableClientConfig(config) && Readable(hints) && Readable(key_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_write_update(ace_client_config config, ace_bytes hints, ace_bytes key_id,
                                   ace_buffer out) ACE_CHECK_IF_STRICT;

/* Reads the payload of the AS's 2.01 response to ace_client_write_update. */
/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures ReadableGrant(\result);
    ensures table: \result.status == ACE_OK ==> KeepsToTable(config.upload - 1, payload.data, payload.size);
    ensures known_end: \result.status == ACE_OK ==>
      \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN;
*/
ace_grant ace_client_read_update(ace_client_config config, ace_bytes payload);

/* The trust anchor with this index, from 0 until none is found. */
/*@ requires Readable(anchors);
    assigns \nothing;
    ensures ReadablePopKey(\result.key) && Readable(\result.certificate);
*/
ace_anchor ace_client_anchor(ace_bytes anchors, uint32_t index);

/* Writes the payload for /authz-info (RFC 9203 section 4.1). `nonce1` is random and new. For an
 * update it is empty, and the post is protected. */
/*@ requires Readable(token) && Readable(nonce1) && Readable(recipient_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_client_write_post(ace_bytes token, ace_bytes nonce1, ace_bytes recipient_id,
                                 ace_buffer out) ACE_CHECK_IF_STRICT;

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
      Octets(\result.keying.master_salt) ==
        SaltFor{Pre}(material, config.omit_absent_salt, Octets{Pre}(nonce1), Octets{Pre}(\result.nonce2));
    ensures keys: \result.status == ACE_OK ==> UsesMaterial(\result.keying, material) &&
      BytesOf{Pre}(\result.nonce2, payload.data, payload.size, ACE_AUTHZ_RESPONSE_NONCE2) &&
      BytesOf{Pre}(\result.keying.sender_id, payload.data, payload.size, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID);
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
ace_result ace_client_write_identity(ace_bytes kid, ace_buffer out) ACE_CHECK_IF_STRICT;

#endif
