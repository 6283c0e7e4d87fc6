#include "tests/vectors/endpoint.h"

#include <acecore/as.h>
#include <acecore/client.h>
#include <stdio.h>

#include "adapters/host/bytes.h"
#include "tests/vectors/lines.h"

enum { COORDINATE = 32 };

static const ace_bytes scope = ACE_LITERAL("read");
static ace_policy policy = {.is_client = true,
                            .audience = ACE_LITERAL("sensor"),
                            .scopes = &scope,
                            .scope_count = 1,
                            .token_key = {ACE_LITERAL("key of 16 bytes."), 0},
                            .token_alg = ACE_AES_CCM_16_64_128,
                            .oscore_alg = ACE_AES_CCM_16_64_128,
                            .lifetime = 60,
                            .dtls = true};

/* x and y, or nothing. */
static ace_pop_key p256(void)
{
    ace_bytes point = bytes();
    if (point.size == 0)
        return (ace_pop_key){0};
    require(point.size == 2 * COORDINATE, "a point");
    return (ace_pop_key){.type = ACE_KEY_P256,
                         .key = {point.data, COORDINATE},
                         .y = {point.data + COORDINATE, COORDINATE}};
}

void set_policy(void)
{
    policy.workflow = number();
    policy.reachable = number();
    policy.client_key = p256();
    policy.client_key.kid = (ace_bytes)ACE_LITERAL("kid");
    policy.rs_key = p256();
    policy.series_id = bytes();
}

void add_member(void)
{
    static ace_party members[MOST];
    static uint32_t count;
    static uint8_t names[ROOM], keys[ROOM];
    require(count < MOST, "fewer members");
    members[count].name = bytes();
    members[count++].key = p256();
    policy.group = true;
    policy.token_alg = ACE_ES256;
    policy.token_key.bytes = (ace_bytes)ACE_LITERAL("the private scalar, of 32 bytes.");
    policy.member_names =
        (ace_bytes){names, ace_as_write_names(members, count, BUFFER_OF(names)).size};
    policy.member_keys = (ace_bytes){keys, ace_as_write_keys(members, count, BUFFER_OF(keys)).size};
}

/* Prints whether the response is problem details, the token, the upload and the response. */
void issue(void)
{
    static ace_as_work work, later;
    uint8_t first[ROOM], second[ROOM];
    ace_bytes request = bytes();
    bool taken = number();
    ace_bytes answer = bytes();
    ace_issued issued = ace_as_issue(&policy, 0, request, &work, BUFFER_OF(first));
    ace_bytes response = issued.payload;
    if (taken && issued.upload.size > 0)
        response = ace_as_uploaded(request, response, answer, &later, BUFFER_OF(second));
    printf("%d", issued.problem);
    print_bytes(issued.token.data, issued.token.size);
    print_bytes(issued.upload.data, issued.upload.size);
    print_bytes(response.data, response.size);
}

/* Prints whether the client accepts it, whether it was uploaded, and the key's x and y. */
void read_grant(void)
{
    ace_client_config config = {.dtls = number()};
    config.upload = (uint32_t)number();
    config.key = p256();
    config.server = bytes();
    ace_grant grant = ace_client_read_grant(config, bytes());
    printf("%d %d", grant.status == ACE_OK, grant.uploaded);
    print_bytes(grant.key.key.data, grant.key.key.size);
    print_bytes(grant.key.y.data, grant.key.y.size);
}

void read_error(void)
{
    printf("%s", ace_status_name(ace_error_read(bytes())));
}
