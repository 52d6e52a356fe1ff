"""Making a report, and reading it back as a tree."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import railbase
from railbase.reports.html import html_report

_VOID = {"meta", "link", "input", "img"}


def report(kind, instance, options, language="en"):
    """`kind` is solve, evaluate or study."""
    trace = []
    watch = {"on_progress": trace.append} if kind == "solve" else {}
    result = getattr(railbase, kind)(instance, options, **watch)
    return html_report(instance, options, result, trace, language=language)


class Page(HTMLParser):
    """Fails on a tag that is closed out of turn."""

    def __init__(self, html):
        super().__init__()
        self._tree = TreeBuilder()
        self.feed(html)
        self.root = self._tree.close()

    def handle_starttag(self, tag, attributes):
        self._tree.start(tag, dict(attributes))
        if tag in _VOID:
            self._tree.end(tag)

    def handle_endtag(self, tag):
        assert self._tree.end(tag).tag == tag

    def handle_data(self, data):
        self._tree.data(data)

    def part(self, id):
        return self.root.find(f".//*[@id='{id}']")

    def text(self, id):
        return text(self.part(id))

    def rows(self, id):
        """The bodies of a section's tables, as each row's other cells by its first."""
        rows = [list(map(text, row)) for row in self.part(id).findall(".//tbody/tr")]
        return {row[0]: row[1:] for row in rows}

    def tiles(self):
        return {text(tile[0]): tile[1].text.strip() for tile in self.root.find(".//dl")}


def text(element):
    return " ".join(" ".join(element.itertext()).split())


def with_class(element, name):
    return [inner for inner in element.iter() if name in (inner.get("class") or "").split()]
