#include "chain.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

static const char PEM_START[] = "-----BEGIN ";

static bool import(certificate_chain *chain, ace_bytes content, problem *why)
{
    gnutls_datum_t input = {(uint8_t *)content.data, content.size};
    bool is_pem = memmem(content.data, content.size, PEM_START, strlen(PEM_START)) != NULL;
    unsigned count = MAX_CHAIN;
    int result = gnutls_pcert_list_import_x509_raw(
        chain->links, &count, &input, is_pem ? GNUTLS_X509_FMT_PEM : GNUTLS_X509_FMT_DER,
        GNUTLS_X509_CRT_LIST_IMPORT_FAIL_IF_EXCEED | GNUTLS_X509_CRT_LIST_FAIL_IF_UNSORTED);
    chain->count = result >= 0 ? count : 0;
    return chain->count > 0 ||
           FAIL(why, "it must be 1 to %d X.509 certificates, each followed by its issuer's",
                MAX_CHAIN);
}

static bool holds(const certificate_chain *chain, const public_key *key)
{
    gnutls_datum_t spki = {0};
    if (gnutls_pubkey_export2(chain->links[0].pubkey, GNUTLS_X509_FMT_DER, &spki) < 0)
        return false;
    public_key held = public_key_from_spki((ace_bytes){spki.data, spki.size});
    gnutls_free(spki.data);
    return held.size > 0 && same_bytes(public_key_bytes(&held), public_key_bytes(key));
}

certificate_chain *chain_read(ace_bytes content, const public_key *key, problem *why)
{
    certificate_chain *chain = allocate(1, sizeof *chain);
    if (import(chain, content, why) && (holds(chain, key) || FAIL(why, "it is for another key")))
        return chain;
    chain_free(chain);
    return NULL;
}

void chain_free(certificate_chain *chain)
{
    for (unsigned i = 0; chain && i < chain->count; i++)
        gnutls_pcert_deinit(&chain->links[i]);
    free(chain);
}
