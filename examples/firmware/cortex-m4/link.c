/* The link to the host, over Arm semihosting. */
#include "link.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT_EXTENDED = 0x20 };
enum { READING = 0, WRITING = 4, APPLICATION_EXIT = 0x20026 };

static uintptr_t semihost(uintptr_t operation, uintptr_t a, uintptr_t b, uintptr_t c)
{
    uintptr_t arguments[] = {a, b, c};
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void link_exit(int status)
{
    for (;;)
        semihost(SYS_EXIT_EXTENDED, APPLICATION_EXIT, (uintptr_t)status, 0);
}

/* Both operations return how many bytes are left. */
static void transfer(uintptr_t operation, uintptr_t file, const void *bytes, uintptr_t size)
{
    uintptr_t end = (uintptr_t)bytes + size;
    while (size > 0) {
        uintptr_t left = semihost(operation, file, end - size, size);
        if (left >= size)
            link_exit(3);
        size = left;
    }
}

link_message link_ask(link_message call, ace_bytes bytes, ace_buffer out)
{
    static uintptr_t from_host, to_host;
    if (to_host == 0) {
        from_host = semihost(SYS_OPEN, (uintptr_t) ":tt", READING, 3);
        to_host = semihost(SYS_OPEN, (uintptr_t) ":tt", WRITING, 3);
    }
    if (bytes.size > UINT16_MAX || out.size > UINT16_MAX)
        link_exit(3);
    call.size = (uint16_t)bytes.size;
    call.room = (uint16_t)out.size;
    transfer(SYS_WRITE, to_host, &call, sizeof call);
    transfer(SYS_WRITE, to_host, bytes.data, bytes.size);

    link_message reply = {0};
    transfer(SYS_READ, from_host, &reply, sizeof reply);
    if (reply.size > out.size)
        link_exit(3);
    transfer(SYS_READ, from_host, out.data, reply.size);
    return reply;
}
