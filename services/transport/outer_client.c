#include "outer_client.h"

#include "adapters/host/bytes.h"

static bool write_datagram(outer_client *client, ace_message message, ace_bytes *datagram,
                           problem *why)
{
    ace_result written = ace_coap_write(message, BUFFER_OF(client->datagram));
    *datagram = (ace_bytes){client->datagram, written.size};
    return written.status == ACE_OK || FAIL(why, "the message is too long");
}

/* The first block keeps the ID and token that the caller chose. */
static bool send_block(outer_client *client, bool is_first, problem *why)
{
    ace_message request;
    ace_bytes datagram;
    if (!block_client_next(&client->blocks, &request, why))
        return false;
    if (!is_first)
        udp_client_stamp(client->stamps, &request);
    if (!write_datagram(client, request, &datagram, why))
        return false;
    udp_client_send(client->link, datagram);
    return true;
}

bool outer_client_send(outer_client *client, udp_client *link, ace_bytes datagram,
                       block_sizes sizes, problem *why)
{
    client->link = link;
    client->passes = false;
    block_client_start(&client->blocks, ace_coap_read(datagram).message, sizes,
                       BUFFER_OF(client->body));
    return send_block(client, true, why);
}

void outer_client_pass(outer_client *client, udp_client *link, ace_bytes datagram)
{
    client->link = link;
    client->passes = true;
    udp_client_send(link, datagram);
}

udp_outcome outer_client_await(outer_client *client, ace_bytes *response, problem *why)
{
    for (;;) {
        udp_outcome outcome = udp_client_await(client->link, response, why);
        if (outcome != UDP_RESPONSE || client->passes)
            return outcome;
        ace_message message = ace_coap_read(*response).message;
        bool was_cut = ace_option_find(message.options, ACE_OPTION_BLOCK2).found;
        block_progress progress = block_client_take(&client->blocks, &message, why);
        if (progress == BLOCK_DONE)
            return !was_cut || write_datagram(client, message, response, why) ? UDP_RESPONSE
                                                                              : UDP_UNUSABLE;
        if (progress == BLOCK_FAILED || !send_block(client, false, why))
            return UDP_UNUSABLE;
    }
}
