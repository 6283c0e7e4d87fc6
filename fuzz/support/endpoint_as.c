#include "fuzz/support/endpoint_as.h"

#include <acecore/as_server.h>

#include "fuzz/support/blocks.h"
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/endpoint_device.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"
#include "wire/revocation_keys.h"

enum { QUESTIONS = 8, KEPT_UPDATES = 3, BATCH = 2 };
enum { SETTLING_MS = 200000, MOST_ANSWERS = 60 };
enum { MAY_WRITE = 1, HAS_EXI = 2, IS_REFERENCE = 4, IS_UPDATE = 8 };
enum { PIGGYBACKED, SEPARATE, NOTIFICATION, UNPROTECTED, EMPTY_ACK, RESET, SILENT_NON, FORMS };

typedef struct {
    ace_message outer, inner;
    exchange asked;
    bool is_open;
} question;

static struct {
    peer *context;
    question questions[QUESTIONS];
    uint32_t asked, next_id;
    ace_bytes response, whole_answer;
    issued_token tokens[MAX_STEPS];
    uint32_t issued;
    ace_bytes hashes[MAX_STEPS], list;
    uint32_t revoked;
    bool promises;
} as;

void start_as(void)
{
    as = (__typeof__(as)){.context = new_peer(mirrored(lock_keying_with_as())), .promises = true};
}

void as_gives_up_promises(void)
{
    as.promises = false;
}

static question *question_at(uint32_t back)
{
    return &as.questions[(as.asked - 1 - back) % QUESTIONS];
}

void as_hears(ace_bytes datagram)
{
    question heard = {.outer = ace_coap_read(datagram).message, .is_open = true};
    if (heard.outer.code == 0 || heard.outer.code >= ACE_CODE(2, 0)) {
        as.response = heard.outer.code == 0 ? as.response : datagram;
        return;
    }
    ace_blocks blocks = ace_blocks_read(heard.outer.options);
    if (blocks.block1.size == 0 && blocks.block2.offset == 0) {
        ace_bytes plaintext = peer_open_request(as.context, datagram, &heard.asked);
        ace_bytes number = heard.asked.partial_iv;
        EXPECT("oscore", plaintext.size > 0);
        EXPECT("counters", take_number(&number, number.size) < lock.stored.sequence);
        heard.inner = read_plaintext(plaintext).message;
    }
    as.questions[as.asked++ % QUESTIONS] = heard;
}

issued_token *issue_token(uint8_t holder, ace_bytes *in)
{
    int32_t lifetime = 4 * (1 + (uint8_t)(take_byte(in) - 1));
    uint8_t form = take_byte(in);
    ace_bytes id = big_endian(holder, 1), number = big_endian(as.issued, 1);
    ace_bytes osc =
        CAT(head(ACE_MAP, 2), integer(ACE_OSC_ID), bstr(id), integer(ACE_OSC_MS), bstr(id));
    ace_bytes cnf = form & IS_UPDATE ? join(integer(ACE_CONFIRMATION_KID), bstr(id))
                                     : join(integer(ACE_CONFIRMATION_OSC), osc);
    ace_bytes claims =
        CAT(integer(form & HAS_EXI ? ACE_CLAIMS_EXI : ACE_CLAIMS_EXP),
            integer(form & HAS_EXI ? lifetime : (int32_t)lock_true_seconds() + lifetime),
            integer(ACE_CLAIMS_CTI), bstr(join(text("rs"), number)), integer(ACE_CLAIMS_SCOPE),
            tstr(form & MAY_WRITE ? "read write" : "read"), integer(ACE_CLAIMS_CNF),
            head(ACE_MAP, 1), cnf);
    uint32_t recipe = (FORM_CWT_TAG | FORM_ALL_PROTECTED) << 8;
    issued_token *token = &as.tokens[as.issued++];
    *token = (issued_token){
        .bytes = form & IS_REFERENCE ? join(RAW("\x4d-reference-#"), number)
                                     : seal_token(recipe, join(head(ACE_MAP, 4), claims)).bytes,
        .answer = CAT(head(ACE_MAP, 5), claims, integer(ACE_CLAIMS_ACTIVE), RAW("\xf5")),
        .material = tree_load(osc),
        .may_write = form & MAY_WRITE};
    return token;
}

ace_bytes as_requests(uint8_t number, ace_bytes plaintext)
{
    uint64_t picked = pick_number(as.context, number);
    as.response = NOTHING;
    lock_receive(LOCK_AS, peer_request(as.context, picked, plaintext));
    return as.response.size == 0
               ? NOTHING
               : peer_open_response(as.context, exchange_of(as.context, picked), as.response);
}

void as_revokes(ace_bytes in)
{
    issued_token *token =
        as.issued > 0 ? &as.tokens[as.issued - 1 - take_byte(&in) % as.issued] : NULL;
    if (!token || token->is_revoked)
        return;
    token->is_revoked = true;
    as.hashes[as.revoked] = hash_of(token->bytes);
    as.list = join(as.list, as.hashes[as.revoked++]);
}

