import ast
from importlib.resources import files

from babel.messages.pofile import read_po

from runoff.phrases import _catalogue
from tools import catalogue
from tools.messages import english_only


def test_every_message_has_its_french_with_the_same_placeholders():
    assert list(catalogue.faults(catalogue.in_step(catalogue.read()))) == []


def test_no_sentence_is_written_outside_the_catalogue():
    found = [f"{file}:{node.lineno} {ast.unparse(node)[:60]}" for file, node in english_only()]
    assert found == []


def test_the_quick_reader_of_the_catalogue_agrees_with_babel():
    with (files("runoff") / "locale" / "fr.po").open("rb") as file:
        messages = [message for message in read_po(file) if message.id]

    def forms(text):
        return (text,) if isinstance(text, str) else tuple(text)

    assert _catalogue() == {(m.context or "", forms(m.id)[0]): forms(m.string) for m in messages}
