/* A resource server's rules: which scope allows which methods on which path.
 *
 *     static const ace_rule RULES[] = {ACE_RULE(0, "/lock", GET, PUT), ACE_SUBTREE(1, "/log", GET)};
 *
 * These take a literal path, and the methods by their bare names. Anything else does not compile. */
#ifndef ACECORE_RS_RULES_H
#define ACECORE_RS_RULES_H

#include "base.h"

#define ACE_METHOD(code) (1u << ((code)-1))

/* A rule with this scope allows nothing, but keeps a subtree above it from covering its path. */
#define ACE_NO_SCOPE 0xffffu

/* Added to a rule's scope, this makes it cover all below its path too, by whole segments and never
 * through "." or "..". */
#define ACE_AND_BELOW 0x10000u

/* Scope number `scope` allows `methods`, a sum of ACE_METHOD values, on `path`. Of the rules that reach a
 * path, only those whose own is the longest count. */
typedef struct {
    uint32_t scope;
    uint32_t methods;
    ace_bytes path;
} ace_rule;

/* Initialise an ace_rule for one path, or for a path and all below it. */
#define ACE_RULE(scope, path, ...)                                                                 \
    {                                                                                              \
        (scope), ACE_METHODS(__VA_ARGS__), ACE_LITERAL(path)                                       \
    }
#define ACE_SUBTREE(scope, path, ...)                                                              \
    {                                                                                              \
        (scope) + ACE_AND_BELOW, ACE_METHODS(__VA_ARGS__), ACE_LITERAL(path)                       \
    }

/* The `methods` for up to seven of GET, POST, PUT, DELETE, FETCH, PATCH and IPATCH. */
#define ACE_METHODS(...) ACE_METHODS_(__VA_ARGS__, NONE, NONE, NONE, NONE, NONE, NONE, NONE)

/* Private. */
#define ACE_METHODS_(a, b, c, d, e, f, g, ...)                                                     \
    ((uint32_t)(ACE_BIT_OF_##a | ACE_BIT_OF_##b | ACE_BIT_OF_##c | ACE_BIT_OF_##d |                \
                ACE_BIT_OF_##e | ACE_BIT_OF_##f | ACE_BIT_OF_##g))
enum {
    ACE_BIT_OF_NONE = 0,
    ACE_BIT_OF_GET = 1,
    ACE_BIT_OF_POST = 2,
    ACE_BIT_OF_PUT = 4,
    ACE_BIT_OF_DELETE = 8,
    ACE_BIT_OF_FETCH = 16,
    ACE_BIT_OF_PATCH = 32,
    ACE_BIT_OF_IPATCH = 64
};

#endif
