"""Users' text, made safe for the places where a page puts it."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after Markdown has undone the backslashes, so these
# also need an invisible word joiner to break them up.
_FOUND_AFTER_PARSING = re.compile(
    r":(?=[\w+/-]+[:/])|(?<=www)(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==)"
)


def escape(text: object) -> str:
    """For anything that renders Markdown: alerts, labels, captions, metrics and help."""
    one_line = " ".join(str(text).split())
    unlinked = _FOUND_AFTER_PARSING.sub("\\g<0>\u2060", one_line)
    return _PUNCTUATION.sub(r"\\\g<0>", unlinked)


def bullets(lines: list[str], most: int = 20) -> str:
    """A Markdown list of plain texts, cut short after `most`."""
    shown = lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most:,} more"]
    return "\n".join(f"- {escape(line)}" for line in shown)


def file_name(name: str, suffix: str = ".xlsx") -> str:
    """A name that every operating system accepts for a download."""
    stem = " ".join(re.sub(r"[^\w ()+,-]", " ", name).split())[:100]
    return f"{stem or 'scenario'}{suffix}"
