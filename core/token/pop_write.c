/* Writing and deriving the keys of the DTLS profile. */
#include "token/pop.h"

#include "base/bytes.h"
#include "wire/cnf.h"
#include "wire/cose.h"
#include "wire/dtls.h"

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#include "lemmas/writing.acsl"
#endif

ace_bytes ace_pop_write_cose_key(ace_pop_key key, ace_buffer out)
{
    bool secret = key.type == ACE_KEY_SYMMETRIC;
    bool p256 = key.type == ACE_KEY_P256;
    ace_cose_key cose;
    cose.valid = true;
    cose.kty = ace_item_number(secret ? ACE_KTY_SYMMETRIC : p256 ? ACE_KTY_EC2 : ACE_KTY_OKP);
    cose.kid = ace_item_if_any(ACE_BYTES, key.kid);
    cose.alg = ace_item_of(ACE_ABSENT, key.kid);
    cose.key_ops = cose.alg;
    cose.crv_or_k = secret ? ace_item_if_any(ACE_BYTES, key.key)
                           : ace_item_number(p256 ? ACE_CRV_P256 : ACE_CRV_ED25519);
    cose.x = ace_item_of(secret ? ACE_ABSENT : ACE_BYTES, key.key);
    cose.y = ace_item_of(p256 ? ACE_BYTES : ACE_ABSENT, key.y);
    if (p256 && key.y.size == 1) {
        cose.y.kind = ACE_BOOL;
        cose.y.number = key.y.data[0] % 2;
    }
    return ace_written(ace_cose_key_encode(0, cose, out), out);
}

/*@ requires Readable(cose_key) && Readable(kid) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures \result.size > 0 ==> cose_key.size > 0 || kid.size > 0;
    ensures \result.size > 0 && Apart(cose_key, out) && Apart(kid, out) ==>
      Octets(\result) == ENCODE_CONFIRMATION(Octets{Pre}(cose_key), NoOctets, IfAny(ACE_BYTES, Octets{Pre}(kid)), NoOctets);
*/
static ace_bytes write_cnf(ace_bytes cose_key, ace_bytes kid, ace_buffer out)
{
    ace_confirmation cnf = {0};
    cnf.cose_key = ace_item_if_any(ACE_MAP, cose_key);
    cnf.kid = ace_item_if_any(ACE_BYTES, kid);
    return ace_written(cose_key.size > 0 || kid.size > 0 ? ace_confirmation_encode(0, cnf, out) : 0,
                       out);
}

ace_bytes ace_pop_write_cnf(ace_pop_key key, ace_buffer out)
{
    ace_bytes none = {0};
    if (key.type == ACE_KEY_REFERENCE)
        return write_cnf(none, key.kid, out);
    if (!ace_with(ACE_PART_DTLS))
        return ace_view(out.data, 0);
    uint8_t room[ACE_MAX_COSE_KEY];
    ace_buffer scratch = ace_room(room, ACE_MAX_COSE_KEY);
    uint32_t size = write_cnf(ace_pop_write_cose_key(key, scratch), none, out).size;
    ace_port_wipe(scratch);
    return ace_view(out.data, size);
}

bool ace_key_is_set(ace_key key)
{
    return key.bytes.size > 0 || key.handle != 0;
}

static const uint8_t derivation_label[] = "ACE-CoAP-DTLS-key-derivation";

/*@ requires Readable(token) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_psk_info(ace_bytes token, ace_buffer out)
{
    ace_psk_info info;
    info.valid = true;
    info.type = ace_item_of(ACE_TEXT, ace_view(derivation_label, sizeof derivation_label - 1));
    info.length = ace_item_number(ACE_PSK_SIZE);
    info.access_token = ace_item_of(ACE_BYTES, token);
    return ace_written(ace_psk_info_encode(0, info, out), out);
}

ace_status ace_pop_derive(ace_key secret, ace_bytes token, ace_buffer room, uint8_t *psk)
{
    ace_bytes no_salt = {0};
    ace_bytes info = write_psk_info(token, room);
    if (info.size == 0)
        return ACE_TOO_LARGE;
    uint8_t prk[ACE_PRK_SIZE];
    bool derived = ace_port_extract(no_salt, secret, prk) &&
                   ace_port_expand(prk, info, ace_room(psk, ACE_PSK_SIZE));
    ace_port_wipe(ace_room(prk, ACE_PRK_SIZE));
    return derived ? ACE_OK : ACE_PORT_FAILED;
}
