#include "link.h"

#include <errno.h>
#include <gnutls/dtls.h>
#include <stdio.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "credentials.h"
#include "record.h"

/* A flight's datagrams fit IPv6's least MTU. CoAP sizes its own messages. */
enum { FLIGHT_MTU = 1232, DATA_MTU = DTLS_MAX_PLAINTEXT + 64 };

/* The owner of a link ends a slow handshake, so GnuTLS must not. */
enum { NEVER_MS = INT32_MAX };

enum { RECORD_SIZE_LIMIT = 28, SESSION_ID_AT = 34 };

struct dtls_link {
    gnutls_session_t session;
    credentials keys;
    dtls_transport transport;
    bool is_server;
    enum { SHAKING, UP, REFUSED, ENDED } phase;
    gnutls_alert_description_t alert; /* that it was REFUSED with */
    ace_bytes rest, record;           /* of the datagram that was fed */
    uint32_t max_message;
    uint32_t flight_size;
    uint8_t flight[FLIGHT_MTU];
    char description[128];
};

static void flush(dtls_link *link)
{
    if (link->flight_size > 0)
        link->transport.send(link->transport.state, (ace_bytes){link->flight, link->flight_size});
    link->flight_size = 0;
}

/* The records of a flight share a datagram, so that there are fewer to lose. */
static ssize_t push(gnutls_transport_ptr_t state, const void *data, size_t size)
{
    dtls_link *link = state;
    if (size > sizeof link->flight - link->flight_size)
        flush(link);
    if (size > sizeof link->flight) {
        link->transport.send(link->transport.state, (ace_bytes){data, (uint32_t)size});
    } else {
        memcpy(link->flight + link->flight_size, data, size);
        link->flight_size += (uint32_t)size;
    }
    return (ssize_t)size;
}

static ssize_t pull(gnutls_transport_ptr_t state, void *out, size_t room)
{
    dtls_link *link = state;
    ace_bytes record = link->record;
    link->record.size = 0;
    if (record.size == 0 || record.size > room) {
        gnutls_transport_set_errno(link->session, EAGAIN);
        return -1;
    }
    memcpy(out, record.data, record.size);
    return record.size;
}

static int can_pull(gnutls_transport_ptr_t state, unsigned wait_ms)
{
    (void)wait_ms;
    const dtls_link *link = state;
    return link->record.size > 0;
}

static int note_extension(void *state, unsigned type, const unsigned char *value, unsigned size)
{
    dtls_link *link = state;
    uint32_t limit = size == 2 ? value[0] * 256u + value[1] : UINT32_MAX;
    if (type == RECORD_SIZE_LIMIT && limit < link->max_message)
        link->max_message = limit;
    return 0;
}

/* GnuTLS keeps to the peer's record_size_limit (RFC 8449), but does not tell it. */
static int read_hello(gnutls_session_t session, unsigned type, unsigned when, unsigned is_incoming,
                      const gnutls_datum_t *hello)
{
    (void)when;
    dtls_link *link = gnutls_transport_get_ptr(session);
    if (!is_incoming || hello->size <= SESSION_ID_AT)
        return 0;
    /* In a ServerHello, a cipher suite and a compression method follow the session's ID. */
    unsigned skipped = link->is_server ? 0 : SESSION_ID_AT + 1u + hello->data[SESSION_ID_AT] + 3;
    if (skipped < hello->size)
        gnutls_ext_raw_parse(
            link, note_extension, &(gnutls_datum_t){hello->data + skipped, hello->size - skipped},
            type == GNUTLS_HANDSHAKE_CLIENT_HELLO ? GNUTLS_EXT_RAW_FLAG_DTLS_CLIENT_HELLO : 0);
    return 0;
}

