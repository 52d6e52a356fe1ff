"""What sheets and columns may be called. The first name is the English one that is written, the second the Chinese."""

import re
import unicodedata
from typing import Literal

Language = Literal["en", "zh"]
LONGEST_HEADING = 200


def _names(text: str) -> list[str]:
    return text.split("|")


SHEETS = {
    "settings": _names("settings|设置|general|parameters|instance|project|参数|基本信息|项目|总体参数|基本参数"),
    "stages": _names("stages|阶段|stage|periods|phases|施工阶段|建设阶段"),
    "hubs": _names("hubs|集散中心|hub|物资集散中心|枢纽"),
    "bases": _names("bases|储备基地|base|candidate bases|基地|物资储备基地|备选基地|候选基地"),
    "sites": _names("sites|施工点|site|construction sites|工点|工地|需求点"),
    "demand": _names("demand|需求|demands|需求量|物资需求"),
    "deviation": _names("deviation|需求波动|deviations|偏差|需求偏差|波动"),
    "junctions": _names("junctions|路口|junction|nodes|节点|交叉口"),
    "roads": _names("roads|道路|road|路段|主干线|公路"),
    "paths": _names("paths|路径|path|routes|运输路径|线路"),
    "scenarios": _names("scenarios|中断情景|scenario|情景|场景"),
}
# Sheets that Railbase writes and does not read.
OUTPUT_SHEETS = {
    "guide": _names("guide|说明"),
    "summary": _names("summary|摘要"),
    "plan": _names("plan|方案"),
    "costs": _names("costs|成本"),
    "flows": _names("flows|运量"),
    "shortages": _names("shortages|缺货"),
    "trace": _names("trace|求解过程"),
    "base_use": _names("base use|基地利用"),
    "planned_on": _names("planned on|所用情景"),
    "road_risk": _names("road risk|道路风险"),
    "base_worth": _names("base worth|基地价值"),
    "comparison": _names("comparison|方案比较"),
    "surges": _names("surges|需求上浮"),
    "stock": _names("stock|库存"),
    "runners_up": _names("runners-up|备选方案"),
    "frontier": _names("frontier|成本与保障率"),
    "delay": _names("delay|工期延误"),
    "what_was_read": _names("what was read|读取内容"),
    "warnings": _names("warnings|警告"),
    "derived_risks": _names("derived risks|推算的风险"),
    "changes": _names("changes|输入变化"),
}
COLUMNS = {
    "id": _names("id|编号|code|identifier|代码|编码|代号|标识"),
    "name": _names("name|名称|label|名字"),
    "lat": _names("lat|纬度|latitude"),
    "lon": _names("lon|经度|longitude|lng|long"),
    "junction": _names("junction|路口|node|节点|所在路口"),
    "duration": _names("duration|时长|length|持续时间|工期|阶段时长"),
    "build_budget": _names("build_budget|建设预算|budget|预算"),
    "starts_on": _names("starts_on|开始日期|start|starts|start date|起始日期|开工日期|开始时间"),
    "capacity": _names("capacity|容量|最大容量|能力|供应能力"),
    "build_cost": _names("build_cost|建设成本|construction cost|building cost|fixed cost|建设费用|固定成本"),
    "operating_cost": _names("operating_cost|运营成本|operation cost|running cost|运营费用|运行成本"),
    "existing": _names("existing|已建成|exists|already built|已建|既有|现有|是否已建"),
    "earliest_stage": _names("earliest_stage|最早阶段|earliest|最早建设阶段"),
    "demand": _names("demand|需求|需求量|名义需求"),
    "deviation": _names("deviation|需求波动|demand deviation|偏差|需求偏差|波动|波动量"),
    "shortage_penalty": _names("shortage_penalty|缺货惩罚|penalty|惩罚成本|缺货成本|缺货惩罚成本|短缺惩罚"),
    "failure_probability": _names("failure_probability|中断概率|probability|失效概率|故障概率|概率"),
    "from": _names("from|起点|start|end 1|origin"),
    "to": _names("to|终点|end|end 2|destination"),
    "unit_cost": _names("unit_cost|单位运费|cost|transport cost|单位成本|运输成本|单位运输成本|运费|成本"),
    "one_way": _names("one_way|单行|单向"),
    "hub": _names("hub|集散中心|物资集散中心|枢纽"),
    "base": _names("base|储备基地|基地|物资储备基地"),
    "site": _names("site|施工点|工点|工地|需求点"),
    "stage": _names("stage|阶段|period|phase"),
    "road": _names("road|道路|路段|主干线"),
    "path": _names("path|路径|route"),
    "scenario": _names("scenario|情景|中断情景|场景"),
    "roads": _names("roads|途经道路|road|via|道路|经过道路|路段|主干线"),
    "probability": _names("probability|概率|发生概率"),
    "closed_roads": _names("closed_roads|中断道路|roads|关闭道路|中断路段"),
    "closed_paths": _names("closed_paths|中断路径|paths|关闭路径"),
    "currency": _names("currency|货币单位|currency unit|units currency|货币"),
    "quantity": _names("quantity_unit|数量单位|quantity|units quantity"),
    "time": _names("time_unit|时间单位|time|units time"),
    "alternatives": _names("alternatives|备选路径数"),
    "max_unit_cost": _names("max_unit_cost|最高单位运费"),
    "metadata": _names("metadata|元数据"),
    "setting": _names("setting|项目|key|parameter|field|item|参数|设置|字段"),
    "value": _names("value|值|数值|取值|内容"),
}

