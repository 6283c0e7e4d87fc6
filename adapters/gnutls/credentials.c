#include "credentials.h"

#include <string.h>

#include "adapters/host/bytes.h"
#include "anchors.h"
#include "chain.h"

/* The two suites of RFC 9202 sections 3.2.2 and 3.3.2, and nothing else. */
#define COMMON "NONE:+VERS-DTLS1.2:+AES-128-CCM-8:+AEAD:+COMP-NULL:%NO_TICKETS"
#define PSK ":+PSK:+SIGN-ECDSA-SHA256" /* GnuTLS takes no list without a signature */
#define ECDHE ":+ECDHE-ECDSA:+CTYPE-CLI-RAWPK"
#define RAW ECDHE ":+CTYPE-SRV-RAWPK"
#define X509 ":+CTYPE-SRV-X509"
#define P256 ":+SIGN-ECDSA-SHA256:+GROUP-SECP256R1"
#define ED25519 ":+SIGN-EDDSA-ED25519:+GROUP-X25519"

static int accept_if(credentials *keys, ace_status status)
{
    keys->refusal = status;
    keys->has_peer = status == ACE_OK;
    return keys->has_peer ? 0 : -1;
}

static int find_psk(gnutls_session_t session, const gnutls_datum_t *identity, gnutls_datum_t *key)
{
    credentials *keys = gnutls_session_get_ptr(session);
    ace_bytes name =
        identity->size > 0 ? (ace_bytes){identity->data, identity->size} : text_bytes("");
    ace_bytes psk = {0};
    if (accept_if(keys, keys->selector.psk(keys->selector.state, name, &psk)) < 0)
        return -1;
    *key = (gnutls_datum_t){psk.size > 0 ? gnutls_malloc(psk.size) : NULL, psk.size};
    if (!key->data)
        return accept_if(keys, ACE_NO_ROOM);
    memcpy(key->data, psk.data, psk.size);
    return 0;
}

static public_key key_of_peer(gnutls_session_t session)
{
    unsigned count = 0;
    const gnutls_datum_t *shown = gnutls_certificate_get_peers(session, &count);
    if (!shown || count != 1 ||
        gnutls_certificate_type_get2(session, GNUTLS_CTYPE_PEERS) != GNUTLS_CRT_RAWPK)
        return (public_key){0};
    return public_key_from_spki((ace_bytes){shown->data, shown->size});
}

static int check_certificate(credentials *keys, gnutls_session_t session)
{
    unsigned count = 0;
    const gnutls_datum_t *shown = gnutls_certificate_get_peers(session, &count);
    bool is_x509 = gnutls_certificate_type_get2(session, GNUTLS_CTYPE_PEERS) == GNUTLS_CRT_X509;
    keys->fault = shown && is_x509 ? anchors_fault(keys->anchors, keys->name, shown, count)
                                   : "it showed no certificate";
    return accept_if(keys, keys->fault ? ACE_BAD_CNF : ACE_OK);
}

static int check_peer(gnutls_session_t session)
{
    credentials *keys = gnutls_session_get_ptr(session);
    if (keys->anchors.size > 0)
        return check_certificate(keys, session);
    public_key shown = key_of_peer(session);
    if (shown.size == 0)
        return accept_if(keys, ACE_UNSUPPORTED_POP_KEY);
    if (keys->selector.public)
        return accept_if(keys, keys->selector.public(keys->selector.state, &shown));
    bool is_expected = same_bytes(public_key_bytes(&shown), public_key_bytes(&keys->expected));
    return accept_if(keys, is_expected ? ACE_OK : ACE_BAD_CNF);
}

static bool load_own(credentials *keys, const key_pair *own)
{
    gnutls_pubkey_t public = NULL;
    keys->signer = key_pair_signer(own);
    if (keys->signer && gnutls_pubkey_init(&public) >= 0 &&
        gnutls_pubkey_import_privkey(public, keys->signer, 0, 0) >= 0 &&
        gnutls_pcert_import_rawpk(&keys->shown, public, 0) >= 0)
        return true;
    gnutls_pubkey_deinit(public);
    return false;
}

