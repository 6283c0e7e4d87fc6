#include "command.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "services/common/output.h"

enum { MAX_DURATION_S = 86400 };

int exit_code_of(bool succeeded)
{
    return succeeded ? EXIT_DONE : EXIT_USAGE;
}

static bool same_name(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

const char *const *option_texts(const arguments *args, const char *name, size_t *count)
{
    size_t first = 0;
    while (first < args->count && !same_name(args->names[first], name))
        first++;
    *count = 0;
    while (first + *count < args->count && same_name(args->names[first + *count], name))
        ++*count;
    return args->texts + first;
}

static const char *option_text_at(const arguments *args, const char *name, size_t index)
{
    size_t count;
    const char *const *texts = option_texts(args, name, &count);
    return index < count ? texts[index] : NULL;
}

const char *option_text(const arguments *args, const char *name)
{
    return option_text_at(args, name, 0);
}

const char *operand(const arguments *args, size_t index)
{
    return option_text_at(args, NULL, index);
}

bool option_number(const arguments *args, const char *name, uint32_t least, uint32_t most,
                   uint32_t *number, problem *why)
{
    const char *text = option_text(args, name);
    return !text || parse_number(text_bytes(text), least, most, number) ||
           FAIL(why, "%s must be a number from %u to %u", name, least, most);
}

bool option_duration(const arguments *args, const char *name, uint32_t *ms, problem *why)
{
    const char *text = option_text(args, name);
    if (!text)
        return true;
    char *end;
    double seconds = strtod(text, &end);
    if (*end != '\0' || !(seconds >= 0.001 && seconds <= MAX_DURATION_S))
        return FAIL(why, "%s must be from 0.001 to %d seconds", name, MAX_DURATION_S);
    *ms = (uint32_t)(seconds * 1000);
    return true;
}

static void print_usage(FILE *out, const command *chosen)
{
    fprintf(out, "usage: acecore %s", chosen->name);
    if (chosen->operands)
        fprintf(out, " %s", chosen->operands);
    bool has_optional = false;
    for (const option *each = chosen->options; each->name; each++) {
        if (each->flags & OPTION_REQUIRED)
            fprintf(out, " %s %s", each->name, each->value);
        else
            has_optional = true;
    }
    fputs(has_optional ? " [OPTION]...\n" : "\n", out);
}

static void print_help(const command *chosen)
{
    print_usage(stdout, chosen);
    printf("\n%s\n\n", chosen->summary);
    for (const option *each = chosen->options; each->name; each++) {
        char form[64];
        snprintf(form, sizeof form, "%s%s%s %s", each->alias ? each->alias : "",
                 each->alias ? ", " : "", each->name, each->value ? each->value : "");
        printf("  %-21s  %s\n", form, each->help);
    }
    printf("  %-21s  %s\n", "-h, --help", "show this help");
}

static const option *find_option(const command *chosen, ace_bytes name)
{
    for (const option *each = chosen->options; each->name; each++)
        if (same_bytes(name, text_bytes(each->name)) || same_bytes(name, text_bytes(each->alias)))
            return each;
    return NULL;
}

static void add_argument(arguments *args, const char *name, const char *text)
{
    size_t count, place = (size_t)(option_texts(args, name, &count) - args->texts);
    place += count;
    for (size_t i = args->count++; i > place; i--) {
        args->names[i] = args->names[i - 1];
        args->texts[i] = args->texts[i - 1];
    }
    args->names[place] = name;
    args->texts[place] = text;
}

/* Takes "--name", "--name value" or "--name=value" off `words`, which ends with NULL. */
static bool take_option(arguments *args, char ***words, problem *why)
{
    const char *word = *(*words)++;
    ace_bytes name = {(const uint8_t *)word, (uint32_t)strcspn(word, "=")};
    const option *found = find_option(args->command, name);
    if (!found)
        return FAIL(why, "unknown option %.*s", PRINTED(name));
    if (!(found->flags & OPTION_REPEATS) && option_text(args, found->name))
        return FAIL(why, "%s is given twice", found->name);
    const char *text = word[name.size] == '=' ? word + name.size + 1 : NULL;
    if (text && !found->value)
        return FAIL(why, "%s takes no value", found->name);
    if (!text && found->value && !**words)
        return FAIL(why, "%s needs a value", found->name);
    if (!text)
        text = found->value ? *(*words)++ : "";
    add_argument(args, found->name, text);
    return true;
}

static bool is_complete(const arguments *args, problem *why)
{
    const command *chosen = args->command;
    if (chosen->least_operands > 0 && !operand(args, chosen->least_operands - 1))
        return FAIL(why, "expected %s", chosen->operands);
    if (operand(args, chosen->most_operands))
        return FAIL(why, "unexpected argument \"%s\"", operand(args, chosen->most_operands));
    for (const option *each = chosen->options; each->name; each++)
        if ((each->flags & OPTION_REQUIRED) && !option_text(args, each->name))
            return FAIL(why, "%s is required", each->name);
    return true;
}

/* "-" and negative numbers are operands. */
static bool looks_like_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && !isdigit((unsigned char)word[1]);
}

static bool parse(arguments *args, char **words, bool *wants_help, problem *why)
{
    bool options_ended = false;
    while (*words) {
        if (options_ended || !looks_like_option(*words)) {
            add_argument(args, NULL, *words++);
        } else if (strcmp(*words, "--") == 0) {
            options_ended = true;
            words++;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            *wants_help = true;
            return true;
        } else if (!take_option(args, &words, why)) {
            return false;
        }
    }
    return is_complete(args, why);
}

int command_run(const command *chosen, int count, char **words)
{
    arguments args = {chosen, allocate((size_t)count, sizeof(char *)),
                      allocate((size_t)count, sizeof(char *)), 0};
    problem why = {""};
    bool wants_help = false;
    bool parsed = parse(&args, words, &wants_help, &why);
    int code = wants_help ? EXIT_DONE : parsed ? chosen->run(&args, &why) : EXIT_USAGE;
    if (code != EXIT_DONE)
        log_line("acecore: %s", why.text);
    if (!parsed)
        print_usage(stderr, chosen);
    if (wants_help)
        print_help(chosen);
    free(args.names);
    free(args.texts);
    return code;
}
