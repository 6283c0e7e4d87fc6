/* Joins the core's list of observers with a server's sockets and a service's resources. */
#ifndef SERVICES_TRANSPORT_OBSERVERS_H
#define SERVICES_TRANSPORT_OBSERVERS_H

#include <acecore/rs_server.h>

#include "server.h"

/* So that one client cannot fill the list. */
enum { OBSERVERS_PER_CONTEXT = 16 };

/* What the application notes about one registration. */
typedef struct {
    ace_observer right;
    void *resource;
    uint64_t version; /* of the last state sent */
    int64_t format;
    uint32_t block_size;
} udp_subject;

typedef struct {
    void *state;
    /* Whether the core still allows notifications. */
    bool (*is_entitled)(void *state, const udp_subject *subject);
    bool (*has_news)(const udp_subject *subject);
    /* Writes a notification with the type, ID and token of `head`. Any status but ACE_OK makes it
     * the last. ACE_OK with no bytes counts as a transmission that was lost. */
    ace_result (*write)(void *state, udp_subject *subject, ace_message head, ace_buffer out);
    /* Optional. The observer has acknowledged its latest notification. */
    void (*take_receipt)(void *state, const udp_subject *subject);
} udp_notifier;

typedef struct udp_observers udp_observers;

udp_observers *observers_new(udp_server *server, uint32_t capacity, udp_notifier notifier);
void observers_free(udp_observers *list);

/* Call it when a resource may have changed, or a right ended. Only then is the whole list read, and
 * 100 ms after any other request. */
void observers_stir(udp_observers *list);

/* Whether the list has been read since the last request or stir. */
bool observers_are_current(const udp_observers *list);

/* These take a verified request, and the slot of the context that verified it. An entry with the
 * same endpoint and token is replaced. False if there is no room. */
bool observers_add(udp_observers *list, const udp_request *request, uint32_t slot,
                   udp_subject subject);
void observers_remove(udp_observers *list, const udp_request *request, uint32_t slot);

/* Whether anything may yet be sent in the DTLS session with this ID. */
bool observers_use_session(const udp_observers *list, uint64_t session);

/* Takes note of an ACK or Reset for a notification, and ignores any other datagram. */
void observers_hear(udp_observers *list, const udp_request *request);

/* Sends what is due. Returns when to call it again at the latest, on the monotonic clock, or
 * INT64_MAX. */
int64_t observers_attend(udp_observers *list, int64_t now_ms);

#endif
