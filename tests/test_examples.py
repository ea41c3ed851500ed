import shutil

import pytest

from tests.support.closing import close_directly
from tests.support.triangles import EXAMPLES, printed


@pytest.mark.parametrize(
    ("name", "as_of", "methods", "reserves", "errors"),
    [
        ("motor_damage", "1993-12", "booked chain_ladder", "2,426.99 2,426.99", "79.545 72.575"),
        (
            "work_accident",
            "2007-12",
            "booked moroccan_statutory chain_ladder munich_paid bornhuetter_ferguson cape_cod",
            "72,235.25 72,235.25 40,358.60 57,022.78 50,922.64 54,224.63",
            "5,404.07 4,624.07",
        ),
    ],
)
def test_an_example_closes_on_its_figures(tmp_path, name, as_of, methods, reserves, errors):
    for path in (*(EXAMPLES / name).glob("*.csv"), EXAMPLES / name / "runoff.toml"):
        shutil.copy(path, tmp_path)
    settings = tmp_path / "runoff.toml"
    text = settings.read_text(encoding="utf-8").replace("[close]", "[close]\ndraws = 1000")
    settings.write_text(text, encoding="utf-8")
    tables = close_directly(tmp_path, as_of).tables
    totals = [
        tables["reserves"].filter(method=method)["reserve"].sum() for method in methods.split()
    ]
    assert totals == printed(reserves)
    mack = tables["std_errors"].filter(method="mack", origin="total")
    assert list(mack.select("std_error", "one_year_std_error").row(0)) == printed(errors)
    assert (tmp_path / "closes" / as_of / "v1" / "report.html").is_file()
