"""One invented population, written in the styles of many offices, reads back the same."""

import datetime
from itertools import product

import pytest

from stablepop._reader import read_census
from tests.reader import town
from tests.reader.town import AGES, AREAS, SEXES, YEARS, count, label, single, text, workbook

ALL = [None, *AGES]
THREE = ("both", "male", "female")
LAYOUTS = []


def layout(years=YEARS, sexes=SEXES, areas=AREAS):
    """Register a file, with the years, sexes and areas that it holds."""

    def register(write):
        LAYOUTS.append(pytest.param(write, years, sexes, areas, id=write.__name__))
        return write

    return register


def named(*names):
    return list(zip(THREE, names, strict=True))


@layout()
def long_sorted_by_age_with_serial_numbers_and_flags():
    header, *body = town.long()
    body.sort(key=lambda row: row[3])
    rows = [[n, *row, "p" * (n % 7 == 0)] for n, row in enumerate(body)]
    return text([["", *header, "q"], *rows])


@layout()
def labels_sharing_the_first_cell_with_flags():
    lines = ["freq,unit,sex,age,geo\\TIME_PERIOD\t2010 \t2015 \t2020 "]
    for (sex, code), area in product(named("T", "M", "F"), AREAS):
        for age in ALL:
            group = label(age, "Y{}-{}", "Y_GE{}", "TOTAL").replace("Y0-4", "Y_LT5")
            first, last = (count(age, year, sex, area) for year in YEARS)
            lines.append(f"A,NR,{code},{group},{area}\t{first} \t: \t{last} bp")
        lines.append(f"A,NR,{code},UNK,{area}\t0 \t: c\t0 ")
    return "\n".join(lines).encode()


@layout()
def single_years_with_sex_and_year_in_one_heading():
    header = ["region", "ålder", *(f"{y} {s}" for y in YEARS for s in ("män", "kvinnor"))]
    rows = [
        [area, f"{age}{'+' * (age == 85)} år"]
        + [single(age, year, sex, area) for year in YEARS for sex in SEXES[::-1]]
        for area in AREAS
        for age in range(86)
    ]
    return text([["Folkmängd efter region, ålder, år och kön"], [], header, *rows], ";", "cp1252")


@layout()
def outer_labels_written_once():
    rows = [["Population by area, sex, age and year"], [], [None, None, None, "2010", "2020"]]
    for area, (sex, name), age in product(AREAS, named("Total", "Men", "Women"), ALL):
        outer = [area if (sex, age) == ("both", None) else None, name if age is None else None]
        rows.append(
            [*outer, label(age, "{} - {}", "{} -"), *(count(age, y, sex, area) for y in YEARS)]
        )
    return workbook(px=[*rows, [], ["Latest update:"], ["20240221 08:00"]])


@layout()
def spanish_long_with_points_for_thousands():
    rows = [
        [
            "Provincias",
            "Sexo",
            "Edad (grupos quinquenales)",
            "Españoles/Extranjeros",
            "Periodo",
            "Total",
        ]
    ]
    sexes = named("Ambos sexos", "Hombres", "Mujeres")
    for area, (sex, name), age, year in product(AREAS, sexes, ALL, YEARS):
        group = label(age, "De {} a {} años", "{} y más años", "Todas las edades")
        n = count(age, year, sex, area)
        for origin, value in (("Españoles", n - 9), ("TOTAL", n), ("Extranjeros", 9)):
            shown = f"{value:,}".replace(",", ".")
            rows.append([area, name, group, origin, f"1 de enero de {year}", shown])
    return text(rows, ";", "latin-1")


@layout()
def outline_of_areas_and_sexes_over_ages():
    rows = [["Población por provincias, sexo y edad"], ["Unidades: Personas"], [" ", *YEARS]]
    for area in AREAS:
        rows.append([area])
        for sex, name in named("Total", "Hombres", "Mujeres"):
            rows.append([f"    {name}"])
            rows += [[label(a), *(count(a, y, sex, area) for y in YEARS)] for a in ALL]
    return workbook(tabla=[*rows, ["Fuente: Instituto"]])


@layout(areas=AREAS[:1])
def outline_of_ages_over_sexes():
    rows = [["", *YEARS]]
    for age in ALL:
        rows.append([label(age)])
        rows += [[n, *(count(age, y, s) for y in YEARS)] for s, n in named("Total", "Men", "Women")]
    return text(rows)


