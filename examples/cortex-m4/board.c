/* The emulated board: the host does each thing. */
#include "link.h"

#include <string.h>

static const ace_bytes NOTHING = {0};
static const ace_buffer NO_ROOM = {0};

static link_reply ask(uint32_t operation, int64_t number, ace_bytes text, ace_buffer out)
{
    ace_bytes inputs[LINK_INPUTS] = {[LINK_TEXT] = text};
    return link_ask((link_call){.number = number, .operation = operation}, inputs, out);
}

static ace_bytes bytes_of(const char *name)
{
    return (ace_bytes){(const uint8_t *)name, strlen(name)};
}

int64_t board_time(void)
{
    return ask(LINK_TIME, 0, NOTHING, NO_ROOM).number;
}

ace_bytes board_key(const char *name)
{
    static uint8_t pool[128];
    static uint32_t used;
    ace_buffer rest = {pool + used, sizeof pool - used};
    uint32_t size = (uint32_t)ask(LINK_KEY, 0, bytes_of(name), rest).size;
    used += size;
    return (ace_bytes){rest.data, size};
}

uint64_t board_load(void)
{
    return (uint64_t)ask(LINK_LOAD, 0, NOTHING, NO_ROOM).number;
}

bool board_store(uint64_t number)
{
    return ask(LINK_STORE, (int64_t)number, NOTHING, NO_ROOM).number;
}

void board_listen(void)
{
    ask(LINK_LISTEN, 0, NOTHING, NO_ROOM);
}

uint32_t board_peer(const char *name)
{
    return (uint32_t)ask(LINK_PEER, 0, bytes_of(name), NO_ROOM).number;
}

board_datagram board_receive(int64_t deadline)
{
    static uint8_t bytes[BOARD_MTU];
    link_reply reply = ask(LINK_RECEIVE, deadline, NOTHING, (ace_buffer){bytes, sizeof bytes});
    return (board_datagram){(uint32_t)reply.number, {bytes, (uint32_t)reply.size}};
}

void board_send(uint32_t peer, ace_bytes bytes)
{
    ask(LINK_SEND, peer, bytes, NO_ROOM);
}

void board_print(ace_bytes line)
{
    ask(LINK_PRINT, 0, line, NO_ROOM);
}
