/* The parts of one line of a configuration file. Each function works in place. */
#ifndef ADAPTERS_INI_LINE_H
#define ADAPTERS_INI_LINE_H

#include "adapters/host/problem.h"

/* Without white space at its ends, no-break spaces included. */
char *line_trim(char *text);

/* A key or a section's name: its first word in lower case, and one blank before any more. */
char *line_name(char *text);

/* The name in "[name]", which a comment may follow, or NULL. */
char *line_heading(char *line);

/* The value that starts at `text`, within a line, without its quotes or comment. If its meaning is
 * in doubt it is NULL, and the problem, which never quotes it, goes on from "the value". */
char *line_value(char *text, problem *why);

#endif
