/* `acecore as serve` on a damaged database, asked for tokens over a simulated network. It may
 * refuse to start or to answer. The port sees any nonce that is used again. */
#include "fuzz/support/damage.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/network.h"
#include "fuzz/support/peer.h"
#include "services/as/as_store.h"
#include "wire/token_endpoint_keys.h"

static ace_bytes make_image(void)
{
    problem why;
    clear_folder();
    EXPECT("harness",
           as_store_create(path_of("as.db"), text("coap://127.0.0.1:0"), text("as"), NULL, &why));
    as_store *store = as_store_open(path_of("as.db"), 0, &why);
    as_device client = {.name = "c", .is_client = true}, server = {.name = "rs", .secret = {1}};
    as_token_settings tokens = {.token_key_size = 16,
                                .token_alg = ACE_AES_CCM_16_64_128,
                                .oscore_alg = ACE_AES_CCM_16_64_128,
                                .lifetime = 60};
    as_parties parties;
    EXPECT("harness", store && as_store_begin(store) && as_store_add_device(store, &client) &&
                          as_store_add_device(store, &server) &&
                          as_store_add_server(store, &server, &tokens) &&
                          as_store_add_scope(store, &server, text("read")) &&
                          as_store_find_parties(store, text("c"), text("rs"), &parties) &&
                          as_store_grant(store, parties, text("read")) &&
                          as_store_permit(store, parties, (ace_permission){text("/a"), ACE_GET}) &&
                          as_store_commit(store));
    as_store_close(store);
    return keep_image("as.db");
}

static uint32_t granted;

static bool stop(void)
{
    return false;
}

static peer *the_client(void)
{
    return new_peer((ace_keying){.alg = ACE_AES_CCM_16_64_128,
                                 .master_secret.bytes = big_endian(0, AS_SECRET_SIZE),
                                 .master_salt = big_endian(0, AS_SALT_SIZE),
                                 .sender_id = RAW("\1"),
                                 .recipient_id = RAW("\0")});
}

static void hear(uint8_t from, ace_bytes datagram)
{
    ace_parsed outer = ace_coap_read(datagram);
    EXPECT("coap", outer.status == ACE_OK);
    peer *client = the_client();
    ace_bytes plaintext = peer_open_response(client, exchange_of(client, from), datagram);
    granted += plaintext.size > 0 && plaintext.data[0] == ACE_CREATED;
}

static void ask(const peer *client, uint8_t number, int32_t key, ace_bytes value)
{
    ace_bytes request = CAT(RAW("\x02\xb5token\xff"), head(ACE_MAP, 1), integer(key), value);
    queue_datagram(number, peer_request(client, number, request));
}

HARNESS(state_as)
{
    static ace_bytes image;
    if (!image.data)
        image = make_image();
    char *path = put_damaged("as.db", image, input);
    start_network((network_script){stop, hear});
    const peer *client = the_client();
    ask(client, 0, ACE_TOKEN_REQUEST_AUDIENCE, tstr("rs"));
    ask(client, 1, ACE_TOKEN_REQUEST_SCOPE, bstr(RAW("\x81\x82\x62/a\x01")));
    ask(client, 2, ACE_TOKEN_REQUEST_REQ_CNF, RAW("\xa1\x03\x41k"));
    granted = 0;
    /* The address in the file is never used. */
    int code = run_command(&AS_SERVE_COMMAND,
                           (char *[]){"--db", path, "--listen", "coap://127.0.0.1:0", NULL});
    EXPECT("state", code == EXIT_DONE || code == EXIT_USAGE);
    EXPECT("state", input.size > 0 || granted == 2);
}
