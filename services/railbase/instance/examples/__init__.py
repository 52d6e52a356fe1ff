"""The bundled instances."""

from importlib.resources import files

from railbase.i18n import Language
from railbase.instance.examples.templates import template
from railbase.instance.examples.valley import full_example
from railbase.instance.plain import Draft
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import read_json

__all__ = ["TINY_EXAMPLE", "example", "full_example", "template"]

TINY_EXAMPLE: Draft = {
    "name": "A tunnel and a bridge",
    "shortage_penalty": 120,
    "stages": [{"id": "T1", "duration": 12}, {"id": "T2", "duration": 12}],
    "hubs": [{"id": "H1"}],
    "bases": [
        {"id": "B1", "capacity": 80, "build_cost": 3000, "operating_cost": 40},
        {"id": "B2", "capacity": 60, "build_cost": 9000, "operating_cost": 400},
    ],
    "sites": [
        {"id": "tunnel", "demand": [20, 45], "deviation": [5, 25]},
        {"id": "bridge", "demand": [10, 30], "deviation": [5, 15]},
    ],
    "roads": [{"id": "pass", "failure_probability": 0.1}],
    "paths": [
        {"id": "P1", "hub": "H1", "base": "B1", "site": "tunnel", "unit_cost": 18, "roads": ["pass"]},
        {"id": "P2", "hub": "H1", "base": "B1", "site": "bridge", "unit_cost": 22, "roads": ["pass"]},
        {"id": "P3", "hub": "H1", "base": "B2", "site": "tunnel", "unit_cost": 30},
        {"id": "P4", "hub": "H1", "base": "B2", "site": "bridge", "unit_cost": 27},
    ],
}


_CHINESE_NAMES = {
    "Mountain corridor (generated example)": "山区铁路走廊（生成的示例）",
    "East railhead": "东端货场",
    "Middle depot": "中段集散中心",
    "West railhead": "西端货场",
    " to base ": "至基地",
    "Base ": "基地",
    "Tunnel ": "隧道",
    "Bridge ": "桥梁",
    "Station ": "车站",
    '"10k CNY"': '"万元"',
    '"10k t"': '"万吨"',
    '"month"': '"月"',
}


def example(language: Language = "en") -> Instance:
    """A mountain corridor the size of the paper's case. Its bases are the paper's Table 4; the rest is generated."""
    text = files(__package__).joinpath("corridor.json").read_text(encoding="utf-8")
    for english, chinese in _CHINESE_NAMES.items() if language == "zh" else ():
        text = text.replace(english, chinese)
    return parse_instance(read_json(text.encode()))
