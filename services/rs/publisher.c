#include "publisher.h"

#include "adapters/host/bytes.h"
#include "resource_blocks.h"
#include "services/common/merge_options.h"
#include "services/common/output.h"

enum { REGISTER = 0, DEREGISTER = 1, SEQUENCE_END = 1 << 24, MAX_AGE_S = 60 };

/* RFC 7641 sections 4.2 to 4.4. */
static ace_message as_notification(publisher *news, ace_message response, int64_t format)
{
    news->sequence = (news->sequence + 1) % SEQUENCE_END;
    const numeric_option own[] = {{ACE_OPTION_OBSERVE, news->sequence},
                                  {ACE_OPTION_CONTENT_FORMAT, format},
                                  {ACE_OPTION_MAX_AGE, MAX_AGE_S}};
    ace_cursor end = merge_options(response.options, own, COUNT(own), BUFFER_OF(news->options));
    response.options = (ace_bytes){news->options, end.size};
    return response;
}

static bool is_entitled(void *state, const udp_subject *subject)
{
    const publisher *news = state;
    return ace_rs_may_notify(news->server, news->now, subject->right) == ACE_OK;
}

static bool has_news(const udp_subject *subject)
{
    const resource *target = subject->resource;
    return target->version != subject->version;
}

/* An observation keeps the format of its first response (section 4.2). */
static bool changed_format(const udp_subject *subject)
{
    const resource *target = subject->resource;
    return subject->format >= 0 && target->format >= 0 && target->format != subject->format;
}

/* No ACK could come back then. */
static bool ends_session(const publisher *news, const udp_subject *subject)
{
    return subject->right.dtls &&
           ace_rs_may_notify(news->server, news->now, subject->right) == ACE_NO_TOKEN;
}

static ace_result write_notification(void *state, udp_subject *subject, ace_message head,
                                     ace_buffer out)
{
    publisher *news = state;
    resource *target = subject->resource;
    uint8_t options[RESOURCE_OPTIONS_SIZE];
    ace_message message = {.code = ace_status_code(ACE_NOT_ACCEPTABLE)};
    if (!changed_format(subject)) {
        message = resource_first_block(target, subject->block_size, BUFFER_OF(options));
        message = as_notification(news, message, subject->format);
    }
    message.type = ends_session(news, subject) ? ACE_NON : head.type;
    message.id = head.id;
    message.token = head.token;
    subject->version = target->version;
    ace_result written = ace_rs_notify(news->server, news->now, subject->right, message, out);
    if (written.status == ACE_OK && changed_format(subject))
        written.status = ACE_NOT_ACCEPTABLE;
    if (written.status != ACE_OK)
        log_line("rs: an observation of %.*s ends: %s", PRINTED(target->path),
                 ace_status_name(written.status));
    return written;
}

void publisher_start(publisher *news, udp_server *server, uint32_t max_observers)
{
    news->observers =
        observers_new(server, max_observers,
                      (udp_notifier){news, is_entitled, has_news, write_notification, NULL});
}

ace_message publisher_enrol(publisher *news, const udp_request *request, const ace_event *event,
                            resource *target, ace_message response)
{
    int64_t wish = ace_option_uint(event->request.options, ACE_OPTION_OBSERVE);
    ace_block wanted =
        ace_block_at_most(ace_blocks_read(event->request.options).block2, request->block_size);
    /* Only a whole resource can be observed (RFC 7959 section 2.6). */
    if (event->request.code != ACE_GET || wanted.offset > 0 ||
        (wish != REGISTER && wish != DEREGISTER))
        return response;
    if (wish == DEREGISTER || response.code != ACE_CONTENT) {
        observers_remove(news->observers, request, event->slot);
        return response;
    }
    udp_subject subject = {ace_rs_observer(*event), target, target->version, target->format,
                           wanted.size};
    subject.right.path = target->path;
    return observers_add(news->observers, request, event->slot, subject)
               ? as_notification(news, response, subject.format)
               : response;
}
