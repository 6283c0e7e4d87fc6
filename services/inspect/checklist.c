#include "checklist.h"

#include <acecore/token_readers.h>
#include <inttypes.h>
#include <time.h>

#include "adapters/host/bytes.h"
#include "diagnostic.h"
#include "services/common/output.h"

typedef enum {
    FORM,
    PROTECTION,
    CLAIMS,
    ISSUER,
    TIME,
    AUDIENCE,
    SCOPE,
    CNONCE,
    KEY,
    STORAGE
} check;

static const struct {
    const char *name, *source;
    ace_status refusals[8];
} CHECKS[] = {
    [FORM] = {"form", "RFC 9200 section 5.10.1", {ACE_NOT_A_TOKEN, ACE_TOO_LARGE}},
    [PROTECTION] = {"protection", "RFC 9200 section 5.10.1.1", {ACE_BAD_PROTECTION}},
    [CLAIMS] = {"claims", "RFC 9200 section 5.10.1.1", {ACE_BAD_CLAIMS}},
    [ISSUER] = {"issuer", "RFC 9200 section 5.10.1.1", {ACE_WRONG_ISSUER}},
    [TIME] = {"validity",
              "RFC 9200 sections 5.10.1.1 and 5.10.3",
              {ACE_EXPIRED, ACE_NOT_YET_VALID, ACE_NO_EXPIRY, ACE_BAD_SEQUENCE, ACE_REVOKED,
               ACE_RECODED, ACE_LIST_STALE, ACE_TOO_LONG_LIVED}},
    [AUDIENCE] = {"audience", "RFC 9200 section 5.10.1.1", {ACE_WRONG_AUDIENCE}},
    [SCOPE] = {"scope", "RFC 9200 section 5.10.1.1", {ACE_UNKNOWN_SCOPE}},
    [CNONCE] = {"cnonce", "RFC 9200 section 5.3.1", {ACE_STALE_CNONCE}},
    [KEY] = {"key", NULL, {ACE_BAD_CNF, ACE_BAD_PARAMETERS, ACE_BAD_UPDATE}},
    [STORAGE] = {"storage", "RFC 9200 section 5.10.1", {ACE_NOT_STORED}},
};

static const struct {
    const char *title, *key_source;
} USES[] = {
    [AS_NEW_CONTEXT] = {"the OSCORE profile", "RFC 9203 section 4.2"},
    [AS_UPDATE] = {"an update in the OSCORE profile", "RFC 9203 section 4.2"},
    [AS_DTLS] = {"the DTLS profile", "RFC 9202 sections 3.2 and 3.3"},
};

/* Past the last for ACE_OK. A fault of this device lets no check be reached. */
static int failed_check(ace_status status)
{
    if (status == ACE_OK)
        return COUNT(CHECKS);
    for (int i = 0; i < (int)COUNT(CHECKS); i++)
        for (size_t j = 0; j < COUNT(CHECKS[i].refusals); j++)
            if (CHECKS[i].refusals[j] == status)
                return i;
    return -1;
}

bool needs_introspection(const rs_config *config, const trial *result)
{
    return result->status == ACE_NOT_A_TOKEN && result->claims.size == 0 &&
           config->core.introspection_rate > 0;
}

/* The CoAP code of the refusal. */
static uint32_t refusal_code(const trial *result)
{
    bool is_check = failed_check(result->status) != STORAGE;
    return ace_status_code(result->use == AS_UPDATE && is_check ? ACE_BAD_UPDATE : result->status);
}

static void print_note(FILE *out, const char *note)
{
    fprintf(out, "       %s\n", note);
}

static void print_names(FILE *out, const char *lead, const ace_bytes *names, uint32_t count)
{
    fprintf(out, "       %s%s", lead, count > 0 ? "" : " none");
    for (uint32_t i = 0; i < count; i++) {
        fputc(' ', out);
        print_text_string(out, names[i]);
    }
    fputc('\n', out);
}

static void print_time(FILE *out, const char *name, int64_t seconds)
{
    char date[64];
    time_t time = seconds;
    struct tm parts;
    bool is_date = gmtime_r(&time, &parts) && strftime(date, sizeof date, "%F %T UTC", &parts);
    fprintf(out, "       %s is %" PRId64 ", %s\n", name, seconds,
            is_date ? date : "beyond any date");
}

