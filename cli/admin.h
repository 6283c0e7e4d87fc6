/* What the `acecore as` commands share. */
#ifndef CLI_ADMIN_H
#define CLI_ADMIN_H

#include <stdio.h>

#include "adapters/gnutls/authority.h"
#include "adapters/sqlite/as_tokens.h"
#include "services/admin/as_folder.h"
#include "dtls_options.h"
#include "services/as/as_key.h"
#include "services/common/settings.h"

enum { DEFAULT_LIFETIME = 3600 };

extern const command AS_ADD_GROUP_COMMAND, AS_PUSH_COMMAND;

/* clang-format off */
#define DB_OPTION {"--db", "FILE", "the authorization server's database", .flags = OPTION_REQUIRED}
#define OUT_OPTION \
    {"--out", "FILE", "the configuration file to create for it", .flags = OPTION_REQUIRED}
#define WORKFLOW_OPTION \
    {"--workflow", .help = "it follows the workflow draft: uploads and problem details"}
#define URI_OPTION {"--uri", "URI", .help = "where the AS uploads its tokens: coap://ADDRESS:PORT"}
/* clang-format on */

/* Opens --db. NULL on failure. */
as_store *open_store(const arguments *args, problem *why);

/* Opens --db, and takes its write lock, and removes the files of a change that was cut short. NULL on
 * failure. */
as_store *begin_change(const arguments *args, problem *why);

/* Commits if `succeeded`, closes the store, and gives the exit code. */
int end_change(as_store *store, bool succeeded);

/* The same, with these files: afterwards there are both the change and the files, or neither. It
 * releases the batch. */
int end_change_with_files(as_store *store, bool succeeded, file_batch *files, problem *why);

/* As end_change, and then says what was revoked. */
int end_revocation(as_store *store, bool succeeded, const as_revoked *revoked);

/* Keys that a device has already. Those that are empty are made at random. */
typedef struct {
    ace_bytes secret, salt, psk, token_key;
} given_keys;

/* A device that is being registered, and the text of its configuration file. Set `path`, perhaps
 * `store` and `given`, and zero the rest. */
typedef struct {
    as_store *store;
    as_settings settings;
    as_device device;
    key_pair keys;                  /* with AS_PROFILE_RPK */
    issued_certificate certificate; /* to go beside the file, unless it is empty */
    given_keys given;
    const char *path;
    FILE *text;
    char buffer[32768];
} enrolment;

/* What `as add-client`, `as add-rs`, `as add-group` and `as grant` do, short of writing a file and committing. */
bool enrol_client(enrolment *client, const arguments *args, problem *why);
bool enrol_server(enrolment *entry, const arguments *args, problem *why);
bool enrol_group(as_store *store, const arguments *args, problem *why);
bool apply_grant(as_store *store, const arguments *args, problem *why);

/* Reads each --scope, of which there must be one unless there is --aif. */
bool option_known_scopes(const arguments *args, scope_list *scopes, problem *why);

/* Reads the operands after CLIENT and AUDIENCE. */
bool operand_scopes(const arguments *args, scope_list *scopes, problem *why);

bool store_audience(as_store *store, const as_device *device, const as_token_settings *tokens,
                    const scope_list *scopes);

/* Stores --uri, if it is given. An empty one ends the uploads. */
bool apply_uri(const enrolment *entry, const arguments *args, problem *why);

/* Registers the first operand, with PROFILE_OPTIONS, and opens `text`. Without a `store`, it begins
 * a change. */
bool begin_enrolment(enrolment *entry, const arguments *args, bool is_client, problem *why);

/* Adds the file with this text, and any certificate. */
bool add_enrolment_files(const enrolment *entry, ace_bytes text, file_batch *files, problem *why);

/* Creates the files and commits, or does neither. Gives the exit code. */
int end_enrolment(enrolment *entry, bool succeeded, problem *why);

bool open_enrolment_text(enrolment *entry, problem *why);

/* Gives what was written, and does nothing if the text is not open. */
bool close_enrolment_text(enrolment *entry, ace_bytes *text, problem *why);

bool choose_key(const char *name, ace_bytes given, ace_buffer out, problem *why);

/* A file name that follows that of --out, and can stand in a configuration. */
file_path name_like_out(const enrolment *entry, const char *suffix);

/* Writes a `state` key that follows the name of --out. */
void write_state_key(const enrolment *entry);

/* Writes the device's key pair, if it has one. */
void write_key_pair(const enrolment *entry);

/* Writes [as], with its `uri` and, for a device that has OSCORE or `needs_context`, their context. */
void write_as_section(const enrolment *entry, bool needs_context);
void write_context(const enrolment *entry);
void write_hex_key(const enrolment *entry, const char *key, ace_bytes value);

#endif
