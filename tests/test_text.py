import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platefem.errors import InputError
from platefem.text import nearest, read_text

TEXT = 'a = "20 °C"\nb = "5 µm"\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250"]
)
def test_every_encoding_gives_the_same_text(tmp_path, encoding, ending):
    file = tmp_path / "café 1.toml"
    file.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(file) == TEXT


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\x00", b"\x89PNG\r\n\x1a\n", codecs.BOM_UTF16_LE + b"a"])
def test_binary_files_are_refused(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match="not a text file"):
        read_text(tmp_path / "a")


def test_missing_files_and_folders_are_named(tmp_path):
    (tmp_path / "case.toml").touch()
    for path, words in (("cas.toml", 'Did you mean "case.toml"'), (".", "a folder"), ("x" * 999, "cannot be read")):
        with pytest.raises(InputError, match=words):
            read_text(tmp_path / path)


def test_size_limit_says_how_to_raise_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PLATEFEM_MAX_TEXT_BYTES", "3")
    (tmp_path / "a").write_text("four")
    with pytest.raises(InputError, match="PLATEFEM_MAX_TEXT_BYTES"):
        read_text(tmp_path / "a")


def test_nearest_forgives_case_and_slips_but_not_everything():
    assert nearest("THIKNESS", ["width", "thickness"]) == "thickness"
    assert nearest("colour", ["width", "thickness"]) is None


@settings(derandomize=True, deadline=None, database=None)
@given(st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_LE]), st.binary(max_size=40))
def test_any_bytes_give_text_or_an_input_error(tmp_path_factory, mark, data):
    file = tmp_path_factory.getbasetemp() / "bytes"
    file.write_bytes(mark + data)
    try:
        text = read_text(file)
    except InputError as error:
        assert str(file) in str(error)
    else:
        assert not {"\r", "\0"} & set(text)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[(name, "cp1251") for name in ("крышка", "Ст3", "2 мм")],
        ("крышка", "koi8-r"),
        ("крышка", "cp866"),
        *[(name, encoding) for name in ("板", "上蓋") for encoding in ("gbk", "big5", "shift_jis", "euc_jp")],
        ("カバー", "shift_jis"),
        ("덮개", "cp949"),
        ("płyta", "cp1250"),
    ],
)
def test_a_name_in_another_code_page_is_never_garbled_but_a_comment_may_be(tmp_path, name, encoding):
    (tmp_path / "a").write_bytes(f'a = 1\nname = "{name}"\n'.encode(encoding))
    with pytest.raises(InputError, match=r"line 2: .*as UTF-8"):
        read_text(tmp_path / "a")
    (tmp_path / "a").write_bytes(f"a = 1  # {name}\n".encode(encoding))
    assert read_text(tmp_path / "a").startswith("a = 1")


def test_western_words_are_read(tmp_path):
    text = "Größe; déformation à 20\xa0°C; “Ångström”; tensão; Ø 5 mm ± 1; N/mm²; päällä\n"
    (tmp_path / "a").write_bytes(text.encode("cp1252"))
    assert read_text(tmp_path / "a") == text
