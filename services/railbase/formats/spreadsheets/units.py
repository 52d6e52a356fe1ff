"""Units as headings spell them, such as 万元, k$/month and per mille."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from railbase.formats.spreadsheets.spelling import LONGEST_HEADING, RAISED, fold, plain, spaced


class Measure(NamedTuple):
    """A unit of one dimension. Those of one `family` convert into each other by their sizes; "" suits any family."""

    dimension: str
    family: str
    size: Fraction
    text: str = ""


# The power of each dimension in a field. A bare "thousands" in its heading is of the first.
DIMENSIONS: dict[str, dict[str, int]] = {
    **{field: {"money": 1} for field in ("build_cost", "build_budget")},
    **{field: {"money": 1, "quantity": -1} for field in ("unit_cost", "max_unit_cost", "shortage_penalty", "supplies")},
    **{field: {"quantity": 1, "time": -1} for field in ("capacity", "demand", "deviation")},
    **{field: {"time": 1} for field in ("duration", "closure_duration", "durations", "per")},
    **{field: {"length": 1} for field in ("length", "join_within")},
    "operating_cost": {"money": 1, "time": -1},
    "holding_cost": {"money": 1, "quantity": -1, "time": -1},
    "freight_rate": {"money": 1, "quantity": -1, "length": -1},
    "failure_probability_per_km": {"length": -1},
    "storage": {"quantity": 1},
}

_OTHER_CURRENCIES = (
    "aed aud brl cad chf clp cop czk dkk hkd huf idr kes krw kzt mxn myr ngn nok npr nzd pkr pln rub sek thb zar"
)
_MEASURES = (
    (
        "share",
        "share",
        "1/100",
        "% percent percents percentage pct prozent pourcent pourcentage porcentaje 百分比 百分数",
    ),
    ("share", "share", "1/100", "百分率 百分之 porciento procent"),
    ("share", "share", "1", "share fraction ratio proportion 比例 比率 率"),
    ("share", "share", "1/1000", "‰ permille permil permill promille 千分比 千分数 千分率 千分之"),
    ("share", "share", "1/10000", "‱ bp bps 万分比 万分之"),
    ("money", "¥", "1", "¥ cny rmb yuan 元 人民币 jpy yen 日元"),
    ("money", "$", "1", "$ usd dollar dollars 美元"),
    ("money", "$", "1/100", "¢ cents"),
    ("money", "€", "1", "€ eur euro euros 欧元"),
    ("money", "£", "1", "£ gbp 英镑"),
    ("money", "₹", "1", "₹ inr rs rupee rupees"),
    *(("money", code.upper(), "1", code) for code in _OTHER_CURRENCIES.split()),
    ("quantity", "mass", "1", "t ton tons tonne tonnes tonnen 吨"),
    ("quantity", "mass", "1000", "kt"),
    ("quantity", "mass", "1/1000", "kg kgs kilogram kilograms 千克 公斤"),
    ("quantity", "mass", "0.00045359237", "lb lbs"),
    ("quantity", "volume", "1", "m3 cbm 立方米 立方 方"),
    ("quantity", "volume", "1/1000", "litre litres liter liters 升"),
    ("quantity", "pallets", "1", "pallet pallets 托盘"),
    ("quantity", "loads", "1", "truck trucks truckload truckloads 车"),
    ("quantity", "", "1", "unit units pcs piece pieces item items 件 单位"),
    # In days, with a year of 365.25.
    ("time", "time", "1/24", "h hr hrs hour hours hourly 小时"),
    ("time", "time", "1", "d day days daily tag tage jour jours 天 日"),
    ("time", "time", "7", "wk week weeks weekly woche wochen 周"),
    ("time", "time", "30.4375", "mo mth mon month months monthly monat monate mois mes meses 月 个月"),
    ("time", "time", "91.3125", "quarter quarters quarterly 季度"),
    ("time", "time", "365.25", "a y yr yrs year years yearly annual annum pa jahr jahre an ans 年"),
    ("length", "length", "1", "km kms kilometre kilometres kilometer kilometers 公里 千米"),
    ("length", "length", "1/1000", "m metre metres meter meters 米"),
    ("length", "length", "1.609344", "mi mile miles 英里"),
    ("scale", "", "100", "hundred hundreds 百"),
    ("scale", "", "1e3", "k thousand thousands 000 000s tsd tausend 千"),
    ("scale", "", "1e4", "万"),
    ("scale", "", "1e5", "lakh lakhs 十万"),
    ("scale", "", "1e6", "mn mm mio mln million millions 百万"),
    ("scale", "", "1e7", "crore crores 千万"),
    ("scale", "", "1e8", "亿"),
    ("scale", "", "1e9", "bn billion billions mrd"),
)
_WORDS = {
    word: Measure(dimension, family, Fraction(size), word)
    for dimension, family, size, words in _MEASURES
    for word in words.split()
}
_MILLION = _WORDS["million"]
_PER = ("/", "per", "pro", "par", "por", "每")
_FILLERS = ("in", "en", "of", "x", "us", "metric")
_REWRITES = (
    (r"\b(?:per|pour|por|vom) ?(?:cent|ciento|cento|hundred|hundert)\b|^\W*(?:per|out of) 100\W*$", "%"),
    (r"\b(?:per|pour|por|pro) ?(?:mille|mill?)\b|^\W*per (?:thousand|1,?000)\W*$|\b[0o]/[0o]{2}\b", "‰"),
    (r"\bbasis points?\b|(?:10\^?[-−]|1e-)4\b", "bp"),
    (r"(?:10\^?[-−]|1e-)3\b", "‰"),
    (r"(?:10\^?[-−]|1e-)2\b", "%"),
    (r"unit (?:of )?time|time unit|单位时间|时间单位|\bperiod\b", " "),
    (rf"\b([km])(usd|eur|gbp|cny|rmb|inr|{_OTHER_CURRENCIES.replace(' ', '|')})\b", r"\1 \2"),
    (r"\bt(eur\b|€)", r"k \1"),
    (r"\btkm\b", "t km"),
    (r"\bp\.a\.?", "/ year"),
    (r"\bm\^3|\bcubic met(?:re|er)s?", "m3"),
    (r"(?<=\d)[,.](?=000)|(?<=\bx)(?=10)", " "),
    (r"(?<=\d) (?=000)", ""),
)
_CHINESE = "|".join(sorted((word for word in _WORDS if word >= "一"), key=len, reverse=True))
_TOKEN = re.compile(rf"{_CHINESE}|10\^\d\b|10\^\d(?=\D)|1e\d\b|000s|m3|\d+|[a-zà-ÿ]+\d*|[^\s·*×.,:'’()\[\]【】-]")
_BRACKETED = re.compile(r"\((.*?)\)|\[(.*?)\]|【(.*?)】")
# A number or a short id, as most cells near the top of a sheet are.
_SIMPLE = re.compile(r"[A-Za-z]{0,2}[\d.,-]+")
_POWER = re.compile("(?<=10)[³⁴-⁹]")


def _tokens(text: str) -> list[str]:
    text = plain(_POWER.sub(lambda power: f"^{power[0]} ", text[:LONGEST_HEADING]))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return _TOKEN.findall(text)


def _measure(token: str) -> Measure | None:
    if power := re.fullmatch(r"(?:10\^|1e)(\d)|1(0{2,9})", token):
        return Measure("scale", "", Fraction(10 ** int(power[1] or len(power[2]))), token)
    return _WORDS.get(token)


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether the text names a unit and nothing else."""
    tokens = [token for token in _tokens(text) if token not in (*_PER, *_FILLERS)]
    return bool(tokens) and all(map(_measure, tokens))


