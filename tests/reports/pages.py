"""Making a report, and reading it back as a tree. Reading a workbook back as rows."""

import io
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from openpyxl import load_workbook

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


class Workbook:
    def __init__(self, content):
        self.book = load_workbook(io.BytesIO(content))

    def rows(self, sheet):
        header, *body = self.book[sheet].values
        return [dict(zip(header, row, strict=True)) for row in body]

    def columns(self, sheet, *headings):
        return [tuple(row[heading] for heading in headings) for row in self.rows(sheet)]

    def edit(self, sheet, old, new):
        (cell,) = (cell for row in self.book[sheet] for cell in row if cell.value == old)
        cell.value = new

    def saved(self):
        self.book.save(content := io.BytesIO())
        return content.getvalue()


def text(element):
    return " ".join(" ".join(element.itertext()).split())


def with_class(element, name):
    return [inner for inner in element.iter() if name in (inner.get("class") or "").split()]
