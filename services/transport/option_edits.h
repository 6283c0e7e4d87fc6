/* Changes to a message's options, gathered in any order and made at once. */
#ifndef SERVICES_TRANSPORT_OPTION_EDITS_H
#define SERVICES_TRANSPORT_OPTION_EDITS_H

#include <acecore/coap.h>

/* EDITS_GROWTH is the most that edits add to the size of the options. */
enum { MAX_EDITS = 8, MAX_EDIT_VALUE = 8, EDITS_GROWTH = MAX_EDITS * (3 + MAX_EDIT_VALUE) };

typedef struct {
    uint32_t number;
    bool drops;
    uint32_t size;
    uint8_t value[MAX_EDIT_VALUE];
} option_edit;

/* Start from zero. */
typedef struct {
    uint32_t count;
    option_edit sorted[MAX_EDITS];
} option_edits;

/* Each of these displaces all options with its number. Edit a number only once. */
void edits_drop(option_edits *edits, uint32_t number);
void edits_set(option_edits *edits, uint32_t number, ace_bytes value);
void edits_set_number(option_edits *edits, uint32_t number, uint32_t value);

/* Moves the message's options into `room`, edited. False if they do not fit. */
bool edits_apply(const option_edits *edits, ace_message *message, ace_buffer room);

#endif
