#include "rs/reach.h"

#include "base/bytes.h"

/*@ requires Readable(path) && at < path.size;
    assigns \nothing;
    ensures \result != 0 <==> DotSegment(path.data, path.size, at);
*/
static bool starts_dot_segment(ace_bytes path, uint32_t at)
{
    uint32_t left = path.size - at;
    if (left < 2 || path.data[at] != '/' || path.data[at + 1] != '.')
        return false;
    return left == 2 || path.data[at + 2] == '/' ||
           (path.data[at + 2] == '.' && (left == 3 || path.data[at + 3] == '/'));
}

/*@ requires Readable(path);
    assigns \nothing;
    ensures \result != 0 <==> HasDotSegment(path.data, path.size);
*/
static bool has_dot_segment(ace_bytes path)
{
    /*@ loop invariant i <= path.size;
        loop invariant \forall integer j; 0 <= j < i ==> !DotSegment(path.data, path.size, j);
        loop assigns i;
        loop variant path.size - i;
    */
    for (uint32_t i = 0; i < path.size; i++)
        if (starts_dot_segment(path, i))
            return true;
    return false;
}

bool ace_path_is_below(ace_bytes root, ace_bytes path)
{
    return root.size > 0 && root.size < path.size &&
           (root.data[root.size - 1] == '/' || path.data[root.size] == '/') &&
           ace_same(root, ace_view(path.data, root.size)) && !has_dot_segment(path);
}

bool ace_rule_is_subtree(const ace_rule *rule)
{
    return rule->scope >= ACE_AND_BELOW && rule->scope < 2 * ACE_AND_BELOW;
}

uint32_t ace_rule_scope(const ace_rule *rule)
{
    return ace_rule_is_subtree(rule) ? rule->scope - ACE_AND_BELOW : rule->scope;
}

bool ace_rule_reaches(const ace_rule *rule, ace_bytes path)
{
    return ace_same(rule->path, path) ||
           (ace_with(ACE_PART_SUBTREES) && ace_rule_is_subtree(rule) &&
            ace_path_is_below(rule->path, path));
}

uint32_t ace_deciding_size(const ace_rule *rules, uint32_t count, ace_bytes path)
{
    uint32_t size = 0;
    if (!ace_with(ACE_PART_SUBTREES))
        return path.size;
    /*@ loop invariant i <= count && size <= path.size;
        loop invariant \forall integer j; 0 <= j < i && Reaches(rules + j, path.data, path.size) ==>
          rules[j].path.size <= size;
        loop invariant size > 0 ==> \exists integer j; 0 <= j < i &&
          Reaches(rules + j, path.data, path.size) && rules[j].path.size == size;
        loop assigns i, size;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count && size < path.size; i++)
        if (rules[i].path.size > size && ace_rule_reaches(rules + i, path))
            size = rules[i].path.size;
    return size;
}
