#include "problem.h"

#include <stdarg.h>
#include <stdio.h>

void problem_set(problem *why, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(why->text, sizeof why->text, format, values);
    va_end(values);
}
