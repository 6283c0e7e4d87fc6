#include "call_words.h"

#include "services/common/error_text.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"
#include "services/transport/requester.h"

static const char STRANGER_HINT[] =
    " The AS does not know this client, or its state file was lost or restored while its numbers "
    "were not following the clock. Register it again.";

static const char KEY_HINT[] = " Both need dtls-rpk on one curve; otherwise try --dtls psk.";

static const char MEMBER_HINT[] = " Give the server's own name in the group with --server.";

static const char LIFETIME_HINT[] =
    " The response has no expires_in: set default_lifetime in [client].";

static const char *hint_for(const caller *c, ace_status status, uint32_t code)
{
    if (status == ACE_UNSUPPORTED_POP_KEY && c->config.core.key.type != ACE_KEY_NONE)
        return KEY_HINT;
    if (status == ACE_NO_EXPIRY && c->config.core.default_lifetime == 0)
        return LIFETIME_HINT;
    if (status == ACE_WRONG_AUDIENCE)
        return MEMBER_HINT;
    return status == ACE_UNPROTECTED && code == ACE_CODE(4, 1) ? STRANGER_HINT : "";
}

static void explain_refusal(const caller *c, const peer *from, ace_status status,
                            ace_message response)
{
    bool is_named = status == ace_error_read(response.payload);
    error_text said = is_named ? describe_error_details(response) : describe_error(response);
    problem_set(c->why, "%s from %s: %s%s: %s%s", describe_code(response.code).text,
                from->name.text, ace_status_name(status), said.text, ace_status_sentence(status),
                from == &c->peers[ACE_CLIENT_AS] ? hint_for(c, status, response.code) : "");
}

static int explain_response(const peer *from, ace_message response, problem *why)
{
    if (response.code / 32 == 2)
        return EXIT_DONE;
    problem_set(why, "%s from %s%s", describe_code(response.code).text, from->name.text,
                describe_error(response).text);
    return EXIT_REFUSED;
}

static int explain_exchange(const peer *from, uint32_t verdict, problem *why)
{
    if (verdict == ACE_ASK_SILENCE) {
        peer_explain_silence(from, why);
        return EXIT_NO_ANSWER;
    }
    if (verdict == ACE_ASK_RESET)
        problem_set(why, "%s rejected the message with a Reset", from->name.text);
    else
        explain_failure(verdict, ACE_MAX_UNFRAGMENTED, why);
    return EXIT_REFUSED;
}

static void explain_last_word(ace_status status, uint32_t code, problem *why)
{
    if (status == ACE_EXPIRED)
        problem_set(why, "the observation has ended: the token has expired");
    else if (status == ACE_BAD_OPTION)
        problem_set(why,
                    "the observation has ended: a notification has an unknown critical option");
    else if (code == ACE_CODE(4, 1))
        problem_set(why,
                    "the observation has ended with %s: the token has expired, or no "
                    "longer gives this right",
                    describe_code(code).text);
    else
        problem_set(why, "the observation has ended with %s", describe_code(code).text);
}

/* A failure of the state file or of a connection was explained when it happened. */
int call_explain(const caller *c, const peer *from, const ace_delivery *delivery)
{
    problem *why = c->why;
    switch (delivery->result) {
    case ACE_CALL_ANSWERED:
        return explain_response(from, delivery->response, why);
    case ACE_CALL_EXCHANGE_FAILED:
        return explain_exchange(from, delivery->detail, why);
    case ACE_CALL_NOT_STORED:
        return EXIT_USAGE;
    case ACE_CALL_UNREACHABLE:
    case ACE_CALL_STALLED:
        return EXIT_NO_ANSWER;
    case ACE_CALL_REFUSED:
        explain_refusal(c, from, delivery->detail, delivery->response);
        break;
    case ACE_CALL_NO_MESSAGE:
        core_ok(c, "cannot make the request", delivery->detail);
        break;
    case ACE_CALL_NO_HANDSHAKE:
        core_ok(c, "cannot make the handshake", delivery->detail);
        break;
    case ACE_CALL_TRANSFER_FAILED:
        explain_failure(delivery->detail, MAX_PAYLOAD, why);
        break;
    case ACE_CALL_CONTEXT_REPLACED:
        problem_set(why, "block-wise transfer failed: the security context was replaced");
        break;
    case ACE_CALL_IN_DOUBT:
        problem_set(why, "%s may have carried out the request, so it was not sent again",
                    from->name.text);
        break;
    case ACE_CALL_ENDED:
        explain_last_word(delivery->detail, delivery->response.code, why);
        break;
    case ACE_CALL_SESSION_LOST:
        problem_set(why, "the observation has ended with its DTLS session");
        break;
    case ACE_CALL_TURNED_AWAY:
        problem_set(why, "the server answered, but takes no observer for %s", c->request->uri);
        break;
    default:
        break;
    }
    return EXIT_REFUSED;
}
