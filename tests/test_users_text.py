"""Users' text prints as typed in every format, and runs nothing."""

import html
import re
import unicodedata
import zipfile

import pytest
import sympy
from conftest import ENGINES, pdf_text

import symrel
from symrel.rendering.printing import user_math

TEXTS = [
    "50% a_b #1 & co",
    r"\input{secret}",
    "<script>x</script>",
    "{{ 7*7 }}",
    "<< 7*7 >>",
    '#read("secret")',
    "=1+1",
    "é λ ß",
]
TEXTS += [r"$\input{secret}$", '$#read("secret")$', "$5 or $10", "*a* [b](c) `d` ~e~ a--b"]


def solution_with(text):
    strange = sympy.Symbol(f"z {text}")
    chain = symrel.MarkovChain(
        {(text, "b"): strange}, states={text: text, "b": ""}, failed=["b"], title=text, problem=text, unit=text
    )
    return symrel.derive(chain, "MTTF")


def squeezed(text):
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text)).replace("’", "'")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("text", TEXTS)
def test_in_a_pdf(tmp_path, text, engine):
    solution_with(text).save(tmp_path / "a.pdf", engine=engine)
    assert squeezed(pdf_text(tmp_path / "a.pdf")).count(squeezed(text)) >= 4


@pytest.mark.parametrize("text", TEXTS)
def test_in_html_markdown_word_and_the_terminal(tmp_path, text):
    solution = solution_with(text)
    page = solution.to_html()
    assert "<script" not in page + solution.to_markdown()
    assert html.unescape(re.sub(r"<[^>]*>", "", page)).count(text) >= 5 and solution.to_text().count(text) >= 4
    solution.save(tmp_path / "a.docx")
    with zipfile.ZipFile(tmp_path / "a.docx") as archive:
        assert html.unescape(re.sub(r"<[^>]*>", "", archive.read("word/document.xml").decode())).count(text) >= 4


@pytest.mark.parametrize("engine", ENGINES)
def test_every_command_that_is_passed_on_compiles(tmp_path, engine):
    formulas = [
        f"$a\\{name}" + "{x}" * user_math._ARGUMENTS.get(name, name in user_math._TEXTS) + " b$"
        for name in user_math.COMMANDS
    ]
    formulas += [
        r"$\left(\frac{a'}{b_1^+}\right)^2 [0, t] |x| < 1!$",
        r"$\lambda^* \mathrm{MTTF}_{\text{a b}} (x$",
        "$λ₂⁺ ≤ 1/2$",
    ]
    assert all(isinstance(part, user_math.UserMath) for text in formulas for part in user_math.split_text(text))
    symrel.derive("one-unit", problem=" ".join(formulas)).save(tmp_path / "a.pdf", engine=engine)
    assert "$" not in pdf_text(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    "text", ["$a^b^c$", r"$\frac{a}$", "${a$", r"$\left( a$", "$a^^5c$", r"$\def\a{b}$", "$a & b$"]
)
def test_broken_mathematics_stays_text(text):
    assert user_math.split_text(text) == [text]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_missing_character_gets_a_warning(tmp_path, engine):
    with pytest.warns(symrel.SymrelWarning, match="漢"):
        symrel.derive("one-unit", title="Pump 漢").save(tmp_path / "a.pdf", engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_file_name_is_text_too(run, write, tmp_path, monkeypatch, engine):
    monkeypatch.chdir(tmp_path)
    write("1 = 1", "a_b %#&.txt")
    assert run("check", "a_b %#&.txt", "-o", "x $y.pdf", "--engine", engine).status == 0
    assert "a_b%#&.txt" in squeezed(pdf_text(tmp_path / "x $y.pdf"))


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in symrel.derive("one-unit", title="a\x1b[2Jb").to_text()
