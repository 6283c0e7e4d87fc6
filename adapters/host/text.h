/* Text files as editors and spreadsheets save them: UTF-8 or UTF-16 of either byte order, with or
 * without a byte-order mark, and with LF, CRLF or CR at the ends of lines.
 *
 * The result is valid UTF-8 with \n, with no mark and no zero byte but the one after its end.
 * Give it back with release_secret(text, size). After a failure it is NULL, and the problem reads
 * "FILE:LINE: cause". */
#ifndef ADAPTERS_HOST_TEXT_H
#define ADAPTERS_HOST_TEXT_H

#include <acecore/base.h>
#include <stddef.h>

#include "problem.h"

enum { TEXT_MAX_FILE_SIZE = 1 << 28 };

bool text_load(const char *path, char **text, size_t *size, problem *why);

/* The same for bytes in memory, which messages call `name`. */
bool text_decode(const char *name, ace_bytes raw, char **text, size_t *size, problem *why);

/* Reads at most `most` bytes, as they are, from a file or a pipe. NULL is standard input. Give
 * them back with release_secret(data, size). */
bool bytes_load(const char *path, uint32_t most, uint8_t **data, uint32_t *size, problem *why);

/* Takes one character off UTF-8 text that is not empty. If there is none, it takes one byte and
 * gives -1. */
int32_t next_character(ace_bytes *text);

/* False for -1, and for characters that steer a terminal, turn the text round or cannot be seen. */
bool is_visible(int32_t character);

/* Whether a terminal or log may get the character as it is. That is not so for -1, controls, and
 * Unicode's format and default-ignorable characters, which reorder or hide text. Blanks of any
 * width pass, and so do the selectors of an emoji's form. */
bool is_harmless(int32_t character);

#endif
