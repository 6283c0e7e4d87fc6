/* The core's requester with its memory, its clock and a channel. */
#ifndef SERVICES_TRANSPORT_REQUESTER_H
#define SERVICES_TRANSPORT_REQUESTER_H

#include <acecore/msg_client.h>

#include "channel.h"

/* Start from zero. */
typedef struct {
    ace_requester state;
    ace_request_plan plan;
    uint8_t datagram[UDP_MAX_REQUEST], options[UDP_MAX_REQUEST], echo[ACE_MAX_ECHO];
    uint8_t body[ACE_MAX_UNFRAGMENTED], first_options[ACE_MAX_MESSAGE];
} requester;

/* The size to send in, where 0 means that none was chosen. */
uint32_t block_size_or_default(uint32_t size);

uint32_t random_token(void);

/* `datagram` is the request, and must last. Its type, ID and token are replaced. */
void requester_start(requester *asking, ace_bytes datagram, ace_block_sizes sizes, uint32_t token,
                     uint32_t ack_timeout_ms);

/* Sends what is due, if anything. Gives ACE_ASK_WAIT, or the failure. */
uint32_t requester_transmit(requester *asking, udp_channel *channel);

ace_block_turn requester_take(requester *asking, ace_message message);

/* Whether a verdict says that the message was for this request, and acceptable. */
bool is_accepted(uint32_t verdict);

/* Words for a failure. `room` is the size that bounded the response. */
void explain_failure(uint32_t verdict, uint32_t room, problem *why);

#endif
