/* Reads an input as a script: steps that "\n#" separates, with fields that "\n|" separates.
 * Unlike lengths, separators survive a mutation that inserts or deletes bytes.
 *
 * A step's first byte is its operation. An unknown one does nothing, and whatever is missing reads
 * as zero or empty. So old inputs keep their meaning if new operations take unused numbers, and
 * new arguments come last and do nothing when zero. */
#ifndef FUZZ_SUPPORT_SCRIPT_H
#define FUZZ_SUPPORT_SCRIPT_H

#include "acecore/base.h"

enum { MAX_STEPS = 48 };

/* Each of these takes from the front of `from`. */
uint8_t take_byte(ace_bytes *from);
uint64_t take_number(ace_bytes *from, uint32_t size);
ace_bytes take_field(ace_bytes *from);
ace_bytes take_step(ace_bytes *from);
/* Room of `usual` bytes if the byte taken is 0, else of a size below 1,024. */
ace_buffer take_room(ace_bytes *from, uint32_t usual);

typedef void operation(ace_bytes arguments);

/* Runs the step with the operation that has its number as index. */
void run_step(ace_bytes step, operation *const *operations, uint32_t count);
void run_script(ace_bytes script, operation *const *operations, uint32_t count);

#endif
