#include "as_groups.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "as_rows.h"
#include "as_trl.h"

/* More than a response can list. */
enum { MAX_LISTED = ACE_MAX_MESSAGE / KEY_PART_SIZE };

/* A bound on a response, beside its lists, names and scopes: 232 bytes and a cnonce. */
enum { RESPONSE_FRAME = 240 + ACE_MAX_NONCE };

static const char *curve_name(uint32_t key_type)
{
    return key_type == ACE_KEY_P256 ? "P-256" : "Ed25519";
}

bool as_store_add_group(as_store *store, const as_group *group)
{
    const authority *issuer = &group->issuer;
    group_row row = {
        .server = group->number,
        .is_p256 = group->key_type == ACE_KEY_P256,
        .anchor = group->anchor,
        .verifying_key = public_key_bytes(&group->verifying_key),
        .ca_public_key = public_key_bytes(&issuer->keys.public),
        .ca_private_key = {issuer->keys.secret, issuer->keys.has_secret ? KEY_PART_SIZE : 0},
        .ca_certificate = {issuer->root.data, issuer->root.size}};
    device_row without_id = {.number = group->number};
    store_insert(store->rows, GROUPS, &row);
    store_update(store->rows, DEVICE_BY_NUMBER, &without_id, FIELD(device_row, device_id),
                 &without_id);
    return store_ok(store->rows);
}

/* False if there is no such group, too. It leaves the name empty. */
static bool load_group(row_store *rows, int64_t number, as_group *group)
{
    group_row row = {.server = number};
    if (!store_find(rows, GROUP_BY_SERVER, &row))
        return false;
    *group = (as_group){.number = number,
                        .key_type = group_key_type(&row),
                        .verifying_key = copy_public_key(rows, "verifying_key", row.verifying_key),
                        .anchor = (as_anchor)row.anchor};
    if (group->anchor == AS_ANCHOR_NONE)
        return store_ok(rows);
    key_pair *keys = &group->issuer.keys;
    issued_certificate *root = &group->issuer.root;
    keys->public = copy_public_key(rows, "ca_public_key", row.ca_public_key);
    keys->has_secret = true;
    copy_field(rows, "ca_private_key", row.ca_private_key, KEY_PART_SIZE, BUFFER_OF(keys->secret));
    root->size = copy_field(rows, "ca_certificate", row.ca_certificate, 1, BUFFER_OF(root->data));
    return store_ok(rows);
}

bool as_store_require_group(as_store *store, ace_bytes name, as_group *group)
{
    device_row row = {.name = name};
    if (!store_find(store->rows, DEVICE_BY_NAME, &row) ||
        !load_group(store->rows, row.number, group))
        return REFUSE(store, "no group is named \"%.*s\"", PRINTED(name));
    copy_text(store->rows, "name", name, BUFFER_OF(group->name));
    return store_ok(store->rows);
}

typedef struct {
    ace_party parties[MAX_LISTED];
    char names[MAX_LISTED][AS_MAX_NAME + 1];
    public_key keys[MAX_LISTED];
} roll;

/* Both lists are empty if the group is, or if either does not fit. */
static void list_members(row_store *rows, const as_group *group, as_policy *out)
{
    roll *all = allocate(1, sizeof *all);
    uint32_t count = 0;
    member_row row = {.audience = group->number};
    FOR_EACH_ROW (rows, MEMBERS_OF_GROUP, &row) {
        device_row member = read_device(rows, row.member);
        all->keys[count] = copy_public_key(rows, "public_key", member.public_key);
        all->parties[count].name =
            copy_text(rows, "name", member.name, BUFFER_OF(all->names[count]));
        all->parties[count].key = public_key_as_pop(&all->keys[count]);
        if (++count == MAX_LISTED)
            break;
    }
    ace_result names = ace_as_write_names(all->parties, count, BUFFER_OF(out->member_names));
    ace_result keys = ace_as_write_keys(all->parties, count, BUFFER_OF(out->group_keys));
    bool fits = names.status == ACE_OK && keys.status == ACE_OK;
    out->policy.member_names = (ace_bytes){out->member_names, fits ? names.size : 0};
    out->policy.member_keys = (ace_bytes){out->group_keys, fits ? keys.size : 0};
    free(all);
}

