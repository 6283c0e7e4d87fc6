/* How a service ended. The command returns it as its exit code. */
#ifndef SERVICES_COMMON_EXIT_CODE_H
#define SERVICES_COMMON_EXIT_CODE_H

enum { EXIT_DONE = 0, EXIT_REFUSED = 1, EXIT_USAGE = 2, EXIT_NO_ANSWER = 3 };

#endif
