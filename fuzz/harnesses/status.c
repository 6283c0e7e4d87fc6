/* Any number as a status: those of the table have their own name, sentence and error code. */
#include <string.h>

#include "acecore/as.h"
#include "acecore/client.h"
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

HARNESS(status)
{
    while (input.size > 0) {
        ace_status status = (ace_status)take_number(&input, 2);
        bool named = strcmp(ace_status_name(status), ace_status_name(UINT32_MAX)) != 0;
        bool explained = strcmp(ace_status_sentence(status), ace_status_sentence(UINT32_MAX)) != 0;
        EXPECT("status", named == explained);
        if (!named || status == ACE_OK)
            continue;
        EXPECT("status", ace_status_code(status) / 32 == 4 || ace_status_code(status) / 32 == 5);
        ace_bytes error = ace_error_write(status, false, room(8));
        EXPECT("status", ace_error_read(error) == (error.size > 0 ? status : ACE_AS_REFUSED));
    }
}