@layout(areas=AREAS[:1])
def sex_totals_heading_their_ages():
    rows = [["Label", *YEARS], ["Total:", *(count(None, y) for y in YEARS)]]
    for sex in SEXES:
        rows += [
            [
                label(age, "{} to {} years", total=f"{sex.title()}:"),
                *(count(age, y, sex) for y in YEARS),
            ]
            for age in ALL
        ]
    return text(rows)


@layout(sexes=("both",), areas=AREAS[:1])
def sex_totals_listed_before_the_ages():
    rows = [["Label", *YEARS], ["SEX AND AGE"]]
    rows += [[n, *(count(None, y, s) for y in YEARS)] for s, n in named("Total", "Male", "Female")]
    rows += [["Sex ratio (males per 100 females)", 98.5, 97.1], *town.wide()[1:]]
    rows.append(["65 years and over", *(sum(count(age, y) for age in AGES[13:]) for y in YEARS)])
    return text([*rows, ["Median age (years)", 38.2, 39.9]])


@layout()
def three_header_rows_over_areas():
    keys = list(product(YEARS, named("Total", "Homens", "Mulheres"), ALL))
    rows = [
        ["Tabela 1 - População residente, por sexo e idade"],
        ["Município", "Ano x Sexo x Idade"],
        ["", *(y if (s[0], a) == ("both", None) else "" for y, s, a in keys)],
        ["", *(s[1] if a is None else "" for _, s, a in keys)],
        ["", *(label(a, "{} a {} anos", "{} anos ou mais") for _, _, a in keys)],
        *([area, *(count(a, y, s[0], area) for y, s, a in keys)] for area in AREAS),
    ]
    return text([*rows, ["Fonte: Censo Demográfico"]], ";")


@layout(years=(2020,))
def letters_for_the_sexes_under_each_age():
    sexes = named("HM", "H", "M")
    rows = [
        ["Local de residência", *(label(a) if s == "both" else "" for a in ALL for s, _ in sexes)],
        ["", *(name for _ in ALL for _, name in sexes)],
        *([area, *(count(a, 2020, s, area) for a in ALL for s, _ in sexes)] for area in AREAS),
    ]
    return text([["População residente em 2020"], *rows], ";")


@layout()
def a_sheet_for_each_sex_and_year_with_single_years_across():
    sheets = {"Contents": [["Estimates for ages 0 to 85"], ["Published 2024"]]}
    for year, (sex, name) in product(YEARS, named("Persons", "Males", "Females")):
        rows = [["Code", "Name", "Geography", "All ages", *range(85), "85+"]]
        for n, area in enumerate(AREAS):
            figures = [single(age, year, sex, area) for age in range(86)]
            rows.append([f"E0{n}", area, ("District", "Borough")[n], sum(figures), *figures])
        sheets[f"Mid-{year} {name}"] = [["Population estimates"], [], *rows]
    return workbook(**sheets)


@layout()
def blocks_with_their_own_key_lines():
    rows = []
    for year, sex in product(YEARS, SEXES):
        rows += [["Population estimates - by five year age band"], ["Copyright 2024"], []]
        rows += [["Date     :", year], ["Sex      :", sex.title()], [], ["Age", *AREAS], []]
        for age in ALL:
            group = label(age, "Aged {} - {} years", "Aged {}+", "All Ages")
            rows.append([group, *(count(age, year, sex, area) for area in AREAS)])
        rows += [[], ["", "Figures may not sum because of rounding."], []]
    return text(rows)


@layout(years=(2020,))
def centred_headings_for_the_sexes():
    rows = [["Estimated resident population at 30 June 2020"], ["Age group (years)", *AREAS]]
    for sex, name in named("PERSONS", "MALES", "FEMALES")[::-1]:
        rows.append([None, name])
        rows += [
            [
                label(age, "{}–{}", "{} and over", "All ages"),
                *(count(age, 2020, sex, a) for a in AREAS),
            ]
            for age in [*AGES, None]
        ]
    return workbook(Table_8=[*rows, ["© Example Bureau 2024"]])


@layout(areas=AREAS[:1])
def years_under_headings_for_the_sexes():
    rows = [["", *map(label, ALL)]]
    for sex, name in named("Total", "Male", "Female"):
        rows += [[name], *([y, *(count(age, y, sex) for age in ALL)] for y in YEARS)]
    return text(rows)


