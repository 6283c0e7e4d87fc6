/* RFC 8613 Appendix C.4, from datagram to datagram and from datagram to message. */
#include "bench/common/draft.h"
#include "bench/instructions/count.h"

#include <acecore/oscore.h>

#define AFTER_CODE "\x5d\x1f\x00\x00\x39\x74\x39localhost"

static const ace_bytes plain = ACE_LITERAL("\x44\x01" AFTER_CODE "\x83tv1");
static const ace_bytes protected =
    ACE_LITERAL("\x44\x02" AFTER_CODE "\x62\x09\x14\xff"
                "\x61\x2f\x10\x92\xf1\x77\x6f\x1c\x16\x68\xb3\x82\x5e");

typedef struct {
    ace_oscore context;
    ace_buffer out;
    ace_protected sent;
    ace_verified verified;
} party;

/* Appendix C.1. */
static ace_oscore context_between(const char *sender, const char *recipient)
{
    ace_keying keying = {.alg = ACE_AES_CCM_16_64_128,
                         .master_secret.bytes = text_bytes(
                             "\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10"),
                         .master_salt = text_bytes("\x9e\x7c\xa9\x22\x23\x78\x63\x40"),
                         .sender_id = text_bytes(sender),
                         .recipient_id = text_bytes(recipient)};
    ace_oscore context = {0};
    require(ace_oscore_derive(&context, keying) == ACE_OK, "the context is derived");
    context.sequence = 20;
    return context;
}

static void protect(void *state)
{
    party *client = state;
    client->sent =
        ace_oscore_protect_request(&client->context, ace_coap_read(plain).message, client->out);
}

static void unprotect(void *state)
{
    party *server = state;
    server->verified =
        ace_oscore_verify_request(&server->context, ace_coap_read(protected).message, server->out);
}

void count_protection(void)
{
    draft out = {0};
    party client = {.context = context_between("", "\x01"), .out = room_in(&out)};
    protect(&client); /* the provider starts up */

    start_row();
    for (int run = 0; run < RUNS; run++) {
        client.context = context_between("", "\x01");
        counted(protect, &client);
        require(client.sent.status == ACE_OK &&
                    same_bytes((ace_bytes){out.data, client.sent.size}, protected),
                "the protected request is C.4's");
    }
    end_row("oscore-protect");

    start_row();
    for (int run = 0; run < RUNS; run++) {
        party server = {.context = context_between("\x01", ""), .out = room_in(&out)};
        counted(unprotect, &server);
        require(server.verified.status == ACE_OK && server.verified.message.code == ACE_GET &&
                    same_bytes(server.verified.message.options, text_bytes("\xb3tv1")),
                "the verified request is C.4's");
    }
    end_row("oscore-unprotect");
}
