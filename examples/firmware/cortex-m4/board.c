/* The emulated board: the host does each thing. */
#include "link.h"

static const ace_bytes NOTHING = {0};
static const ace_buffer NO_ROOM = {0};

static link_message ask(uint32_t operation, int64_t number, ace_bytes bytes, ace_buffer out)
{
    return link_ask((link_message){.number = number, .operation = operation}, bytes, out);
}

ace_time board_now(void)
{
    int64_t ms = ask(LINK_TIME, 0, NOTHING, NO_ROOM).number;
    return (ace_time){ms, ms / 1000};
}

board_datagram board_receive(int64_t deadline_ms)
{
    static uint8_t bytes[BOARD_MTU];
    link_message reply = ask(LINK_RECEIVE, deadline_ms, NOTHING, (ace_buffer){bytes, sizeof bytes});
    return (board_datagram){reply.peer, {bytes, reply.size}};
}

void board_send(ace_peer peer, ace_bytes bytes)
{
    link_ask((link_message){.peer = peer, .operation = LINK_SEND}, bytes, NO_ROOM);
}

bool ace_port_random(ace_buffer out)
{
    return ask(LINK_ENTROPY, 0, NOTHING, out).size == out.size;
}

void flash_read(uint32_t offset, ace_buffer out)
{
    ask(LINK_READ, offset, NOTHING, out);
}

bool flash_erase(uint32_t page)
{
    return ask(LINK_ERASE, page, NOTHING, NO_ROOM).number;
}

bool flash_program(uint32_t offset, ace_bytes bytes)
{
    return ask(LINK_PROGRAM, offset, bytes, NO_ROOM).number;
}
