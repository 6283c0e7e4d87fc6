/* Which key a token is bound to. */
#ifndef ACE_AS_BINDING_H
#define ACE_AS_BINDING_H

#include <acecore/as.h>
#include <acecore/profile.h>

enum { ACE_BIND_FRESH, ACE_BIND_AGAIN, ACE_BIND_PUBLIC };

typedef struct {
    ace_status status;
    uint32_t binding;
} ace_key_verdict;

/*@ requires \valid_read(policy);
    assigns \nothing;
    ensures \result != 0 <==> KeepsSeries(policy);
*/
bool ace_as_keeps_series(const ace_policy *policy);

/* Decides on a req_cnf. */
/*@ requires ValidPolicy(policy) && Readable(cnf) && IsConfirmation(cnf.data, cnf.size);
    assigns \nothing;
    ensures KeyVerdict(\result.status, policy, profile, cnf.data, cnf.size);
    ensures \result.status == ACE_OK ==> (\result.binding == ACE_BIND_AGAIN ?
      OwnKey(policy, profile, cnf.data, cnf.size) :
      \result.binding == ACE_BIND_PUBLIC && !OwnKey(policy, profile, cnf.data, cnf.size) &&
      ProvedKey(policy, profile, cnf.data, cnf.size));
*/
ace_key_verdict ace_as_check_key(const ace_policy *policy, int64_t profile, ace_bytes cnf);

/* How work->random is divided. */
enum {
    ACE_RANDOM_ID = 0,
    ACE_RANDOM_SECRET = ACE_RANDOM_ID + ACE_MATERIAL_ID_SIZE,
    ACE_RANDOM_SALT = ACE_RANDOM_SECRET + ACE_MAX_KEY,
    ACE_RANDOM_IV = ACE_RANDOM_SALT + ACE_NONCE_SIZE,
    ACE_RANDOM_SIZE = ACE_RANDOM_IV + ACE_AEAD_NONCE
};

/*@ requires \valid_read(work) && from + size <= ACE_RANDOM_SIZE;
    assigns \nothing;
    ensures Readable(\result) && \result.data == &work->random[from] && \result.size == size;
    ensures Octets(\result) == Slice(Part(&work->random[0], 0, ACE_RANDOM_SIZE), from, from + size);
*/
ace_bytes ace_as_random(const ace_as_work *work, uint32_t from, uint32_t size);

/* Writes the token's confirmation: a fresh key from work->random, the ID of the one in use, or the
 * client's public key. It is empty if it does not fit. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns work->cnf[0 .. sizeof(work->cnf) - 1];
    ensures Readable(\result) && \result.data == &work->cnf[0] && \result.size <= sizeof(work->cnf);
    ensures \result.size > 0 && PolicyApart(policy, work) ==> \let dtls = profile == ACE_PROFILE_COAP_DTLS; Octets(\result) ==
      (binding == ACE_BIND_FRESH ? FreshCnf(policy, dtls, Part{Pre}(&work->random[0], 0, ACE_RANDOM_SIZE)) : HeldCnf{Pre}(policy, dtls, binding));
*/
ace_bytes ace_as_token_cnf(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                           ace_as_work *work);

/* The confirmation for the client, once the token is made: its secret, or the RS's public key. It
 * takes the place of the token's. It is empty if that fails. */
/*@ requires ValidPolicy(policy) && Readable(token) && \valid(work);
    assigns work->cnf[0 .. sizeof(work->cnf) - 1], work->claims[0 .. ACE_MAX_TOKEN - 1],
            work->random[0 .. ACE_RANDOM_SIZE - 1];
    ensures Readable(\result);
*/
ace_bytes ace_as_dtls_cnf(const ace_policy *policy, uint32_t binding, ace_bytes token,
                          ace_as_work *work);

#endif
