#include "adapters/udp/uri.h"
#include "admin.h"
#include "change.h"
#include "services/as/as_upkeep.h"

static bool create(const char *database, const registration *asked, ace_bytes uri, ace_bytes issuer,
                   problem *why)
{
    key_pair pair = {0};
    bool created = provide_key_pair(asked, &pair, why) &&
                   (pair.has_secret || FAIL(why, "%s: the AS needs the private key", asked->key)) &&
                   as_store_create(database, uri, issuer, &pair, why);
    ace_port_wipe(BUFFER_OF(pair));
    return created;
}

bool admin_create(const char *database, const char *uri_text, const char *issuer_text,
                  const registration *asked, problem *why)
{
    ace_bytes uri = text_bytes(uri_text ? uri_text : DEFAULT_AS_URI);
    coap_uri parsed;
    if (!uri_parse_endpoint(uri, &parsed, why) || !check_name("URI", uri, why))
        return false;
    if (uri.data[uri.size - 1] == '/')
        uri.size--;
    ace_bytes issuer = issuer_text ? text_bytes(issuer_text) : uri;
    return (issuer.size == 0 || check_name("issuer", issuer, why)) &&
           create(database, asked, uri, issuer, why);
}

bool admin_back_up(const char *database, const char *out, problem *why)
{
    as_store *store = open_store(database, why);
    if (!store)
        return false;
    bool copied = as_store_backup(store, out);
    as_store_close(store);
    return copied;
}
