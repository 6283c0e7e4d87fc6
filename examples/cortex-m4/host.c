/* Runs a firmware image under QEMU, and answers its calls with the POSIX board and a real crypto
 * port. It exits as the firmware does. */
#include "link.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROOM = 4096 };

static uint8_t stored[LINK_INPUTS][ROOM + 1], output[2 * ROOM];
static ace_bytes inputs[LINK_INPUTS];

static bool run_port(link_call call)
{
    ace_bytes text = inputs[LINK_TEXT];
    ace_buffer out = {output, call.room};
    ace_aead aead = {(int32_t)call.number,
                     {.bytes = inputs[LINK_SECRET]},
                     inputs[LINK_NONCE],
                     inputs[LINK_AAD],
                     call.tag_size};
    switch (call.operation) {
    case LINK_SEAL:
        memcpy(output, text.data, text.size);
        return ace_port_seal(aead, output, text.size);
    case LINK_OPEN:
        return ace_port_open(aead, text, output);
    case LINK_VERIFY:
        return ace_port_verify(aead, text, inputs[LINK_PROOF]);
    case LINK_SIGN:
        return ace_port_sign(aead, text, output);
    case LINK_SHA256:
        return ace_port_sha256(text, output);
    case LINK_EXTRACT:
        return ace_port_extract(text, aead.key, output);
    case LINK_EXPAND:
        return ace_port_expand(aead.key.bytes.data, text, out);
    default:
        return call.operation == LINK_RANDOM && ace_port_random(out);
    }
}

static link_reply reply_with(int64_t number, ace_bytes bytes)
{
    memcpy(output, bytes.data, bytes.size);
    return (link_reply){number, bytes.size};
}

static link_reply run(link_call call)
{
    const char *name = (const char *)stored[LINK_TEXT];
    switch (call.operation) {
    case LINK_TIME:
        return (link_reply){.number = board_time()};
    case LINK_KEY:
        return reply_with(0, board_key(name));
    case LINK_LOAD:
        return (link_reply){.number = (int64_t)board_load()};
    case LINK_STORE:
        return (link_reply){.number = board_store((uint64_t)call.number)};
    case LINK_PEER:
        return (link_reply){.number = board_peer(name)};
    case LINK_RECEIVE: {
        board_datagram in = board_receive(call.number);
        return reply_with(in.peer, in.bytes);
    }
    case LINK_LISTEN:
        board_listen();
        return (link_reply){0};
    case LINK_SEND:
        board_send((uint32_t)call.number, inputs[LINK_TEXT]);
        return (link_reply){0};
    case LINK_PRINT:
        board_print(inputs[LINK_TEXT]);
        return (link_reply){0};
    default:
        return run_port(call) ? (link_reply){true, call.room} : (link_reply){0};
    }
}

static bool take(int link, void *bytes, size_t size)
{
    return size == 0 || recv(link, bytes, size, MSG_WAITALL) == (ssize_t)size;
}

static bool give(int link, const void *bytes, size_t size)
{
    return size == 0 || send(link, bytes, size, MSG_NOSIGNAL) == (ssize_t)size;
}

static bool answer_call(int link)
{
    link_call call;
    if (!take(link, &call, sizeof call) || call.room > ROOM)
        return false;
    for (int i = 0; i < LINK_INPUTS; i++) {
        if (call.sizes[i] > ROOM || !take(link, stored[i], call.sizes[i]))
            return false;
        stored[i][call.sizes[i]] = 0;
        inputs[i] = (ace_bytes){stored[i], call.sizes[i]};
    }
    link_reply reply = run(call);
    return give(link, &reply, sizeof reply) && give(link, output, (size_t)reply.size);
}

static _Noreturn void become_qemu(int link, const char *image)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (dup2(link, STDIN_FILENO) >= 0 && dup2(link, STDOUT_FILENO) >= 0)
        execlp("qemu-system-arm", "qemu-system-arm", "-M", "mps2-an386", "-display", "none",
               "-serial", "none", "-monitor", "none", "-nic", "none", "-semihosting-config",
               "enable=on,target=native", "-kernel", image, (char *)NULL);
    perror("qemu-system-arm");
    _exit(2);
}

int main(int count, char **arguments)
{
    if (count != 2) {
        fputs("usage: host IMAGE.elf\n", stderr);
        return 2;
    }
    int ends[2], status;
    pid_t qemu = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? fork() : -1;
    if (qemu < 0) {
        perror("cannot start QEMU");
        return 2;
    }
    if (qemu == 0)
        become_qemu(ends[1], arguments[1]);
    close(ends[1]);
    while (answer_call(ends[0]))
        continue;
    close(ends[0]);
    return waitpid(qemu, &status, 0) == qemu && WIFEXITED(status) ? WEXITSTATUS(status) : 2;
}
