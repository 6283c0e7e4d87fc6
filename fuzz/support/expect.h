/* How a harness says that a claim is broken. */
#ifndef FUZZ_SUPPORT_EXPECT_H
#define FUZZ_SUPPORT_EXPECT_H

_Noreturn void broken(const char *claim, const char *condition, const char *file, int line);

/* Aborts, naming the claim, unless the condition holds. */
#define EXPECT(claim, condition)                                                                   \
    ((condition) ? (void)0 : broken(claim, #condition, __FILE__, __LINE__))

#endif
