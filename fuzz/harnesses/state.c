/* What a restart reads back, other than from a database. */
#include "acecore/session.h"
#include "adapters/host/mark_file.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

/* A mark of eight bytes, a size unless it is 0, and bytes to add to those of the file with XOR. A
 * damaged file must be refused and left as it is. */
HARNESS(state_mark)
{
    uint64_t mark = take_number(&input, 8), read = 0;
    problem why = {""};
    clear_folder();
    mark_file *file = mark_file_open(path_of("state"), &read, &why);
    EXPECT("state", file && read == 0 && mark_file_write(file, mark, &why));
    mark_file_close(file);

    ace_bytes good = get_file("state"), rest = good;
    ace_buffer out = take_room(&input, good.size);
    for (uint32_t i = 0; i < out.size; i++)
        out.data[i] = take_byte(&rest) ^ take_byte(&input);
    ace_bytes content = written(out, out.size);
    file = mark_file_open(put_file("state", content), &read, &why);
    EXPECT("state", file ? (read == mark) == same(content, good) : !same(content, good));
    EXPECT("state", same(get_file("state"), content));
    if (!file)
        expect_explained(&why, path_of("state"));
    mark_file_close(file);
}

static ace_bytes saved(const ace_session *session)
{
    ace_buffer out = room(ACE_MAX_SAVED_SESSION);
    ace_result result = ace_session_save(session, out);
    EXPECT("state", result.status == ACE_OK);
    return written(out, result.size);
}

/* A session that loads must survive saving, and one that does not has no token. */
HARNESS(state_session)
{
    ace_client_config config = {0};
    ace_session *session = reserve(sizeof *session), *again = reserve(sizeof *again);
    ace_session_work *work = unset(sizeof *work);
    bool loaded = ace_session_load(session, config, input, work) == ACE_OK;
    if (loaded) {
        EXPECT("state", ace_session_load(again, config, saved(session), work) == ACE_OK);
        EXPECT("state", same(saved(session), saved(again)));
    }
    ace_session_begin(session);
    ace_outgoing next = ace_session_send(session, reserve(sizeof(ace_oscore)), config, 1000,
                                         (ace_message){.code = ACE_GET}, work, room(4096));
    EXPECT("state", loaded || next.step == ACE_STEP_HINTS);
}
