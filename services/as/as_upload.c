#include "as_upload.h"

#include <errno.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "services/transport/block_client.h"
#include "services/transport/client.h"
#include "services/transport/echo.h"
#include "as_exchange.h"
#include "services/common/output.h"

enum { ACK_TIMEOUT_MS = 1000, OPTIONS_ROOM = 32 + ACE_MAX_ECHO };
enum { ROOM = ACE_MAX_MESSAGE + OPTIONS_ROOM + EDITS_GROWTH + ECHO_GROWTH };

struct as_upload {
    as_store *store;
    problem *why;
    int64_t server;
    udp_address address;
    uint32_t format, block_size;
    ace_oscore context;
    ace_binding binding;
    echo_memory inner_echo, outer_echo;
    udp_stamps stamps;
    ace_message sent; /* only its ID and token hold */
    int64_t timeout_ms, resend_at_ms, deadline_ms;
    bool updated_rights;
    upload_result result;
    block_client outer;
    uint32_t payload_size, datagram_size;
    uint8_t payload[ACE_MAX_TOKEN], sealed[ROOM], datagram[ROOM], body[ROOM], clear[ROOM];
    udp_channel channel;
};

static ace_message plain_request(const as_upload *upload, ace_bytes echo, ace_buffer room)
{
    ace_cursor end = ace_option_put_path((ace_cursor){0}, text_bytes("/authz-info"), room);
    end = ace_option_put_uint(end, ACE_OPTION_CONTENT_FORMAT, upload->format, room);
    if (upload->updated_rights)
        end = ace_option_put(end, ACE_OPTION_URI_QUERY, text_bytes(ACE_UPDATED_RIGHTS), room);
    if (echo.size > 0)
        end = ace_option_put(end, ACE_OPTION_ECHO, echo, room);
    return (ace_message){.code = ACE_POST,
                         .options = {room.data, end.size},
                         .payload = {upload->payload, upload->payload_size}};
}

static bool seal(as_upload *upload, ace_bytes echo)
{
    uint8_t options[OPTIONS_ROOM];
    ace_protected sealed = ace_oscore_protect_request(
        &upload->context, plain_request(upload, echo, BUFFER_OF(options)),
        BUFFER_OF(upload->sealed));
    if (sealed.status != ACE_OK)
        return FAIL(upload->why, "%s", ace_status_sentence(sealed.status));
    upload->binding = sealed.binding;
    block_client_start(&upload->outer,
                       ace_coap_read((ace_bytes){upload->sealed, sealed.size}).message,
                       (block_sizes){.send = upload->block_size}, BUFFER_OF(upload->body));
    return true;
}

/* The number is read under the write lock, since responses, notifications and other processes draw
 * on it too (RFC 8613 section 7.5). */
static bool protect(as_upload *upload, ace_bytes echo)
{
    as_device server;
    bool done = as_store_find_by_number(upload->store, upload->server, &server) &&
                (server.number != 0 || FAIL(upload->why, "it was removed")) &&
                as_derive_context(&server, &upload->context, upload->why) && seal(upload, echo) &&
                as_store_advance(upload->store, &server, &upload->context);
    ace_port_wipe(BUFFER_OF(server));
    return done;
}

as_upload *as_upload_prepare(as_store *store, const as_policy *policy, const ace_issued *issued,
                             uint32_t block_size, problem *why)
{
    as_upload *upload = allocate(1, sizeof *upload);
    upload->store = store;
    upload->why = why;
    upload->server = policy->server;
    upload->format = !issued->dtls              ? ACE_FORMAT_ACE
                     : policy->policy.reference ? ACE_FORMAT_OCTETS
                                                : ACE_FORMAT_CWT;
    upload->updated_rights = issued->updated_rights;
    upload->block_size = block_size_or_default(block_size);
    upload->stamps = udp_stamps_new();
    upload->channel.socket = -1;
    upload->payload_size = issued->upload.size;
    memcpy(upload->payload, issued->upload.data, issued->upload.size);
    coap_uri uri;
    if (uri_parse_endpoint(text_bytes(policy->uri), &uri, why) &&
        address_resolve(&uri, &upload->address, why) && protect(upload, text_bytes(NULL)))
        return upload;
    as_upload_free(upload);
    return NULL;
}

void as_upload_free(as_upload *upload)
{
    if (upload)
        channel_close(&upload->channel);
    release_secret(upload, sizeof *upload);
}

static void conclude(as_upload *upload, upload_outcome outcome, const char *what, const char *how)
{
    upload->result.outcome = outcome;
    upload->deadline_ms = 0;
    problem_set(&upload->result.account, "%s%s", what, how);
}

static void transmit(as_upload *upload)
{
    channel_send(&upload->channel, (ace_bytes){upload->datagram, upload->datagram_size});
    upload->resend_at_ms = monotonic_ms() + upload->timeout_ms;
    upload->timeout_ms *= 2;
}

