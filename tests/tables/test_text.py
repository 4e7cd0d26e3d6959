import codecs

import pytest

from hgsa_client.decoding import decode_text
from hgsa_client.errors import InputError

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
        ("Découpe à chaud,Ø 20,90°", "cp1252"),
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
def test_a_code_page_is_guessed_and_the_guess_is_shown(words, code_page):
    text, notes = decode_text(f"job,machine\n{words}\n".encode(code_page))
    assert text == f"job,machine\n{words}\n"
    assert "line 2" in notes[0]
    assert "--encoding" in notes[0]


def test_a_named_encoding_beats_the_guess_but_not_a_byte_order_mark():
    assert decode_text("Frézka č".encode("cp1250"), "cp1250") == ("Frézka č", ())
    assert decode_text(TEXT.encode("utf-16"), "cp1252").text == TEXT


def test_a_stray_byte_in_utf8_is_refused_since_it_would_make_two_machines_of_one():
    with pytest.raises(InputError, match=r"line 3 .*0xE4.*--encoding"):
        decode_text(TEXT.encode() + "2,Fräse\n".encode("cp1252"))


@pytest.mark.parametrize("name", ["klingon", "base64", "a\0b"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="not a text encoding"):
        decode_text(b"abc", name)
