"""The Chinese catalogue has every message of the sources, no other, and one term for each thing."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.catalog import Catalog

from railbase.i18n.update import CATALOGUE, KEYWORDS, SOURCE_FOLDERS, read_catalogue, source_messages, update_catalogue

ROOT = Path(__file__).parents[2]

# The Chinese term for each thing, and the other words for it, which are not to be used.
GLOSSARY = {
    "hub": ("集散中心", "枢纽|物流中心|配送中心"),
    "base": ("基地", "储备库|储备点"),
    "site": ("工点", "施工点|工地|需求点"),
    "junction": ("路口", "交汇点|交叉口"),
    "scenario": ("情景", "场景"),
    "material": ("物资", "物料|材料"),
    "deviation": ("偏差", "波动量"),
    "capacity": ("供应能力", "容量|产能"),
    "fill rate": ("保障率", "满足率"),
    "failure probability": ("中断概率", "失效概率|故障概率"),
    "shortage penalty": ("缺货惩罚", "罚金|罚款"),
    "runner-up": ("备选方案", "次优方案"),
    "regret": ("后悔值", "遗憾值"),
    "instance": ("算例", "实例"),
}


def key(message):
    return message.context, message.id


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


def problems(sources, catalogue):
    """What is wrong, by kind."""
    wanted, entries = ({key(message): message for message in some if message.id} for some in (sources, catalogue))
    translated = {at: entry for at, entry in entries.items() if forms(entry.string)[0]}
    texts = [(forms(entry.id)[-1], forms(entry.string)[0]) for entry in translated.values()]
    found = {
        "missing": [(message.locations[0][0], *at) for at, message in wanted.items() if at not in translated],
        "unused": [at for at in entries if at not in wanted] + list(catalogue.obsolete),
        "fuzzy": [at for at, entry in entries.items() if entry.fuzzy],
        "other fields": [pair for pair in texts if "{" in "".join(pair) and fields(pair[0]) != fields(pair[1])],
        "a second term": [(term, chinese) for _, chinese in texts for term in second_terms(chinese)],
    }
    return {kind: some for kind, some in found.items() if some}


def second_terms(chinese):
    return [f"{word}: write {term}" for term, others in GLOSSARY.values() for word in re.findall(others, chinese)]


@pytest.mark.slow
def test_the_catalogue_fits_the_sources():
    assert problems(source_messages(ROOT), read_catalogue(ROOT)) == {}, "run `make messages`, then edit zh.po"


@pytest.mark.slow
def test_no_message_is_marked_inside_an_f_string_where_babel_would_miss_it():
    files = [file for folder in SOURCE_FOLDERS for file in (ROOT / folder).rglob("*.py")]
    hidden = [
        (file.name, call.lineno)
        for file in files
        for text in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) in KEYWORDS
        if isinstance(call.args[0], ast.Constant)
    ]
    assert hidden == []


def test_the_chinese_docs_keep_to_the_same_terms():
    assert [term for file in ROOT.glob("docs/*.zh.md") for term in second_terms(file.read_text("utf-8"))] == []


def test_each_kind_of_problem_is_found():
    sources, catalogue = Catalog(), Catalog(locale="zh")
    for text in ("Absent", "Empty", "Unsure", "Base {base}", "Hub", "Fine {count:,}"):
        sources.add(text, locations=[("a.py", 1)])
    for text, chinese in {"Empty": "", "Base {base}": "基地 {id}", "Hub": "物流枢纽", "Old": "旧"}.items():
        catalogue.add(text, chinese)
    catalogue.add("Unsure", "不确定", flags=["fuzzy"])
    catalogue.add("Fine {count:,}", "好 {count:,}")
    assert problems(sources, catalogue) == {
        "missing": [("a.py", None, "Absent"), ("a.py", None, "Empty")],
        "unused": [(None, "Old")],
        "fuzzy": [(None, "Unsure")],
        "other fields": [("Base {base}", "基地 {id}")],
        "a second term": [("枢纽: write 集散中心", "物流枢纽")],
    }


def test_an_update_reads_all_three_kinds_of_source_and_keeps_translations(tmp_path):
    files = {
        "services/a.py": '_("Kept"); ngettext("A road", "{count} roads", 2); N_("5% of it")',
        "services/templates/a.html": '{{ pgettext("cost", "Build") }} {{ _("Jinja {x}").format(x=1) }}',
        "api/a.js": 'const text = `${_("In a template")} ${_("Plain {x}", {x})}`;',
        CATALOGUE: 'msgid ""\nmsgstr "Language: zh\\n"\n\nmsgid "Kept"\nmsgstr "保留"\n\nmsgid "Gone"\nmsgstr "无"\n',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    waiting = update_catalogue(tmp_path)

    plural = "('A road', '{count} roads')"
    assert set(waiting) == {plural, "5% of it", "Build", "Jinja {x}", "In a template", "Plain {x}"}
    catalogue = read_catalogue(tmp_path)
    assert (catalogue["Kept"].string, "Gone" in catalogue) == ("保留", False)
    assert catalogue.get("Build", "cost") is not None
