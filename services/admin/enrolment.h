/* Registers a device, and writes its configuration. */
#ifndef SERVICES_ADMIN_ENROLMENT_H
#define SERVICES_ADMIN_ENROLMENT_H

#include <stdio.h>

#include "adapters/gnutls/authority.h"
#include "change.h"
#include "registration.h"

/* A device that is being registered, and the text of its configuration file. Set `path`, and
 * `store` or else `database`, and zero the rest. */
typedef struct {
    const char *database;
    as_store *store;
    as_settings settings;
    as_device device;
    key_pair keys;                  /* with AS_PROFILE_RPK */
    issued_certificate certificate; /* to go beside the file, unless it is empty */
    const char *path;
    FILE *text;
    char buffer[32768];
} enrolment;

bool store_audience(as_store *store, const as_device *device, const as_token_settings *tokens,
                    const scope_list *scopes);

/* Stores where uploads go, unless `uri` is NULL. An empty one ends the uploads. */
bool apply_uri(const enrolment *entry, const char *uri, problem *why);

/* Registers the device, and opens `text`. Without a `store`, it begins a change. */
bool begin_enrolment(enrolment *entry, const registration *asked, bool is_client, problem *why);

/* Adds the file with this text, and any certificate. */
bool add_enrolment_files(const enrolment *entry, ace_bytes text, file_batch *files, problem *why);

/* Creates the files and commits, or does neither. It wipes `entry`. */
bool end_enrolment(enrolment *entry, bool succeeded, problem *why);

bool open_enrolment_text(enrolment *entry, problem *why);

/* Gives what was written, and does nothing if the text is not open. */
bool close_enrolment_text(enrolment *entry, ace_bytes *text, problem *why);

bool choose_key(const char *name, ace_bytes given, ace_buffer out, problem *why);

/* A file name that follows that of `path`, and can stand in a configuration. */
file_path name_like_out(const enrolment *entry, const char *suffix);

/* Writes a `state` key that follows the name of `path`. */
void write_state_key(const enrolment *entry);

/* Writes the device's key pair, if it has one. */
void write_key_pair(const enrolment *entry);

/* Writes [as], with its `uri` and, for a device that has OSCORE or `needs_context`, their context. */
void write_as_section(const enrolment *entry, bool needs_context);
void write_context(const enrolment *entry);
void write_hex_key(const enrolment *entry, const char *key, ace_bytes value);

#endif