@layout(years=(2020,))
def areas_over_their_sexes_with_ages_across():
    rows = [["Census 2020"], ["Municipality", *map(label, ALL), "Median age"]]
    for area in AREAS:
        for sex, name in named(area, "Male", "Female"):
            rows.append([name, *(count(age, 2020, sex, area) for age in ALL), 40.5])
    return text(rows)


@layout()
def sex_and_age_in_the_name_of_an_indicator():
    rows = [["Data Source", "Indicators"], ["Last Updated Date", "2024-06-28"], []]
    rows.append(
        [
            "Country Name",
            "Country Code",
            "Series Name",
            "Series Code",
            "2010 [YR2010]",
            "2020 [YR2020]",
        ]
    )
    for area, sex, age in product(AREAS, SEXES, ALL):
        name = f"Population{label(age, ' ages {:02}-{:02}', ' ages {} and above', '')}, {sex}"
        stub = [area, area[:2].upper() + "X"]
        rows.append([*stub, name, f"SP.{age}.{sex}", *(count(age, y, sex, area) for y in YEARS)])
        rows.append([*stub, f"{name} (% of {sex} population)", f"SP.{age}.{sex}.ZS", 5.25, 5.5])
    return text(
        [*rows, *([a, a[:2].upper() + "X", "GDP (current US$)", "NY", 1e9, ".."] for a in AREAS)]
    )


@layout()
def shares_and_ratios_beside_the_counts():
    rows = [["GENC", "Country/Area Name", "Year", "GROUP", "Population", "% of Population"]]
    rows[0] += ["Male Population", "% of Males", "Female Population", "% of Females", "Sex ratio"]
    for area, year, age in product(AREAS, YEARS, ALL):
        pairs = [(f"{count(age, year, sex, area):,}", "5.1") for sex in THREE]
        rows.append([area[:2].upper(), area, year, label(age, "{} - {}"), *sum(pairs, ()), 1.02])
    return text(rows)


@layout()
def dutch_groups_that_end_where_the_next_starts():
    rows = [["Geslacht", "Leeftijd", "Perioden", "Regio's", "Bevolking op 1 januari (aantal)"]]
    sexes = named("Totaal mannen en vrouwen", "Mannen", "Vrouwen")
    for (sex, name), age, year, area in product(sexes, AGES, YEARS, AREAS):
        group = "85 jaar of ouder" if age == 85 else f"{age} tot {age + 5} jaar"
        rows.append(
            [name, group, f"{year}{'*' * (year == 2020)}", area, count(age, year, sex, area)]
        )
    return text(rows, ";")


@layout(areas=AREAS[:1])
def german_dates_over_the_sexes():
    sexes = named("Insgesamt", "männlich", "weiblich")[::-1]
    rows = [["Bevölkerung: Stichtag, Geschlecht, Altersgruppen"], ["", "Stichtag"]]
    rows += [["", "31.12.2010", "", "", "31.12.2020"], ["", *[name for _, name in sexes] * 2]]
    for age in [*AGES, None]:
        group = {0: "unter 5 Jahre", 85: "85 Jahre und mehr", None: "Insgesamt"}.get(age)
        figures = [f"{count(age, y, s):,}".replace(",", " ") for y in YEARS for s, _ in sexes]
        rows.append([group or f"{age} bis unter {age + 5} Jahre", *figures])
    return text(rows, ";", "cp850")


@layout()
def headings_made_of_abbreviations():
    keys = list(product(SEXES, AGES))
    rows = [["id", "town", "year", *(f"{s[0]}_{label(a, '{}_{}', '{}_plus')}" for s, a in keys)]]
    for n, (area, year) in enumerate(product(AREAS, YEARS)):
        rows.append([n, area, year, *(count(a, year, s, area) for s, a in keys)])
    return text(rows)


@layout(areas=AREAS[:1])
def tables_side_by_side():
    rows = [[2010, None, None, None, 2020], ["Age", "Male", "Female", None] * 2]
    for age in AGES:
        cells = [[label(age), count(age, y, "male"), count(age, y, "female"), None] for y in YEARS]
        rows.append(cells[0] + cells[1])
    return workbook(Sheet1=rows)


@layout(sexes=("both",), areas=AREAS[:1])
def a_table_continued_beside_itself():
    header, *body = town.wide()
    return text([header * 2, *(a + b for a, b in zip(body[:9], body[9:], strict=True))])


