#include "support.h"

#include <stdlib.h>
#include <string.h>

ace_bytes hex(const char *digits)
{
    static uint8_t pool[4096];
    static size_t used;
    size_t start = used;
    ck_assert_uint_le(used + strlen(digits) / 2, sizeof pool);
    for (; *digits; digits += 2)
        pool[used++] = (uint8_t)hex_pair(digits);
    return (ace_bytes){pool + start, (uint32_t)(used - start)};
}

int main(int argc, char **argv)
{
    Suite *suite = suite_create(argc > 0 ? basename(argv[0]) : "adapters");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 60);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
