/* Firmware written against the released headers, which keeps in files what a device keeps in flash.
 * It takes a command and then the names of files, and prints the status of its last call.
 *
 *   revoke REVOKED HASH             adds a token's hash to the stored ace_revoked entries
 *   post REVOKED MARK KEY POST      starts a clockless RS from its storage, and posts a token
 *   resume SESSION DATAGRAM         loads a saved session, and writes its next datagram */
#include "acecore.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SLOTS = 2, REVOKED = 4, ROOM = 4096 };

static const ace_bytes AUDIENCE = ACE_LITERAL("state3");
static const ace_bytes SCOPE = ACE_LITERAL("read");
static ace_revoked revoked[REVOKED];
static ace_trusted_key trust = {.issuer = ACE_LITERAL("as.example"), .alg = ACE_AES_CCM_16_64_128};
static const ace_rs_config CONFIG = {.audiences = &AUDIENCE,
                                     .audience_count = 1,
                                     .keys = &trust,
                                     .key_count = 1,
                                     .scopes = &SCOPE,
                                     .scope_count = 1,
                                     .max_clients = 1,
                                     .clockless = true,
                                     .revoked = revoked,
                                     .revoked_count = REVOKED};
static ace_rs_slot slots[SLOTS];
static ace_rs rs;
static uint8_t input[ROOM], output[ROOM];

/* A file that is absent leaves `room` as it is. */
static ace_bytes load(const char *path, void *room, size_t size)
{
    FILE *file = fopen(path, "rb");
    size_t count = file ? fread(room, 1, size, file) : 0;
    if (file)
        fclose(file);
    return (ace_bytes){room, (uint32_t)count};
}

static void store(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        exit(2);
}

static ace_status revoke(char **files)
{
    load(files[0], revoked, sizeof revoked);
    if (ace_rs_init(&rs, &CONFIG, 0, slots, SLOTS) != ACE_OK ||
        ace_rs_revoke(&rs, load(files[1], input, ROOM)) == 0)
        return ACE_BAD_SETUP;
    store(files[0], revoked, sizeof revoked);
    return ACE_OK;
}

static ace_status post(char **files)
{
    static uint8_t key[ACE_MAX_KEY];
    static ace_rs_work work;
    uint64_t mark = 0;
    load(files[0], revoked, sizeof revoked);
    load(files[1], &mark, sizeof mark);
    trust.key.bytes = load(files[2], key, sizeof key);
    if (ace_rs_init(&rs, &CONFIG, mark, slots, SLOTS) != ACE_OK)
        return ACE_BAD_SETUP;
    ace_verdict verdict = ace_rs_judge(&rs, 0, load(files[3], input, ROOM), &work);
    mark = ace_rs_mark_needed(&rs, verdict);
    if (mark != 0) {
        store(files[1], &mark, sizeof mark);
        ace_rs_mark_written(&rs, mark);
    }
    return ace_rs_store(&rs, 0, ace_rs_offer(&rs, 0, verdict, &work, (ace_buffer){output, ROOM}));
}

static ace_status resume(char **files)
{
    static ace_session session;
    static ace_session_work work;
    static ace_oscore as;
    ace_client_config config = {0};
    ace_status status = ace_session_load(&session, config, load(files[0], input, ROOM), &work);
    if (status != ACE_OK)
        return status;
    ace_session_begin(&session);
    ace_message request = {.type = ACE_CON, .code = ACE_GET};
    ace_outgoing next = ace_session_send(&session, &as, config, time(NULL), request, &work,
                                         (ace_buffer){output, ROOM});
    store(files[1], output, next.size);
    return next.status;
}

int main(int count, char **words)
{
    ace_status status = ACE_BAD_SETUP;
    if (count == 4 && strcmp(words[1], "revoke") == 0)
        status = revoke(words + 2);
    else if (count == 6 && strcmp(words[1], "post") == 0)
        status = post(words + 2);
    else if (count == 4 && strcmp(words[1], "resume") == 0)
        status = resume(words + 2);
    puts(ace_status_name(status));
    return 0;
}
