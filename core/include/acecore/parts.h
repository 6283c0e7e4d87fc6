/* The parts of the core that a device can do without. Define one as 0 when you compile the core,
 * and its code is left out; no struct changes. The proofs cover every choice. Unused roles need no
 * switch: link with --gc-sections. */
#ifndef ACECORE_PARTS_H
#define ACECORE_PARTS_H

/* The DTLS profile. */
#ifndef ACE_WITH_DTLS
#define ACE_WITH_DTLS 1
#endif

/* Scopes in AIF (RFC 9237). */
#ifndef ACE_WITH_AIF
#define ACE_WITH_AIF 1
#endif

/* At an RS: exi, cnonce and `clockless`. */
#ifndef ACE_WITH_CLOCKLESS
#define ACE_WITH_CLOCKLESS 1
#endif

/* At an RS: revocation and introspection. */
#ifndef ACE_WITH_REVOCATION
#define ACE_WITH_REVOCATION 1
#endif

/* Tokens with a MAC or a signature, nested ones too. */
#ifndef ACE_WITH_SIGNED
#define ACE_WITH_SIGNED 1
#endif

/* The workflow draft. */
#ifndef ACE_WITH_WORKFLOW
#define ACE_WITH_WORKFLOW 1
#endif

/* Settings that only some peers need: `milliseconds` and `max_lifetime` at an RS, and the forms of
 * token that ace_policy has for them. Without this, a token in milliseconds has expired. */
#ifndef ACE_WITH_PEERS
#define ACE_WITH_PEERS 1
#endif

/* At an RS: rules that cover a subtree. */
#ifndef ACE_WITH_SUBTREES
#define ACE_WITH_SUBTREES 1
#endif

/* At an RS: keeping each token's claims, for ace_rs_caller, ace_rs_reconfigure and more than
 * ACE_MAX_SCOPES permissions. */
#ifndef ACE_WITH_CLAIMS
#define ACE_WITH_CLAIMS 1
#endif

/* At an RS: ace_rs_use_index, for thousands of clients. */
#ifndef ACE_WITH_INDEX
#define ACE_WITH_INDEX 1
#endif

/* This one narrows what is accepted, so it is 0 unless you set it. With 1, CBOR must have definite lengths, as
 * deterministic CBOR has (RFC 8949 section 4.2.1), and no time may be a float. */
#ifndef ACE_BASIC_CBOR
#define ACE_BASIC_CBOR 0
#endif

/* Private. */
enum {
    ACE_PART_DTLS,
    ACE_PART_AIF,
    ACE_PART_CLOCKLESS,
    ACE_PART_REVOCATION,
    ACE_PART_SIGNED,
    ACE_PART_WORKFLOW,
    ACE_PART_PEERS,
    ACE_PART_SUBTREES,
    ACE_PART_CLAIMS,
    ACE_PART_INDEX,
    ACE_PART_ANY_CBOR
};

#endif
