#include "client_export.h"

#include <string.h>

#include "client_config.h"
#include "services/common/c_source.h"

bool is_client_file(const char *path)
{
    config_file file;
    problem ignored;
    bool found = false;
    config_open(&file, path, &ignored);
    for (size_t i = 0; i < file.section_count; i++)
        found = found || strcmp(file.sections[i].name, "client") == 0;
    config_close(&file);
    return found;
}

static void put_client(FILE *out, const ace_client_config *config)
{
    fputs("\nstatic const ace_client_config DEVICE_CLIENT = {\n", out);
    put_bytes_field(out, "id", config->id, true);
    put_bytes_field(out, "audience", config->audience, true);
    put_bytes_field(out, "scope", config->scope, true);
    put_bytes_field(out, "token_path", config->token_path, true);
    put_bytes_field(out, "server", config->server, true);
    put_number_field(out, "default_lifetime", config->default_lifetime);
    put_number_field(out, "omit_absent_salt", config->omit_absent_salt);
    put_number_field(out, "name_profile", config->name_profile);
    fprintf(out, "    .upload = %u,\n};\n", config->upload);
}

bool client_export(const char *path, FILE *out, problem *why)
{
    client_config config;
    bool usable = client_config_load(&config, path, why) &&
                  (!config.core.as_dtls ||
                   FAIL(why, "%s: only a client that reaches a coap:// AS can be exported", path));
    if (usable) {
        put_export_notice(out);
        put_client(out, &config.core);
        put_keying(out, config.as_keying);
    }
    client_config_close(&config);
    return usable;
}
