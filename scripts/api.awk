# Prints the API reference in Markdown, from the public headers that are its arguments. It leaves out
# the contracts and the private fields. With -v check=1, it only fails on a function with no comment of its own.

function put(text) {
    page = page text "\n"
}

function end_code() {
    if (in_code)
        put("```\n")
    in_code = 0
}

function code(line) {
    if (!in_code)
        put("```c")
    in_code = 1
    put(line)
}

function flush_comment() {
    if (comment != "") {
        end_code()
        put(comment "\n")
    }
    comment = ""
}

function read_comment(line) {
    state = line ~ /\*\/$/ ? "" : "comment"
    sub(/ ?\*\/$/, "", line)
    sub(/^(\/\*| \*) ?/, "", line)
    gsub(/</, "\\&lt;", line)
    comment = comment (comment == "" ? "" : "\n") line
}

function start_header(    name) {
    end_code()
    name = FILENAME
    sub(/.*\//, "", name)
    put("## " name "\n")
    contents = contents "\n- [" name "](#" substr(name, 1, length(name) - 2) "h)"
    separator = ": "
}

function start_function(    name) {
    match($0, /ace_[a-z0-9_]*\(/)
    name = substr($0, RSTART, RLENGTH - 1)
    if (comment == "" && check) {
        print FILENAME ":" FNR ": " name " has no comment" > "/dev/stderr"
        failed = 1
    }
    if (comment ~ /^(The same|As ace_)/ && check) {
        print FILENAME ":" FNR ": the comment on " name " does not say what it does" > "/dev/stderr"
        failed = 1
    }
    end_code()
    put("### " name "\n")
    contents = contents separator "[`" name "`](#" name ")"
    separator = ", "
    state = "function"
}

function read_function() {
    code($0)
    if (/;$/) {
        state = ""
        end_code()
        flush_comment()
    }
}

function read_struct() {
    if (/^}/) {
        end_code()
        put("### " substr($2, 1, length($2) - 1) "\n")
        code("typedef struct {" fields (is_private ? "\n    /* private */" : "") "\n" $0)
        end_code()
        flush_comment()
        state = fields = ""
    } else if (/^ *\/\* Private\. \*\/$/) {
        is_private = 1
    } else if (!is_private) {
        fields = fields "\n" $0
    }
}

FNR == 1 { start_header() }

state == "contract" || /^ *\/\*@/ { state = /\*\// ? "" : "contract"; next }
state == "logic" || /^#ifdef ACE_LOGIC/ { state = /^#endif/ ? "" : "logic"; next }
/clang-format o|NOLINT/ { next }
state == "comment" || state == "" && /^\/\*/ { read_comment($0); next }
state == "struct" { read_struct(); next }
/^typedef struct (ace_[a-z_]* )?\{$/ { state = "struct"; is_private = comment ~ /The.fields.are.private/; next }
state == "" && /^[a-z][a-z0-9_ ]*[ *]ace_[a-z0-9_]*\(/ { start_function() }
state == "function" { read_function(); next }
/^$/ || /^#ifndef ACECORE_/ { flush_comment(); next }
/^#(include|if|else|endif|define ACECORE_)/ { next }
{ flush_comment(); code($0) }

END {
    end_code()
    if (!check) {
        print "# API reference\n\n`make api` writes this from the headers in `acecore/`, which also have"
        printf "each function's contract. `<acecore.h>` includes them all.\n%s\n\n%s", contents, page
    }
    exit failed
}