/* Sends the protected request, or its next block. */
static void send_next(as_upload *upload)
{
    if (!block_client_next(&upload->outer, &upload->sent, upload->why)) {
        conclude(upload, UPLOAD_UNANSWERED, "cannot be asked: ", upload->why->text);
        return;
    }
    uint8_t options[ROOM];
    ace_message request = upload->sent;
    echo_add(&request, echo_recall(&upload->outer_echo), BUFFER_OF(options));
    udp_client_stamp(&upload->stamps, &request);
    upload->sent.id = request.id;
    upload->sent.token = request.token;
    upload->datagram_size = ace_coap_write(request, BUFFER_OF(upload->datagram)).size;
    uint16_t random;
    fill_random(BUFFER_OF(random));
    upload->timeout_ms = ACK_TIMEOUT_MS + random % (ACK_TIMEOUT_MS / 2);
    transmit(upload);
}

int as_upload_start(as_upload *upload, uint32_t patience_ms)
{
    upload->deadline_ms = monotonic_ms() + patience_ms;
    if (!channel_open(&upload->channel, &upload->address)) {
        conclude(upload, UPLOAD_UNANSWERED, "cannot be reached: ", strerror(errno));
        return -1;
    }
    send_next(upload);
    return upload->channel.socket;
}

/* An RS that has lost its replay window asks for proof of freshness (RFC 8613 Appendix B.1.2). */
static void answer_challenge(as_upload *upload, ace_bytes echo)
{
    bool stored =
        as_store_begin(upload->store) && protect(upload, echo) && as_store_commit(upload->store);
    as_store_abandon(upload->store);
    if (stored)
        send_next(upload);
    else
        conclude(upload, UPLOAD_UNANSWERED, "cannot be asked again: ", upload->why->text);
}

static void take_verified(as_upload *upload, ace_message response)
{
    if (echo_remember(&upload->inner_echo, response)) {
        answer_challenge(upload, echo_recall(&upload->inner_echo));
        return;
    }
    upload->result.answer = response.payload;
    conclude(upload, response.code == ACE_CREATED ? UPLOAD_TAKEN : UPLOAD_REFUSED, "answered ",
             describe_code(response.code).text);
}

/* Whoever can forge a response with the right token can only make the client post its own. */
static void take_response(as_upload *upload, ace_message response)
{
    if (echo_remember(&upload->outer_echo, response)) {
        send_next(upload);
        return;
    }
    upload->outer_echo.count = 0; /* each block may be challenged */
    problem why;
    block_progress progress = block_client_take(&upload->outer, &response, &why);
    if (progress == BLOCK_GO_ON)
        send_next(upload);
    if (progress == BLOCK_FAILED)
        conclude(upload, UPLOAD_REFUSED, "answered, but ", why.text);
    if (progress != BLOCK_DONE)
        return;
    ace_verified verified = ace_oscore_verify_response(&upload->context, upload->binding, response,
                                                       BUFFER_OF(upload->clear));
    if (verified.status == ACE_OK)
        take_verified(upload, verified.message);
    else
        conclude(upload, UPLOAD_REFUSED,
                 "answered without valid protection: ", describe_code(response.code).text);
}

static void take_message(as_upload *upload, ace_message message)
{
    bool is_response =
        message.code >= ACE_CODE(2, 0) && same_bytes(message.token, upload->sent.token);
    if (message.type == ACE_CON) {
        uint8_t empty[4];
        ace_message receipt = {.type = is_response ? ACE_ACK : ACE_RST, .id = message.id};
        channel_send(&upload->channel,
                     (ace_bytes){empty, ace_coap_write(receipt, BUFFER_OF(empty)).size});
    }
    if (message.type >= ACE_ACK && message.id != upload->sent.id)
        return;
    if (message.type == ACE_RST)
        conclude(upload, UPLOAD_REFUSED, "answered ", "with a Reset");
    else if (is_response)
        take_response(upload, message);
    else if (message.type == ACE_ACK && message.code == 0)
        upload->resend_at_ms = INT64_MAX;
}

static void receive(as_upload *upload, int wait_ms)
{
    udp_channel *channel = &upload->channel;
    ace_bytes datagram;
    if (channel_receive(channel, wait_ms, -1, BUFFER_OF(channel->in), &datagram) != CHANNEL_READY)
        return;
    ace_parsed parsed = ace_coap_read(datagram);
    if (parsed.status == ACE_OK)
        take_message(upload, parsed.message);
}

const upload_result *as_upload_attend(as_upload *upload, int wait_ms)
{
    if (upload->result.outcome == UPLOAD_UNDER_WAY)
        receive(upload, wait_ms);
    if (upload->result.outcome != UPLOAD_UNDER_WAY)
        return &upload->result;
    if (upload->channel.last_error != 0)
        conclude(upload, UPLOAD_UNANSWERED,
                 "cannot be reached: ", strerror(upload->channel.last_error));
    else if (monotonic_ms() >= upload->deadline_ms)
        conclude(upload, UPLOAD_UNANSWERED, "did not answer", "");
    else if (monotonic_ms() >= upload->resend_at_ms)
        transmit(upload);
    return &upload->result;
}

int64_t as_upload_deadline(const as_upload *upload)
{
    return earlier(upload->resend_at_ms, upload->deadline_ms);
}
