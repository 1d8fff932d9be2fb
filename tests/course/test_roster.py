from collections import Counter

import pytest

from stablepop import StablePopError, datasets
from stablepop._course import cli
from stablepop._course.roster import read_roster, student_key, usable_countries
from tests.course.classroom import save, table


def test_dealing_keeps_what_is_there_and_fills_the_rest(tmp_path):
    text = "Group;Student;Country\n0.5;Ana;Peru\n-2;Pérez, José;\n3;=1+1\n\n".encode("utf-8-sig")
    path = save(tmp_path / "class.csv", text)
    assert cli.main(["deal", str(path)]) == 0
    assert (tmp_path / "class.old-1.csv").read_bytes() == text
    assert [(row["Group"], row["Student"]) for row in table(path, ";")][:3] == [
        ("0.5", "Ana"),
        ("-2", "Pérez, José"),
        ("3", "'=1+1"),
    ]
    roster = read_roster(path)
    assert list(roster) == ["Ana", "Pérez, José", "=1+1"]
    assert roster["Ana"] == "Peru"
    assert len(set(roster.values()) - {""}) == 3
    assert cli.main(["deal", str(path)]) == 0
    assert read_roster(path) == roster


def test_a_large_class_uses_every_country_before_any_twice(tmp_path):
    count = len(usable_countries())
    path = save(
        tmp_path / "class.csv", "\n".join(["student", *map(str, range(count + 5))]).encode()
    )
    cli.main(["deal", str(path)])
    uses = Counter(read_roster(path).values())
    assert Counter(uses.values()) == {1: count - 5, 2: 5}
    assert datasets.countries().loc[list(uses), "has_death_rates"].all()
    assert "Iceland" not in uses


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no column called student"),
        (b"Ana,Peru", "no column called student"),
        (b"student\nAna", "no column called country"),
        (b"student,country\n", "names no student"),
        (b"student,country\nAna,Pero", "Line 2 .*Did you mean 'Peru'"),
        (b"student,country\nAna,Peru\nANA,Chad", "Lines 2 and 3"),
        (b"student,country\nLee, Ana,Peru", "Line 2 .*more cells"),
        ("student,country\nJosé,Peru".encode("cp1252"), "UTF-8"),
    ],
)
def test_a_faulty_roster_is_refused(tmp_path, content, cause):
    with pytest.raises(StablePopError, match=cause):
        read_roster(save(tmp_path / "roster.csv", content))


def test_a_name_is_matched_as_a_file_system_may_spell_it():
    assert student_key("José Pérez") == student_key("jose\u0301_perez")
    assert student_key("राम") != student_key("रमा")
