#include "client/wish.h"

#include "base/bytes.h"
#include "token/aif.h"
#include "token/scope.h"
#include "wire/authz_info.h"

ace_wish ace_session_wish(const ace_session *session, ace_client_config config,
                          ace_session_work *work)
{
    ace_wish configured = {config.scope, config.aif};
    if (configured.scope.size > 0)
        return configured;
    ace_wish held = {ace_view(session->scope, session->scope_size), session->scope_is_aif};
    ace_hints hints = ace_hints_decode(ace_view(session->hints, session->hints_size));
    ace_wish hinted = {hints.scope.bytes, hints.scope.kind == ACE_BYTES};
    /* With no token left and no scope in the hints, ask for the AS's default, as at first: the old
     * scope would never grow. */
    if (!hints.valid || hinted.scope.size == 0)
        return session->grant_size > 0 ? held : configured;
    if (held.scope.size == 0 || held.aif != hinted.aif || (held.aif && !ace_with(ACE_PART_AIF)))
        return hinted;

    ace_buffer room = ace_room(work->scope, ACE_MAX_SCOPE);
    uint32_t size = ace_with(ACE_PART_AIF) && held.aif
                        ? ace_aif_join(held.scope, hinted.scope, room)
                        : ace_scope_join(held.scope, hinted.scope, room);
    ace_wish both = {ace_written(size, room), held.aif};
    return size == ACE_FULL ? hinted : both;
}
