#ifndef SERVICES_COMMON_AS_JSON_H
#define SERVICES_COMMON_AS_JSON_H

#include <acecore/base.h>
#include <stdio.h>

/* Writes a JSON string in printable ASCII. A byte that is not UTF-8 becomes U+FFFD. */
void print_json_string(FILE *out, ace_bytes text);

#endif
