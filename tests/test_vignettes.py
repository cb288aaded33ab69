import re

import pytest
from matplotlib.image import imread

from vignettes.run import FOLDER, NEEDS_R, executed, pages

CASES = [pytest.param(page, False, id=page.stem) for page in pages()] + [
    pytest.param(page, True, id=f"{page.stem}-with-r", marks=pytest.mark.r("glasso"))
    for page in pages()
    if NEEDS_R in page.read_text(encoding="utf-8")
]


@pytest.mark.parametrize(("page", "with_r"), CASES)
def test_a_vignette_prints_and_draws_what_it_shows(page, with_r, tmp_path):
    text = page.read_text(encoding="utf-8")
    assert executed(page, tmp_path, with_r=with_r) == text
    shown = set(re.findall(r"\]\(figures/(.+?)\)", text))
    assert shown
    assert shown == {path.name for path in tmp_path.glob("*.png")}
    for name in shown:
        assert imread(tmp_path / name).std() > 0.02
        assert (FOLDER / "figures" / name).is_file()
