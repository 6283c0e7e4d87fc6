#include "bench/common/visitor.h"

#include "wire/authz_info.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"

enum { TAG_SIZE = 8 };

static const ace_bytes nonce1 = ACE_LITERAL("\x01\x8a\x27\x8f\x7f\xaa\xb5\x5a");
static const ace_bytes client_id = ACE_LITERAL("\x16\x45");

token_terms usual_terms(uint32_t holder)
{
    return (token_terms){.holder = holder,
                         .issued = ISSUED,
                         .expires = EXPIRES,
                         .audience = text_bytes(AUDIENCE),
                         .scope = text_bytes(SCOPE)};
}

static void put_material(draft *to, uint32_t holder)
{
    uint8_t id[sizeof holder];
    uint32_t size = 0;
    do {
        id[size++] = (uint8_t)holder;
        holder >>= 8;
    } while (holder > 0);
    put_uint(to, ACE_CONFIRMATION_OSC);
    put_map(to, 2);
    put_uint(to, ACE_OSC_ID);
    put_bytes(to, (ace_bytes){id, size});
    put_uint(to, ACE_OSC_MS);
    put_bytes(to, text_bytes(MASTER_SECRET));
}

void put_claims(draft *to, token_terms terms)
{
    put_map(to, 5 + terms.extra_count);
    put_uint(to, ACE_CLAIMS_AUD);
    put_text(to, terms.audience);
    put_uint(to, ACE_CLAIMS_IAT);
    put_uint(to, (uint64_t)terms.issued);
    put_uint(to, ACE_CLAIMS_EXP);
    put_uint(to, (uint64_t)terms.expires);
    put_uint(to, ACE_CLAIMS_SCOPE);
    put_text(to, terms.scope);
    put_uint(to, ACE_CLAIMS_CNF);
    put_map(to, 1);
    if (terms.cose_key.size > 0) {
        put_uint(to, ACE_CONFIRMATION_COSE_KEY);
        put_raw(to, terms.cose_key);
    } else {
        put_material(to, terms.holder);
    }
    put_raw(to, terms.extra);
}

/* 16([<<{alg: 10}>>, {iv: ...}, ciphertext]), by RFC 9052 section 5.2. */
void put_token(draft *to, token_terms terms)
{
    uint8_t iv[ACE_AEAD_NONCE];
    fill_random(BUFFER_OF(iv));
    ace_aead aead = {.alg = ACE_AES_CCM_16_64_128,
                     .key.bytes = text_bytes(TOKEN_KEY),
                     .nonce = {iv, sizeof iv},
                     .aad = text_bytes("\x83\x68"
                                       "Encrypt0\x43\xa1\x01\x0a\x40"),
                     .tag_size = TAG_SIZE};
    draft sealed = {0};
    put_claims(&sealed, terms);
    require(room_in(&sealed).size >= TAG_SIZE && ace_port_seal(aead, sealed.data, sealed.size),
            "the claims are encrypted");
    sealed.size += TAG_SIZE;
    put_raw(to, text_bytes("\xd0\x83\x43\xa1\x01\x0a\xa1\x05"));
    put_bytes(to, aead.nonce);
    put_bytes(to, drafted(&sealed));
}

void put_token_post(draft *to, token_terms terms)
{
    draft token = {0};
    put_token(&token, terms);
    put_map(to, 3);
    put_uint(to, ACE_AUTHZ_REQUEST_ACCESS_TOKEN);
    put_bytes(to, drafted(&token));
    put_uint(to, ACE_AUTHZ_REQUEST_NONCE1);
    put_bytes(to, nonce1);
    put_uint(to, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);
    put_bytes(to, client_id);
}

bool derive_from_answer(ace_oscore *context, ace_bytes answer)
{
    ace_authz_response response = ace_authz_response_decode(answer);
    if (!response.valid)
        return false;
    draft salt = {0};
    put_bytes(&salt, text_bytes(""));
    put_bytes(&salt, nonce1);
    put_bytes(&salt, response.nonce2.bytes);
    ace_keying keying = {.alg = ACE_AES_CCM_16_64_128,
                         .master_secret.bytes = text_bytes(MASTER_SECRET),
                         .master_salt = drafted(&salt),
                         .sender_id = response.server_recipient_id.bytes,
                         .recipient_id = client_id};
    return ace_oscore_derive(context, keying) == ACE_OK;
}

ace_message request_for(uint32_t method, const char *path, ace_bytes ace_payload, draft *options)
{
    options->size = 0;
    ace_buffer room = room_in(options);
    ace_cursor at = ace_option_put_path((ace_cursor){0}, text_bytes(path), room);
    if (ace_payload.size > 0)
        at = ace_option_put_uint(at, ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_ACE, room);
    require(at.size != ACE_FULL, "the options fit");
    options->size = at.size;
    return (ace_message){
        .type = ACE_CON, .code = method, .options = drafted(options), .payload = ace_payload};
}

bool holds_value(ace_message response)
{
    return response.code == ACE_CONTENT && same_bytes(response.payload, text_bytes(VALUE));
}
