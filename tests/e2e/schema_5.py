"""Takes from an AS database all that versions after 5 have added."""

LAST_COLUMNS = {
    "settings": "is_backup", "devices": "workflow", "servers": "uses_cnonce", "scopes": "name",
    "grants": "scope", "tokens": "is_filed", "permissions": "method", "trl": "usable_until",
    "trl_updates": "hash", "server_groups": "ca_certificate", "members": "member"}
INDEXES = {
    "tokens_by_sequence", "tokens_by_material", "devices_by_key", "devices_by_secret",
    "tokens_by_value", "tokens_by_end", "trl_by_client", "trl_by_server", "trl_by_end",
    "trl_updates_by_serial", "tokens_by_series", "members_by_member"}


def turn_into_version_5(site):
    site.auth.stop()
    with site.database() as database:
        for kind, name in database.execute("SELECT type, name FROM sqlite_schema").fetchall():
            if name not in {*LAST_COLUMNS, *INDEXES} and not name.startswith("sqlite_"):
                database.execute(f"DROP {kind} IF EXISTS {name}")
        for table, last in LAST_COLUMNS.items():
            columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            for column in columns[columns.index(last) + 1:]:
                database.execute(f"ALTER TABLE {table} DROP {column}")
        database.execute("PRAGMA user_version = 5")