@lru_cache(maxsize=1024)
def measures(text: str, field: str) -> dict[str, Measure]:
    """By dimension, what the unit of a column of `field` states. Words that are no units are passed over.

    Each line of `text` is from another place, such as the heading and a title. The first to state a dimension holds.
    """
    if "\n" in text:
        return {key: one for line in reversed(text.split("\n")) for key, one in measures(line, field).items()}
    leading = next(iter(DIMENSIONS.get(field, ())), "")
    found: dict[str, Measure] = {}
    for index, tokens in enumerate(_between_slashes(_tokens(text))):
        # Among other words, as in "(a guess)" or "(up to 1000)", a letter or a number is no unit.
        alone = all(_measure(token) or token in _FILLERS for token in tokens)
        known = [one for token in tokens if (one := _measure(token)) and (alone or not _is_slight(token))]
        if leading != "length":
            meant = _WORDS["month"] if index or leading == "time" else _MILLION
            known = [meant if one.text == "m" and field != "freight_rate" else one for one in known]
        scale = next((one for one in known if one.dimension == "scale"), None)
        named = [one for one in known if one.dimension != "scale"]
        if scale and not index and all(one.dimension != leading for one in named):
            named.insert(0, Measure(leading, "", Fraction(1)))
        if scale and named:
            named[0] = named[0]._replace(size=named[0].size * scale.size, text=" ".join(one.text for one in known))
        for one in named:
            found.setdefault(one.dimension, one._replace(text=re.sub(r"(?<=[一-鿿]) ", "", one.text)))
    return found


