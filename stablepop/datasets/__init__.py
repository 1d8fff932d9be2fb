"""The bundled data: UN figures for 236 countries, 1950-2020, and the papers' tables.

Everything loads offline. A country is an everyday name or an ISO code, in any letter case.
The file datasets/README.md gives the sources, licences and changes.
"""

from stablepop.datasets._papers import example_file, paper_census, paper_fertility, paper_table
from stablepop.datasets._un import census, countries, death_rates, fertility

__all__ = [
    "census",
    "countries",
    "death_rates",
    "example_file",
    "fertility",
    "paper_census",
    "paper_fertility",
    "paper_table",
]
