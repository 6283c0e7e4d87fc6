/* The types that all of the API shares.
 *
 * Arguments come in one order: state, time, inputs, work memory, output. Results come back by
 * value, and the bytes they mention stay in the memory that the caller passed. Time is in
 * seconds. */
#ifndef ACECORE_BASE_H
#define ACECORE_BASE_H

#include <stdbool.h>
#include <stdint.h>

#include "parts.h"
#include "sizes.h"
#include "status.h"

/* GCC and Clang warn where such a result is dropped. Programs that drop one of the second kind have
 * always built, so that warning comes only if you define ACE_STRICT. */
#ifdef __GNUC__
#define ACE_CHECK __attribute__((warn_unused_result))
#else
#define ACE_CHECK
#endif
#ifdef ACE_STRICT
#define ACE_CHECK_IF_STRICT ACE_CHECK
#else
#define ACE_CHECK_IF_STRICT
#endif

/* Bytes to read. Text is bytes too, with no terminator. */
typedef struct {
    const uint8_t *data;
    uint32_t size;
} ace_bytes;

/* Initialises ace_bytes from a string literal. GCC and Clang refuse a pointer, whose size is not its text's. */
#define ACE_LITERAL(text)                                                                          \
    {                                                                                              \
        (const uint8_t *)(text), sizeof(text) - ACE_ONE_IF_ARRAY_(text)                            \
    }
#if defined(__GNUC__) && !defined(__cplusplus)
#define ACE_ONE_IF_ARRAY_(text)                                                                    \
    sizeof(char[__builtin_types_compatible_p(__typeof__(text), __typeof__(&(text)[0])) ? -1 : 1])
#else
#define ACE_ONE_IF_ARRAY_(text) 1
#endif

/* Room to write in. */
typedef struct {
    uint8_t *data;
    uint32_t size;
} ace_buffer;

/* A writer's position once something did not fit. */
#define ACE_FULL UINT32_MAX

/* With ACE_OK, `size` bytes were written. */
typedef struct {
    ace_status status;
    uint32_t size;
} ace_result;

/* A key's bytes or, when there are none, a handle that only the crypto port understands. */
typedef struct {
    ace_bytes bytes;
    uint32_t handle;
} ace_key;

/* COSE algorithms (RFC 9053). OSCORE takes 10 and 31; a token may have any. */
enum {
    ACE_ES256 = -7,
    ACE_A128GCM = 1,
    ACE_A192GCM = 2,
    ACE_A256GCM = 3,
    ACE_HMAC_256_64 = 4,
    ACE_HMAC_256_256 = 5,
    ACE_AES_CCM_16_64_128 = 10,
    ACE_AES_CCM_16_128_128 = 30,
    ACE_AES_CCM_16_128_256 = 31
};

/* What an OSCORE security context is derived from (RFC 8613 section 3.2), with HKDF SHA-256. */
typedef struct {
    int32_t alg;
    ace_key master_secret;
    ace_bytes master_salt;
    ace_bytes sender_id;
    ace_bytes recipient_id;
    ace_bytes id_context;
    bool has_id_context;
} ace_keying;

/* OSCORE_Input_Material (RFC 9203 section 3.2.1), with its defaults filled in. */
typedef struct {
    int32_t alg;
    ace_bytes id;
    ace_bytes master_secret;
    ace_bytes salt;
    ace_bytes id_context;
    bool has_salt;
    bool has_id_context;
} ace_material;

enum { ACE_KEY_NONE, ACE_KEY_REFERENCE, ACE_KEY_SYMMETRIC, ACE_KEY_P256, ACE_KEY_ED25519 };

/* A proof-of-possession key in the DTLS profile. A reference has only `kid`. A compressed point
 * (RFC 9053 section 7.1.1) has one byte in `y`, whose lowest bit is that of the whole y. */
typedef struct {
    uint32_t type;
    ace_bytes kid; /* at most ACE_MAX_KID bytes */
    ace_bytes key; /* the secret, or the 32 bytes of x */
    ace_bytes y;   /* the 32 bytes of a P-256 key's y, or 1 if it is compressed */
} ace_pop_key;

/* CoAP's methods and response codes. */
enum { ACE_GET = 1, ACE_POST, ACE_PUT, ACE_DELETE, ACE_FETCH, ACE_PATCH, ACE_IPATCH };
enum { ACE_CREATED = 65, ACE_DELETED, ACE_VALID, ACE_CHANGED, ACE_CONTENT };

/* The query with which an AS uploads an update (the workflow draft, Appendix B.2). */
#define ACE_UPDATED_RIGHTS "updated_rights"

/* One method on one path: what an AIF scope (RFC 9237) is made of. */
typedef struct {
    ace_bytes path;
    uint32_t method;
} ace_permission;

#ifdef ACE_LOGIC
#include "bytes.acsl"
#endif

/*@ predicate ReadableKeying(ace_keying k) =
      Readable(k.master_secret.bytes) && Readable(k.master_salt) && Readable(k.sender_id) &&
      Readable(k.recipient_id) && Readable(k.id_context);

    predicate ReadablePopKey(ace_pop_key k) = Readable(k.kid) && Readable(k.key) && Readable(k.y);

    predicate ReadableMaterial(ace_material m) =
      Readable(m.id) && Readable(m.master_secret) && Readable(m.salt) && Readable(m.id_context);
*/

#endif
