#include "trace.h"

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "services/common/output.h"
#include "services/inspect/diagnostic.h"

enum { INDENT = 7 };

static const struct {
    const char *title;
    const schema *request, *success, *refusal;
} STEPS[] = {
    [ACE_STEP_HINTS] = {"Ask the RS, without a token, where to get one", NULL, NULL, &HINTS_SCHEMA},
    [ACE_STEP_TOKEN] = {"Get a token from the AS", &TOKEN_REQUEST_SCHEMA, &TOKEN_RESPONSE_SCHEMA,
                        &ERROR_SCHEMA},
    [ACE_STEP_POST] = {"Post the token to the RS, and agree on keys", &AUTHZ_REQUEST_SCHEMA,
                       &AUTHZ_RESPONSE_SCHEMA, &ERROR_SCHEMA},
    [ACE_STEP_REQUEST] = {"Make the protected request", NULL, NULL, &HINTS_SCHEMA},
    [ACE_STEP_UPDATE] = {"Post the new token under the same keys", &AUTHZ_REQUEST_SCHEMA, NULL,
                         &HINTS_SCHEMA},
};

static void print_path(FILE *out, ace_bytes options)
{
    for (ace_option at = ace_option_next(options, (ace_option){0}); at.found;
         at = ace_option_next(options, at)) {
        if (at.number == ACE_OPTION_URI_PATH) {
            fputc('/', out);
            print_escaped(out, at.value, "");
        }
    }
}

static void print_size(FILE *out, uint32_t size, bool in_dtls, bool has_oscore)
{
    fprintf(out, "  (%u bytes, %s)\n", size,
            in_dtls      ? "DTLS"
            : has_oscore ? "OSCORE"
                         : "unprotected");
}

/* The AS's Access Information holds keys, so it is never printed raw, whatever its format. */
static void print_payload(FILE *out, ace_message message, const schema *expected)
{
    if (message.payload.size == 0)
        return;
    int64_t format = ace_option_uint(message.options, ACE_OPTION_CONTENT_FORMAT);
    fprintf(out, "%*s", INDENT, "");
    if (format == ACE_FORMAT_PROBLEM)
        print_diagnostic(out, message.payload, &PROBLEM_SCHEMA, INDENT);
    else if (expected && (format == ACE_FORMAT_ACE || expected == &TOKEN_RESPONSE_SCHEMA))
        print_diagnostic(out, message.payload, expected, INDENT);
    else
        print_quoted(out, message.payload);
    fputc('\n', out);
}

static void print_claims(tracer trace, uint32_t step, ace_bytes post)
{
    ace_rs_work work;
    ace_verdict verdict = step == ACE_STEP_UPDATE
                              ? ace_rs_judge_update(trace.rs, unix_seconds(), post, &work)
                              : ace_rs_judge(trace.rs, unix_seconds(), post, &work);
    if (verdict.status == ACE_OK) {
        fprintf(trace.out, "%*sThe token's claims, which the RS decrypts: ", INDENT, "");
        print_diagnostic(trace.out, verdict.opening.claims, &CLAIMS_SCHEMA, INDENT);
        fputc('\n', trace.out);
    }
    ace_port_wipe(BUFFER_OF(work));
}

/* In the DTLS profile, the payload of a post is the bare token. */
void trace_request(tracer trace, const ace_outgoing *sent, ace_profile_id profile, const char *peer)
{
    if (!trace.out)
        return;
    uint32_t step = sent->step;
    bool is_post = step == ACE_STEP_POST || step == ACE_STEP_UPDATE;
    fprintf(trace.out, "  %s\n    -> %s ",
            profile == ACE_PROFILE_COAP_DTLS && step == ACE_STEP_POST ? "Post the token to the RS"
                                                                      : STEPS[step].title,
            describe_code(sent->plain.code).text);
    print_escaped(trace.out, text_bytes(peer), "");
    print_path(trace.out, sent->plain.options);
    print_size(trace.out, sent->size, sent->dtls, step != ACE_STEP_HINTS && step != ACE_STEP_POST);
    if (is_post && profile == ACE_PROFILE_COAP_DTLS) {
        fprintf(trace.out, "%*sthe token, %u bytes\n", INDENT, "", sent->plain.payload.size);
        return;
    }
    print_payload(trace.out, sent->plain, STEPS[step].request);
    if (trace.rs && is_post)
        print_claims(trace, step, sent->plain.payload);
}

void trace_handshake(tracer trace, const char *peer, const dtls_keys *keys, const char *result)
{
    if (!trace.out)
        return;
    fputs("  Shake hands with ", trace.out);
    print_escaped(trace.out, text_bytes(peer), "");
    fputs("\n    -> ", trace.out);
    if (keys->own)
        fputs(keys->anchors.size > 0 ? "a raw public key, and a call for a certificate"
                                     : "a raw public key",
              trace.out);
    else
        fprintf(trace.out, "a PSK, with an identity of %u bytes", keys->identity.size);
    fputs("\n    <- ", trace.out);
    print_escaped(trace.out, text_bytes(result), "");
    fputc('\n', trace.out);
}

void trace_response(tracer trace, uint32_t step, bool in_dtls, ace_bytes datagram,
                    const ace_outcome *outcome)
{
    if (!trace.out)
        return;
    if (outcome->progress == ACE_KEEP_WAITING) {
        fprintf(trace.out, "    <- ignored  (%u bytes)\n", datagram.size);
        return;
    }
    ace_message response = outcome->response;
    fprintf(trace.out, "    <- %s", describe_code(response.code).text);
    print_size(trace.out, datagram.size, in_dtls,
               ace_option_find(ace_coap_read(datagram).message.options, ACE_OPTION_OSCORE).found);
    print_payload(trace.out, response,
                  response.code / 32 == 2 ? STEPS[step].success : STEPS[step].refusal);
}
