#include "as_schema.h"

/* A `usable_until` that is not known yet. */
#define OPEN_END "9223372036854775807"

static const char *const STEPS[] = {
    "CREATE TABLE settings (uri TEXT NOT NULL, issuer TEXT NOT NULL);"
    /* AUTOINCREMENT: a number, and so a Sender ID, is never given out twice. */
    "CREATE TABLE devices ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE,"
    "  is_client INTEGER NOT NULL, secret BLOB NOT NULL, salt BLOB NOT NULL,"
    "  device_id BLOB UNIQUE, as_id BLOB, sequence INTEGER NOT NULL DEFAULT 0,"
    "  window_top INTEGER NOT NULL DEFAULT 0, window_bits INTEGER NOT NULL DEFAULT 0);"
    "CREATE TABLE servers ("
    "  device INTEGER PRIMARY KEY REFERENCES devices, token_key BLOB NOT NULL,"
    "  token_alg INTEGER NOT NULL, oscore_alg INTEGER NOT NULL,"
    "  lifetime INTEGER NOT NULL, no_salt INTEGER NOT NULL,"
    "  rfc9770_form INTEGER NOT NULL);"
    "CREATE TABLE scopes ("
    "  server INTEGER NOT NULL REFERENCES servers, name TEXT NOT NULL,"
    "  PRIMARY KEY (server, name)) WITHOUT ROWID;"
    "CREATE TABLE grants ("
    "  client INTEGER NOT NULL REFERENCES devices, server INTEGER NOT NULL,"
    "  scope TEXT NOT NULL, PRIMARY KEY (client, server, scope),"
    "  FOREIGN KEY (server, scope) REFERENCES scopes) WITHOUT ROWID;"
    "CREATE TABLE tokens ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  client INTEGER NOT NULL REFERENCES devices,"
    "  server INTEGER NOT NULL REFERENCES servers, material_id BLOB NOT NULL,"
    "  scope TEXT NOT NULL, expires INTEGER NOT NULL, token BLOB NOT NULL);",

    /* Version 2. A token from before it has no sequence number. */
    "ALTER TABLE servers ADD COLUMN use_exi INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE servers ADD COLUMN last_sequence INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE tokens ADD COLUMN sequence INTEGER;"
    "CREATE UNIQUE INDEX tokens_by_sequence ON tokens (server, sequence);"
    "CREATE INDEX tokens_by_material ON tokens (material_id);"
    "CREATE TABLE permissions ("
    "  client INTEGER NOT NULL REFERENCES devices, server INTEGER NOT NULL REFERENCES servers,"
    "  path TEXT NOT NULL, method INTEGER NOT NULL,"
    "  PRIMARY KEY (client, server, path, method)) WITHOUT ROWID;",

    /* Version 3. All that is from before it has OSCORE alone. An empty key is no key. */
    "ALTER TABLE settings ADD COLUMN public_key BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE settings ADD COLUMN private_key BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE devices ADD COLUMN profiles INTEGER NOT NULL DEFAULT 1;"
    "ALTER TABLE devices ADD COLUMN psk BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE devices ADD COLUMN public_key BLOB NOT NULL DEFAULT x'';"
    "CREATE UNIQUE INDEX devices_by_key ON devices (public_key) WHERE public_key <> x'';"
    "ALTER TABLE servers ADD COLUMN derivation_key BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE tokens ADD COLUMN is_dtls INTEGER NOT NULL DEFAULT 0;",

    /* Version 4. A token from before it has an empty map for its claims. */
    "ALTER TABLE settings ADD COLUMN trl_serial INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE settings ADD COLUMN is_backup INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE devices ADD COLUMN was_restored INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE servers ADD COLUMN by_reference INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE servers ADD COLUMN key_number INTEGER NOT NULL DEFAULT 1;"
    "ALTER TABLE servers ADD COLUMN next_token_key BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE servers ADD COLUMN next_derivation_key BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE tokens ADD COLUMN claims BLOB NOT NULL DEFAULT x'a0';"
    "ALTER TABLE tokens ADD COLUMN revoked_in INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE tokens ADD COLUMN usable_until INTEGER NOT NULL DEFAULT 0;"
    "UPDATE tokens SET usable_until = CASE WHEN (SELECT use_exi FROM servers WHERE device = server)"
    "  THEN " OPEN_END " ELSE expires END;"
    "CREATE INDEX devices_by_secret ON devices (secret);"
    "CREATE INDEX tokens_by_value ON tokens (token);"
    "CREATE INDEX tokens_by_end ON tokens (usable_until, server);"
    /* The revocation list. An entry outlives the removal of its client, so it refers to nothing. */
    "CREATE TABLE trl ("
    "  number INTEGER PRIMARY KEY, hash BLOB NOT NULL, client INTEGER NOT NULL,"
    "  server INTEGER NOT NULL, serial INTEGER NOT NULL, expires INTEGER NOT NULL,"
    "  usable_until INTEGER NOT NULL);"
    "CREATE INDEX trl_by_client ON trl (client);"
    "CREATE INDEX trl_by_server ON trl (server);"
    "CREATE INDEX trl_by_end ON trl (usable_until, server);"
    "CREATE TABLE trl_updates ("
    "  device INTEGER NOT NULL REFERENCES devices, serial INTEGER NOT NULL,"
    "  added INTEGER NOT NULL, hash BLOB NOT NULL,"
    "  PRIMARY KEY (device, serial, hash)) WITHOUT ROWID;"
    "CREATE INDEX trl_updates_by_serial ON trl_updates (serial);",

    /* Version 5, for the workflow draft. Whether an older server needs a cnonce is not known. */
    "ALTER TABLE devices ADD COLUMN workflow INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE servers ADD COLUMN uri TEXT NOT NULL DEFAULT '';"
    "ALTER TABLE servers ADD COLUMN uses_cnonce INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE tokens ADD COLUMN series_id BLOB NOT NULL DEFAULT x'';"
    "DROP INDEX tokens_by_value;"
    "DROP INDEX tokens_by_material;"
    /* See file_tokens in store.c. */
    "ALTER TABLE tokens ADD COLUMN is_filed INTEGER NOT NULL DEFAULT 0;"
    "UPDATE tokens SET is_filed = 1;"
    "CREATE INDEX tokens_by_material ON tokens (material_id) WHERE is_filed;"
    "CREATE INDEX tokens_by_series ON tokens (series_id) WHERE is_filed AND series_id <> x'';"
    /* A token ends in a tag, a signature or random bytes, and short entries write fewer pages. */
    "CREATE INDEX tokens_by_value ON tokens (substr(token, -8)) WHERE is_filed;"
    "CREATE TABLE server_groups ("
    "  server INTEGER PRIMARY KEY REFERENCES servers, is_p256 INTEGER NOT NULL,"
    "  verifying_key BLOB NOT NULL, anchor INTEGER NOT NULL, ca_public_key BLOB NOT NULL,"
    "  ca_private_key BLOB NOT NULL, ca_certificate BLOB NOT NULL);"
    /* A row outlives its group, whose revoked tokens the member must still learn of. */
    "CREATE TABLE members ("
    "  audience INTEGER NOT NULL, member INTEGER NOT NULL REFERENCES servers,"
    "  PRIMARY KEY (audience, member)) WITHOUT ROWID;"
    "CREATE INDEX members_by_member ON members (member);",

    /* Version 6. An earlier permission's path may be percent-encoded or not. */
    "ALTER TABLE permissions ADD COLUMN is_plain INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE settings ADD COLUMN file_changes INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE servers ADD COLUMN peer TEXT NOT NULL DEFAULT '';"
    /* The index of each update that a device has in `trl_updates`, and how far it has followed. */
    "CREATE TABLE trl_series ("
    "  device INTEGER NOT NULL REFERENCES devices ON DELETE CASCADE, position INTEGER NOT NULL,"
    "  serial INTEGER NOT NULL, PRIMARY KEY (device, position)) WITHOUT ROWID;"
    "INSERT INTO trl_series"
    "  SELECT device, row_number() OVER (PARTITION BY device ORDER BY serial) - 1, serial"
    "  FROM trl_updates GROUP BY device, serial;"
    "CREATE TABLE trl_followers ("
    "  device INTEGER PRIMARY KEY REFERENCES devices ON DELETE CASCADE, held INTEGER NOT NULL,"
    "  heard_at INTEGER NOT NULL, is_prompt INTEGER NOT NULL);"
    /* What a server that was removed earlier had reached is not known, so its successors
     * start above any likely number. */
    "ALTER TABLE devices ADD COLUMN origin INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE settings ADD COLUMN message_floor INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE settings ADD COLUMN token_floor INTEGER NOT NULL DEFAULT 0;"
    "UPDATE settings SET token_floor = 1 << 30,"
    "  message_floor = (SELECT ifnull(max(sequence), 0) FROM devices) + (1 << 24)"
    "  WHERE (SELECT seq FROM sqlite_sequence WHERE name = 'devices') >"
    "    (SELECT count(*) FROM devices);",
};

const db_format AS_FORMAT = {
    .name = "AS database",
    .application_id = 0x41434561, /* "ACEa" */
    .version = COUNT(STEPS),
    .steps = STEPS,
    .settings = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                "PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY;"
                "PRAGMA cache_size = -32768", /* 32 MB */
};
