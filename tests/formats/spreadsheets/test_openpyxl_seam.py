"""What the reader needs of openpyxl's private sheet parser. A release that changes it must fail here."""

from datetime import datetime
from xml.etree.ElementTree import fromstring

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.xml.constants import SHEET_MAIN_NS

from railbase.formats.spreadsheets.grid import Broken, Percent
from railbase.formats.spreadsheets.xlsx_cells import CellParser, Styles

STYLES = Styles(dates={1}, percents={2}, signs={2: "%"})


def row(cells, number=' r="7"'):
    return fromstring(f'<row xmlns="{SHEET_MAIN_NS}"{number}>{cells}</row>')


def values(cells, epoch=WINDOWS_EPOCH):
    return [cell["value"] for cell in CellParser(["shared"], STYLES, epoch).parse_row(row(cells))[1]]


def test_each_kind_of_cell():
    plain = '<c><v>12</v></c><c><v>0.5</v></c><c t="s"><v>0</v></c><c t="b"><v>1</v></c><c/>'
    assert values(plain) == [12, 0.5, "shared", True, None]
    assert values('<c t="str"><f>A1</f><v>text</v></c><c><f>A1</f><v>3</v></c>') == ["text", 3]
    assert values('<c s="1"><v>47543</v></c><c t="d"><v>2030-03-01T00:00:00</v></c>') == [datetime(2030, 3, 1)] * 2
    assert values('<c s="1"><v>46081</v></c>', MAC_EPOCH) == [datetime(2030, 3, 1)]


def test_rows_are_parsed_through_the_overridden_method():
    inline = '<c t="inlineStr"><is><t>a_x000A_b</t></is></c>'
    text, share, error, formula = values(inline + '<c s="2"><v>0.05</v></c><c t="e"><v>#N/A</v></c><c><f>A1</f></c>')
    assert (text, share) == ("a\nb", 0.05)
    assert [type(value) for value in (share, error, formula)] == [Percent, Broken, Broken]


def test_cells_and_rows_without_an_address_follow_the_last():
    parser = CellParser([], STYLES, WINDOWS_EPOCH)
    number, cells = parser.parse_row(row('<c r="C7" s="2"/><c><f>A1</f><v>0</v></c>'))
    assert (number, [(cell["row"], cell["column"], cell["style_id"]) for cell in cells]) == (7, [(7, 3, 2), (7, 4, 0)])
    assert parser.zeros == [(7, 4)]
    assert parser.parse_row(row("", number=""))[0] == 8
