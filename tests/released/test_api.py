"""Each public function, struct field and constant of the release's headers is still there."""
import re
import subprocess
from itertools import takewhile

from release import HERE, gcc

ROOT = HERE.parents[1]
ADAPTERS = ["selftest/selftest.h", "libcoap/ace_libcoap.h", "mbedtls_dtls/ace_mbedtls.h"]
FIELD = re.compile(r"([^;]*?(\w+)(?:\)\([^)]*\)|\[[^]]*\])?);")
# Where only the struct's comment says that the rest is private.
FIRST_PRIVATE = {"ace_oscore": "unanswered", "ace_observer": "method", "ace_dtls_session": "serial"}


def headers(root):
    return [*sorted(root.glob("core/include/acecore/*.h")),
            *(root / "adapters" / name for name in ADAPTERS)]


def text_of(root):
    return "".join(path.read_text() for path in headers(root))


def code_of(text):
    return re.sub(r"(?s)/\*.*?\*/", "", text)


def functions(text):
    """Each one's prototype, by name."""
    return {found[1]: found[0] for found in
            re.finditer(r"(?m)^\w[\w ]*[ *](ace_\w+)\([^;{}]*\);", code_of(text))}


def structs(text):
    """Each one's public fields in order, as (declaration, name). Private ones come last."""
    result = {}
    for found in re.finditer(r"(?s)typedef struct (?:\w+ )?\{(.*?)\} (\w+);", text):
        body, name = found.groups()
        if "The fields are private" in text[:found.start()].rpartition("\n\n")[2]:
            body = ""
        fields = FIELD.findall(code_of(body.partition("/* Private. */")[0]))
        result[name] = list(takewhile(lambda field: field[1] != FIRST_PRIVATE.get(name), fields))
    return result


def constants(text):
    code = code_of(re.sub(r"(?s)/\* Private\. \*/\n(enum \{.*?\};|#define[^\n]*)", "", text))
    in_enums = re.findall(r"\bACE_\w+\b(?!\()", "".join(re.findall(r"(?s)enum \{.*?\}", code)))
    return sorted({*re.findall(r"#define (ACE_\w+) [^\"]", code), *in_enums,
                   *re.findall(r"X\((ACE_\w+),", code)} - {"ACE_STATUS_CONSTANT"})


def includes(root):
    """The compiler's arguments that include each header."""
    return [f"-I{root}/core/include", *(f"-include{path}" for path in headers(root))]


def output_of(folder, root, body, *words):
    (folder / "main.c").write_text(f"#include <stdio.h>\nint main(void) {{\n{body}\n}}\n")
    gcc(*includes(root), folder / "main.c", *words, "-o", folder / "main")
    return subprocess.check_output([folder / "main"], text=True)


def test_functions_keep_their_types(sources, core, port, tmp_path):
    """C refuses a second declaration that differs. test_programs.py links the adapters'."""
    prototypes = functions(text_of(sources))
    assert len(prototypes) == 123
    (tmp_path / "again.c").write_text(
        "".join(f"typedef __typeof__({name}) {name}_type;\n{prototype}\n"
                for name, prototype in prototypes.items()))
    gcc(*includes(ROOT), "-fsyntax-only", tmp_path / "again.c")
    (tmp_path / "uses.c").write_text('#include "acecore.h"\nint main(void) {}\n' + "".join(
        f"__typeof__({name}) *uses_{name} = {name};\n" for name in prototypes
        if not re.match("ace_(selftest|libcoap|mbedtls)_", name)))
    gcc(tmp_path / "uses.c", *core, *port, "-o", tmp_path / "uses")


def test_fields_keep_their_order_and_types(sources, tmp_path):
    """New ones come after them, so that an initialiser without names still means the same."""
    old, new = structs(text_of(sources)), structs(text_of(ROOT))
    assert sum(map(len, old.values())) == 261
    checks = []
    for struct, fields in old.items():
        assert [name for _, name in new[struct][:len(fields)]] == [name for _, name in fields]
        checks += [f"{{ typedef {declaration}; _Static_assert(__builtin_types_compatible_p("
                   f'{name}, __typeof__((({struct} *)0)->{name})), "{struct}.{name}"); }}'
                   for declaration, name in fields]
    output_of(tmp_path, ROOT, "\n".join(checks))


def test_soname_changes_exactly_if_a_layout_does(sources, tmp_path):
    """The release's was 0. Its programs allocate the structs, so they need that library."""
    body = ""
    for struct, fields in structs(text_of(sources)).items():
        body += f'printf("{struct} %zu\\n", sizeof({struct}));\n'
        body += "".join(f'printf("%zu\\n", __builtin_offsetof({struct}, {name}));\n'
                        for _, name in fields)
    old, new = (output_of(tmp_path, root, body) for root in (sources, ROOT))
    assert (output_of(tmp_path, ROOT, 'printf("%d", ACE_ABI);') == "0") == (old == new)


def test_rule_without_field_names_gets_no_warning(tmp_path):
    body = 'ace_rule rule = {0, ACE_METHOD(ACE_GET), ACE_LITERAL("/a")}; return (int)rule.scope;'
    output_of(tmp_path, ROOT, body, "-Wall", "-Wextra", "-Werror")


def test_constants_keep_their_values(sources, tmp_path):
    """A limit may grow."""
    names = [name for name in constants(text_of(sources)) if "VERSION" not in name]
    assert len(names) == 173
    body = "".join(f'printf("%lld\\n", (long long){name});\n' for name in names)
    body += 'printf("%u\\n%d\\n", ACE_METHOD(ACE_PUT), ACE_CODE(4, 29)); puts(ACE_UPDATED_RIGHTS);'
    old, new = (output_of(tmp_path, root, body).split() for root in (sources, ROOT))
    assert old[len(names):] == new[len(names):]
    assert [name for name, was, now in zip(names, map(int, old), map(int, new))
            if now != was and not (name.startswith("ACE_MAX_") and now > was)] == []


def test_refusals_keep_their_names(sources, core, port, tmp_path):
    refusals = re.findall(r'X\((ACE_\w+),[\d, ]+"(\w+)"', text_of(sources))
    assert len(refusals) == 54
    body = "".join(f"puts(ace_status_name({constant}));" for constant, _ in refusals)
    assert output_of(tmp_path, ROOT, body, *core, *port).split() == [
        name for _, name in refusals]
