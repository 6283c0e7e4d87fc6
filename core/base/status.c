#include <acecore/status.h>

uint32_t ace_status_code(ace_status status)
{
    return status % 256;
}

#define NAME(constant, number, class_, detail, name, sentence)                                     \
    case constant:                                                                                 \
        return name;

const char *ace_status_name(ace_status status)
{
    switch (status) {
        ACE_REFUSALS(NAME)
    case ACE_OK:
        return "ok";
    default:
        return "unknown";
    }
}

#define SENTENCE(constant, number, class_, detail, name, sentence)                                 \
    case constant:                                                                                 \
        return sentence;

const char *ace_status_sentence(ace_status status)
{
    switch (status) {
        ACE_REFUSALS(SENTENCE)
    case ACE_OK:
        return "Done.";
    default:
        return "This status is not known.";
    }
}
