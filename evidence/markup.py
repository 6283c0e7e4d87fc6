"""Turns source code and Markdown into HTML. Whatever they hold stays text."""

import posixpath
import re
from collections.abc import Callable

from markdown_it import MarkdownIt
from markupsafe import Markup, escape

C_TOKEN = re.compile(
    r"(?P<comment>/\*(?!@).*?\*/|//(?!@)[^\n]*)|(?P<string>\"(?:\\.|[^\"\\\n])*\")"
    r"|(?P<mark>/\*@|//@|\*/)"
    r"|(?P<logic>\\[a-z_]+|\b(?:requires|ensures|assigns|assumes|behavior|assert|ghost|predicate"
    r"|logic|lemma|loop (?:invariant|assigns|variant))\b)"
    r"|(?P<word>\b(?:if|else|for|while|switch|case|return|static|const|typedef|struct|enum)\b)"
    r"|(?P<name>\b[A-Z][a-z]\w*(?=[({]))", re.S)


def marked(token: re.Match[str], address_of: Callable[[str], str | None]) -> str:
    if token.lastgroup == "name":
        address = address_of(token[0])
        return f'<a href="{escape(address)}">{token[0]}</a>' if address else token[0]
    return "\n".join(f'<span class="{token.lastgroup}">{escape(line)}</span>'
                     for line in token[0].split("\n"))


def highlighted(text: str, address_of: Callable[[str], str | None]) -> list[Markup]:
    """C and ACSL, line by line. `address_of` says where a predicate is defined."""
    pieces, done = [], 0
    for token in C_TOKEN.finditer(text):
        pieces += [str(escape(text[done:token.start()])), marked(token, address_of)]
        done = token.end()
    return [Markup(line) for line in "".join([*pieces, escape(text[done:])]).split("\n")]


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def rendered(text: str, origin: str, page_of: Callable[[str], str]) -> Markup:
    """`origin` is the text's file. `page_of` gives the address for each file that it links to."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    tokens = parser.parse(text)
    for token, following in zip(tokens, tokens[1:]):
        if token.type == "heading_open":
            token.attrSet("id", anchor(following.content))
    for link in (child for token in tokens for child in token.children or []):
        target, mark, fragment = str(link.attrGet("href") or "").partition("#")
        if target and ":" not in target:
            file = posixpath.normpath(posixpath.join(posixpath.dirname(origin), target))
            link.attrSet("href", page_of(file) + mark + fragment)
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def inline(text: str) -> Markup:
    """One line, with code in backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))
