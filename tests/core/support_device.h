/* A device that runs the client's endpoint, on a simulated network with the servers of a world. */
#ifndef TESTS_CORE_SUPPORT_DEVICE_H
#define TESTS_CORE_SUPPORT_DEVICE_H

#include <acecore/endpoint_client.h>

#include "support_session.h"

enum { DEVICE_TIMEOUT_MS = 90000 };

typedef struct device device;

struct device {
    world *w; /* its session is not used */
    ace_client client;
    int64_t ms;
    /* A letter for each exchange, as in a world, and one for each handshake. */
    const char *steps;
    uint32_t step, sent, retransmitted;
    ace_bytes asked, answered; /* the last request that reached a server, and its response */
    ace_bytes receipt;         /* the last empty message that left */
    ace_bytes registration;    /* the last request with Observe */
    ace_observer observer;     /* the last one that the RS took */
    ace_bytes saved;           /* in lasting storage, with: */
    uint64_t saved_as_sequence;
    /* A test may change these. */
    uint32_t loss_percent; /* in each direction */
    uint64_t seed;
    bool cannot_store, takes_no_observer;
    uint32_t max_record;
    ace_bytes value;                                     /* that the RS serves */
    ace_bytes (*on_its_way)(device *d, ace_bytes reply); /* may change a response, or lose it */
};

device *new_device(world *w, uint32_t block_size);

/* Starts the endpoint anew, from what it has stored. */
void restart_device(device *d);

ace_time time_of(const device *d);

void device_requests(device *d, uint32_t method, const char *options, ace_bytes payload);

/* Carries out tasks and lets time pass, until a delivery, which is returned, or for `most_ms`. */
const ace_delivery *run_device(device *d, int64_t most_ms);

/* The delivery must come. */
const ace_delivery *await_delivery(device *d);

/* The delivery must be the RS's 2.05 with this value. */
const ace_delivery *await_value(device *d, ace_bytes value);

/* The RS's next notification, which has not reached the device. */
ace_bytes notification_for(device *d, uint32_t number, ace_bytes value);

void device_hears(device *d, ace_bytes datagram);

/* An unprotected response to the same message as `reply`. */
ace_bytes forged(ace_bytes reply, uint32_t code, const char *options);

#endif
