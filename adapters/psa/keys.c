#include "keys.h"

#if defined(ACE_PSA_OWN_LOCK)
/* The integrator supplies both functions. */
#elif defined(__unix__) || defined(__APPLE__)
#include <pthread.h>

static pthread_mutex_t provider = PTHREAD_MUTEX_INITIALIZER;

void ace_psa_lock(void)
{
    pthread_mutex_lock(&provider);
}

void ace_psa_unlock(void)
{
    pthread_mutex_unlock(&provider);
}
#else
void ace_psa_lock(void)
{
}

void ace_psa_unlock(void)
{
}
#endif

static psa_key_id_t import(ace_bytes bytes, ace_psa_need need)
{
    psa_key_attributes_t attributes = psa_key_attributes_init();
    psa_key_id_t id = 0;
    psa_set_key_type(&attributes, need.type);
    psa_set_key_usage_flags(&attributes, need.usage);
    psa_set_key_algorithm(&attributes, need.alg);
    return psa_import_key(&attributes, bytes.data, bytes.size, &id) == PSA_SUCCESS ? id : 0;
}

/* PSA itself would run AES-128 where the token says AES-256. */
static bool fits(const psa_key_attributes_t *attributes, ace_psa_need need)
{
    size_t bits = psa_get_key_bits(attributes);
    return psa_get_key_type(attributes) == need.type && need.min_bits <= bits &&
           bits <= need.max_bits;
}

ace_psa_key ace_psa_borrow(ace_key key, ace_psa_need need)
{
    ace_psa_key none = {0}, borrowed = {.imported = key.bytes.size > 0};
    if (psa_crypto_init() != PSA_SUCCESS)
        return none;
    borrowed.id = borrowed.imported ? import(key.bytes, need) : key.handle;

    psa_key_attributes_t attributes = psa_key_attributes_init();
    bool fit =
        psa_get_key_attributes(borrowed.id, &attributes) == PSA_SUCCESS && fits(&attributes, need);
    borrowed.permitted = psa_get_key_algorithm(&attributes);
    psa_reset_key_attributes(&attributes);
    if (!fit)
        ace_psa_release(borrowed);
    return fit ? borrowed : none;
}

void ace_psa_release(ace_psa_key key)
{
    if (key.imported)
        psa_destroy_key(key.id);
}
