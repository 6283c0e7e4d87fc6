/* Runs a firmware image under QEMU, and answers its calls with the board of posix.c. It exits as the
 * firmware does. If RAM names a file, that holds the device's memory. Further arguments are QEMU's. */
#include "link.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_OPTIONS = 12, MOST_WORDS = 32 };

static uint8_t input[UINT16_MAX], output[UINT16_MAX];

static link_message run(link_message call)
{
    ace_bytes bytes = {input, call.size};
    ace_buffer out = {output, call.room};
    switch (call.operation) {
    case LINK_TIME:
        return (link_message){.number = board_now().ms};
    case LINK_RECEIVE: {
        board_datagram in = board_receive(call.number);
        memcpy(output, in.bytes.data, in.bytes.size);
        return (link_message){.peer = in.peer, .size = (uint16_t)in.bytes.size};
    }
    case LINK_SEND:
        board_send(call.peer, bytes);
        return (link_message){0};
    case LINK_ENTROPY:
        return (link_message){.size = ace_port_random(out) ? call.room : 0};
    case LINK_READ:
        flash_read((uint32_t)call.number, out);
        return (link_message){.size = call.room};
    case LINK_ERASE:
        return (link_message){.number = flash_erase((uint32_t)call.number)};
    case LINK_PROGRAM:
        return (link_message){.number = flash_program((uint32_t)call.number, bytes)};
    default:
        return (link_message){0};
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
    link_message call;
    if (!take(link, &call, sizeof call) || !take(link, input, call.size))
        return false;
    link_message reply = run(call);
    return give(link, &reply, sizeof reply) && give(link, output, reply.size);
}

static _Noreturn void become_qemu(int link, const char *image, char **more)
{
    char ram[4200] = "memory-backend-ram,id=ram,size=16M";
    const char *file = getenv("RAM");
    if (file)
        snprintf(ram, sizeof ram, "memory-backend-file,id=ram,size=16M,share=on,mem-path=%s", file);
    const char *words[MOST_WORDS + 1] = {"qemu-system-arm",
                                         "-M",
                                         "mps2-an386,memory-backend=ram",
                                         "-object",
                                         ram,
                                         "-display",
                                         "none",
                                         "-serial",
                                         "none",
                                         "-monitor",
                                         "none",
                                         "-nic",
                                         "none",
                                         "-semihosting-config",
                                         "enable=on,target=native",
                                         "-kernel",
                                         image};
    for (size_t i = 0; i < MOST_WORDS && *more; i++)
        if (!words[i])
            words[i] = *more++;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (dup2(link, STDIN_FILENO) >= 0 && dup2(link, STDOUT_FILENO) >= 0)
        execvp(words[0], (char *const *)words);
    perror("qemu-system-arm");
    _exit(2);
}

int main(int count, char **arguments)
{
    if (count < 2 || count > 2 + MOST_OPTIONS) {
        fputs("usage: host IMAGE.elf [QEMU_OPTION]...\n", stderr);
        return 2;
    }
    int ends[2], status;
    pid_t qemu = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? fork() : -1;
    if (qemu < 0) {
        perror("cannot start QEMU");
        return 2;
    }
    if (qemu == 0)
        become_qemu(ends[1], arguments[1], arguments + 2);
    close(ends[1]);
    while (answer_call(ends[0]))
        continue;
    close(ends[0]);
    return waitpid(qemu, &status, 0) == qemu && WIFEXITED(status) ? WEXITSTATUS(status) : 2;
}