@layout(areas=AREAS[:1])
def tables_one_under_another():
    rows = []
    for year in YEARS:
        rows += [[f"Census {year}"], ["Age", "Men", "Women"]]
        rows += [
            [label(a), count(a, year, "male"), count(a, year, "female")] for a in [*AGES, None]
        ]
    return text(rows)


@layout(years=(2020,), areas=AREAS[:1])
def ages_between_the_sexes():
    rows = [[count(age, 2020, "male"), label(age), count(age, 2020, "female")] for age in AGES]
    return text([["2020"], ["Males", "Age", "Females"], *rows[::-1]])


@layout(sexes=("both",), areas=AREAS[:1])
def typed_away_from_the_corner_with_dates_and_notes():
    rows = town.wide()
    rows[2][0], rows[3][0] = datetime.datetime(2024, 5, 9), datetime.datetime(2014, 10, 1)
    rows[0].append("Change")
    rows[4] += [0.031, "check this"]
    return workbook(Sheet1=[[], [None, "My town"], *([None, *row] for row in rows)])


@layout(sexes=("both",), areas=AREAS[:1])
def aligned_with_blanks_inside_labels_and_figures():
    lines = ["Population of Northam, by age", "", f"{'':20}{2010:>9}{2020:>9}"]
    for age in ALL:
        figures = "".join(f"{count(age, year):>9,}".replace(",", " ") for year in YEARS)
        lines.append(f"{label(age, '{} to {} years', '{} and over'):20}{figures}")
    return "\n".join(lines).encode()


@layout(sexes=("both",), areas=AREAS[:1])
def parted_by_single_blanks():
    rows = [[label(age, "{} to {}"), *(count(age, year) for year in YEARS)] for age in AGES]
    return "\n".join(" ".join(map(str, row)) for row in [["Age", *YEARS], *rows]).encode()


@layout(sexes=("both",), areas=AREAS[:1])
def a_header_with_no_cell_over_the_labels():
    return text([YEARS, *town.wide()[1:]], "\t")


@layout(sexes=("both",), areas=AREAS[:1])
def groups_that_share_their_bounds():
    rows = [[f"{a}-{a + 5}" if a < 85 else "over 85", *(count(a, y) for y in YEARS)] for a in AGES]
    return text([["age", "pop2010", "pop2020"], *rows])


@layout(sexes=("both",), areas=AREAS[:1])
def single_years_with_subtotals():
    rows = [["Edad", *YEARS], ["Total", *(count(None, y) + 4 for y in YEARS)]]
    for age in range(86):
        if age % 5 == 0:
            rows.append([label(age, "{:02}-{:02} años"), *(count(age, y) for y in YEARS)])
        if age < 85:
            rows.append([f"{age} años", *(single(age, y) for y in YEARS)])
    return text([*rows, ["No especificado", 4, 4]])


@layout(sexes=("both",))
def areas_over_years_in_the_header():
    rows = [["", AREAS[0], "", AREAS[1], ""], ["Age", *YEARS, *YEARS]]
    return text(
        rows + [[label(a), *(count(a, y, "both", x) for x in AREAS for y in YEARS)] for a in AGES]
    )


@layout(sexes=("both",))
def areas_in_a_column_without_a_heading():
    rows = [
        [area, year, *(count(a, year, "both", area) for a in AGES)]
        for area in AREAS
        for year in YEARS
    ]
    return text([["", "", *map(label, AGES)], *rows])


@layout(sexes=("both",), areas=AREAS[:1])
def ages_in_the_last_column():
    return text([row[::-1] for row in town.wide()])


@layout(areas=AREAS[:1])
def tables_with_the_sex_in_the_corner():
    return text([row for sex in SEXES for row in [[sex, *YEARS], *town.wide(sex=sex)[1:]]])


@layout()
def years_with_a_thousands_mark():
    header, *body = town.long()
    return text([header, *([row[0], f"{row[1]:,}", *row[2:]] for row in body)])


@layout(areas=AREAS[:1])
def years_centred_over_the_sexes():
    rows = [[label(a), *(count(a, y, sex) for y in YEARS for sex in THREE[::-1])] for a in AGES]
    return text([["", "", 2010, "", "", 2020, ""], ["Age", *["F", "M", "M+F"] * 2], *rows])


