/* The version. The command, the libraries' names and every package read it from here. */
#ifndef ACECORE_VERSION_H
#define ACECORE_VERSION_H

#define ACE_VERSION_MAJOR 0
#define ACE_VERSION_MINOR 1
#define ACE_VERSION_PATCH 0

/* The number in the shared libraries' soname. It goes up when a struct's layout changes. */
#define ACE_ABI 1

#endif
