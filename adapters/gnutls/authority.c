#include "authority.h"

#include <gnutls/abstract.h>
#include <gnutls/x509.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"

#define HOST_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._"

enum { SERIAL_SIZE = 16, CLOCK_SLACK_S = 86400, NO_EXPIRY = -1 };

static bool set_key(gnutls_x509_crt_t made, const public_key *key)
{
    gnutls_pubkey_t subject = public_key_verifier(key);
    bool set = subject && gnutls_x509_crt_set_pubkey(made, subject) >= 0;
    gnutls_pubkey_deinit(subject);
    return set;
}

static bool describe(gnutls_x509_crt_t made, const char *name, const public_key *key, bool is_root)
{
    uint8_t serial[SERIAL_SIZE];
    fill_random(BUFFER_OF(serial));
    serial[0] = 1; /* positive, with no leading zero (RFC 5280 section 4.1.2.2) */
    unsigned usage = is_root ? GNUTLS_KEY_KEY_CERT_SIGN : GNUTLS_KEY_DIGITAL_SIGNATURE;
    return gnutls_x509_crt_set_version(made, 3) >= 0 &&
           gnutls_x509_crt_set_serial(made, serial, sizeof serial) >= 0 &&
           gnutls_x509_crt_set_activation_time(made, unix_seconds() - CLOCK_SLACK_S) >= 0 &&
           gnutls_x509_crt_set_expiration_time(made, NO_EXPIRY) >= 0 &&
           gnutls_x509_crt_set_dn_by_oid(made, GNUTLS_OID_X520_COMMON_NAME, 0, name,
                                         (unsigned)strlen(name)) >= 0 &&
           set_key(made, key) &&
           gnutls_x509_crt_set_basic_constraints(made, is_root, is_root ? 0 : -1) >= 0 &&
           gnutls_x509_crt_set_key_usage(made, usage) >= 0;
}

static bool sign(gnutls_x509_crt_t made, gnutls_x509_crt_t root, const key_pair *keys,
                 issued_certificate *out)
{
    gnutls_privkey_t signer = key_pair_signer(keys);
    size_t size = sizeof out->data;
    bool done =
        signer && gnutls_x509_crt_privkey_sign(made, root, signer, GNUTLS_DIG_SHA256, 0) >= 0 &&
        gnutls_x509_crt_export(made, made == root ? GNUTLS_X509_FMT_DER : GNUTLS_X509_FMT_PEM,
                               out->data, &size) >= 0;
    gnutls_privkey_deinit(signer);
    out->size = done ? (uint32_t)size : 0;
    return done;
}

bool authority_make(const char *name, authority *out, problem *why)
{
    gnutls_x509_crt_t root = NULL;
    bool made = key_pair_make(ACE_KEY_P256, &out->keys, why) && gnutls_x509_crt_init(&root) >= 0 &&
                describe(root, name, &out->keys.public, true) &&
                sign(root, root, &out->keys, &out->root);
    gnutls_x509_crt_deinit(root);
    return made || FAIL(why, "cannot make a certificate authority");
}

bool authority_certify(const authority *issuer, const char *name, const public_key *key,
                       issued_certificate *out, problem *why)
{
    /* With a wildcard in its name, a server could pass for others. */
    size_t size = strlen(name);
    if (size > MAX_CERTIFIED_NAME || strspn(name, HOST_LETTERS) != size || name[size - 1] == '.')
        return FAIL(why,
                    "a certificate cannot name \"%s\": use up to %d letters, digits, dashes, "
                    "underscores and inner dots",
                    name, MAX_CERTIFIED_NAME);
    gnutls_datum_t der = {(uint8_t *)issuer->root.data, issuer->root.size};
    gnutls_x509_crt_t root = NULL, made = NULL;
    bool done = gnutls_x509_crt_init(&root) >= 0 && gnutls_x509_crt_init(&made) >= 0 &&
                gnutls_x509_crt_import(root, &der, GNUTLS_X509_FMT_DER) >= 0 &&
                describe(made, name, key, false) &&
                gnutls_x509_crt_set_subject_alt_name(made, GNUTLS_SAN_DNSNAME, name, (unsigned)size,
                                                     GNUTLS_FSAN_SET) >= 0 &&
                sign(made, root, &issuer->keys, out);
    gnutls_x509_crt_deinit(made);
    gnutls_x509_crt_deinit(root);
    return done || FAIL(why, "cannot make a certificate for \"%s\"", name);
}
