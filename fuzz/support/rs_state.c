#include "fuzz/support/rs_state.h"

#include <string.h>

#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

rs_device device;

static struct {
    ace_bytes value;
    int64_t issued; /* STALE, if before the last restart or overflow */
} cnonces[MAX_STEPS];
static uint32_t cnonce_count;

int64_t device_now(void)
{
    return device.time - device.origin;
}

void forget_cnonces(void)
{
    for (uint32_t i = 0; i < cnonce_count; i++)
        cnonces[i].issued = STALE;
}

void clear_cnonces(void)
{
    cnonce_count = 0;
}

void remember_cnonce(ace_bytes value)
{
    if (cnonce_count == 0 || !same(cnonces[cnonce_count - 1].value, value)) {
        cnonces[cnonce_count].value = value;
        cnonces[cnonce_count++].issued = device_now();
    }
}

int64_t cnonce_issued(ace_bytes value)
{
    int64_t lifetime =
        device.config.cnonce_lifetime > 0 ? CNONCE_LIFETIME : DEFAULT_CNONCE_LIFETIME;
    for (uint32_t i = 0; i < cnonce_count; i++) {
        if (same(cnonces[i].value, value) && device_now() < cnonces[i].issued + lifetime)
            return cnonces[i].issued;
    }
    return STALE;
}

ace_bytes with_cnonces(ace_bytes claims)
{
    uint8_t *out = (uint8_t *)copy(claims).data;
    for (uint32_t at = 0; at + ACE_NONCE_SIZE <= claims.size; at++) {
        uint32_t back = out[at + ACE_NONCE_SIZE - 1] % 16;
        if (out[at] == 'C' && memcmp(out + at, "CNONCE_", 7) == 0 && back < cnonce_count)
            memcpy(out + at, cnonces[cnonce_count - 1 - back].value.data, ACE_NONCE_SIZE);
    }
    return (ace_bytes){out, claims.size};
}
