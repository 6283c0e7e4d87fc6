/* AIF scopes (RFC 9237), and sets of permissions as bits that stand for the entries of a table. */
#ifndef ACE_TOKEN_AIF_H
#define ACE_TOKEN_AIF_H

#include "cbor/item.h"

#ifdef ACE_LOGIC
#include "aif_written.acsl"
#endif

/*@ requires ValidPermissions(permissions, count) && Readable(scope);
    assigns \nothing;
    ensures \result != 0 <==> AifKnown(scope.data, scope.size, permissions, count);
*/
bool ace_aif_known(const ace_permission *permissions, uint32_t count, ace_bytes scope);

/* `plain` is ace_policy's `plain_paths`, or at an RS ACE_MAX_SCOPES. */
/*@ requires ValidPermissions(permissions, count) && Readable(scope);
    assigns \nothing;
    ensures AifSelects(\result, scope.data, scope.size, permissions, count, plain);
*/
uint64_t ace_aif_select(const ace_permission *permissions, uint32_t count, uint32_t plain,
                        ace_bytes scope);

/* The permissions whose paths an AS does not encode, in its answer to a request for `asked`, which
 * may be empty. An RS that compares bytes thus gets a path as its hints spelled it. */
/*@ requires ValidPermissions(permissions, count) && Readable(asked);
    assigns \nothing;
*/
uint64_t ace_aif_as_written(const ace_permission *permissions, uint32_t count, uint32_t plain,
                            ace_bytes asked);

/* Writes one entry for each path among the chosen, percent-encoded unless its bit is in
 * `as_written`. Returns the size, or ACE_FULL. */
/*@ requires ValidPermissions(permissions, count) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL && PathsOutside(permissions, count, out.data, out.size) ==>
      AifOf{Pre}(Part(out.data, 0, \result), permissions, \min(count, ACE_MAX_SCOPES), bits);
*/
uint32_t ace_aif_write(const ace_permission *permissions, uint32_t count, uint64_t bits,
                       uint64_t as_written, ace_buffer out);

/* Writes a scope that has just this permission, and returns its size. That is 0 if AIF has no bit for the
 * method, and ACE_FULL if it does not fit. */
/*@ requires Readable(permission.path) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
uint32_t ace_aif_write_one(ace_permission permission, bool as_written, ace_buffer out);

/* Writes the entries of `scope`, and those of `more` that it lacks. It fails unless both are AIF. */
/*@ requires Readable(scope) && Readable(more) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
uint32_t ace_aif_join(ace_bytes scope, ace_bytes more, ace_buffer out);

#endif
