import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railbase.reports.figures import amount, column, percent, percent_up

quick = settings(derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize(
    ("write", "value", "expected"),
    [
        (amount, 12_319_632.4, "12,319,632"),
        (amount, 1200.0, "1,200"),
        (amount, 7.0625, "7.062"),
        (amount, 0.0000123456, "0.00001235"),
        (amount, 1.5e-12, "1.5e-12"),
        (amount, -0.0, "0"),
        (amount, None, "-"),
        (percent, 0.195, "19.5%"),
        (percent, 1e-6, "<0.1%"),
        (percent, -1e-6, ">-0.1%"),
        (percent, 0.99999, ">99.9%"),
        (percent, 1 - 1e-15, "100%"),
        (percent, -1e-15, "0%"),
        (percent_up, 0.01001, "1.1%"),
        (percent_up, 0.07, "7%"),
        (percent_up, 1e-9, "0.001%"),
        (percent_up, 0.0, "0%"),
    ],
)
def test_a_figure_is_written(write, value, expected):
    assert write(value) == expected


def test_a_column_shares_its_decimals_but_shows_no_real_amount_as_zero():
    assert list(map(column([51_752.3]), [51_752.3, 12.6, 0.04, -0.3, 1e-11, 0])) == [
        *("51,752", "13", "0.04", "-0.3", "0", "0")
    ]
    assert list(map(column([9.5]), [9.5, 2])) == ["9.50", "2.00"]


def number(text):
    return float(text.replace(",", "").removesuffix("%"))


@quick
@given(st.floats(1e-12, 1e15))
def test_an_amount_is_right_to_four_digits(value):
    assert number(amount(value)) == pytest.approx(value, rel=5.001e-4, abs=0)


@quick
@given(st.floats(1e-10, 1))
def test_a_gap_never_reads_smaller_than_it_is(gap):
    assert gap - 1e-9 <= number(percent_up(gap)) / 100 <= 1.1 * gap + 1e-5


@quick
@given(st.floats(1e-10, 1 - 1e-10))
def test_a_chance_never_reads_as_none_or_as_certain(chance):
    assert percent(chance) not in ("0%", "100%")
