/* Which rules reach a path. */
#ifndef ACE_RS_REACH_H
#define ACE_RS_REACH_H

#include <acecore/rs.h>

#include "base/inline.h"

/*@ requires \valid_read(rule);
    assigns \nothing;
    ensures \result != 0 <==> IsSubtree(rule);
*/
ACE_INLINE bool ace_rule_is_subtree(const ace_rule *rule);

/*@ requires \valid_read(rule);
    assigns \nothing;
    ensures \result == ScopeOf(rule);
*/
ACE_INLINE uint32_t ace_rule_scope(const ace_rule *rule);

/*@ requires Readable(root) && Readable(path);
    assigns \nothing;
    ensures \result != 0 <==> Below(root.data, root.size, path.data, path.size);
*/
bool ace_path_is_below(ace_bytes root, ace_bytes path);

/*@ requires \valid_read(rule) && Readable(rule->path) && Readable(path);
    assigns \nothing;
    ensures \result != 0 <==> Reaches(rule, path.data, path.size);
*/
ACE_HOT bool ace_rule_reaches(const ace_rule *rule, ace_bytes path);

/* The size of the most specific resource's path. Only the rules with that size count. */
/*@ requires ValidRules(rules, count) && Readable(path);
    assigns \nothing;
    ensures Deciding(rules, count, \result, path.data, path.size);
*/
ACE_INLINE uint32_t ace_deciding_size(const ace_rule *rules, uint32_t count, ace_bytes path);

#endif
