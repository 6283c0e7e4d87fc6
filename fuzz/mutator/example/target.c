/* A resource server that judges one POST to /authz-info, from standard input, and prints why. */
#include <acecore/rs.h>
#include <stdio.h>
#include <unistd.h>

enum { NOW = 1700000000, SLOTS = 2 };

static const ace_bytes audience = ACE_LITERAL("sensor");
static const ace_bytes scopes[] = {ACE_LITERAL("read"), ACE_LITERAL("write")};
static const ace_permission permission = {ACE_LITERAL("/"), ACE_GET};
static const ace_trusted_key key = {.issuer = ACE_LITERAL("as.example"),
                                    .key = {.bytes = ACE_LITERAL("a key for tests!")},
                                    .alg = ACE_AES_CCM_16_64_128};
static const ace_rs_config config = {.audiences = &audience,
                                     .audience_count = 1,
                                     .keys = &key,
                                     .key_count = 1,
                                     .scopes = scopes,
                                     .scope_count = 2,
                                     .permissions = &permission,
                                     .permission_count = 1,
                                     .max_clients = SLOTS - 1};

static ace_status judge(ace_bytes post)
{
    static ace_rs_work work;
    ace_rs_slot slots[SLOTS];
    ace_rs rs;
    ace_status status = ace_rs_init(&rs, &config, 0, slots, SLOTS);
    return status == ACE_OK ? ace_rs_judge(&rs, NOW, post, &work).status : status;
}

static void judge_input(void)
{
    static uint8_t post[2048];
    ssize_t size = read(STDIN_FILENO, post, sizeof post);
    puts(ace_status_name(judge((ace_bytes){post, size > 0 ? (uint32_t)size : 0})));
}

int main(void)
{
#ifdef __AFL_LOOP
    while (__AFL_LOOP(10000))
#endif
        judge_input();
    return 0;
}
