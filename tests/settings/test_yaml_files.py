import pytest

from gtrade.errors import InputError
from gtrade.settings.yaml_files import parse_value, read_yaml

ALIASES = "a0: &a0 [x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
    return read_yaml(tmp_path / "c.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, "# Données\r\nfolder: année’s\r\n", encoding) == {"folder": "année’s"}


def test_an_alias_may_be_merged_and_overridden(tmp_path):
    assert read(tmp_path, "a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}\nb.z: 4")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("shocks:\n  rho: 5\nseed: 1\nshocks:\n  size: 0.1", "line 4: the key 'shocks' is repeated"),
        ("shocks:\n  - kind: a\n    size: 1\n    kind: b", "line 4: the key 'kind' .* dash"),
        ("shocks.rho: 5\nshocks: {rho: 3}", "'shocks.rho' is repeated"),
        ("seed: " + "[" * 3000 + "]" * 3000, "nested"),
        (ALIASES, "aliases"),
        ("seed: &a [*a]", "aliases"),
        ('folder: "C:\\Users"', "single quotes"),
        ("a:\n\tb: 1", "spaces"),
        ("date: 2005-13-45", "not valid YAML"),
    ],
    ids=range(9),
)
def test_a_bad_file_gets_one_short_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as error:
        read(tmp_path, text)
    assert "\n" not in str(error.value) and len(str(error.value)) < len(str(tmp_path)) + 200


def test_a_value_on_the_command_line_is_held_to_the_same():
    with pytest.raises(InputError, match="repeated"):
        parse_value("{firm_id: a, firm_id: b}")
