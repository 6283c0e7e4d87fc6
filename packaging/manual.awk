# See packaging/manual. The input is the overview, and then each command's help.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "", text)
    return "\\&" text
}

function start_command(usage) {
    if (!commands++)
        print ".SH COMMANDS"
    match(usage, /^acecore( [a-z][a-z-]*)+/)
    print ".SS " roff(substr(usage, 9, RLENGTH - 8)) "\n.B " roff(usage)
}

# Two blanks end an option's form.
function option(line) {
    match(line, /  +/)
    print ".TP\n.B " roff(substr(line, 1, RSTART - 1)) "\n" roff(substr(line, RSTART + RLENGTH))
}

NR == 1 {
    print ".TH ACECORE 1 \"\" \"" version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\nacecore \\- ACE-OAuth authorization server, resource server and client"
    print ".SH SYNOPSIS\n.B " roff(substr($0, 8)) "\n.SH DESCRIPTION"
    next
}
/^usage: / { start_command(substr($0, 8)); next }
/^Exit codes: / { exits = substr($0, 13); next }
/^$/ || /^  -h, --help/ || !commands && /^  / { next }
/^  -/ { option(substr($0, 3)); next }
{ print ".PP\n" roff($0) }

END {
    print ".SH EXIT STATUS\n" roff(exits)
    print ".SH SEE ALSO\nIn \\fIshare/doc/acecore\\fR, \\fIconfiguration.md\\fR has the configuration keys,"
    print "\\fIstorage.md\\fR the stored formats, and \\fIoperating.md\\fR explains how to run an"
    print "authorization server."
}
