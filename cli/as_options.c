#include "as_options.h"

const char *option_database(const arguments *args)
{
    return option_text(args, "--db");
}

static text_list option_list(const arguments *args, const char *name)
{
    text_list list;
    list.items = option_texts(args, name, &list.count);
    return list;
}

text_list operands_from(const arguments *args, size_t first)
{
    text_list all = option_list(args, NULL);
    return first < all.count ? (text_list){all.items + first, all.count - first} : (text_list){0};
}

registration option_registration(const arguments *args)
{
    return (registration){.name = operand(args, 0),
                          .scopes = option_list(args, "--scope"),
                          .profiles = option_list(args, "--profile"),
                          .groups = option_list(args, "--group"),
                          .curve = option_text(args, "--curve"),
                          .key = option_text(args, "--key"),
                          .anchor = option_text(args, "--anchor"),
                          .listen = option_text(args, "--listen"),
                          .uri = option_text(args, "--uri"),
                          .peer = option_text(args, "--peer"),
                          .lifetime = option_text(args, "--lifetime"),
                          .clock = option_text(args, "--clock"),
                          .cnonce = option_text(args, "--cnonce"),
                          .tokens = option_text(args, "--tokens"),
                          .token_form = option_text(args, "--token-form"),
                          .token_alg = option_text(args, "--token-alg"),
                          .token_key = option_text(args, "--token-key"),
                          .oscore_alg = option_text(args, "--oscore-alg"),
                          .aif = option_text(args, "--aif") != NULL,
                          .derive_keys = option_text(args, "--derive-keys") != NULL,
                          .no_salt = option_text(args, "--no-salt") != NULL,
                          .revocation = option_text(args, "--revocation") != NULL,
                          .workflow = option_text(args, "--workflow") != NULL,
                          .no_workflow = option_text(args, "--no-workflow") != NULL};
}

registration option_grant(const arguments *args)
{
    return (registration){.name = operand(args, 0),
                          .audience = operand(args, 1),
                          .scopes = operands_from(args, 2),
                          .permissions = option_list(args, "--aif")};
}
