#include "claim.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "bytes.h"
#include "clock.h"

enum { RETRY_MS = 10, MAX_NAME = 48 };

/* The path starts with a zero byte, which makes it abstract. */
static socklen_t write_address(ace_bytes name, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    char *end = stpcpy(address->sun_path + 1, "acecore/");
    for (uint32_t i = 0; i < name.size && i < MAX_NAME; i++)
        end += snprintf(end, 3, "%02x", name.data[i]);
    return (socklen_t)(end - (char *)address);
}

static claim_outcome bind_name(int holder, ace_bytes name, int64_t deadline_ms)
{
    struct sockaddr_un address;
    socklen_t size = write_address(name, &address);
    while (bind(holder, (struct sockaddr *)&address, size) != 0) {
        if (errno != EADDRINUSE)
            return CLAIM_FAILED;
        if (monotonic_ms() >= deadline_ms)
            return CLAIM_BUSY;
        poll(NULL, 0, RETRY_MS);
    }
    return CLAIM_TAKEN;
}

claim_outcome claim_take(claim *out, ace_bytes name, int64_t deadline_ms, problem *why)
{
    int holder = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    /* A sandbox that allows no such socket leaves it to the locks on files. */
    bool is_sandboxed = holder < 0 && (errno == EAFNOSUPPORT || errno == EACCES || errno == EPERM);
    claim_outcome outcome = is_sandboxed ? CLAIM_TAKEN
                            : holder < 0 ? CLAIM_FAILED
                                         : bind_name(holder, name, deadline_ms);
    if (outcome == CLAIM_FAILED)
        problem_set(why, "cannot take a lock: %s", strerror(errno));
    *out = (claim){holder >= 0, holder};
    if (outcome != CLAIM_TAKEN)
        claim_release(out);
    return outcome;
}

/* HKDF makes the name as it makes the key (RFC 8613 section 3.2.1), but with another `info`. */
claim_outcome claim_sender_key(claim *out, ace_keying keying, int64_t deadline_ms, problem *why)
{
    uint8_t key[ACE_PRK_SIZE], label[ACE_PRK_SIZE], name[16];
    bool named = ace_port_extract(keying.master_salt, keying.master_secret, key) &&
                 ace_port_expand(key, text_bytes("acecore lock"), BUFFER_OF(label)) &&
                 ace_port_expand(label, keying.sender_id, BUFFER_OF(name));
    ace_port_wipe(BUFFER_OF(key));
    if (named)
        return claim_take(out, BYTES_OF(name), deadline_ms, why);
    problem_set(why, "cannot take a lock: %s", ace_status_sentence(ACE_PORT_FAILED));
    return CLAIM_FAILED;
}

void claim_release(claim *held)
{
    if (held->is_held)
        close(held->socket);
    held->is_held = false;
}
