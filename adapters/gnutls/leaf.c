#include "leaf.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "adapters/host/bytes.h"

enum { NAME_ROOM = 256, OID_ROOM = 128, ABSENT = GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE };

/* Key usage, alternative names, basic constraints and extended key usage. */
static const char UNDERSTOOD[] = "2.5.29.15 2.5.29.17 2.5.29.19 2.5.29.37";

static bool is_address(ace_bytes address, ace_bytes name)
{
    char text[NAME_ROOM];
    uint8_t bytes[sizeof(struct in6_addr)];
    snprintf(text, sizeof text, "%.*s", PRINTED(name));
    bool is_v4 = address.size == sizeof(struct in_addr);
    return inet_pton(is_v4 ? AF_INET : AF_INET6, text, bytes) == 1 &&
           same_bytes(address, (ace_bytes){bytes, is_v4 ? address.size : (uint32_t)sizeof bytes});
}

static bool has_common_name(gnutls_x509_crt_t leaf, ace_bytes name)
{
    uint8_t found[NAME_ROOM];
    size_t size = sizeof found;
    return gnutls_x509_crt_get_dn_by_oid(leaf, GNUTLS_OID_X520_COMMON_NAME, 0, 0, found, &size) >=
               0 &&
           same_bytes((ace_bytes){found, (uint32_t)size}, name);
}

/* GnuTLS's own check ignores letter case, but names that differ in it are different devices. */
static bool has_name(gnutls_x509_crt_t leaf, ace_bytes name)
{
    for (unsigned i = 0;; i++) {
        uint8_t bytes[NAME_ROOM];
        size_t size = sizeof bytes;
        int kind = gnutls_x509_crt_get_subject_alt_name(leaf, i, bytes, &size, NULL);
        if (kind < 0 && kind != GNUTLS_E_SHORT_MEMORY_BUFFER)
            return kind == ABSENT && i == 0 && has_common_name(leaf, name);
        ace_bytes found = {bytes, (uint32_t)size};
        if ((kind == GNUTLS_SAN_DNSNAME && same_bytes(found, name)) ||
            (kind == GNUTLS_SAN_IPADDRESS && is_address(found, name)))
            return true;
    }
}

/* RFC 5280 sections 4.2.1.3 and 4.2.1.12. */
static bool may_serve(gnutls_x509_crt_t leaf)
{
    unsigned usage = 0;
    int result = gnutls_x509_crt_get_key_usage(leaf, &usage, NULL);
    return (result == ABSENT || (result >= 0 && (usage & GNUTLS_KEY_DIGITAL_SIGNATURE))) &&
           gnutls_x509_crt_check_key_purpose(leaf, GNUTLS_KP_TLS_WWW_SERVER, 0);
}

/* RFC 5280 section 4.2. */
static bool is_understood(gnutls_x509_crt_t leaf)
{
    for (unsigned i = 0;; i++) {
        char oid[OID_ROOM];
        size_t size = sizeof oid;
        unsigned critical = 0;
        int result = gnutls_x509_crt_get_extension_info(leaf, i, oid, &size, &critical);
        if (result < 0)
            return result == ABSENT;
        if (critical && !is_listed(oid, UNDERSTOOD))
            return false;
    }
}

const char *leaf_fault(gnutls_x509_crt_t leaf, ace_bytes name)
{
    time_t now = time(NULL), start = gnutls_x509_crt_get_activation_time(leaf);
    if (name.size == 0 || !has_name(leaf, name))
        return "its certificate is for another name";
    if (start == (time_t)-1 || now < start)
        return "its certificate is not valid yet";
    if (now > gnutls_x509_crt_get_expiration_time(leaf))
        return "its certificate has expired";
    if (!is_understood(leaf))
        return "its certificate has an unknown critical extension";
    return may_serve(leaf) ? NULL : "its certificate is not for a server";
}
