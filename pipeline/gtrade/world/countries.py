"""Countries, by any of their codes."""

from functools import cache

REST_OF_WORLD = "ROW"

# Codes that trade statistics use, or once used, in place of today's ISO codes.
_ALIASES = {
    "ROM": "ROU", "UK": "GBR", "EL": "GRC", "XI": "GBR", "XK": "XKX", "XKX": "XKX", "XS": "SRB",
    "ROW": REST_OF_WORLD, "REST OF THE WORLD": REST_OF_WORLD, "REST OF WORLD": REST_OF_WORLD,
}  # fmt: skip
# The OECD splits China and Mexico by kind of producer.
_SPLIT_COUNTRIES = {"CN1": "CHN", "CN2": "CHN", "CN3": "CHN", "CN4": "CHN", "MX1": "MEX", "MX2": "MEX", "MX3": "MEX"}


def country_code(label: str) -> str | None:
    """The ISO-3 code for an ISO-2, ISO-3 or numeric code or an English name; None if it is none of these."""
    label = label.strip().upper().rstrip(".")
    return _ALIASES.get(label) or _iso_codes().get(label.zfill(3) if label.isdigit() else label)


@cache
def _iso_codes() -> dict[str, str]:
    import pycountry

    spellings = ("alpha_2", "alpha_3", "numeric", "name", "common_name", "official_name")
    # Today's countries come last, and so win a code that was given out twice.
    return {
        spelling.upper().rstrip("."): country.alpha_3
        for country in (*pycountry.historic_countries, *pycountry.countries)
        for spelling in (getattr(country, field, None) for field in spellings)
        if spelling
    }


def standard_label(label: str) -> str:
    """A world table's label for a country: its ISO-3 code, or as it stands if it names some other region."""
    label = label.strip()
    return _SPLIT_COUNTRIES.get(label.upper()) or country_code(label) or label
