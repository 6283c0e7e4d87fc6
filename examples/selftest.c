/* Runs the crypto port's self-test on a board. */
#include "selftest.h"
#include "board.h"

#include <string.h>

static void print(const char *text)
{
    board_print((ace_bytes){(const uint8_t *)text, (uint32_t)strlen(text)});
}

static void report(const char *subject, const char *expected, uint32_t line)
{
    (void)line;
    print(subject);
    print(expected);
}

int main(void)
{
    uint32_t failures = ace_selftest_run((ace_selftest){.report = report, .has_ccm_128_128 = true});
    print(failures == 0 ? "The port passed." : "The port FAILED.");
    return failures == 0 ? 0 : 1;
}
