/* Private. What ACE_DEVICE expands to. */
#ifndef ACECORE_DEVICE_MEMORY_H
#define ACECORE_DEVICE_MEMORY_H

#include "endpoint_setup.h"

enum { ACE_DEVICE_SPARE_SLOTS = 2, ACE_DEVICE_STRANGERS = 2, ACE_DEVICE_TRANSFERS = 5 };
enum { ACE_DEVICE_WATCH = 64, ACE_DEVICE_QUERY = 112, ACE_DEVICE_OPTIONS = 96 + ACE_EDITS_GROWTH };

#define ACE_DEVICE_QUERIES_(revoked) ((revoked) > 0 ? ACE_FOLLOWER_REQUESTS : 0)

#define ACE_DEVICE_PLACES_(clients)                                                                \
    (4 * (clients) + 3 * ACE_DEVICE_STRANGERS + ACE_DEVICE_TRANSFERS)

/* Each buffer and entry takes two bytes more than its room. */
#define ACE_DEVICE_BYTES_(clients, observers, revoked, longest)                                    \
    ((3 + ((revoked) > 0) + 2 * (clients) + (observers) + ACE_DEVICE_STRANGERS +                   \
      ACE_DEVICE_TRANSFERS) *                                                                      \
         ((longest) + 2) +                                                                         \
     ACE_DEVICE_OPTIONS + 2 + ACE_RECORD_SIZE(revoked) + 2 +                                       \
     2 * (observers) * (ACE_DEVICE_WATCH + 2) +                                                    \
     ACE_DEVICE_QUERIES_(revoked) * (3 * (ACE_DEVICE_QUERY + 2) + ACE_MAX_ECHO + 2))

/* C has no empty array, so an unused one has a single element. */
#define ACE_DEVICE_MEMORY_(memory, clients, observers, revoked, longest)                           \
    static struct {                                                                                \
        ace_rs_config config;                                                                      \
        ace_rs_server server;                                                                      \
        ace_rs_server_work work;                                                                   \
        ace_rs_slot slots[(clients) + ACE_DEVICE_SPARE_SLOTS];                                     \
        ace_oscore contexts[(clients) + ACE_DEVICE_SPARE_SLOTS], with_as;                          \
        ace_endpoint_state state;                                                                  \
        ace_responder_state messaging;                                                             \
        ace_observer_entry entries[(observers) + !(observers)];                                    \
        ace_watch watches[(observers) + !(observers)];                                             \
        ace_revoked hashes[(revoked) + !(revoked)];                                                \
        ace_as_request queries[ACE_DEVICE_QUERIES_(revoked) + !(revoked)];                         \
        ace_follower follower;                                                                     \
        ace_place places[ACE_DEVICE_PLACES_(clients)];                                             \
        uint8_t bytes[ACE_DEVICE_BYTES_(clients, observers, revoked, longest)];                    \
    } memory

#define ACE_DEVICE_PARTS_(memory, clients, watchers, revoked, longest)                             \
    {                                                                                              \
        .server = &(memory).server, .work = &(memory).work, .state = &(memory).state,              \
        .responder = {.state = &(memory).messaging,                                                \
                      .pool = {.places = (memory).places,                                          \
                               .place_count = ACE_DEVICE_PLACES_(clients),                         \
                               .bytes = (memory).bytes,                                            \
                               .byte_count = sizeof(memory).bytes},                                \
                      .out = {.room = (longest)},                                                  \
                      .options = {.room = ACE_DEVICE_OPTIONS},                                     \
                      .unverified = {.count = ACE_DEVICE_STRANGERS, .room = (longest)},            \
                      .safe = {.count = (clients), .room = (longest)},                             \
                      .unsafe = {.count = (clients), .room = (longest)},                           \
                      .latest = {.count = (clients)},                                              \
                      .message_ids = {.count = (clients) + ACE_DEVICE_STRANGERS},                  \
                      .transfers = {{.count = 1, .room = (longest)},                               \
                                    {.count = 1, .room = (longest)},                               \
                                    {.count = 1, .room = (longest)}},                              \
                      .observers = {.count = (watchers),                                           \
                                    .room = (watchers) > 0 ? (longest) : 0,                        \
                                    .share = ((watchers) + 1) / 2},                                \
                      .entries = (memory).entries},                                                \
        .request = {.room = (longest)}, .draft = {.room = (longest)},                              \
        .record = {.room = ACE_RECORD_SIZE(revoked)},                                              \
        .bodies = {.uploads = {.count = 1, .room = (longest)},                                     \
                   .verified = {.count = 1, .room = (longest)}},                                   \
        .posters = {.count = ACE_DEVICE_STRANGERS}, .watches = (memory).watches,                   \
        .watch_room = ACE_DEVICE_WATCH,                                                            \
        .as = {.requests = {.count = ACE_DEVICE_QUERIES_(revoked),                                 \
                            .room = (revoked) > 0 ? ACE_DEVICE_QUERY : 0},                         \
               .request_entries = (memory).queries,                                                \
               .clear = {.room = (revoked) > 0 ? (longest) : 0},                                   \
               .follower = (revoked) > 0 ? &(memory).follower : 0},                                \
    }

#define ACE_DEVICE_START_(name, memory, clients, hash_count)                                       \
    static ace_status name##_start(ace_rs_config config, const ace_device_as *as, ace_time now,    \
                                   ace_bytes stored)                                               \
    {                                                                                              \
        (memory).config = config;                                                                  \
        (memory).config.max_clients = (clients);                                                   \
        (memory).config.blockwise = true;                                                          \
        (memory).config.revoked = (memory).hashes;                                                 \
        (memory).config.revoked_count = (hash_count);                                              \
        (memory).server.contexts = (memory).contexts;                                              \
        ace_status status = ace_rs_init(&(memory).server.rs, &(memory).config, 0, (memory).slots,  \
                                        (clients) + ACE_DEVICE_SPARE_SLOTS);                       \
        if (status == ACE_OK && as) {                                                              \
            (name).as.context = &(memory).with_as;                                                 \
            (name).as.peer = as->peer;                                                             \
            (name).as.grace = as->grace;                                                           \
            status = ace_oscore_derive(&(memory).with_as, as->keying);                             \
        }                                                                                          \
        ace_endpoint_lay_out(&(name));                                                             \
        return status == ACE_OK ? ace_endpoint_start(&(name), now, stored) : status;               \
    }

#endif
