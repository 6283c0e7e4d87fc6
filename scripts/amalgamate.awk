# See scripts/amalgamate. The arguments are the public headers, then the sources.

function emit(line, out) {
    if (line != "" || !blank[out])
        print line > out
    blank[out] = line == ""
}

# The file of the core that an #include names.
function included(line, from,    name) {
    name = line
    gsub(/^#include ["<]|[">]$/, "", name)
    if (name ~ /^acecore\//)
        return "core/include/" name
    return (from ~ /^core\/include\// ? "core/include/acecore/" : "core/") name
}

function copy(file, out,    line, contract, logic) {
    if (file in copied)
        return
    copied[file] = 1
    emit("", out)
    emit("/* ---- " file " ---- */", out)
    while ((getline line < file) > 0) {
        if (contract || line ~ /^ *\/\*@/ && line !~ /\*\/./) {
            contract = line !~ /\*\//
        } else if (logic || line == "#ifdef ACE_LOGIC") {
            logic = line != "#endif"
        } else if (line ~ /^#include ("|<acecore\/)/) {
            copy(included(line, file), out)
        } else if (line !~ /^ *\/\/@/) {
            if (out == source && file ~ /\.h$/ && line ~ /^[A-Za-z][A-Za-z0-9_ ]* \**ace_[a-z0-9_]*\(/)
                line = "ACE_INTERNAL " line
            emit(line, out)
        }
    }
    close(file)
}

BEGIN {
    made = " Made by `make dist`; do not edit. */"
    print "/* acecore: the API." made > header
    print "/* Search for the section that you need; the rest is what those build on.\n *" > header
    print " *   device.h           a whole resource server, for a device with only UDP" > header
    print " *   endpoint_client.h  a whole client" > header
    print " *   rs_server.h        a resource server for a stack with its own retransmission and blocks" > header
    print " *   rs.h               one for a stack with its own CoAP and OSCORE" > header
    print " *   as.h               an authorization server\n */" > header
    print "#ifndef ACECORE_H\n#define ACECORE_H\n" > header
    print "#include <stdbool.h>\n#include <stdint.h>\n" > header
    print "#ifdef __cplusplus\nextern \"C\" {\n#endif" > header
    print "/* acecore: the whole core." made "\n#include \"acecore.h\"\n" > source
    print "#if !defined(ACE_INTERNAL) && defined(__GNUC__)" > source
    print "#define ACE_INTERNAL static __attribute__((unused))" > source
    print "#elif !defined(ACE_INTERNAL)\n#define ACE_INTERNAL static\n#endif" > source
    print "\n#ifdef __GNUC__\n#define ACE_INLINE inline __attribute__((always_inline))" > source
    print "#define ACE_APART __attribute__((noinline))\n#ifdef __OPTIMIZE_SIZE__" > source
    print "#define ACE_HOT\n#define ACE_SHARED ACE_APART\n#define ACE_COLD\n#else\n#define ACE_HOT ACE_INLINE" > source
    print "#define ACE_SHARED ACE_INLINE\n#define ACE_COLD ACE_APART\n#endif\n#endif" > source
    copy("core/include/acecore/device.h", header)
    copy("core/include/acecore/endpoint_client.h", header)
    for (i = 1; i < ARGC; i++)
        copy(ARGV[i], ARGV[i] ~ /\.h$/ ? header : source)
    print "\n#ifdef __cplusplus\n}\n#endif\n\n#endif" > header
}
