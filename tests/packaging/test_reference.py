"""The API reference."""
import re

from tools import declared, run

HEADER = """\
/* A header. */
#ifndef ACECORE_SAMPLE_H
#define ACECORE_SAMPLE_H

typedef struct {
    uint32_t shown;
    /* Private. */
    uint32_t hidden;
} ace_sample;

%s/*@ assigns \\nothing;
*/
const char *ace_sample_name(ace_sample sample,
                            uint32_t index);

#endif
"""


def test_it_has_each_function_with_its_signature_and_no_contract(prefix):
    reference = (prefix / "share/doc/acecore/api.md").read_text()
    listed = re.findall(r"### (\w+)\n\n```c\n[^`]*\b\1\([^`]*\)(?:\s+ACE_CHECK\w*)?;\n```\n",
                        reference)
    assert sorted(listed) == sorted(set.union(*declared(prefix / "include/acecore.h")))
    assert "/*@" not in reference and "\\result" not in reference


def test_a_function_needs_a_comment_of_its_own(make, tmp_path):
    header, script = tmp_path / "sample.h", make.sources / "scripts/api.awk"
    header.write_text(HEADER % "/* About what follows. */\n\n")
    assert "ace_sample_name has no comment" in run("awk", "-v", "check=1", "-f", script, header,
                                                   fails=True)
    header.write_text(HEADER % "/* Its name,\n * in full. */\n")
    assert run("awk", "-v", "check=1", "-f", script, header) == ""
    reference = run("awk", "-f", script, header)
    assert "uint32_t index);\n```\n\nIts name,\nin full.\n" in reference
    assert "shown" in reference and "hidden" not in reference
