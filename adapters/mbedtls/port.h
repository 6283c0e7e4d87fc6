/* The port's declarations, from the core's headers or from the two-file core. */
#if __has_include(<acecore/port.h>)
#include <acecore/port.h>
#else
#include "acecore.h"
#endif
