/* Private. The limits decide the sizes of structs, so the core and a program must agree on them. With any
 * but the defaults, the functions that each role begins with take a suffix: a digest of the limits, in
 * binary. A mismatch is then an undefined reference to a name with or without "_limits_". */
#ifndef ACECORE_SIZES_LINK_H
#define ACECORE_SIZES_LINK_H

#if ACE_MAX_TOKEN != 1024 || ACE_MAX_HEADER != 96 || ACE_MAX_SCOPE != 512 ||                       \
    ACE_MAX_NONCE != 64 || ACE_MAX_ID_CONTEXT != 16 || ACE_MAX_NESTING != 16 ||                    \
    ACE_MAX_PATH != 256 || ACE_MAX_MESSAGE != 1792 || ACE_MAX_PERMISSIONS != 4096

/* The modulus is a prime above any limit, so a difference in one always shows. */
#define ACE_LIMITS_                                                                                \
    (((ACE_MAX_TOKEN) + 40503 * (ACE_MAX_HEADER) + 9973 * (ACE_MAX_SCOPE) +                        \
      77291 * (ACE_MAX_NONCE) + 25013 * (ACE_MAX_ID_CONTEXT) + 104729 * (ACE_MAX_NESTING) +        \
      58111 * (ACE_MAX_PATH) + 119027 * (ACE_MAX_MESSAGE) + 30011 * (ACE_MAX_PERMISSIONS)) %       \
     131071)

#if ACE_LIMITS_ / 1 % 2
#define ACE_LIMITS_0_ 1
#else
#define ACE_LIMITS_0_ 0
#endif
#if ACE_LIMITS_ / 2 % 2
#define ACE_LIMITS_1_ 1
#else
#define ACE_LIMITS_1_ 0
#endif
#if ACE_LIMITS_ / 4 % 2
#define ACE_LIMITS_2_ 1
#else
#define ACE_LIMITS_2_ 0
#endif
#if ACE_LIMITS_ / 8 % 2
#define ACE_LIMITS_3_ 1
#else
#define ACE_LIMITS_3_ 0
#endif
#if ACE_LIMITS_ / 16 % 2
#define ACE_LIMITS_4_ 1
#else
#define ACE_LIMITS_4_ 0
#endif
#if ACE_LIMITS_ / 32 % 2
#define ACE_LIMITS_5_ 1
#else
#define ACE_LIMITS_5_ 0
#endif
#if ACE_LIMITS_ / 64 % 2
#define ACE_LIMITS_6_ 1
#else
#define ACE_LIMITS_6_ 0
#endif
#if ACE_LIMITS_ / 128 % 2
#define ACE_LIMITS_7_ 1
#else
#define ACE_LIMITS_7_ 0
#endif
#if ACE_LIMITS_ / 256 % 2
#define ACE_LIMITS_8_ 1
#else
#define ACE_LIMITS_8_ 0
#endif
#if ACE_LIMITS_ / 512 % 2
#define ACE_LIMITS_9_ 1
#else
#define ACE_LIMITS_9_ 0
#endif
#if ACE_LIMITS_ / 1024 % 2
#define ACE_LIMITS_10_ 1
#else
#define ACE_LIMITS_10_ 0
#endif
#if ACE_LIMITS_ / 2048 % 2
#define ACE_LIMITS_11_ 1
#else
#define ACE_LIMITS_11_ 0
#endif
#if ACE_LIMITS_ / 4096 % 2
#define ACE_LIMITS_12_ 1
#else
#define ACE_LIMITS_12_ 0
#endif
#if ACE_LIMITS_ / 8192 % 2
#define ACE_LIMITS_13_ 1
#else
#define ACE_LIMITS_13_ 0
#endif
#if ACE_LIMITS_ / 16384 % 2
#define ACE_LIMITS_14_ 1
#else
#define ACE_LIMITS_14_ 0
#endif
#if ACE_LIMITS_ / 32768 % 2
#define ACE_LIMITS_15_ 1
#else
#define ACE_LIMITS_15_ 0
#endif
#if ACE_LIMITS_ / 65536 % 2
#define ACE_LIMITS_16_ 1
#else
#define ACE_LIMITS_16_ 0
#endif

#define ACE_JOINED_(name, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q)                       \
    name##_limits_##a##b##c##d##e##f##g##h##i##j##k##l##m##n##o##p##q
#define ACE_SPELT_(...) ACE_JOINED_(__VA_ARGS__)
#define ACE_LIMITED_(name)                                                                         \
    ACE_SPELT_(name, ACE_LIMITS_0_, ACE_LIMITS_1_, ACE_LIMITS_2_, ACE_LIMITS_3_, ACE_LIMITS_4_,    \
               ACE_LIMITS_5_, ACE_LIMITS_6_, ACE_LIMITS_7_, ACE_LIMITS_8_, ACE_LIMITS_9_,          \
               ACE_LIMITS_10_, ACE_LIMITS_11_, ACE_LIMITS_12_, ACE_LIMITS_13_, ACE_LIMITS_14_,     \
               ACE_LIMITS_15_, ACE_LIMITS_16_)

#define ace_rs_init ACE_LIMITED_(ace_rs_init)
#define ace_as_issue ACE_LIMITED_(ace_as_issue)
#define ace_as_receive ACE_LIMITED_(ace_as_receive)
#define ace_as_receive_dtls ACE_LIMITED_(ace_as_receive_dtls)
#define ace_as_uploaded ACE_LIMITED_(ace_as_uploaded)
#define ace_client_agree ACE_LIMITED_(ace_client_agree)
#define ace_client_init ACE_LIMITED_(ace_client_init)
#define ace_session_init ACE_LIMITED_(ace_session_init)
#define ace_session_load ACE_LIMITED_(ace_session_load)
#define ace_oscore_derive ACE_LIMITED_(ace_oscore_derive)
#define ace_follower_start ACE_LIMITED_(ace_follower_start)
#define ace_list_read ACE_LIMITED_(ace_list_read)

#endif

#endif
