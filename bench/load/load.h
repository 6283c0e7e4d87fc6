/* The load generator. Each kind of load checks every answer, and prints its tally. */
#ifndef BENCH_LOAD_H
#define BENCH_LOAD_H

#include "bench/common/visitor.h"
#include "bench/load/tally.h"
#include "services/transport/channel.h"

enum { IN_FLIGHT = 64, REPEAT_AFTER_MS = 1000, GIVE_UP_AFTER_MS = 10000 };

typedef struct {
    udp_address server;
    uint32_t duration_ms;
    const char *argument;
} load_plan;

void load_plain(const load_plan *plan);
void load_echo(const load_plan *plan);
void load_admissions(const load_plan *plan);
void load_oscore(const load_plan *plan);
/* The argument is the AS's database. */
void load_tokens(const load_plan *plan);
void load_psk(const load_plan *plan);
/* The argument is the RS's public key, in hex. */
void load_rpk(const load_plan *plan);

/* One request, asked again and again. */
typedef struct {
    ace_message request;
    ace_oscore *contexts; /* taken in turn; at least IN_FLIGHT, or none for plain CoAP */
    size_t context_count;
    bool (*is_right)(ace_message response);
} workload;

/* Keeps IN_FLIGHT requests under way. */
void keep_in_flight(const load_plan *plan, const workload *work);

udp_channel *connect_to(const load_plan *plan);
void disconnect(udp_channel *channel);

/* One exchange. The response lasts until the next. */
ace_message ask(udp_channel *channel, ace_message request);

/* For a token that is valid now. */
token_terms current_terms(uint32_t holder);

#endif
