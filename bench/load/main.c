#include <string.h>

#include "bench/load/load.h"

#define USAGE                                                                                      \
    "the arguments are plain|echo|admit|oscore|tokens|psk|rpk URI MILLISECONDS [DATABASE|KEY]"

static const struct {
    const char *name;
    int argc;
    void (*run)(const load_plan *plan);
} kinds[] = {{"plain", 4, load_plain},   {"echo", 4, load_echo},     {"admit", 4, load_admissions},
             {"oscore", 4, load_oscore}, {"tokens", 5, load_tokens}, {"psk", 4, load_psk},
             {"rpk", 5, load_rpk}};

int main(int argc, char **argv)
{
    for (size_t i = 0; i < COUNT(kinds); i++) {
        if (argc != kinds[i].argc || strcmp(argv[1], kinds[i].name) != 0)
            continue;
        load_plan plan = {.argument = argv[4]};
        coap_uri uri;
        problem why;
        require(uri_parse_endpoint(text_bytes(argv[2]), &uri, &why) &&
                    address_resolve(&uri, &plan.server, &why) &&
                    parse_number(text_bytes(argv[3]), 1, UINT32_MAX, &plan.duration_ms),
                USAGE);
        kinds[i].run(&plan);
        return 0;
    }
    require(false, USAGE);
}
