/* Defines what the linker's --wrap puts in the place of a function, and names the real one. */
#ifndef TESTS_MSAN_WRAP_H
#define TESTS_MSAN_WRAP_H

#define WRAP(type, name, parameters) WRAP_EXPANDED(type, name, parameters)
#define WRAP_EXPANDED(type, name, parameters)                                                      \
    __typeof__(name) real_##name __asm__("__real_" #name);                                         \
    __typeof__(name) wrap_##name __asm__("__wrap_" #name);                                         \
    type wrap_##name parameters

#define REAL(name) REAL_EXPANDED(name)
#define REAL_EXPANDED(name) real_##name

#endif
