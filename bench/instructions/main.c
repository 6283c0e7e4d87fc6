/* Does the work of each group of rows that the arguments name. */
#include "bench/instructions/count.h"

#include <string.h>

static const struct {
    const char *name;
    void (*count)(void);
} groups[] = {{"decode", count_decoding},
              {"oscore", count_protection},
              {"admit", count_admission},
              {"growth", count_growth},
              {"worst", count_worst_inputs}};

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        size_t group = 0;
        while (group < COUNT(groups) && strcmp(groups[group].name, argv[i]) != 0)
            group++;
        require(group < COUNT(groups), "each argument names a group");
        groups[group].count();
    }
    return 0;
}