static dtls_link *link_new(dtls_transport transport, unsigned role)
{
    dtls_link *link = allocate(1, sizeof *link);
    link->transport = transport;
    link->max_message = DTLS_MAX_PLAINTEXT;
    link->is_server = role == GNUTLS_SERVER;
    if (gnutls_init(&link->session, role | GNUTLS_DATAGRAM | GNUTLS_NONBLOCK | GNUTLS_NO_TICKETS |
                                        GNUTLS_ENABLE_RAWPK) < 0) {
        release_secret(link, sizeof *link);
        return NULL;
    }
    gnutls_transport_set_ptr(link->session, link);
    gnutls_transport_set_push_function(link->session, push);
    gnutls_transport_set_pull_function(link->session, pull);
    gnutls_transport_set_pull_timeout_function(link->session, can_pull);
    gnutls_handshake_set_hook_function(link->session,
                                       link->is_server ? GNUTLS_HANDSHAKE_CLIENT_HELLO
                                                       : GNUTLS_HANDSHAKE_SERVER_HELLO,
                                       GNUTLS_HOOK_PRE, read_hello);
    gnutls_dtls_set_mtu(link->session, FLIGHT_MTU);
    gnutls_dtls_set_timeouts(link->session, transport.retransmit_ms, NEVER_MS);
    return link;
}

dtls_link *dtls_link_connect(dtls_transport transport, const dtls_keys *keys)
{
    dtls_link *link = link_new(transport, GNUTLS_CLIENT);
    if (link && credentials_for_client(&link->keys, link->session, keys))
        return link;
    dtls_link_close(link);
    return NULL;
}

dtls_link *dtls_link_accept(dtls_transport transport, const key_pair *own, dtls_selector selector,
                            cookie_numbers numbers)
{
    dtls_link *link = link_new(transport, GNUTLS_SERVER);
    if (!link || !credentials_for_server(&link->keys, link->session, own, selector)) {
        dtls_link_close(link);
        return NULL;
    }
    gnutls_dtls_prestate_st state = {numbers.record, numbers.read, numbers.written};
    gnutls_dtls_prestate_set(link->session, &state);
    return link;
}

void dtls_link_close(dtls_link *link)
{
    if (!link)
        return;
    if (link->phase == UP)
        gnutls_alert_send(link->session, GNUTLS_AL_WARNING, GNUTLS_A_CLOSE_NOTIFY);
    flush(link);
    gnutls_deinit(link->session);
    credentials_free(&link->keys);
    release_secret(link, sizeof *link);
}

void dtls_link_abandon(dtls_link *link)
{
    link->phase = ENDED;
}

/* An alert is not retransmitted by itself, so a peer that missed it would wait in vain (RFC 6347
 * section 4.2.7). */
void dtls_link_feed(dtls_link *link, ace_bytes datagram)
{
    link->rest = datagram;
    if (link->phase == REFUSED && record_is_handshake(datagram))
        gnutls_alert_send(link->session, GNUTLS_AL_FATAL, link->alert);
}

static dtls_event end(dtls_link *link, dtls_event event, const char *cause, const char *detail)
{
    link->phase = ENDED;
    snprintf(link->description, sizeof link->description, "%s%s", cause, detail ? detail : "");
    return event;
}

static dtls_event refuse(dtls_link *link, int alert, const char *cause)
{
    end(link, DTLS_FAILED, cause, NULL);
    link->phase = REFUSED;
    link->alert = (gnutls_alert_description_t)alert;
    gnutls_alert_send(link->session, GNUTLS_AL_FATAL, link->alert);
    return DTLS_FAILED;
}

static dtls_event fail(dtls_link *link, int error)
{
    if (error == GNUTLS_E_FATAL_ALERT_RECEIVED)
        return end(link, DTLS_CLOSED, "the peer sent an alert: ",
                   gnutls_alert_get_name(gnutls_alert_get(link->session)));
    if (link->keys.refusal == ACE_OK)
        return refuse(link, gnutls_error_to_alert(error, NULL), gnutls_strerror(error));
    if (link->is_server) /* RFC 9202 section 3.3.2 */
        return refuse(link, GNUTLS_A_ILLEGAL_PARAMETER, ace_status_name(link->keys.refusal));
    return refuse(link, GNUTLS_A_BAD_CERTIFICATE,
                  link->keys.fault ? link->keys.fault : "its public key is not the expected one");
}

