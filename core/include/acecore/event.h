/* What a server, RS or AS, makes of one datagram. */
#ifndef ACECORE_EVENT_H
#define ACECORE_EVENT_H

#include "oscore.h"

enum {
    ACE_DO_NOTHING,    /* send nothing */
    ACE_DO_SEND,       /* send the `size` bytes that are now in `out` */
    ACE_DO_SERVE,      /* the request passed; carry it out, then respond */
    ACE_DO_PERSIST,    /* at an RS: write `mark` to lasting storage, then call ace_rs_resume */
    ACE_DO_INTROSPECT, /* at an RS: ask the AS about `token`; at an AS: a device asks about one */
    ACE_DO_LIST,       /* at an AS: a device asks for its part of the revocation list */
    ACE_DO_GATHER      /* only from ace_rs_receive_blocks */
};

/* Its bytes lie in the datagram and the work memory: keep both until the response is made. */
typedef struct {
    uint32_t action;   /* an ACE_DO_ value */
    ace_status status; /* why the request was refused, if it was */
    uint32_t size;
    bool secured;        /* the request was verified with OSCORE, or its DTLS session is known */
    bool dtls;           /* it came in a DTLS session, and the response goes back in that */
    ace_message request; /* with ACE_DO_SERVE or ACE_DO_GATHER; else only its header holds */
    ace_bytes path;      /* as "/a/b"; empty if the request did not get that far */
    uint32_t slot;       /* at an RS, the sender's slot, if `secured` */
    uint64_t mark;
    ace_bytes token;
    /* Private. */
    bool uploaded;
    bool answered;
    ace_bytes answer;
    uint32_t reply_id;
    uint64_t serial;
    ace_binding binding;
    bool in_clear;
    const struct ace_rs_config *config; /* at an RS, with ACE_DO_SERVE */
} ace_event;

/*@ predicate ReadableEvent(ace_event e) = 
      ReadableMessage(e.request) && Readable(e.path) && Readable(e.answer);

    // An empty path names no resource. Any other is that of the request's options.
    predicate Routed(ace_event e) = e.path.size > 0 ==> IsPathOf(Octets(e.path), Octets(e.request.options));
*/

#endif
