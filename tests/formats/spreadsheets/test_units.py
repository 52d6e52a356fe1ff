"""Units in headings, rows of units and titles count."""

import pytest

from tests.formats.spreadsheets.files import SHEETS, expected, notes, project, read, refusal, with_column


def roads(heading, first, second, *between):
    return project(roads=[["id", heading], *between, ["R1", first], ["R2", second]])


def bases(*headings, build=(20000, 45000), running=(50, 70), capacity=(600, 800)):
    return [["id", *headings], *map(list, zip(("B1", "B2"), capacity, build, running, strict=True))]


def headed(sheet, column, heading):
    return [[heading if cell == column else cell for cell in SHEETS[sheet][0]], *SHEETS[sheet][1:]]


@pytest.mark.parametrize(
    "sheets",
    [
        *(
            roads(f"failure probability{unit}", 0.4, 2)
            for unit in (" (%)", " %", " [per cent]", " in percent", "_pct", " (Prozent)", "/%", " (per 100)")
        ),
        *(
            roads(f"中断概率{unit}", 4, 20)
            for unit in ("（‰）", "‰", "（千分比）", " (per mille)", " (per 1,000)", " (o/oo)")
        ),
        roads("probability (bp)", 40, 200),
        roads("probability (×10⁻²)", 0.4, 2),
        project(deviation=[["site", "deviation (fraction of demand)"], ["K1", 0.1], ["K2", 0.25]]),
        project(roads=[["id", "probability", "unit"], ["R1", 0.4, "%"], ["R2", 2, "%"]]),
        roads("% probability", 0.4, 2),
        roads("probability", "4‰", "2 %"),
        *(roads("probability", 0.4, 2, row) for row in ([None, "%"], [None, "percent"], ["unit", "(%)"], ["-", "%"])),
        roads("probability", 4, 20, [None, "per mille"]),
        project(roads=[["Unit: %"], ["id", "probability"], ["R1", 0.4], ["R2", 2]]),
        project(deviation=[["site", "T1 (%)", "T2 (%)"], ["K1", 10, 10], ["K2", 25, "25%"]]),
        project(deviation=[["site", "T1", "T2"], [None, "%", "%"], ["K1", 10, 10], ["K2", 25, 25]]),
        project(deviation=[["site", "deviation (% of demand)"], ["K1", 10], ["K2", 25]]),
        project({"deviation (percent)": [["site", "T1", "T2"], ["K1", 10, 10], ["K2", 25, 25]]}, deviation=None),
        project(
            demand=None,
            deviation=None,
            sites=[
                [None, "需求（吨）", None, "需求偏差（‰）"],
                ["工点", "T1", "T2", "T1", "T2"],
                ["K1", 200, 400, 100, 100],
                ["K2", 100, 300, 250, 250],
            ],
        ),
    ],
)
def test_shares_in_any_spelling(sheets):
    assert read(sheets) == expected()


def test_a_percent_sign_that_only_the_number_format_shows():
    def finish(book):
        book["roads"]["B2"].number_format, book["roads"]["B3"].number_format = '0.0"%"', "0‰"

    assert read(roads("probability", 0.4, 20), finish) == expected()


