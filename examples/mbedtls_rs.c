/* A resource server with the DTLS profile, on Mbed TLS. It holds one session at a time. Plain CoAP,
 * for hints and tokens, shares its port. */
#include "ace_mbedtls.h"
#include "policy.h"
#include "temperature.h"

#include <mbedtls/ssl_cookie.h>
#include <mbedtls/timing.h>

enum { IDLE_SECONDS = 30 };

static ace_rs_slot slots[SLOTS];
static ace_oscore contexts[SLOTS];
static ace_dtls_key keys[SLOTS];
static ace_rs_server server = {.contexts = contexts, .keys = keys};
static ace_rs_server_work work;
static uint8_t response[BOARD_MTU];
static uint16_t next_id;

static ace_mbedtls_session session;
static board_datagram arrived; /* its peer is the session's, or 0 */
static int64_t idle_at;
static bool established;

#if MBEDTLS_VERSION_MAJOR >= 4
static bool set_up_randomness(mbedtls_ssl_config *config, mbedtls_ssl_cookie_ctx *cookies)
{
    (void)config;
    return psa_crypto_init() == PSA_SUCCESS && mbedtls_ssl_cookie_setup(cookies) == 0;
}
#else
static int draw(void *unused, unsigned char *out, size_t size)
{
    (void)unused;
    return ace_port_random((ace_buffer){out, (uint32_t)size}) ? 0 : -1;
}

static bool set_up_randomness(mbedtls_ssl_config *config, mbedtls_ssl_cookie_ctx *cookies)
{
    mbedtls_ssl_conf_rng(config, draw, NULL);
    return mbedtls_ssl_cookie_setup(cookies, draw, NULL) == 0;
}
#endif

static int push(void *unused, const unsigned char *bytes, size_t size)
{
    (void)unused;
    board_send(arrived.peer, (ace_bytes){bytes, (uint32_t)size});
    return (int)size;
}

static int pull(void *unused, unsigned char *out, size_t room)
{
    (void)unused;
    uint32_t size = arrived.bytes.size;
    arrived.bytes.size = 0;
    if (size == 0 || size > room)
        return MBEDTLS_ERR_SSL_WANT_READ;
    memcpy(out, arrived.bytes.data, size);
    return (int)size;
}

static bool set_up_dtls(void)
{
    static mbedtls_ssl_config config;
    static mbedtls_ssl_cookie_ctx cookies;
    static mbedtls_timing_delay_context timer;
    static ace_mbedtls_server ace = {&server.rs, keys, &work.rules, board_time, board_store};
    mbedtls_ssl_config_init(&config);
    mbedtls_ssl_cookie_init(&cookies);
    mbedtls_ssl_init(&session.ssl);
    if (mbedtls_ssl_config_defaults(&config, MBEDTLS_SSL_IS_SERVER, MBEDTLS_SSL_TRANSPORT_DATAGRAM,
                                    MBEDTLS_SSL_PRESET_DEFAULT) != 0 ||
        !set_up_randomness(&config, &cookies))
        return false;
    ace_mbedtls_configure(&config, &ace);
    mbedtls_ssl_conf_dtls_cookies(&config, mbedtls_ssl_cookie_write, mbedtls_ssl_cookie_check,
                                  &cookies);
    mbedtls_ssl_set_bio(&session.ssl, NULL, push, pull, NULL);
    mbedtls_ssl_set_timer_cb(&session.ssl, &timer, mbedtls_timing_set_delay,
                             mbedtls_timing_get_delay);
    return mbedtls_ssl_setup(&session.ssl, &config) == 0;
}

/* What to send for an event, which may be nothing. */
static ace_bytes finish(int64_t now, ace_event event)
{
    ace_buffer out = {response, sizeof response};
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&server, now, event, board_store(event.mark), &work, out);
    if (event.action != ACE_DO_SERVE)
        return (ace_bytes){response, event.action == ACE_DO_SEND ? event.size : 0};
    ace_result written = ace_rs_respond(&server, now, event, carry_out(event.request), out);
    if (written.status == ACE_NO_ROOM)
        written = ace_rs_respond(&server, now, event, (ace_message){.code = ACE_CODE(5, 0)}, out);
    return (ace_bytes){response, written.status == ACE_OK ? written.size : 0};
}

static void serve_plain(int64_t now, board_datagram in)
{
    ace_buffer out = {response, sizeof response};
    ace_bytes answer = finish(now, ace_rs_receive(&server, now, next_id++, in.bytes, &work, out));
    if (answer.size > 0)
        board_send(in.peer, answer);
}

/* Whether the session goes on. */
static bool serve_records(int64_t now)
{
    static uint8_t record[BOARD_MTU];
    ace_buffer out = {response, sizeof response};
    int result = established ? 0 : mbedtls_ssl_handshake(&session.ssl);
    established = result == 0;
    while (established && (result = mbedtls_ssl_read(&session.ssl, record, sizeof record)) > 0) {
        ace_bytes request = {record, (uint32_t)result};
        ace_bytes answer = finish(now, ace_rs_receive_dtls(&server, now, next_id++, session.channel,
                                                           request, &work, out));
        if (answer.size > 0 && mbedtls_ssl_write(&session.ssl, answer.data, answer.size) < 0)
            return false;
        idle_at = now + IDLE_SECONDS;
    }
    return result == MBEDTLS_ERR_SSL_WANT_READ && now < idle_at &&
           (!established || ace_rs_dtls_is_open(&server.rs, now, session.channel));
}

/* Whether the datagram is for the session, which it starts if there is none. */
static bool is_for_session(int64_t now, board_datagram in)
{
    if (arrived.peer != 0)
        return in.peer == arrived.peer;
    idle_at = now + IDLE_SECONDS;
    return mbedtls_ssl_session_reset(&session.ssl) == 0 &&
           mbedtls_ssl_set_client_transport_id(&session.ssl, (uint8_t *)&in.peer, sizeof in.peer) ==
               0;
}

int main(void)
{
    trust.key.bytes = board_key("token_key");
    if (ace_rs_init(&server.rs, &CONFIG, board_load(), slots, SLOTS) != ACE_OK || !set_up_dtls() ||
        !ace_port_random((ace_buffer){(uint8_t *)&next_id, sizeof next_id}))
        return 1;
    board_listen();
    for (;;) {
        board_datagram in = board_receive(board_time() + 1);
        int64_t now = board_time();
        if (in.bytes.size == 0)
            ace_rs_sweep(&server, now);
        else if (in.bytes.data[0] >> 6 == 1) /* CoAP's version; no DTLS record starts so */
            serve_plain(now, in);
        else if (is_for_session(now, in))
            arrived = in;
        if (arrived.peer != 0 && !serve_records(now)) {
            mbedtls_ssl_close_notify(&session.ssl);
            arrived.peer = 0;
            established = false;
        }
    }
}
