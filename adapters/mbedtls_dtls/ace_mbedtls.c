#include "ace_mbedtls.h"

static ace_dtls_result select_psk(const ace_mbedtls_server *server, ace_bytes identity)
{
    int64_t now = server->now();
    ace_dtls_result found =
        ace_rs_dtls_select_psk(server->rs, server->keys, now, identity, server->work);
    if (found.mark == 0 || !server->write_mark || !server->write_mark(found.mark))
        return found;
    ace_rs_mark_written(server->rs, found.mark);
    return ace_rs_dtls_select_psk(server->rs, server->keys, now, identity, server->work);
}

static int on_identity(void *server, mbedtls_ssl_context *ssl, const unsigned char *identity,
                       size_t size)
{
    /* Mbed TLS 2.28 keeps no pointer of ours with a context, so the context comes first in ours. */
    ace_mbedtls_session *session = (ace_mbedtls_session *)ssl;
    ace_dtls_result found = select_psk(server, (ace_bytes){identity, (uint32_t)size});
    /* This copies the key, and refuses one that is longer than MBEDTLS_PSK_MAX_LEN. */
    if (found.status == ACE_OK &&
        mbedtls_ssl_set_hs_psk(ssl, found.psk.data, found.psk.size) == 0) {
        session->channel = found.channel;
        return 0;
    }
    session->channel = (ace_dtls_session){.slot = ACE_NO_SLOT};
    /* RFC 9202 section 3.3.2. Mbed TLS follows it with its own unknown_psk_identity. */
    mbedtls_ssl_send_alert_message(ssl, MBEDTLS_SSL_ALERT_LEVEL_FATAL,
                                   MBEDTLS_SSL_ALERT_MSG_ILLEGAL_PARAMETER);
    return MBEDTLS_ERR_SSL_UNKNOWN_IDENTITY;
}

void ace_mbedtls_configure(mbedtls_ssl_config *config, ace_mbedtls_server *server)
{
    /* Only DTLS 1.2 has this suite. A handshake without the callback, such as a resumed one, would
     * leave the channel of the session before it. */
    static const int suites[] = {MBEDTLS_TLS_PSK_WITH_AES_128_CCM_8, 0};
    mbedtls_ssl_conf_ciphersuites(config, suites);
    mbedtls_ssl_conf_psk_cb(config, on_identity, server);
    mbedtls_ssl_conf_session_cache(config, NULL, NULL, NULL);
#ifdef MBEDTLS_SSL_SESSION_TICKETS
    mbedtls_ssl_conf_session_tickets_cb(config, NULL, NULL, NULL);
#endif
#ifdef MBEDTLS_SSL_RENEGOTIATION
    mbedtls_ssl_conf_renegotiation(config, MBEDTLS_SSL_RENEGOTIATION_DISABLED);
#endif
}
