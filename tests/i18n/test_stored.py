"""A stored message comes out in the reader's language, with its figures and names as they were."""

from pathlib import Path
from string import Formatter

import pytest

from railbase.formats.reading import read_files
from railbase.formats.writing import csv_files
from railbase.i18n import speaking
from railbase.i18n.stored import reword
from railbase.i18n.update import read_catalogue
from railbase.instance import parse_instance
from tests.reports.cases import valley


def filled(text):
    """Each field holds its own name and a decimal point, which must not be taken for the sentence's end."""
    return "".join(fixed + (f"<{field}1.5>" if field else "") for fixed, field, _, _ in Formatter().parse(text))


def test_each_sentence_of_the_catalogue_is_found_again_from_its_english():
    entries = [
        (entry.id, entry.string) for entry in read_catalogue(Path(__file__).parents[2]) if not entry.pluralizable
    ]
    sentences = {english: chinese for english, chinese in entries if english.endswith(".") and " " in english}
    assert len(sentences) > 100
    with speaking("zh"):
        assert {english: reword(filled(english)) for english in sentences} == {
            english: filled(chinese) for english, chinese in sentences.items()
        }


def test_sentences_that_were_joined_are_reworded_one_by_one():
    english, chinese = "Build no new base. Not built: B1.", "不新建基地。不建设：B1。"
    assert reword(chinese) == english
    with speaking("zh"):
        assert (reword(english), reword(chinese)) == (chinese, chinese)


@pytest.mark.parametrize(("stored", "shown"), [("en", "zh"), ("zh", "en")])
def test_a_readers_note_is_reworded_with_its_sheet_and_cell(stored, shown):
    files = csv_files(parse_instance(valley())) | {"phones: old.csv": b"who\nAsk the depot\n"}
    header, *rows = files["bases.csv"].splitlines()
    files["bases.csv"] = b"\n".join([header + b",colour", *(row + b",red" for row in rows)])

    def notes(language):
        with speaking(language):
            return [note.message for note in read_files(files).notes]

    written, expected = notes(stored), notes(shown)
    assert len(written) == 2
    with speaking(shown):
        assert list(map(reword, written)) == expected != written
