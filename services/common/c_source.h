/* The pieces of C that `acecore export` writes for both roles. */
#ifndef SERVICES_COMMON_C_SOURCE_H
#define SERVICES_COMMON_C_SOURCE_H

#include <acecore/oscore.h>
#include <stdio.h>

void put_export_notice(FILE *out);

/* Unless they are text, all bytes are escaped. A literal is an ace_bytes. */
void put_string(FILE *out, ace_bytes bytes, bool is_text);
void put_literal(FILE *out, ace_bytes bytes, bool is_text);

/* One line of a struct's initialiser. A field that is empty or zero is left out. */
void put_bytes_field(FILE *out, const char *name, ace_bytes bytes, bool is_text);
void put_number_field(FILE *out, const char *name, int64_t number);

/* Declares DEVICE_AS_KEYING. */
void put_keying(FILE *out, ace_keying keying);

#endif
