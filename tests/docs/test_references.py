import pytest

from tools.references import FOLDER, pages


@pytest.mark.parametrize("page", ["settings.md", "tables.md"])
def test_the_page_is_what_the_schemas_give(page):
    assert (FOLDER / page).read_text(encoding="utf-8") == pages()[page], (
        "run `python -m tools.references`"
    )
