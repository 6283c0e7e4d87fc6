/* The driver's lines: each is a command and its arguments. Bytes are "x" and hex digits. */
#ifndef TESTS_VECTORS_LINES_H
#define TESTS_VECTORS_LINES_H

#include <acecore/base.h>

enum { MOST = 16, ROOM = 2048 };

void require(bool condition, const char *what);

/* The next argument. Bytes last until free_arguments. */
int64_t number(void);
ace_bytes bytes(void);
void free_arguments(void);

void print_bytes(const uint8_t *data, uint32_t size);

#endif