_PLACE = ("id", "name", "lat", "lon")
FIELDS = {
    "settings": (
        *("name", "shortage_penalty", "currency", "quantity", "time"),
        *("alternatives", "max_unit_cost", "metadata"),
    ),
    "stages": ("id", "name", "duration", "build_budget", "starts_on"),
    "hubs": (*_PLACE, "junction"),
    "bases": (
        *("id", "name", "capacity", "build_cost", "operating_cost"),
        *("existing", "earliest_stage", "lat", "lon", "junction"),
    ),
    "sites": ("id", "name", "demand", "deviation", "shortage_penalty", "lat", "lon", "junction"),
    "demand": ("site", "stage", "demand", "deviation", "name"),
    "deviation": ("site", "stage", "deviation", "name"),
    "junctions": _PLACE,
    "roads": ("id", "name", "failure_probability", "from", "to", "unit_cost", "one_way"),
    "paths": ("id", "hub", "base", "site", "unit_cost", "roads", "failure_probability"),
    "scenarios": ("id", "probability", "closed_roads", "closed_paths"),
}
REQUIRED = {
    "settings": ("shortage_penalty",),
    "stages": ("id", "duration"),
    "bases": ("id", "capacity", "build_cost", "operating_cost"),
    "demand": ("site",),
    "deviation": ("site",),
    "paths": ("hub", "base", "site", "unit_cost"),
    "scenarios": ("id", "probability"),
} | dict.fromkeys(("hubs", "sites", "junctions", "roads"), ("id",))

# Columns by what they hold. Those that refer to ids give the table of those ids.
REFERENCES = {"hub": "hubs", "base": "bases", "site": "sites", "stage": "stages", "earliest_stage": "stages"}
REFERENCES |= {"junction": "junctions", "from": "places", "to": "places"}
LISTS = {"roads": "roads", "closed_roads": "roads", "closed_paths": "paths"}
SHARES = ("failure_probability", "probability")
SMALL_NUMBERS = (*SHARES, "lat", "lon", "alternatives")
NUMBERS = (
    *SMALL_NUMBERS,
    *("duration", "build_budget", "capacity", "build_cost", "operating_cost", "demand", "deviation"),
    *("shortage_penalty", "unit_cost", "max_unit_cost"),
)
FLAGS = ("existing", "one_way")
SERIES = ("demand", "deviation")

UNLIMITED = _names("unlimited|不限|no limit|inf|infinite|infinity|∞|null|无限|无限制|无上限")
YES = _names("yes|是|y|true|1|1.0|x|√|✓|wahr|vrai")
NO = _names("no|否|n|false|0|0.0|falsch|faux")

_NOTES = re.compile(
    r"#.*|(.*\W)?(notes?|comments?|remarks?|description|memo|source)(\W.*)?|.*(备注|说明|注释|描述|来源).*"
    r"|no\.?|nr\.?|row|index|序号|unnamed: \d+|total|sum|[合总小]\s*计"
)
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]|【.*?】")


def plain(text: str) -> str:
    """Without case, outer spaces and full-width forms."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def fold(text: str) -> str:
    """Only the letters and digits, so that "Build cost" and "BUILD_COST" are alike."""
    return "".join(filter(str.isalnum, plain(text)))


def without_unit(heading: str) -> str:
    """ "Capacity (t/month)" and "最大容量/万t" without their units."""
    return _BRACKETED.sub("", plain(heading[:LONGEST_HEADING])).split("/")[0]


def is_note(heading: str) -> bool:
    return bool(_NOTES.fullmatch(plain(heading[:LONGEST_HEADING]).replace("_", " ")))


def spelt(key: str, names: dict[str, list[str]], language: Language) -> str:
    return names[key][language == "zh"]


def _headings(table: str) -> dict[str, str]:
    found = {fold(name): field for field in FIELDS[table] for name in COLUMNS[field]}
    # "base id" is the id on the sheet of bases, and the base on the sheet of paths. So is "base" alone.
    subject = "site" if table in SERIES else table.removesuffix("s")
    for kind in (subject, *(field for field in FIELDS[table] if field in REFERENCES)):
        field = kind if kind in FIELDS[table] else "id"
        for name in COLUMNS[kind] if table != "settings" else ():
            found |= {fold(name + suffix): field for suffix in ("", *COLUMNS["id"])}
            if kind == subject and "name" in FIELDS[table]:
                found |= {fold(name + suffix): "name" for suffix in COLUMNS["name"]}
    if table in SERIES:
        found |= {fold(name): "site" for name in COLUMNS["id"]} | {fold(name): table for name in COLUMNS["value"]}
    if table == "settings":
        found |= {fold(name): "name" for name in ("project name", "项目名称")}
    return found


# By table: the field that each folded heading stands for.
HEADINGS = {table: _headings(table) for table in FIELDS}
SHEET_NAMES = {fold(name): table for table, names in (SHEETS | OUTPUT_SHEETS).items() for name in names}


def field_headed(table: str, heading: object) -> str | None:
    if not isinstance(heading, str) or len(heading) > LONGEST_HEADING or plain(heading).startswith("#"):
        return None
    return HEADINGS[table].get(fold(heading)) or HEADINGS[table].get(fold(without_unit(heading)))


def table_named(sheet: str) -> str | None:
    """The table of a sheet or file called "Bases", "3. bases.csv", "储备基地表" or "corridor-bases.csv"."""
    stem = re.sub(r"\.(csv|tsv|txt)$", "", plain(sheet.rsplit("/", 1)[-1]))
    for name in () if stem.startswith("#") else (stem, without_unit(stem), stem.rsplit("-", 1)[-1]):
        if table := SHEET_NAMES.get(fold(name).lstrip("0123456789").removesuffix("表")):
            return table
    return None
