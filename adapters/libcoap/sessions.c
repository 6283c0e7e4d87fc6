/* Which token stands behind a DTLS session. The sessions' application data and the event handler
 * stay the application's, so a session is recognised by the key that its handshake proved. */
#include "state.h"

#include <gnutls/gnutls.h>

static const ace_dtls_session NO_CHANNEL = {.slot = ACE_NO_SLOT};

/* Null unless this is DTLS with a pre-shared key. */
static gnutls_session_t tls_of(const coap_session_t *session)
{
    coap_tls_library_t library;
    if (coap_session_get_proto(session) != COAP_PROTO_DTLS)
        return NULL;
    gnutls_session_t tls = coap_session_get_tls(session, &library);
    return tls && gnutls_auth_get_type(tls) == GNUTLS_CRD_PSK ? tls : NULL;
}

static bool is_established(const coap_session_t *session)
{
    return coap_session_get_state(session) == COAP_SESSION_STATE_ESTABLISHED;
}

bool ace_libcoap_wrote_mark(ace_libcoap *ace, ace_dtls_result refusal)
{
    bool written =
        refusal.mark != 0 && ace->setup.write_mark && ace->setup.write_mark(refusal.mark);
    if (written)
        ace_rs_mark_written(&ace->rs, refusal.mark);
    return written;
}

const coap_bin_const_t *ace_libcoap_on_identity(coap_bin_const_t *cut, coap_session_t *session,
                                                void *adapter)
{
    (void)cut; /* libcoap ends it at the first zero byte */
    ace_libcoap *ace = adapter;
    gnutls_session_t tls = tls_of(session);
    gnutls_datum_t whole;
    /* In an established session, a second identity would name a key that nobody has proved. */
    if (!tls || is_established(session) || gnutls_psk_server_get_username2(tls, &whole) != 0)
        return NULL;

    int64_t now = ace->setup.now();
    ace_bytes identity = {whole.data, whole.size};
    ace_dtls_result found = ace_rs_dtls_select_psk(&ace->rs, ace->keys, now, identity, &ace->work);
    if (ace_libcoap_wrote_mark(ace, found))
        found = ace_rs_dtls_select_psk(&ace->rs, ace->keys, now, identity, &ace->work);
    if (found.status != ACE_OK) {
        gnutls_alert_send(tls, GNUTLS_AL_FATAL, GNUTLS_A_ILLEGAL_PARAMETER); /* section 3.3.2 */
        return NULL;
    }
    ace->selected[found.channel.slot] = found;
    ace->psk = (coap_bin_const_t){found.psk.size, found.psk.data};
    return &ace->psk;
}

static ace_dtls_session channel_with_key(const ace_libcoap *ace, int64_t now,
                                         const coap_bin_const_t *key)
{
    for (uint32_t i = 0; key && key->length > 0 && i < ace->capacity; i++) {
        ace_dtls_result each = ace->selected[i];
        if (each.psk.size == key->length && ace_rs_dtls_is_open(&ace->rs, now, each.channel) &&
            gnutls_memcmp(each.psk.data, key->s, key->length) == 0)
            return each.channel;
    }
    return NO_CHANNEL;
}

void ace_libcoap_end(ace_libcoap_link *link)
{
    if (link->session && is_established(link->session))
        coap_session_disconnected(link->session, COAP_NACK_TLS_FAILED);
    if (link->session)
        coap_session_release(link->session);
    *link = (ace_libcoap_link){0};
}

/* The session's link, or else a new one, in place of a free one or the idlest. */
static ace_libcoap_link *link_of(ace_libcoap *ace, int64_t now, coap_session_t *session)
{
    ace_libcoap_link *idlest = ace->links;
    for (ace_libcoap_link *link = ace->links; link < ace->links + ace->capacity; link++) {
        if (link->session == session)
            return link;
        if (link->used < idlest->used)
            idlest = link;
    }
    ace_libcoap_end(idlest);
    idlest->session = coap_session_reference(session);
    idlest->channel = channel_with_key(ace, now, coap_session_get_psk_key(session));
    return idlest;
}

ace_dtls_session ace_libcoap_channel(ace_libcoap *ace, int64_t now, coap_session_t *session)
{
    /* Where the application is the client, the key is not one that the core chose. */
    if (!tls_of(session) || coap_session_get_type(session) != COAP_SESSION_TYPE_SERVER)
        return NO_CHANNEL;
    ace_libcoap_link *link = link_of(ace, now, session);
    link->used = ++ace->stamp;
    ace_rs_dtls_confirm(&ace->rs, now, link->channel);
    return link->channel;
}

bool ace_libcoap_sweep(ace_libcoap *ace)
{
    int64_t now = ace->setup.now();
    if (now >= ace_rs_deadline(&ace->rs))
        ace_rs_expire(&ace->rs, now);
    ace_rs_dtls_wipe(&ace->rs, ace->keys);

    bool ending = false;
    for (ace_libcoap_link *link = ace->links; link < ace->links + ace->capacity; link++) {
        if (link->session && (link->ending || !is_established(link->session)))
            ace_libcoap_end(link);
        link->ending = link->session && !ace_rs_dtls_is_open(&ace->rs, now, link->channel);
        ending = ending || link->ending;
    }
    return ending;
}