/* There is one key, so it is shown whatever kinds the peer lists. */
static int show_own(gnutls_session_t session, const gnutls_datum_t *issuers, int issuer_count,
                    const gnutls_pk_algorithm_t *kinds, int kind_count, gnutls_pcert_st **shown,
                    unsigned *count, gnutls_privkey_t *signer)
{
    (void)issuers, (void)issuer_count, (void)kinds, (void)kind_count;
    credentials *keys = gnutls_session_get_ptr(session);
    bool is_certified =
        keys->chain && gnutls_certificate_type_get2(session, GNUTLS_CTYPE_OURS) == GNUTLS_CRT_X509;
    *shown = is_certified ? keys->chain->links : &keys->shown;
    *count = is_certified ? keys->chain->count : 1;
    *signer = keys->signer;
    return 0;
}

static bool use_raw_keys(credentials *keys, gnutls_session_t session, const key_pair *own)
{
    /* It takes 8 KB and holds only these two functions, so all sessions share it. */
    static gnutls_certificate_credentials_t raw;
    if (!raw) {
        gnutls_certificate_credentials_t made;
        if (gnutls_certificate_allocate_credentials(&made) < 0)
            return false;
        gnutls_certificate_set_retrieve_function2(made, show_own);
        gnutls_certificate_set_verify_function(made, check_peer);
        raw = made;
    }
    return load_own(keys, own) && gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, raw) >= 0;
}

static bool offer_psk(credentials *keys, gnutls_session_t session, const dtls_keys *given)
{
    gnutls_datum_t identity = {(uint8_t *)given->identity.data, given->identity.size};
    gnutls_datum_t psk = {(uint8_t *)given->psk.data, given->psk.size};
    keys->has_peer = true;
    return gnutls_priority_set_direct(session, COMMON PSK, NULL) >= 0 &&
           gnutls_psk_allocate_client_credentials(&keys->psk_client) >= 0 &&
           gnutls_psk_set_client_credentials2(keys->psk_client, &identity, &psk,
                                              GNUTLS_PSK_KEY_RAW) >= 0 &&
           gnutls_credentials_set(session, GNUTLS_CRD_PSK, keys->psk_client) >= 0;
}

/* A raw key is offered too, so that a server which has only that is refused with the true cause. */
static const char *suites_for(const dtls_keys *given)
{
    if (given->peer.size == 0)
        return COMMON X509 RAW P256 ED25519;
    return given->peer.size == P256_KEY_SIZE ? COMMON RAW P256 ED25519 : COMMON RAW ED25519 P256;
}

bool credentials_for_client(credentials *keys, gnutls_session_t session, const dtls_keys *given)
{
    gnutls_session_set_ptr(session, keys);
    if (!given->own)
        return offer_psk(keys, session, given);
    keys->expected = given->peer;
    if (given->peer.size == 0) {
        keys->anchors = given->anchors;
        keys->name = given->name;
    }
    return gnutls_priority_set_direct(session, suites_for(given), NULL) >= 0 &&
           use_raw_keys(keys, session, given->own);
}

/* A parsed list takes 8 KB, so all sessions share it. */
static bool accept_suites(gnutls_session_t session, const key_pair *own)
{
    static const char *const LISTS[] = {COMMON PSK, COMMON PSK RAW P256 ED25519,
                                        COMMON PSK RAW X509 P256 ED25519};
    static gnutls_priority_t parsed[COUNT(LISTS)];
    size_t which = !own ? 0 : own->chain ? 2 : 1;
    return (parsed[which] || gnutls_priority_init(&parsed[which], LISTS[which], NULL) >= 0) &&
           gnutls_priority_set(session, parsed[which]) >= 0;
}

bool credentials_for_server(credentials *keys, gnutls_session_t session, const key_pair *own,
                            dtls_selector selector)
{
    gnutls_session_set_ptr(session, keys);
    keys->selector = selector;
    keys->chain = own ? own->chain : NULL;
    if (!accept_suites(session, own) ||
        gnutls_psk_allocate_server_credentials(&keys->psk_server) < 0)
        return false;
    gnutls_psk_set_server_credentials_function2(keys->psk_server, find_psk);
    gnutls_certificate_server_set_request(session, GNUTLS_CERT_REQUIRE);
    return gnutls_credentials_set(session, GNUTLS_CRD_PSK, keys->psk_server) >= 0 &&
           (!own || use_raw_keys(keys, session, own));
}

void credentials_free(credentials *keys)
{
    if (keys->shown.cert.data)
        gnutls_pcert_deinit(&keys->shown);
    gnutls_privkey_deinit(keys->signer);
    if (keys->psk_client)
        gnutls_psk_free_client_credentials(keys->psk_client);
    if (keys->psk_server)
        gnutls_psk_free_server_credentials(keys->psk_server);
}
