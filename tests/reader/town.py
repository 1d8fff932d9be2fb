"""An invented population, and ways to write it down and to compare with it."""

import csv
import io

import openpyxl
import pandas as pd

AGES = list(range(0, 90, 5))
YEARS = (2010, 2020)
AREAS = ("Northam", "São Brás")
SEXES = ("female", "male")


def count(age, year=2020, sex="both", area="Northam"):
    """People in the five-year group from `age`, or of all ages if that is None."""
    if age is None:
        return sum(count(one, year, sex, area) for one in AGES)
    if sex == "both":
        return sum(count(age, year, one, area) for one in SEXES)
    return 2600 - 27 * age + 7 * (year - 2000) + 41 * SEXES.index(sex) + 313 * AREAS.index(area)


def single(age, year=2020, sex="both", area="Northam"):
    """People of one year of age, 85 being 85 and over."""
    if sex == "both":
        return sum(single(age, year, one, area) for one in SEXES)
    group = count(age // 5 * 5, year, sex, area)
    return group if age == 85 else group // 5 + (group % 5 if age % 5 == 0 else 0)


def label(age, closed="{}-{}", last="{}+", total="Total"):
    if age is None:
        return total
    return last.format(age) if age == 85 else closed.format(age, age + 4)


def expected(years=YEARS, sexes=("both",), areas=AREAS[:1]):
    """The census table, as {(area, sex, age): counts}, without the levels that do not vary."""
    rows = {}
    for area in areas:
        for sex in sexes:
            for age in AGES:
                key = (area,) * (len(areas) > 1) + (sex,) * (len(sexes) > 1) + (age,)
                rows[key] = {year: count(age, year, sex, area) for year in years}
    return rows


def contents(table: pd.DataFrame):
    """A census table in the form that `expected` gives."""
    return {
        key if isinstance(key, tuple) else (key,): row
        for key, row in table.to_dict("index").items()
    }


def text(rows, separator=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def wide(years=YEARS, sex="both", area="Northam", shown=lambda n: n):
    """Ages down and years across."""
    body = [[label(age), *(shown(count(age, y, sex, area)) for y in years)] for age in AGES]
    return [["Age", *years], *body]


def long(areas=AREAS, years=YEARS):
    """A row for each count."""
    body = [
        [area, year, sex, label(age), count(age, year, sex, area)]
        for area in areas
        for year in years
        for sex in SEXES
        for age in AGES
    ]
    return [["Area", "Year", "Sex", "Age", "Population"], *body]


def upload(name, content):
    return {"name": name, "content": memoryview(content)}