static void list_anchor(const as_group *group, as_policy *out)
{
    const authority *issuer = &group->issuer;
    ace_party anchor = {.key = public_key_as_pop(&issuer->keys.public)};
    if (group->anchor == AS_ANCHOR_CERTIFICATE)
        anchor.certificate = (ace_bytes){issuer->root.data, issuer->root.size};
    out->policy.anchors = (ace_bytes){
        out->group_keys, ace_as_write_keys(&anchor, 1, BUFFER_OF(out->group_keys)).size};
}

void load_group_policy(row_store *rows, as_policy *out)
{
    ace_policy *policy = &out->policy;
    as_group group;
    if (policy->token_alg != ACE_ES256)
        return;
    if (load_group(rows, out->server, &group)) {
        policy->group = true;
        policy->rs_key.type = group.key_type;
        out->token_kid = id_from_number((uint32_t)group.number);
        policy->token_kid = id_bytes(&out->token_kid);
        if (group.anchor == AS_ANCHOR_NONE)
            list_members(rows, &group, out);
        else
            list_anchor(&group, out);
    }
    if (!ace_as_group_is_audience(policy->member_keys, policy->anchors))
        policy->audience.size = 0;
    ace_port_wipe(BUFFER_OF(group));
}

bool suits_group(as_store *store, as_parties parties)
{
    row_store *rows = store->rows;
    group_row group = {.server = parties.server};
    if (!store_find(rows, GROUP_BY_SERVER, &group))
        return store_ok(rows);
    public_key key = public_key_from_bytes(read_device(rows, parties.client).public_key);
    ace_registration client = {.key_type = public_key_as_pop(&key).type};
    ace_registration audience = {.is_group = true, .key_type = group_key_type(&group)};
    return ace_as_may_be_granted(client, audience) ||
           REFUSE(store, "a client of this group needs --profile dtls-rpk, with a key on %s",
                  curve_name(audience.key_type));
}

/* The facts for the core, and the names that a refusal gives. */
typedef struct {
    ace_candidate facts;
    char details[ACE_JOIN_TOO_MANY + 1][AS_MAX_NAME + 1];
} application;

static bool note_obstacle(application *form, ace_join_verdict obstacle, ace_bytes detail)
{
    snprintf(form->details[obstacle], sizeof form->details[obstacle], "%.*s", PRINTED(detail));
    return true;
}

static bool find_missing_scope(row_store *rows, int64_t group, int64_t server, application *form)
{
    scope_row row = {.server = group};
    FOR_EACH_ROW (rows, SCOPES_OF_SERVER, &row)
        if (store_count(rows, SCOPE_BY_NAME, &(scope_row){server, row.name}) == 0)
            return note_obstacle(form, ACE_JOIN_LACKS_SCOPE, row.name);
    return false;
}

static bool find_namesake(row_store *rows, int64_t group, const char *name, application *form)
{
    member_row row = {.audience = group};
    FOR_EACH_ROW (rows, MEMBERS_OF_GROUP, &row) {
        ace_bytes other = read_device(rows, row.member).name;
        if (other.size > 0 && other.size == text_bytes(name).size &&
            strncasecmp(name, (const char *)other.data, other.size) == 0)
            return note_obstacle(form, ACE_JOIN_NAMESAKE, other);
    }
    return false;
}

typedef struct {
    uint32_t count;
    int64_t certifier; /* one with an anchor, or 0 */
} memberships;

/* A membership outlives its group, and then does not count. */
static memberships memberships_of(row_store *rows, int64_t server)
{
    memberships all = {0};
    member_row row = {.member = server};
    FOR_EACH_ROW (rows, MEMBERSHIPS, &row) {
        group_row group = {.server = row.audience};
        all.count += store_find(rows, GROUP_BY_SERVER, &group);
        if (group.anchor != AS_ANCHOR_NONE)
            all.certifier = group.server;
    }
    return all;
}

static void fill_in(row_store *rows, const as_group *group, const as_device *server,
                    application *form)
{
    server_row tokens = read_server(rows, server->number);
    memberships own = memberships_of(rows, server->number);
    bool has_anchor = group->anchor != AS_ANCHOR_NONE;
    form->facts = (ace_candidate){
        .key_type = as_registration(server).key_type,
        .group_key_type = group->key_type,
        .group_has_anchor = has_anchor,
        .is_member = has_member(rows, group->number, server->number),
        .has_own_time = tokens.use_exi || tokens.uses_cnonce,
        .has_own_form = tokens.peer.size > 0,
        .lacks_scope = find_missing_scope(rows, group->number, server->number, form),
        .is_certified = own.certifier != 0,
        .has_namesake = has_anchor && find_namesake(rows, group->number, server->name, form),
        .group_count = own.count};
    note_obstacle(form, ACE_JOIN_OTHER_CURVE, text_bytes(curve_name(group->key_type)));
    note_obstacle(form, ACE_JOIN_OWN_TIME,
                  text_bytes(tokens.use_exi ? "--clock none" : "--cnonce"));
    if (form->facts.has_own_form)
        note_obstacle(form, ACE_JOIN_OWN_FORM, tokens.peer);
    if (own.certifier != 0)
        note_obstacle(form, ACE_JOIN_CERTIFIED, read_device(rows, own.certifier).name);
}

