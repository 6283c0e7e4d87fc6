#include "rs_certificate.h"

#include "adapters/host/bytes.h"
#include "adapters/host/file.h"

/* No certificate is shorter than LEAST_DER, so fewer hex digits are a file's name. */
enum { MAX_CONTENT = 16384, LEAST_DER = 128 };

static bool fetch(const config_file *file, const char *value, ace_buffer room, uint32_t *size,
                  problem *why)
{
    ace_bytes text = text_bytes(value);
    if (text.size / 2 < room.size && parse_hex(text, room.data, size) && *size >= LEAST_DER)
        return true;
    file_path path;
    return path_beside(file->path, value, &path, why) && read_file(path.text, room, size, why);
}

certificate_chain *read_certificate(const config_section *rs, const key_pair *own)
{
    if (!config_has_any(rs, "certificate"))
        return NULL;
    const char *value = config_text(rs, "certificate", CONFIG_REQUIRED);
    if (rs->file->failed)
        return NULL;
    uint8_t room[MAX_CONTENT];
    ace_bytes content = {room, 0};
    problem why = {"it needs public_key and private_key"};
    certificate_chain *chain = NULL;
    if (own->has_secret && fetch(rs->file, value, BUFFER_OF(room), &content.size, &why))
        chain = chain_read(content, &own->public, &why);
    if (!chain)
        config_fault(rs->file, config_line(rs, "certificate"), "certificate: %s", why.text);
    return chain;
}
