import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.files.decoding import decode_text
from tests.tables.making import HEADER, machines, read

TEXT = "job,machine\n1,Fräse\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *(TEXT.encode(name) for name in ("utf-16-le", "utf-16-be")),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        TEXT.encode() + b"\x1a",
    ],
)
def test_unicode_is_read_with_no_remark_however_it_was_saved(data):
    assert decode_text(data) == (TEXT, ())


@pytest.mark.parametrize(
    ("words", "code_page"),
    [
        ("Fräse,Prüfung,Größe,Ölbad", "cp1252"),
        ("Opération,Durée,Découpe,Perçage,Contrôle,Pièce", "cp1252"),
        ("Hřídel,Řezání,Svařování", "cp1250"),
        ("Fűrész,Hegesztő,Köszörű", "cp1250"),
        ("Taşlama,Dişli,Gövde", "cp1254"),
        ("Łożysko,Wiercenie otworów,Piła taśmowa,Montaż końcowy", "cp1250"),
        ("Токарный станок,Фрезерование корпуса,Сборка", "cp1251"),
        ("Пила", "cp1251"),
        ("Τόρνος,Φρέζα,Συναρμολόγηση,Έλεγχος ποιότητας", "cp1253"),
        ("車床,銑削加工,裝配,熱處理爐", "cp950"),
        ("车床,铣削加工,装配,热处理炉,齿轮箱", "gbk"),
        ("旋盤,フライス加工,組み立て,熱処理", "cp932"),
        ("선반,밀링 가공,조립,열처리", "cp949"),
    ],
)
def test_a_code_page_is_detected_and_named(words, code_page):
    text, notes = decode_text(f"job,machine\n{words}\n".encode(code_page))
    assert text == f"job,machine\n{words}\n"
    assert "so it was read as" in notes[0]


def test_letters_that_come_only_after_many_rows_are_weighed():
    text = "A1,10,Mill,5\n" * 20_000 + "A2,10,Токарный станок,5\n"
    assert decode_text(text.encode("cp1251")).text == text


@settings(derandomize=True)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\r\x1a\ufeff")))
def test_utf8_is_never_misread(words):
    assert decode_text(f"job,{words}".encode()) == (f"job,{words}", ())


def test_letters_with_two_likely_readings_are_asked_about():
    data = "job,machine\nDécoupe à chaud,Ø 20,90°\n".encode("cp1252")
    with pytest.raises(QuestionsError, match=r"^plan\.csv: .*several ways") as asked:
        read(data)
    (western,) = (it for it in asked.value.questions[0].answers if "Découpe" in it.meaning)
    assert western.flags == ["--encoding", "cp1252"]
    assert "Découpe à chaud,Ø 20" in decode_text(data, "cp1252").text


def test_a_named_encoding_beats_the_guess():
    assert decode_text("Frézka č".encode("cp1250"), "cp1250") == ("Frézka č", ())


@pytest.mark.parametrize("form", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_named_code_page_does_not_garble_a_unicode_file_beside_it(form):
    assert list(machines(read(f"{HEADER}\nP,a,Fräse,5".encode(form), encoding="cp1250"))) == [
        "Fräse"
    ]


@pytest.mark.parametrize(
    ("data", "line"),
    [
        (TEXT.encode() + "2,Fräse\n".encode("cp1252"), 3),
        (TEXT.encode("cp1252") * 20 + "2,Fräse\n".encode(), 2),
        (codecs.BOM_UTF8 + "Rüstzeit\n".encode("cp1252"), 1),
    ],
)
def test_two_encodings_in_one_file_are_refused_since_they_would_make_two_ids_of_one(data, line):
    with pytest.raises(QuestionsError, match=rf"(?s)line {line} has a byte.*--encoding"):
        decode_text(data)


@pytest.mark.parametrize("name", ["klingon", "base64", "a\0b"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="not a text encoding"):
        decode_text(b"abc", name)
