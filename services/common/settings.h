/* Values that several commands and configuration files spell the same way. */
#ifndef SERVICES_COMMON_SETTINGS_H
#define SERVICES_COMMON_SETTINGS_H

#include "adapters/gnutls/keys.h"
#include "adapters/host/file.h"
#include "adapters/ini/config.h"
#include "adapters/udp/uri.h"

#define DEFAULT_RS_LISTEN "coap://127.0.0.1:5683"
#define DEFAULT_RS_LISTEN_DTLS DEFAULT_RS_LISTEN " coaps://127.0.0.1:5684"
#define KEY_PAIR_KEYS "public_key private_key"
#define OSCORE_KEYS "secret salt sender_id recipient_id"
#define CONTEXT_KEYS OSCORE_KEYS " sequence_numbers"

/* An algorithm that serves one of these serves those after it too. */
typedef enum { FOR_OSCORE, TO_ISSUE, TO_VERIFY } algorithm_use;

typedef struct {
    const char *name;
    int32_t id;
    uint32_t key_size, most_key_size;
    algorithm_use use;
} algorithm;

/* NULL names the default. An unknown name is a problem, and leaves the default in `found`. */
bool find_algorithm(const char *name, algorithm_use use, algorithm *found, problem *why);

const char *algorithm_name(int32_t id);

typedef struct {
    ace_bytes names[ACE_MAX_SCOPES];
    uint32_t count;
} scope_list;

/* Finds or adds a name, and gives its number. The name must outlive the list. */
bool scope_number(scope_list *list, ace_bytes name, uint32_t *number, problem *why);

/* Adds each name of a list that blanks separate. */
bool add_scopes(scope_list *list, const char *names, problem *why);

/* Checks that a name can stand in a token, a log and a configuration file alike. */
bool check_name(const char *what, ace_bytes name, problem *why);

/* The `uri` of [as]. */
ace_bytes read_as_uri(const config_section *as, coap_uri *uri);

/* The OSCORE_KEYS of [as]. Where they are optional, they come all or not at all. */
ace_keying read_as_keying(const config_section *as, config_need need);

/* The `sequence_numbers` of [as]: true if they only count up from the state file. */
bool read_ignores_clock(const config_section *as, ace_keying keying);

/* The `public_key` of a section. */
public_key read_public_key(const config_section *section, config_need need);

/* The KEY_PAIR_KEYS of a section, which come both or not at all. */
void read_key_pair(const config_section *section, key_pair *pair);

bool read_omit_absent_salt(const config_section *section);

/* The `state` key, as seen from the folder of the file itself, not of a link to it. False if it is absent. */
bool read_state_path(const config_section *section, config_need need, file_path *path);

#endif
