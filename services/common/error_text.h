/* A peer's error payload in words: RFC 9200's form (section 5.8.3), or problem details. */
#ifndef SERVICES_COMMON_ERROR_TEXT_H
#define SERVICES_COMMON_ERROR_TEXT_H

#include <acecore/coap.h>

/* It holds what the peer wrote, so print it escaped. */
typedef struct {
    char text[512];
} error_text;

/* As `4.00 Bad Request`, followed by describe_error's text. */
error_text describe_response(ace_message response);

/* As ` (invalid_scope, "its description")`. Empty unless it is an error in one of the forms. */
error_text describe_error(ace_message response);

/* The same, but without the error's name. */
error_text describe_error_details(ace_message response);

#endif
