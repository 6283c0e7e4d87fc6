/* Printing that a peer's bytes cannot subvert. */
#ifndef SERVICES_COMMON_OUTPUT_H
#define SERVICES_COMMON_OUTPUT_H

#include <acecore/base.h>
#include <stdio.h>

/* Writes as \xNN each byte of what is not UTF-8 or not is_harmless, except the bytes in `kept`. */
void print_escaped(FILE *out, ace_bytes text, const char *kept);

void print_quoted(FILE *out, ace_bytes text);
void print_hex(FILE *out, ace_bytes bytes);

enum { MAX_LOG_LINE = 2048 };

/* These write one escaped line to standard error. */
void log_bytes(ace_bytes line);
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

typedef struct {
    char text[40];
} code_text;

/* As "GET" or "4.03 Forbidden". */
code_text describe_code(uint32_t code);

#endif
