/* Why a resource server's endpoint gives a task. Only a log needs these. */
#ifndef ACECORE_ENDPOINT_REASONS_H
#define ACECORE_ENDPOINT_REASONS_H

/* What an ACE_REPORT is about. */
enum {
    ACE_NEWS_NONE,
    ACE_NEWS_REQUEST,     /* the endpoint has answered `event` itself */
    ACE_NEWS_BLOCK,       /* it has answered a block of the application's with `code` */
    ACE_NEWS_CROWDED,     /* it has refused a post, since too many wait for the AS */
    ACE_NEWS_OBSERVATION, /* one of `event.path` has ended with `event.status` */
    ACE_NEWS_RECHECK,     /* a token has been asked about again, with `event.status` */
    ACE_NEWS_LIST         /* the follower of the revocation list says `follow` */
};

/* What has become of a request to the AS, if a task is the result of one. */
enum { ACE_AS_UNASKED, ACE_AS_ANSWERED, ACE_AS_SILENT, ACE_AS_NOT_UNDERSTOOD };

/* What waits for an ACE_STORE. */
enum {
    ACE_FOR_TOKEN,     /* the post in `event` needs the mark */
    ACE_FOR_HANDSHAKE, /* a token in a DTLS handshake does */
    ACE_FOR_UPLOAD,    /* an upload needs `received` */
    ACE_FOR_QUESTION,  /* a request to the AS needs `sequence` */
    ACE_FOR_RESPONSE,  /* the response to an upload does */
    ACE_FOR_HASHES     /* nothing waits: more tokens have been revoked */
};

#endif
