from datetime import datetime

import pytest

from railbase.formats.spreadsheets.grid import Unreadable
from railbase.formats.spreadsheets.numbers import date_orders, decimal_marks, read_date, read_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *((text, 1234.5) for text in ("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234,50", "1'234.5")),
        *((text, 1234.5) for text in ("１２３４．５", " ¥1,234.50 ", "1.2345E+3", "1,2345e3", "'1234.5")),
        *((text, 0.07) for text in ("7%", "7 %", "７％", "7,0%", "0,070", ".07")),
        *((text, 1234567) for text in ("1,234,567", "1.234.567", "12,34,567")),
        ("−12.5°", -12.5),
    ],
)
def test_numbers_with_one_meaning(text, number):
    assert read_number(text, None) == number


def test_three_digits_after_a_mark_need_other_numbers_to_decide():
    with pytest.raises(Unreadable, match=r"could be 1\.234 or 1234"):
        read_number("1,234", None)
    assert (read_number("1,234", "."), read_number("1,234", ",")) == (1234, 1.234)
    assert read_number("31,234", None, small=True) == 31.234
    assert decimal_marks(["1,234", "7", 2.5]) == set()
    assert decimal_marks(["1,234", "0,5"]) == decimal_marks(["1.234.567"]) == {","}


@pytest.mark.parametrize("value", ["1,23,4", "1 2", "12万", "about 5", "NaN", "1-2", "%", True, datetime(2030, 1, 2)])
def test_what_is_no_number(value):
    with pytest.raises(Unreadable, match="Must be a number"):
        read_number(value, ".")


@pytest.mark.parametrize(
    "value",
    [datetime(2030, 3, 4), "2030/3/4", "2030年3月4日", "04.03.2030", "20300304", "4 Mar 2030", "March 4, 2030"],
)
def test_dates_with_one_meaning(value):
    assert read_date(value, set()) == "2030-03-04"


def test_day_and_month_need_other_dates_to_decide():
    with pytest.raises(Unreadable, match="2030-03-04 or 2030-04-03"):
        read_date("3/4/2030", date_orders(["1/1/2030"]))
    assert read_date("3/4/2030", date_orders(["12/25/2030"])) == "2030-03-04"
    assert read_date("3/4/2030", date_orders(["25/12/2030"])) == "2030-04-03"