def _is_slight(token: str) -> bool:
    return token.isdigit() or token in ("a", "an", "d", "h", "k", "m", "y", "方", "车", "日", "百", "千")


def _between_slashes(tokens: list[str]) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in tokens:
        if token in _PER:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def split_brackets(heading: str) -> tuple[str, str]:
    """A heading without what stands in brackets or after a slash, and that part."""
    text = _POWER.sub(lambda power: f"^{plain(power[0])} ", heading[:LONGEST_HEADING]).replace("m³", "m3")
    text = re.sub("⁻[²³⁴]", lambda power: plain(power[0]), text)
    text = spaced(RAISED.sub("", text)).replace("\n", " ")
    inside = " ".join("".join(groups) for groups in _BRACKETED.findall(text))
    name, slash, after = _BRACKETED.sub(" ", text).partition("/")
    # "capacity/万t" has its unit after the slash, and "demand/month" the unit that it is per.
    per = slash if is_unit(after) and measures(after, "").keys() <= {"time", "length"} else ""
    if slash and not per and fold(after) in ("unit", "t", "ton", "tonne") and "cost" in name:
        per = slash
    return name.strip(), f"{inside} {per}{after}".strip()


@lru_cache(maxsize=4096)
def names_and_units(heading: str) -> tuple[tuple[str, str], ...]:
    """The ways to part a heading such as "monthly demand in t" into a folded name and a unit, longest name first."""
    if _SIMPLE.fullmatch(heading):
        return ((fold(heading), ""),)
    name, bracketed = split_brackets(heading)
    signs = "".join(sign for sign in "%‰‱$€£¥₹" if sign in name)
    ways = [(name, signs)]
    starts = [token.start() for token in _TOKEN.finditer(name)]
    ways += [(name[:start], name[start:]) for start in reversed(starts[1:][-6:]) if is_unit(name[start:])]
    for rest, unit in list(ways):
        if before := re.match(r"(?:annual|yearly|monthly|weekly|daily|每?[年月周日])均?|percent(?:age)?", rest):
            ways.append((rest[before.end() :], f"{unit} / {before[0].strip('每均')}"))
    whole = (fold(heading), signs if fold(bracketed) else f"{signs} {bracketed}".strip())
    return (whole, *((fold(rest), f"{bracketed} {unit}".strip()) for rest, unit in ways))


def declared_unit(title: object) -> str:
    """The unit in a title such as "单位：万元", "All costs in k$" or "Build costs (万元)"."""
    text = plain(str(title)[:LONGEST_HEADING])
    stated = re.search(r"(?:\bunits?:|单位:|\bin )([^()]*)\)?\.?$", text)
    candidates = (stated[1] if stated else "", split_brackets(text)[1], text)
    return next((unit for unit in candidates if is_unit(unit) and not _is_slight(unit.strip())), "")