@pytest.mark.parametrize(
    "sheets",
    [
        project(bases=bases("capacity", "build cost (万元)", "operating cost (元/月)", build=(2, 4.5))),
        project(bases=bases("capacity", "建设成本/万元", "运营成本/元", build=(2, 4.5))),
        project(bases=bases("capacity", "build cost (10⁴元)", "operating cost (CNY)", build=(2, 4.5))),
        project(bases=bases("capacity", "build cost (k$)", "operating cost ($)", build=(20, 45))),
        project(bases=bases("capacity", "build cost ($'000)", "operating cost (USD)", build=(20, 45))),
        project(bases=bases("capacity", "build cost [$m]", "operating cost [$]", build=(0.02, 0.045))),
        project(bases=bases("capacity", "BuildCost_kEUR", "operating cost in €", build=(20, 45))),
        project(bases=bases("capacity", "build cost (thousands)", "operating cost (£)", build=(20, 45))),
        project(
            bases=[
                ["单位：万元"],
                *bases("capacity", "build cost", "operating cost", build=(2, 4.5), running=(0.005, 0.007)),
            ],
            paths=headed("paths", "unit_cost", "运费（元/吨）"),
        ),
        project(
            bases=bases("capacity (kt/year)", "build cost", "operating cost", capacity=(7.2, 9.6)),
            demand=[["site", "T1 (t/month)", "T2 (t/month)"], *SHEETS["demand"][1:]],
        ),
        project(
            stages=[["id", "duration (years)"], ["T1", 1], ["T2", 2]],
            bases=bases("monthly capacity", "build cost", "annual operating cost", running=(600, 840)),
        ),
        project(
            settings=[["setting", "value", "unit"], ["shortage penalty", 0.9, "k$/t"]],
            paths=headed("paths", "unit_cost", "cost ($/t)"),
        ),
    ],
)
def test_columns_of_one_kind_are_brought_to_one_unit(sheets):
    instance = read(sheets)
    assert instance == expected()
    assert "Converted from" in notes(instance)


def test_a_unit_that_only_the_number_format_shows():
    def finish(book):
        for row in (2, 3):
            book["bases"][f"C{row}"].number_format, book["bases"][f"D{row}"].number_format = '0.0"万元"', '#,##0"元"'

    assert read(project(bases=bases("capacity", "build cost", "operating cost", build=(2, 4.5))), finish) == expected()


def test_the_settings_name_the_unit_to_convert_to():
    sheets = project(
        settings=[*SHEETS["settings"], ["currency", "元"]],
        bases=bases("capacity", "build cost (万元)", "operating cost", build=(2, 4.5)),
    )
    assert read(sheets) == expected({"/units": {"currency": "元"}})


def test_a_lone_unit_converts_nothing_and_says_so():
    instance = read(project(bases=bases("capacity", "build cost (k$)", "operating cost")))
    assert instance == expected()
    assert '"build cost (k$)"' in notes(instance)
    assert "operating_cost" in notes(instance)


@pytest.mark.parametrize("unit", ["t", "t/month", "a guess", "up to 1000", "units", "pallets per day"])
def test_units_that_need_no_word(unit):
    instance = read(project(bases=bases(f"capacity ({unit})", "build cost ($)", "operating cost")))
    assert (instance, instance.notes) == (expected(), ())


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (project(bases=bases("capacity", "build cost ($)", "operating cost (€)")), ["€", "$", "column C", "column D"]),
        (project(bases=bases("capacity", "build cost", "operating cost", build=("$5", "€7"))), ["€", "$"]),
        (
            project(
                bases=bases("capacity (m³)", "build cost", "operating cost"),
                demand=[["site", "T1 (t)", "T2 (t)"], *SHEETS["demand"][1:]],
            ),
            ["m3", "in t"],
        ),
        (project(paths=headed("paths", "unit_cost", "运费（元/t·km）")), ["per km", "freight_rate"]),
        (project(paths=headed("paths", "unit_cost", "cost_per_km")), ["per km"]),
        (roads("probability (x 100)", 0.1, 0.2), ["multiply or divide"]),
        (project(demand=with_column("demand", "unit", "kt", "t")), ['different units: "kt", "t"']),
        (project(bases=bases("capacity", "build cost (kSEK)", "operating cost (USD)")), ["sek", "usd"]),
        (roads("failure probability per km", 0.1, 0.2), ["per km"]),
        (project(bases=bases("capacity", "fixed cost ($/year)", "operating cost")), ["paid once"]),
        (project(bases=bases("capacity", "build cost", "operating cost per unit")), ["each unit handled"]),
        (project(bases=bases("capacity (%)", "build cost", "operating cost")), ["not a percentage"]),
    ],
)
def test_units_that_cannot_be_converted_are_refused(sheets, words):
    message = refusal(sheets)
    assert [word for word in words if word not in message] == []