static ace_message list_for(ace_message request)
{
    ace_trl_span kept = {as.revoked > KEPT_UPDATES ? as.revoked - KEPT_UPDATES : 0, as.revoked};
    ace_trl_answer answer =
        ace_as_trl_select(ace_as_trl_request((ace_event){.request = request}), kept, BATCH);
    ace_trl_update updates[BATCH] = {0};
    uint32_t count = 0;
    for (int64_t i = answer.span.end; answer.kind == ACE_TRL_DIFF && i > answer.span.first; i--)
        updates[count++].added = as.hashes[i - 1];
    ace_buffer out = room(2048);
    ace_result result = ace_as_write_trl_answer(answer, as.list, updates, count, out);
    EXPECT("revocation", result.status == ACE_OK && tree_load(written(out, result.size)));
    return (ace_message){.code = answer.kind == ACE_TRL_REFUSAL ? ACE_CODE(4, 0) : ACE_CONTENT,
                         .payload = written(out, result.size)};
}

static ace_message verdict_for(ace_message request)
{
    const tree *asked = tree_load(request.payload);
    ace_message response = {.code = ACE_CREATED, .payload = RAW("\xa1\x0a\xf4")};
    for (const issued_token *token = as.tokens; asked && token < as.tokens + as.issued; token++) {
        if (!token->is_revoked &&
            same(token->bytes, tree_string(asked, ACE_INTROSPECTION_REQUEST_TOKEN)))
            response.payload = token->answer;
    }
    return response;
}

static ace_bytes true_answer(ace_message request)
{
    ace_message response = request.code == ACE_GET ? list_for(request) : verdict_for(request);
    ace_block wanted = ace_blocks_read(request.options).block2;
    ace_edits edits = {0};
    if (wanted.size > 0 && response.payload.size > wanted.size &&
        wanted.offset < response.payload.size) {
        response.options = coap_option(ACE_OPTION_ETAG, big_endian(as.revoked, 1));
        edits.block2 = ace_block_edit(cut_to_block(&response, wanted));
    }
    if (ace_option_find(request.options, ACE_OPTION_OBSERVE).found)
        edits.observe = (ace_edit){ACE_EDIT_SET, 0, 0};
    return plaintext_of(ace_coap_read(edited(response, &edits)).message);
}

static void deliver(question *q, uint8_t form, uint32_t block_size, ace_bytes plaintext)
{
    bool is_observed = ace_option_find(q->outer.options, ACE_OPTION_OBSERVE).found;
    ace_block part = ace_blocks_read(q->outer.options).block2;
    uint64_t number = form == NOTIFICATION ? as.context->next++ : NO_NUMBER;
    if (q->asked.kid.size > 0 || as.whole_answer.size == 0)
        as.whole_answer = peer_response(as.context, q->asked, number, plaintext);
    ace_message outer = form == UNPROTECTED ? read_plaintext(plaintext).message
                                            : ace_coap_read(as.whole_answer).message;
    bool is_ack = form == PIGGYBACKED || form == UNPROTECTED || form == EMPTY_ACK;
    outer.type = is_ack               ? ACE_ACK
                 : form == RESET      ? ACE_RST
                 : form == SILENT_NON ? ACE_NON
                                      : ACE_CON;
    outer.id = is_ack || form == RESET ? q->outer.id : (uint16_t)as.next_id++;
    outer.token = q->outer.token;
    ace_edits edits = {0};
    if (is_observed)
        edits.observe = (ace_edit){ACE_EDIT_SET, 2, (uint16_t)as.next_id++};
    part.size = part.size > 0 ? part.size : block_size;
    if (part.size > 0 && part.offset < outer.payload.size)
        edits.block2 = ace_block_edit(cut_to_block(&outer, part));
    q->is_open = false;
    lock_receive(LOCK_AS,
                 form == EMPTY_ACK || form == RESET
                     ? edited((ace_message){.type = outer.type, .id = outer.id}, &(ace_edits){0})
                     : edited(outer, &edits));
}

void as_answers_truly(ace_bytes in)
{
    question *q = question_at(take_byte(&in));
    uint8_t form = take_byte(&in) % FORMS;
    if (q->outer.code != 0)
        deliver(q, form, take_block_size(&in), true_answer(q->inner));
}

void as_answers_freely(ace_bytes in)
{
    question *q = question_at(take_byte(&in));
    uint8_t form = take_byte(&in) % FORMS;
    uint32_t block_size = take_block_size(&in);
    as.promises = false;
    if (q->outer.code != 0 && read_plaintext(in).status == ACE_OK)
        deliver(q, form, block_size, in);
}

static question *latest_open_question(void)
{
    for (uint32_t back = 0; back < QUESTIONS; back++) {
        if (question_at(back)->is_open)
            return question_at(back);
    }
    return NULL;
}

static void answer_open_questions(void)
{
    question *q;
    for (int answered = 0; answered < MOST_ANSWERS && (q = latest_open_question()); answered++)
        deliver(q, PIGGYBACKED, 0, true_answer(q->inner));
}

void as_settles(ace_bytes in)
{
    (void)in;
    lock.failing_writes = 0;
    for (int64_t ms = 0; ms <= SETTLING_MS; ms += 5000) {
        answer_open_questions();
        lock_sleep(5000);
    }
    for (issued_token *token = as.tokens; token < as.tokens + as.issued; token++)
        token->is_known_revoked |= as.promises && token->is_revoked && lock.features & LOCK_REVOKES;
}