@layout(areas=AREAS[:1])
def sexes_centred_beside_the_ages():
    rows = [[s * (row[0] == "40-44"), *row] for s in SEXES for row in town.wide(sex=s)[1:]]
    return text([["Sex", "Age", *YEARS], *rows])


@layout(areas=AREAS[:1])
def captions_under_the_tables():
    return text([row for s in SEXES for row in [*town.wide(sex=s), [f"Table: {s} population"]]])


@layout(years=[2020], areas=AREAS[:1])
def negative_males_for_a_pyramid():
    rows = [[label(age), -count(age, sex="male"), count(age, sex="female")] for age in AGES]
    return text([[2020], ["Age", "Males", "Females"], *rows])


@layout(sexes=["both"], areas=AREAS[:1])
def estimates_and_projections_in_columns_of_their_own():
    kinds = dict(zip(YEARS, ("estimates", "medium"), strict=True))
    header = [f"Age: {label(age)} - Variant: {kind}" for kind in kinds.values() for age in AGES]
    rows = [[y, *(count(a, y) if y == own else "" for own in kinds for a in AGES)] for y in YEARS]
    return text([["Year", *header], *rows])


@layout(sexes=["both"], areas=AREAS[:1])
def sex_codes_explained_in_the_heading():
    rows = [[code, *row] for code, sex in enumerate(SEXES, 1) for row in town.wide(sex=sex)[1:]]
    return text([["Sexo (1=Mujer 2=Hombre)", "Edad", *YEARS], *rows])


@layout(sexes=["both"], areas=AREAS[:1])
def ends_left_open_with_a_dash():
    rows = [[label(a, "{} - {}", "{} -"), *(count(a, y) for y in YEARS)] for a in AGES]
    rows[0][0] = "- 4"
    return text([["Ikä", *YEARS], *rows], ";")


@layout(sexes=["both"], areas=AREAS[:1])
def ranges_with_a_tilde():
    return text([[row[0].replace("-", "\N{FULLWIDTH TILDE}"), *row[1:]] for row in town.wide()])


@layout(years=[2020], areas=AREAS[:1])
def numbered_headings_and_a_mean_population():
    rows = [[2020, label(a), *(count(a, sex=s) for s in THREE), count(a) + 0.5] for a in AGES]
    header = ["C1_COUNT_TOTAL", "C2_COUNT_MEN+", "C3_COUNT_WOMEN+", "Gemiddelde bevolking"]
    return text([["Year", "Age", *header], *rows])


@layout(sexes=["both"], areas=AREAS[:1])
def named_single_years_then_groups_with_counts_like_years():
    ages = [(f"Age {age}", age, single) for age in range(20)]
    ages += [(label(age, "Age {}-{}", "Age {} and over"), age, count) for age in AGES[4:]]
    rows = [["Residents", y, name, people(age, y)] for y in YEARS for name, age, people in ages]
    rows[0][-1], rows[1][-1] = 1987, rows[1][-1] + rows[0][-1] - 1987
    return text([["Statistic", "Year", "Age", "Value"], *rows])


@layout(sexes=["both"], areas=AREAS[:1])
def single_years_that_go_on_in_a_second_sheet():
    def sheet(ages):
        names = [f"Persons ; {age}{' and over' * (age == 85)}" for age in ages]
        return [["", *names], *([year, *(single(age, year) for age in ages)] for year in YEARS)]

    index = [[f"Persons ; {age}", 2010, 2] for age in range(86)]
    contents = [["Series", "Start", "No. Obs."], *index]
    return workbook(Index=contents, Data1=sheet(range(48)), Data2=sheet(range(48, 86)))


@layout(sexes=["both"], areas=AREAS[:1])
def dates_of_a_german_spreadsheet():
    rows = town.wide()
    rows[2][0], rows[3][0] = "05. Sep", "Okt 14"
    return text([["Alter", *YEARS], *rows[1:]], ";")


@pytest.mark.parametrize(("write", "years", "sexes", "areas"), LAYOUTS)
def test_layout(write, years, sexes, areas):
    content = write()
    assert town.contents(read_census(content)) == town.expected(years, ("both",), areas)
    if sexes == SEXES:
        assert town.contents(read_census(content, sex="each")) == town.expected(years, sexes, areas)
    if len(areas) > 1:
        one = read_census(content, area="sao  bras", year=2020)
        assert town.contents(one) == town.expected([2020], areas=AREAS[1:])
        assert one.attrs["area"] == "São Brás"
