/* Compile-time limits, in bytes unless they say otherwise. To change one, define it for the
 * core and for every file that includes its headers; otherwise the program does not link.
 * The proofs cover the defaults and the least values. */
#ifndef ACECORE_SIZES_H
#define ACECORE_SIZES_H

#ifndef ACE_MAX_TOKEN
#define ACE_MAX_TOKEN 1024u
#endif

/* A token's protected COSE header. */
#ifndef ACE_MAX_HEADER
#define ACE_MAX_HEADER 96u
#endif

#ifndef ACE_MAX_SCOPE
#define ACE_MAX_SCOPE 512u
#endif

/* N1, N2, the input salt and a cnonce, each. */
#ifndef ACE_MAX_NONCE
#define ACE_MAX_NONCE 64u
#endif

/* The OSCORE ID Context. */
#ifndef ACE_MAX_ID_CONTEXT
#define ACE_MAX_ID_CONTEXT 16u
#endif

/* Levels of indefinite-length arrays and maps in one value. Definite ones nest freely. */
#ifndef ACE_MAX_NESTING
#define ACE_MAX_NESTING 16u
#endif

#ifndef ACE_MAX_PATH
#define ACE_MAX_PATH 256u
#endif

/* A decrypted message. The default has room for the longest token beside the longest scope. */
#ifndef ACE_MAX_MESSAGE
#define ACE_MAX_MESSAGE (ACE_MAX_TOKEN + ACE_MAX_SCOPE + 256u)
#endif

/* The AIF permissions of one RS. The default is four methods on each of 1,024 resources. It takes no
 * memory; it bounds the time for a token and for a request. */
#ifndef ACE_MAX_PERMISSIONS
#define ACE_MAX_PERMISSIONS 4096u
#endif

#if ACE_MAX_TOKEN < 128 || ACE_MAX_TOKEN > 32768
#error "ACE_MAX_TOKEN must be from 128 to 32,768"
#endif
#if ACE_MAX_HEADER < 44 || ACE_MAX_HEADER > 4096
#error "ACE_MAX_HEADER must be from 44 to 4,096: a derived PSK lies in the same memory"
#endif
#if ACE_MAX_SCOPE < 8 || ACE_MAX_SCOPE > 16384
#error "ACE_MAX_SCOPE must be from 8 to 16,384"
#endif
#if ACE_MAX_NONCE < 8 || ACE_MAX_NONCE > 255
#error "ACE_MAX_NONCE must be from 8 to 255"
#endif
#if ACE_MAX_ID_CONTEXT < 1 || ACE_MAX_ID_CONTEXT > 255
#error "ACE_MAX_ID_CONTEXT must be from 1 to 255"
#endif
#if ACE_MAX_NESTING < 1 || ACE_MAX_NESTING > 255
#error "ACE_MAX_NESTING must be from 1 to 255"
#endif
#if ACE_MAX_PATH < 17 || ACE_MAX_PATH > 4096
#error "ACE_MAX_PATH must be from 17 to 4,096: /.well-known/core must fit"
#endif
#if ACE_MAX_MESSAGE < 128 || ACE_MAX_MESSAGE > 65535
#error "ACE_MAX_MESSAGE must be from 128 to 65,535"
#endif
#if ACE_MAX_PERMISSIONS < 64 || ACE_MAX_PERMISSIONS > 65535
#error "ACE_MAX_PERMISSIONS must be from 64 to 65,535"
#endif

/* These follow from the formats and cannot be changed. */
#define ACE_MAX_ID 7u           /* RFC 8613 section 3.3, for a 13-byte nonce */
#define ACE_MAX_KID 255u        /* a key's ID, in either profile */
#define ACE_MAX_MATERIAL_ID 16u /* what an RS holds of one, and a series ID */
#define ACE_MAX_PSK 64u         /* the room of a public key */
#define ACE_MAX_SCOPES 64u      /* scope names, and a policy's permissions; a set is one number */
#define ACE_MAX_KEYS 64u        /* trusted keys; likewise */
#define ACE_MAX_SLOTS 65536u    /* a slot's number is part of its Recipient ID */
#define ACE_MAX_ECHO 40u        /* RFC 9175 section 2.2.1 */
#define ACE_NONCE_SIZE 8u       /* the N1, N2 and cnonce that we make */
#define ACE_MAX_MASTER_SALT (3u * (2u + ACE_MAX_NONCE))
#define ACE_MAX_AAD (ACE_MAX_HEADER + 20u)

#include "sizes_link.h"

#endif
