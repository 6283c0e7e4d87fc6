/* Full DTLS handshakes with the RS, each with its cookie, one GET and a close_notify. */
#include <acecore/client.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "adapters/host/clock.h"
#include "bench/load/load.h"

/* Enough to keep the server busy while a client computes. */
enum { PROCESSES = 4 };

static void post_key(const load_plan *plan, ace_bytes cose_key)
{
    draft token = {0}, options;
    token_terms terms = current_terms(0);
    terms.cose_key = cose_key;
    put_token(&token, terms);
    ace_message post = request_for(ACE_POST, "/authz-info", text_bytes(""), &options);
    post.payload = drafted(&token);
    udp_channel *channel = connect_to(plan);
    require(ask(channel, post).code == ACE_CREATED, "a token is admitted");
    disconnect(channel);
}

static void visit(const load_plan *plan, const dtls_keys *keys)
{
    draft options;
    udp_channel *channel = connect_to(plan);
    require(channel_secure(channel, keys, REPEAT_AFTER_MS, monotonic_ms() + GIVE_UP_AFTER_MS) ==
                CHANNEL_READY,
            "a handshake succeeds");
    require(holds_value(ask(channel, request_for(ACE_GET, PATH, text_bytes(""), &options))),
            "a GET in a session is served");
    disconnect(channel);
}

static void keep_visiting(const load_plan *plan, const dtls_keys *keys)
{
    tally *run = tally_start(plan->duration_ms);
    for (int i = 0; i < PROCESSES; i++) {
        if (fork() != 0)
            continue;
        for (int64_t start; (start = now_us()) < tally_end_us(run);) {
            visit(plan, keys);
            tally_answer(run, now_us() - start);
        }
        exit(EXIT_SUCCESS);
    }
    for (int i = 0, status; i < PROCESSES; i++)
        require(wait(&status) > 0 && status == 0, "each process finishes");
    tally_print(run);
}

void load_psk(const load_plan *plan)
{
    uint8_t kid[8], psk[16];
    fill_random(BUFFER_OF(kid));
    fill_random(BUFFER_OF(psk));
    draft key = {0}, identity = {0};
    put_raw(&key, text_bytes("\xa3\x01\x04\x02")); /* {kty: Symmetric, kid: */
    put_bytes(&key, BYTES_OF(kid));
    put_raw(&key, text_bytes("\x20")); /* k: */
    put_bytes(&key, BYTES_OF(psk));
    post_key(plan, drafted(&key));
    identity.size = ace_client_write_identity(BYTES_OF(kid), room_in(&identity)).size;
    keep_visiting(plan, &(dtls_keys){.identity = drafted(&identity), .psk = BYTES_OF(psk)});
}

void load_rpk(const load_plan *plan)
{
    key_pair own;
    problem why;
    dtls_keys keys = {.own = &own};
    ace_bytes hex = text_bytes(plan->argument);
    require(hex.size == 2 * P256_KEY_SIZE && parse_hex(hex, keys.peer.bytes, &keys.peer.size),
            "the RS's key is on P-256");
    require(key_pair_make(ACE_KEY_P256, &own, &why), "a key pair is made");
    ace_pop_key point = public_key_as_pop(&own.public);
    draft key = {0};
    put_raw(&key, text_bytes("\xa4\x01\x02\x20\x01\x21")); /* {kty: EC2, crv: P-256, x: */
    put_bytes(&key, point.key);
    put_raw(&key, text_bytes("\x22")); /* y: */
    put_bytes(&key, point.y);
    post_key(plan, drafted(&key));
    keep_visiting(plan, &keys);
}
