/* A board on a PC. Every peer is a port on 127.0.0.1, and the flash is a file. It reads these:
 *
 *     FLASH       the file; a new one is erased
 *     AS_PORT     where BOARD_AS is
 *     RS_PORT     where BOARD_LOCK is
 *     OWN_PORT    where it listens; a free one by default
 *     POWER_CUT   the power fails once it has erased or programmed this many bytes
 */
#include "../posix/loopback.h"
#include "board.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_SETUP = 2, EXIT_POWER_CUT = 9, FLASH_SIZE = FLASH_PAGES * FLASH_PAGE, UNSET = -1 };

static _Noreturn void fail(const char *subject, const char *cause)
{
    fprintf(stderr, "%s: %s\n", subject, cause);
    exit(EXIT_SETUP);
}

static long setting(const char *name, long most)
{
    const char *text = getenv(name);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : UNSET;
    if (text && (end == text || *end || number < 0 || number > most))
        fail(name, "not a number in range");
    return number;
}

ace_time board_now(void)
{
    static int64_t start = UNSET;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t ms = (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
    if (start == UNSET)
        start = ms;
    return (ace_time){ms - start, (ms - start) / 1000};
}

static int radio(void)
{
    static int udp = UNSET;
    if (udp == UNSET) {
        long port = setting("OWN_PORT", UINT16_MAX);
        udp = loopback_listen(port == UNSET ? 0 : (uint16_t)port);
    }
    return udp;
}

static ace_peer peer_at(uint16_t port)
{
    if (port == setting("AS_PORT", UINT16_MAX))
        return BOARD_AS;
    return port == setting("RS_PORT", UINT16_MAX) ? BOARD_LOCK : (ace_peer){.port = port};
}

board_datagram board_receive(int64_t deadline_ms)
{
    static uint8_t bytes[BOARD_MTU + 1];
    int64_t now = board_now().ms, wait = deadline_ms > now ? deadline_ms - now : 0;
    loopback_datagram in = loopback_receive(radio(), wait < 1000 ? (int)wait : 1000,
                                            (ace_buffer){bytes, sizeof bytes});
    return (board_datagram){in.bytes.size > 0 ? peer_at(in.port) : (ace_peer){0}, in.bytes};
}

void board_send(ace_peer peer, ace_bytes bytes)
{
    const char *name = peer.host == BOARD_AS.host ? "AS_PORT" : "RS_PORT";
    long port = peer.host == 0 ? (long)peer.port : setting(name, UINT16_MAX);
    if (port == UNSET)
        fail(name, "set this to a port");
    loopback_send(radio(), (uint16_t)port, bytes);
}

static int flash(void)
{
    static int file = UNSET;
    if (file != UNSET)
        return file;
    const char *path = getenv("FLASH");
    if (!path)
        fail("FLASH", "set this to the file that stands for the flash");
    static uint8_t erased[FLASH_SIZE];
    memset(erased, FLASH_ERASED, sizeof erased);
    file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0 || flock(file, LOCK_EX | LOCK_NB) != 0)
        fail(path, errno == EWOULDBLOCK ? "another board uses it" : strerror(errno));
    off_t size = lseek(file, 0, SEEK_END);
    if (size == 0 ? write(file, erased, sizeof erased) != FLASH_SIZE : size != FLASH_SIZE)
        fail(path, "not as long as the flash");
    return file;
}

void flash_read(uint32_t offset, ace_buffer out)
{
    if (pread(flash(), out.data, out.size, offset) != (ssize_t)out.size)
        fail("FLASH", "cannot be read");
}

static bool set_byte(uint32_t offset, uint8_t byte)
{
    static long changed;
    if (changed++ == setting("POWER_CUT", INT32_MAX))
        _exit(EXIT_POWER_CUT);
    return offset < FLASH_SIZE && pwrite(flash(), &byte, 1, offset) == 1;
}

/* From the last byte down, which is the worst order for a record that starts with its commit. */
bool flash_erase(uint32_t page)
{
    for (uint32_t left = FLASH_PAGE; left > 0; left--) {
        if (!set_byte(page * FLASH_PAGE + left - 1, FLASH_ERASED))
            return false;
    }
    return true;
}

bool flash_program(uint32_t offset, ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++) {
        uint8_t byte;
        flash_read(offset + i, (ace_buffer){&byte, 1});
        if (!set_byte(offset + i, byte & bytes.data[i]))
            return false;
    }
    return true;
}
