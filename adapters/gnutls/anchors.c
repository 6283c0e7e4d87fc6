#include "anchors.h"

#include <acecore/client.h>
#include <gnutls/x509.h>

#include "chain.h"
#include "leaf.h"

/* Without the first flag, GnuTLS passes any certificate that has a trusted one's subject and key. */
enum { FLAGS = GNUTLS_VERIFY_DO_NOT_ALLOW_SAME | GNUTLS_VERIFY_DO_NOT_ALLOW_X509_V1_CA_CRT };

enum { UNRELATED = GNUTLS_CERT_INVALID | GNUTLS_CERT_SIGNER_NOT_FOUND };

enum { DER_SEQUENCE = 0x30, DER_LONG_FORM = 0x80 };

typedef struct {
    const gnutls_datum_t *encoded;
    gnutls_x509_crt_t links[MAX_CHAIN];
    unsigned count;
} path;

static gnutls_x509_crt_t parse(gnutls_datum_t der)
{
    gnutls_x509_crt_t read = NULL;
    if (gnutls_x509_crt_init(&read) >= 0 &&
        gnutls_x509_crt_import(read, &der, GNUTLS_X509_FMT_DER) >= 0)
        return read;
    gnutls_x509_crt_deinit(read);
    return NULL;
}

/* These give a sum of gnutls_certificate_status_t, which is 0 for a valid path. */
static unsigned verify_under(const path *shown, unsigned count, gnutls_x509_crt_t issuer)
{
    unsigned status = 0;
    int result =
        gnutls_x509_crt_list_verify(shown->links, count, &issuer, 1, NULL, 0, FLAGS, &status);
    return result < 0 ? GNUTLS_CERT_INVALID : status;
}

static unsigned verify_under_certificate(const path *shown, ace_bytes der)
{
    gnutls_x509_crt_t anchor = parse((gnutls_datum_t){(uint8_t *)der.data, der.size});
    if (!anchor)
        return UNRELATED;
    unsigned status = verify_under(shown, shown->count, anchor);
    gnutls_x509_crt_deinit(anchor);
    return status;
}

/* The SEQUENCE that `der` starts with, whole or only its content. Empty if there is none. */
static gnutls_datum_t sequence_in(gnutls_datum_t der, bool whole)
{
    if (der.size < 4 || der.data[0] != DER_SEQUENCE || der.data[1] == DER_LONG_FORM ||
        der.data[1] > DER_LONG_FORM + 2)
        return (gnutls_datum_t){0};
    unsigned head = 2 + (der.data[1] > DER_LONG_FORM ? der.data[1] % DER_LONG_FORM : 0u);
    unsigned size = head == 2 ? der.data[1] : 0;
    for (unsigned i = 2; i < head; i++)
        size = size << 8 | der.data[i];
    if (size > der.size - head)
        return (gnutls_datum_t){0};
    return whole ? (gnutls_datum_t){der.data, head + size}
                 : (gnutls_datum_t){der.data + head, size};
}

/* GnuTLS checks a certificate only against another, so this finds the signed part itself (RFC 5280
 * section 4.1). */
static bool is_signed_by(const path *shown, unsigned index, gnutls_pubkey_t key)
{
    gnutls_datum_t content = sequence_in(sequence_in(shown->encoded[index], false), true);
    uint8_t bytes[2 * P256_KEY_SIZE];
    size_t size = sizeof bytes;
    int algorithm = gnutls_x509_crt_get_signature_algorithm(shown->links[index]);
    if (content.size == 0 || algorithm <= 0 ||
        !gnutls_sign_is_secure2((gnutls_sign_algorithm_t)algorithm,
                                GNUTLS_SIGN_FLAG_SECURE_FOR_CERTS) ||
        gnutls_x509_crt_get_signature(shown->links[index], (char *)bytes, &size) < 0)
        return false;
    gnutls_datum_t signature = {bytes, (unsigned)size};
    return gnutls_pubkey_verify_data2(key, (gnutls_sign_algorithm_t)algorithm, 0, &content,
                                      &signature) >= 0;
}

/* The first certificate that the key signed is the server's own, or the CA for those before it. */
static unsigned verify_under_key(const path *shown, public_key anchor)
{
    gnutls_pubkey_t key = public_key_verifier(&anchor);
    if (!key)
        return UNRELATED;
    unsigned top = 0;
    while (top < shown->count && !is_signed_by(shown, top, key))
        top++;
    gnutls_pubkey_deinit(key);
    if (top == shown->count)
        return UNRELATED;
    return top == 0 ? 0 : verify_under(shown, top, shown->links[top]);
}

static const char *path_fault(const path *shown, ace_bytes anchors)
{
    const char *fault = "its certificate is from none of the trust anchors";
    ace_anchor anchor;
    for (uint32_t i = 0; (anchor = ace_client_anchor(anchors, i)).found; i++) {
        unsigned status = anchor.certificate.size > 0
                              ? verify_under_certificate(shown, anchor.certificate)
                              : verify_under_key(shown, public_key_from_pop(anchor.key));
        if (status == 0)
            return NULL;
        if (status & (GNUTLS_CERT_SIGNER_NOT_FOUND | GNUTLS_CERT_SIGNATURE_FAILURE))
            continue;
        fault = status & (GNUTLS_CERT_EXPIRED | GNUTLS_CERT_NOT_ACTIVATED)
                    ? "the certificate of its CA has expired, or is not valid yet"
                    : "its chain of certificates is not valid";
    }
    return fault;
}

const char *anchors_fault(ace_bytes anchors, ace_bytes name, const gnutls_datum_t *shown,
                          unsigned count)
{
    path read = {.encoded = shown};
    while (read.count < count && read.count < MAX_CHAIN &&
           (read.links[read.count] = parse(shown[read.count])))
        read.count++;
    const char *fault = count == 0 || read.count < count
                            ? "its certificates are malformed or too many"
                            : leaf_fault(read.links[0], name);
    if (!fault)
        fault = path_fault(&read, anchors);
    while (read.count > 0)
        gnutls_x509_crt_deinit(read.links[--read.count]);
    return fault;
}
