/* Mbed TLS is not instrumented. The linker sends each call that takes or gives bytes here: what goes
 * in must be initialised, and what comes out is marked so. The port itself is instrumented. */
#include <mbedtls/aes.h>
#include <mbedtls/base64.h>
#include <mbedtls/ecdsa.h>
#include <mbedtls/hkdf.h>
#include <mbedtls/md.h>
#include <mbedtls/sha256.h>
#include <mbedtls/version.h>
#include <sanitizer/msan_interface.h>

#include "wrap.h"

#if MBEDTLS_VERSION_MAJOR == 2
#define SHA256_UPDATE mbedtls_sha256_update_ret
#define SHA256_FINISH mbedtls_sha256_finish_ret
#else
#define SHA256_UPDATE mbedtls_sha256_update
#define SHA256_FINISH mbedtls_sha256_finish
#endif

enum { AES_BLOCK = 16, SHA256_SIZE = 32 };

typedef unsigned char byte;

static void takes(const void *input, size_t size)
{
    __msan_check_mem_is_initialized(input, size);
}

static int gives(int error, void *output, size_t size)
{
    if (error == 0)
        __msan_unpoison(output, size);
    return error;
}

WRAP(int, mbedtls_aes_setkey_enc, (mbedtls_aes_context * aes, const byte *key, unsigned bits))
{
    takes(key, bits / 8);
    return REAL(mbedtls_aes_setkey_enc)(aes, key, bits);
}

WRAP(int, mbedtls_aes_crypt_ecb,
     (mbedtls_aes_context * aes, int mode, const byte in[16], byte out[16]))
{
    takes(in, AES_BLOCK);
    return gives(REAL(mbedtls_aes_crypt_ecb)(aes, mode, in, out), out, AES_BLOCK);
}

WRAP(int, SHA256_UPDATE, (mbedtls_sha256_context * sha, const byte *in, size_t size))
{
    takes(in, size);
    return REAL(SHA256_UPDATE)(sha, in, size);
}

WRAP(int, SHA256_FINISH, (mbedtls_sha256_context * sha, byte *out))
{
    return gives(REAL(SHA256_FINISH)(sha, out), out, SHA256_SIZE);
}

WRAP(int, mbedtls_md, (const mbedtls_md_info_t *md, const byte *in, size_t size, byte *out))
{
    takes(in, size);
    return gives(REAL(mbedtls_md)(md, in, size, out), out, mbedtls_md_get_size(md));
}

WRAP(int, mbedtls_md_hmac,
     (const mbedtls_md_info_t *md, const byte *key, size_t key_size, const byte *in, size_t size,
      byte *out))
{
    takes(key, key_size);
    takes(in, size);
    return gives(REAL(mbedtls_md_hmac)(md, key, key_size, in, size, out), out,
                 mbedtls_md_get_size(md));
}

WRAP(int, mbedtls_hkdf,
     (const mbedtls_md_info_t *md, const byte *salt, size_t salt_size, const byte *key,
      size_t key_size, const byte *info, size_t info_size, byte *out, size_t size))
{
    takes(salt, salt_size);
    takes(key, key_size);
    takes(info, info_size);
    return gives(REAL(mbedtls_hkdf)(md, salt, salt_size, key, key_size, info, info_size, out, size),
                 out, size);
}

WRAP(int, mbedtls_base64_encode,
     (byte * out, size_t room, size_t *written, const byte *in, size_t size))
{
    takes(in, size);
    int error = REAL(mbedtls_base64_encode)(out, room, written, in, size);
    __msan_unpoison(written, sizeof *written);
    return gives(error, out, *written);
}

WRAP(int, mbedtls_mpi_read_binary, (mbedtls_mpi * number, const byte *in, size_t size))
{
    takes(in, size);
    return REAL(mbedtls_mpi_read_binary)(number, in, size);
}

WRAP(int, mbedtls_mpi_write_binary, (const mbedtls_mpi *number, byte *out, size_t size))
{
    return gives(REAL(mbedtls_mpi_write_binary)(number, out, size), out, size);
}

WRAP(int, mbedtls_ecp_point_read_binary,
     (const mbedtls_ecp_group *curve, mbedtls_ecp_point *point, const byte *in, size_t size))
{
    takes(in, size);
    return REAL(mbedtls_ecp_point_read_binary)(curve, point, in, size);
}

WRAP(int, mbedtls_ecp_point_write_binary,
     (const mbedtls_ecp_group *curve, const mbedtls_ecp_point *point, int form, size_t *written,
      byte *out, size_t room))
{
    int error = REAL(mbedtls_ecp_point_write_binary)(curve, point, form, written, out, room);
    __msan_unpoison(written, sizeof *written);
    return gives(error, out, *written);
}