static void explain_time(FILE *out, const ace_rs_config *rs, const trial *result)
{
    ace_claims_summary claims = ace_claims_summarise(result->claims);
    if (result->status == ACE_RECODED) {
        print_note(
            out,
            "With revocation, a token needs RFC 9770's form: tag 61 and no unprotected header.");
        return;
    }
    if (rs->clockless)
        print_note(out, "With clock = none, a token needs exi, or else exp, iat and a cnonce.");
    else
        print_time(out, "now", result->now);
    int64_t unit = rs->keys[result->trust].milliseconds ? 1000 : 1;
    if (claims.exp.present)
        print_time(out, "exp", claims.exp.value / unit);
    if (claims.nbf.present)
        print_time(out, "nbf", claims.nbf.value / unit);
}

/* What the configuration has, to set beside the claims. */
static void explain_failure(FILE *out, check failed, const rs_config *config, const trial *result)
{
    const ace_rs_config *rs = &config->core;
    print_note(out, ace_status_sentence(result->status));
    if (failed == FORM && result->use == AS_DTLS && !config->has_dtls)
        print_note(out, "It is for the DTLS profile, and this RS listens on no coaps:// URI.");
    else if (failed == PROTECTION)
        print_note(out, "Compare token_key, and token_alg and token_kid with the token's header.");
    else if (failed == ISSUER)
        print_names(out, "The key's issuer is", &rs->keys[result->trust].issuer, 1);
    else if (failed == TIME)
        explain_time(out, rs, result);
    else if (failed == AUDIENCE)
        print_names(out, "This RS's audiences:", rs->audiences, rs->audience_count);
    else if (failed == SCOPE)
        print_names(out, "This RS's named scopes:", rs->scopes, rs->scope_count);
    else if (failed == STORAGE)
        print_note(out, "A token with exi needs a state file.");
}

/* What a check that passed here leaves open, or NULL. */
static const char *doubt_about(check passed, const ace_rs_config *rs, const trial *result)
{
    bool has_exi = ace_claims_summarise(result->claims).exi.present;
    if (passed == TIME && has_exi)
        return "Only the running RS knows whether its exi number is spent.";
    if (passed == TIME && rs->clockless && result->assumed_cnonce)
        return "Only the running RS knows how long ago it issued the cnonce.";
    if (passed == CNONCE && result->assumed_cnonce)
        return "Only the running RS knows whether it issued this cnonce, and lately.";
    if (passed == KEY && result->assumed_key)
        return "Only the running RS knows whether it holds the key that this token names.";
    return NULL;
}

static void print_check(FILE *out, check each, const rs_config *config, const trial *result)
{
    int failed = failed_check(result->status);
    bool passed = (int)each < failed;
    const char *doubt = passed ? doubt_about(each, &config->core, result) : NULL;
    bool is_off = each == CNONCE && config->core.cnonce_lifetime == 0;
    const char *word = (int)each == failed ? "FAILED"
                       : !passed           ? "not reached"
                       : doubt             ? "unknown"
                       : is_off            ? "off"
                                           : "passed";
    fprintf(out, "  %2d %-11s %-12s %s\n", (int)each + 1, CHECKS[each].name, word,
            each == KEY ? USES[result->use].key_source : CHECKS[each].source);
    if ((int)each == failed)
        explain_failure(out, each, config, result);
    else if (doubt)
        print_note(out, doubt);
    else if (passed && each == KEY && result->assumed_post)
        print_note(out, "The post must add nonce1 and client_recipient_id.");
}

void print_checklist(FILE *out, const rs_config *config, const trial *result)
{
    if (needs_introspection(config, result)) {
        fputs(
            "Verdict: unknown. It is no CWT, so this RS would ask the AS (RFC 9200 section 5.9).\n",
            out);
        return;
    }
    bool is_open = result->claims.size > 0;
    fprintf(out, "Checks%s%s:\n", is_open ? ", for " : "", is_open ? USES[result->use].title : "");
    for (check each = FORM; each <= STORAGE; each++)
        print_check(out, each, config, result);
    if (result->status == ACE_OK)
        fputs("Verdict: accepted, as far as the configuration shows. Only the running RS knows\n"
              "whether the token is revoked, or a newer one is live for its key.\n",
              out);
    else
        fprintf(out, "Verdict: refused with %s (%s).\n", describe_code(refusal_code(result)).text,
                ace_status_name(result->status));
}
