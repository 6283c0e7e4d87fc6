/* A resource server at endpoint level, with a device's tables, its clock and its flash. */
#ifndef FUZZ_SUPPORT_ENDPOINT_DEVICE_H
#define FUZZ_SUPPORT_ENDPOINT_DEVICE_H

#include <acecore/endpoint.h>

enum {
    LOCK_REVOKES = 1,
    LOCK_INTROSPECTS = 2,
    LOCK_TAKES_PARTS = 4,
    LOCK_GATHERS = 8,
    LOCK_HAS_GRACE = 16,
    LOCK_IS_CLOCKLESS = 32,
    LOCK_IS_TINY = 64,
    LOCK_HAS_RATE = 128
};
enum { LOCK_FIRST_SECOND = 1000 };

#define LOCK_AS ((ace_peer){.host = 99})

/* The harness sets the first three. "read" allows GET on /a and below /log, but not /log/key. "write"
 * allows PUT and POST on /a. */
typedef struct {
    uint8_t features;
    void (*hear)(ace_peer to, ace_bytes datagram);
    ace_answer (*serve)(ace_task task);
    ace_endpoint endpoint;
    int64_t ms, started_ms;
    ace_bytes flash;
    ace_record stored;
    uint8_t failing_writes;
    uint8_t shrunk_part, shrunk_size; /* unless the first is 0, one size is cut down at a start */
} lock_device;

extern lock_device lock;

ace_keying lock_keying_with_as(void);
int64_t lock_true_seconds(void);

/* Starts with new memory, from these bytes. */
ace_status lock_power_on(ace_bytes stored);

/* Each carries out all tasks. */
void lock_work(void);
void lock_receive(ace_peer from, ace_bytes datagram);
void lock_sleep(int64_t ms);

#endif