#define CANNOT_JOIN "\"%s\" cannot join \"%s\": "

static bool may_join(as_store *store, const as_group *group, const as_device *server)
{
    static const char *const CAUSES[] = {
        [ACE_JOIN_OTHER_CURVE] = "it needs --profile dtls-rpk, with a key on ",
        [ACE_JOIN_TWICE] = "it is a member already",
        [ACE_JOIN_OWN_TIME] = "one token cannot serve several servers if it has ",
        [ACE_JOIN_OWN_FORM] = "a group's tokens have one form for all, which does not suit --peer ",
        [ACE_JOIN_LACKS_SCOPE] = "it lacks the scope ",
        [ACE_JOIN_CERTIFIED] = "it has one certificate, which is from the group ",
        [ACE_JOIN_NAMESAKE] = "certificates ignore letter case, and there is a member named ",
    };
    application form = {0};
    fill_in(store->rows, group, server, &form);
    ace_join_verdict verdict = ace_as_may_join(form.facts);
    if (verdict == ACE_JOIN_TOO_MANY)
        return REFUSE(store, CANNOT_JOIN "it is in %d groups already", server->name, group->name,
                      ACE_MAX_GROUPS_OF_SERVER);
    return verdict == ACE_MAY_JOIN ? store_ok(store->rows)
                                   : REFUSE(store, CANNOT_JOIN "%s%s", server->name, group->name,
                                            CAUSES[verdict], form.details[verdict]);
}

/* The group's name is in aud and cti, and the scope in both the token and the response. */
static bool response_fits(as_store *store, const as_group *group, const as_device *server)
{
    row_store *rows = store->rows;
    if (group->anchor != AS_ANCHOR_NONE)
        return true;
    as_policy *trial = allocate(1, sizeof *trial);
    list_members(rows, group, trial);
    int64_t lists = (int64_t)trial->policy.member_names.size + trial->policy.member_keys.size;
    free(trial);
    int64_t texts = read_settings(rows).issuer.size + 2 * (int64_t)text_bytes(group->name).size;
    scope_row row = {.server = group->number};
    FOR_EACH_ROW (rows, SCOPES_OF_SERVER, &row)
        texts += 2 * ((int64_t)row.name.size + 1);
    return (lists > 0 && RESPONSE_FRAME + texts + lists <= AS_MAX_RESPONSE) ||
           REFUSE(store,
                  CANNOT_JOIN "the list of members would not fit in the %d bytes that a client "
                              "holds; a group with --anchor has no such limit",
                  server->name, group->name, AS_MAX_RESPONSE);
}

bool as_store_join(as_store *store, const as_group *group, const as_device *server)
{
    row_store *rows = store->rows;
    if (!may_join(store, group, server) ||
        !store_insert(rows, MEMBERS, &(member_row){group->number, server->number}) ||
        !response_fits(store, group, server))
        return false;
    int64_t last = read_server(rows, group->number).last_sequence;
    server_row member = read_server(rows, server->number);
    member.last_sequence = higher(member.last_sequence, last);
    write_server(rows, FIELD(server_row, last_sequence), member);
    list_for_new_member(rows, group->number, server->number);
    return store_ok(rows);
}

bool as_store_group_of(as_store *store, const as_device *server, uint32_t index, ace_buffer name)
{
    row_store *rows = store->rows;
    uint32_t seen = 0;
    name.data[0] = '\0';
    member_row row = {.member = server->number};
    FOR_EACH_ROW (rows, MEMBERSHIPS, &row)
        if (has_group(rows, row.audience) && seen++ == index)
            copy_text(rows, "name", read_device(rows, row.audience).name, name);
    return store_ok(rows);
}

bool as_store_is_certified(as_store *store, const as_device *server, bool *is_certified)
{
    *is_certified = memberships_of(store->rows, server->number).certifier != 0;
    return store_ok(store->rows);
}
