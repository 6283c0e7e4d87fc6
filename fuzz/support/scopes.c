#include "fuzz/support/scopes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"

extern const record record_aif_entry;

/* The seven methods, and their dynamic counterparts (RFC 9237 section 2.3). */
#define KNOWN_METHODS INT64_C(0x7F0000007F)

bool is_among(const ace_bytes *names, uint32_t count, ace_bytes name)
{
    for (uint32_t i = 0; i < count; i++) {
        if (same(names[i], name))
            return true;
    }
    return false;
}

bool is_permitted(const ace_permission *permissions, uint32_t count, ace_permission wish)
{
    for (uint32_t i = 0; i < count; i++) {
        if (permissions[i].method == wish.method && same(permissions[i].path, wish.path))
            return true;
    }
    return false;
}

static uint32_t count_words(ace_bytes scope, const ace_bytes *names, uint32_t count, bool among)
{
    uint32_t found = 0;
    for (uint32_t start = 0, at = 0; at <= scope.size; at++) {
        if (at < scope.size && scope.data[at] != ' ')
            continue;
        found += is_among(names, count, (ace_bytes){scope.data + start, at - start}) == among;
        start = at + 1;
    }
    return found;
}

bool has_word(ace_bytes scope, ace_bytes word)
{
    return count_words(scope, &word, 1, true) > 0;
}

/* NULL unless the scope is AIF. */
static const tree *aif_of(const tree *scope)
{
    const tree *aif = tree_load(scope->string);
    if (!aif || aif->kind != ACE_ARRAY || aif->count > ACE_MAX_SCOPES)
        return NULL;
    for (const tree *entry = aif->entries; entry < aif->entries + aif->count; entry++) {
        if (!tree_meets(entry, &record_aif_entry) || entry->entries[1].number & ~KNOWN_METHODS)
            return NULL;
    }
    return aif;
}

/* RFC 9237 section 2.1, and RFC 7252 section 6.4. */
static bool names_path(ace_bytes part, ace_bytes path)
{
    ace_buffer decoded = room(part.size + 1);
    uint32_t size = 0;
    for (uint32_t i = 0; i < part.size; i++) {
        const uint8_t *at = part.data + i;
        bool is_escape = *at == '%' && i + 2 < part.size && isxdigit(at[1]) && isxdigit(at[2]);
        long byte = is_escape ? strtol((char[]){(char)at[1], (char)at[2], 0}, NULL, 16) : *at;
        if (is_escape ? byte == '/' : byte == '?' || byte == '#')
            return false;
        decoded.data[size++] = (uint8_t)byte;
        i += is_escape ? 2 : 0;
    }
    if (size == 0)
        decoded.data[size++] = '/';
    return same(written(decoded, size), path);
}

bool has_permission(const tree *scope, ace_permission permission)
{
    const tree *aif = aif_of(scope);
    for (uint32_t i = 0; aif && i < aif->count; i++) {
        const tree *entry = aif->entries[i].entries;
        if (names_path(entry[0].string, permission.path) &&
            entry[1].number & ACE_METHOD(permission.method))
            return true;
    }
    return false;
}

static bool is_known_path(const ace_rs_config *config, ace_bytes path)
{
    for (uint32_t i = 0; i < config->permission_count; i++) {
        if (names_path(path, config->permissions[i].path))
            return true;
    }
    return false;
}

bool is_known_scope(const ace_rs_config *config, const tree *scope)
{
    if (!scope || scope->string.size > ACE_MAX_SCOPE)
        return false;
    if (scope->kind == ACE_TEXT)
        return count_words(scope->string, config->scopes, config->scope_count, false) == 0;
    const tree *aif = aif_of(scope);
    for (uint32_t i = 0; aif && i < aif->count; i++) {
        if (!is_known_path(config, tree_string(&aif->entries[i], 0)))
            return false;
    }
    return aif != NULL;
}

bool is_for(ace_message request, ace_bytes path)
{
    ace_bytes spelled = NOTHING;
    for (ace_option o = {0}; (o = ace_option_next(request.options, o)).found;) {
        if (o.number != ACE_OPTION_URI_PATH)
            continue;
        if (memchr(o.value.data, '/', o.value.size) || spelled.size > path.size)
            return false;
        spelled = CAT(spelled, RAW("/"), o.value);
    }
    return same(spelled.size > 0 ? spelled : RAW("/"), path);
}

/* The methods that the scope allows on the request's path. */
static uint32_t methods_allowed(const ace_rs_config *config, const tree *scope, ace_message request)
{
    uint32_t methods = 0;
    for (uint32_t i = 0; scope->kind == ACE_TEXT && i < config->rule_count; i++) {
        ace_rule rule = config->rules[i];
        if (has_word(scope->string, config->scopes[rule.scope]) && is_for(request, rule.path))
            methods |= rule.methods;
    }
    for (uint32_t i = 0; scope->kind == ACE_BYTES && i < config->permission_count; i++) {
        ace_permission permission = config->permissions[i];
        if (is_for(request, permission.path) && has_permission(scope, permission))
            methods |= ACE_METHOD(permission.method);
    }
    return methods;
}

ace_status judge_access(const ace_rs_config *config, const tree *scope, ace_message request)
{
    uint32_t methods = methods_allowed(config, scope, request);
    if (!(methods & ACE_METHOD(request.code)))
        return methods != 0 ? ACE_WRONG_METHOD : ACE_FORBIDDEN;
    /* An AIF path includes its query, and no permission has one. */
    bool has_query = ace_option_find(request.options, ACE_OPTION_URI_QUERY).found;
    return scope->kind == ACE_BYTES && has_query ? ACE_FORBIDDEN : ACE_OK;
}