static dtls_event establish(dtls_link *link)
{
    if (!link->keys.has_peer)
        return refuse(link, GNUTLS_A_HANDSHAKE_FAILURE, "the peer showed no key");
    const char *group = gnutls_group_get_name(gnutls_group_get(link->session));
    bool is_psk = gnutls_kx_get(link->session) == GNUTLS_KX_PSK;
    snprintf(link->description, sizeof link->description, "%s%s%s",
             gnutls_ciphersuite_get(link->session), is_psk ? "" : ", ",
             is_psk || !group ? "" : group);
    gnutls_dtls_set_mtu(link->session, DATA_MTU);
    link->phase = UP;
    return DTLS_ESTABLISHED;
}

static dtls_event shake(dtls_link *link)
{
    int result = gnutls_handshake(link->session);
    /* GnuTLS forgets the limit of RFC 6066 section 4 as the handshake ends. */
    size_t agreed = gnutls_record_get_max_size(link->session);
    if (agreed < link->max_message)
        link->max_message = (uint32_t)agreed;
    if (result == 0)
        return establish(link);
    return gnutls_error_is_fatal(result) ? fail(link, result) : DTLS_IDLE;
}

/* GnuTLS cuts a record that does not fit, and would give its rest as the next one.
 * gnutls_record_recv_packet does not cut, but in 3.7.9 it leaks the hello of a renegotiation. */
static ssize_t read_record(dtls_link *link, ace_buffer room)
{
    ssize_t result = gnutls_record_recv(link->session, room.data, room.size);
    bool is_cut = result == (ssize_t)room.size && gnutls_record_check_pending(link->session) > 0;
    while (is_cut && result > 0 && gnutls_record_check_pending(link->session) > 0)
        result = gnutls_record_recv(link->session, room.data, room.size);
    return is_cut ? GNUTLS_E_AGAIN : result;
}

static dtls_event receive(dtls_link *link, ace_buffer room, ace_bytes *plain)
{
    ssize_t result = read_record(link, room);
    if (result > 0) {
        *plain = (ace_bytes){room.data, (uint32_t)result};
        return DTLS_DATA;
    }
    if (result == 0) {
        gnutls_alert_send(link->session, GNUTLS_AL_WARNING, GNUTLS_A_CLOSE_NOTIFY);
        return end(link, DTLS_CLOSED, "the peer closed it", NULL);
    }
    if (result == GNUTLS_E_REHANDSHAKE) { /* RFC 7925 section 17 */
        gnutls_alert_send(link->session, GNUTLS_AL_WARNING, GNUTLS_A_NO_RENEGOTIATION);
        result = read_record(link, room); /* drops the hello */
    }
    return gnutls_error_is_fatal((int)result) ? fail(link, (int)result) : DTLS_IDLE;
}

/* GnuTLS gets one record at a time, since it drops all that follows a record that it cannot use.
 * Once the session is up, anyone could have written an unencrypted one. */
static dtls_event step(dtls_link *link, ace_buffer room, ace_bytes *plain)
{
    link->record = record_take(&link->rest);
    if (link->phase == SHAKING)
        return shake(link);
    if (link->phase == UP && record_is_encrypted(link->record))
        return receive(link, room, plain);
    return DTLS_IDLE;
}

dtls_event dtls_link_next(dtls_link *link, ace_buffer room, ace_bytes *plain)
{
    dtls_event event;
    do
        event = step(link, room, plain);
    while (event == DTLS_IDLE && link->rest.size > 0);
    link->record.size = 0;
    flush(link);
    return event;
}

/* While a flight is half received, the timer stays run out. */
uint32_t dtls_link_patience_ms(const dtls_link *link)
{
    uint32_t wait_ms = link->phase == SHAKING ? gnutls_dtls_get_timeout(link->session) : NEVER_MS;
    return wait_ms > 0 ? wait_ms : link->transport.retransmit_ms / 4 + 1;
}

bool dtls_link_is_up(const dtls_link *link)
{
    return link->phase == UP;
}

uint32_t dtls_link_max_message(const dtls_link *link)
{
    return link->max_message;
}

bool dtls_link_send(dtls_link *link, ace_bytes plain)
{
    bool sent = link->phase == UP && plain.size <= link->max_message &&
                gnutls_record_send(link->session, plain.data, plain.size) == (ssize_t)plain.size;
    flush(link);
    return sent;
}

const char *dtls_link_describe(const dtls_link *link)
{
    return link->description;
}
