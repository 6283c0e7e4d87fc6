#include "fuzz/support/client_device.h"

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

enum { MOST_EXCHANGES = 16 };

client_device client;

peer *build_client(void)
{
    ace_keying keying = {ACE_AES_CCM_16_64_128, {text("secret"), 0}, .sender_id = text("c")};
    client.work = unset(sizeof *client.work);
    client.context = reserve(sizeof *client.context);
    EXPECT("oscore", ace_oscore_derive(client.context, keying) == ACE_OK);
    client.now = 1000;
    client.request = (ace_message){
        ACE_CON, ACE_GET, 1, text("T"), coap_option(ACE_OPTION_URI_PATH, text("a")), NOTHING};
    return new_peer(mirrored(keying));
}

void start_request(void)
{
    ace_session_begin(client.session);
    client.exchanges = 0;
    client.waiting = client.finished = client.observing = false;
}

void stop_request(void)
{
    client.waiting = client.observing = false;
    client.finished = true;
}

ace_outgoing client_sends(ace_buffer out)
{
    if (client.finished)
        start_request();
    ace_outgoing sent = ace_session_send(client.session, client.context, client.config, client.now,
                                         client.request, client.work, out);
    client.waiting = sent.status == ACE_OK;
    client.finished = !client.waiting;
    if (client.waiting)
        client.exchanges++;
    EXPECT("client", client.exchanges <= MOST_EXCHANGES);
    return sent;
}

void restart_client(void)
{
    ace_buffer out = room(ACE_MAX_SAVED_SESSION);
    ace_result saved = ace_session_save(client.session, out);
    client.session = reserve(sizeof *client.session);
    EXPECT("client", saved.status == ACE_OK &&
                         ace_session_load(client.session, client.config, written(out, saved.size),
                                          client.work) == ACE_OK);
    stop_request();
}

ace_bytes in_clear(ace_bytes plaintext)
{
    uint8_t code = take_byte(&plaintext);
    return CAT(RAW("\x61"), big_endian(code, 1), RAW("\0\1T"), plaintext);
}
