/* `acecore inspect`. The input is flags, a recipe for seal_token, and the file or its claims. */
#include "services/inspect/inspect.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

enum { SEALED = 1, POSTED = 2, NO_CONFIG = 4, SHOW_KEYS = 8 };

/* It trusts key 0. */
static rs_config *load_config(void)
{
    static const char content[] = "[rs]\naudience = rs\n[as]\nuri = coap://127.0.0.1/token\n"
                                  "issuer = as\ntoken_key = 30207369787465656e2062797465732e\n"
                                  "[resource a]\npath = /a\nget = read\n";
    problem why = {""};
    clear_folder();
    rs_config *config = rs_config_load(put_file("rs.ini", text(content)), &why);
    EXPECT("harness", config);
    return config;
}

static ace_bytes file_from(uint8_t flags, ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    ace_bytes token = flags & SEALED ? seal_token(recipe, in).bytes : in;
    if (flags & POSTED)
        return CAT(RAW("\xa3\x01"), bstr(token), RAW("\x18\x28\x48nonce__1\x18\x2b\x41I"));
    return token;
}

HARNESS(inspect)
{
    static rs_config *config;
    config = config ? config : load_config();
    uint8_t flags = take_byte(&input);
    char *printed = NULL;
    size_t size = 0;
    problem why = {""};
    inspection how = {open_memstream(&printed, &size), "file", flags & NO_CONFIG ? NULL : config,
                      1000, flags & SHOW_KEYS};
    EXPECT("harness", how.out);
    int code = inspect(&how, file_from(flags, input), &why);
    fclose(how.out);
    EXPECT("explanation", code == EXIT_DONE ? size > 0 : why.text[0] != '\0');
    for (size_t i = 0; i < size; i++)
        EXPECT("printing",
               printed[i] == '\n' || ((uint8_t)printed[i] >= ' ' && printed[i] != 0x7F));
    free(printed);
}
