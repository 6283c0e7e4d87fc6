/* The printer of a peer's payloads, which must not pass a control character to the terminal. */
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/script.h"
#include "services/inspect/diagnostic.h"

HARNESS(diagnostic)
{
    static const schema *const schemas[] = {&TOKEN_RESPONSE_SCHEMA, &CLAIMS_SCHEMA, &HINTS_SCHEMA};
    const schema *chosen = schemas[take_byte(&input) % COUNT(schemas)];
    char *printed = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&printed, &size);
    EXPECT("harness", out);
    print_diagnostic(out, input, chosen, 0);
    fclose(out);
    for (size_t i = 0; i < size; i++)
        EXPECT("printing",
               printed[i] == '\n' || ((uint8_t)printed[i] >= ' ' && printed[i] != 0x7F));
    free(printed);
}
