/* A damaged client state file must be refused, or give back what was stored. */
#include <string.h>

#include "adapters/sqlite/client_state.h"
#include "fuzz/support/damage.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"

enum { SEQUENCE = 1000 };
static const char SESSION[] = "a saved session";

static session_record *new_record(void)
{
    session_record *record = reserve(sizeof *record);
    record->peer = text("coap://rs");
    return record;
}

static ace_bytes make_image(void)
{
    problem why;
    clear_folder();
    session_record *record = new_record();
    record->number = 1;
    record->size = sizeof SESSION;
    memcpy(record->saved, SESSION, sizeof SESSION);
    client_state *state = client_state_open(path_of("state"), 0, &why);
    EXPECT("harness", state && client_state_store(state, SEQUENCE, record));
    client_state_close(state);
    return keep_image("state");
}

HARNESS(state_client)
{
    static ace_bytes image;
    if (!image.data)
        image = make_image();
    problem why = {""};
    const char *path = put_damaged("state", image, input);
    client_state *state = client_state_open(path, 0, &why);
    session_record *record = new_record();
    uint64_t sequence = 0;
    if (!state || !client_state_load(state, text("\2"), &sequence, record)) {
        expect_explained(&why, path);
    } else if (record->size > 0) {
        EXPECT("state",
               record->size == sizeof SESSION && !memcmp(record->saved, SESSION, record->size));
        if (!client_state_store(state, sequence + 1, record))
            expect_explained(&why, path);
    }
    client_state_close(state);
}
