"""Labels that stand for a sum of countries, such as World and EU27."""

import re
from functools import cache

from gtrade.world.countries import REST_OF_WORLD, words

_EU15 = "AUT BEL DEU DNK ESP FIN FRA GBR GRC IRL ITA LUX NLD PRT SWE"
_EU25 = f"{_EU15} CYP CZE EST HUN LTU LVA MLT POL SVK SVN"
_EU28 = f"{_EU25} BGR HRV ROU"
_UNIONS = {"15": _EU15, "25": _EU25, "28": _EU28}
_EURO_AREA = "AUT BEL CYP DEU ESP EST FIN FRA GRC HRV IRL ITA LTU LUX LVA MLT NLD PRT SVK SVN"

_WHOLE = re.compile(
    r"((grand )?totals?|tot|sum|all|wld|w00|t)|(total )?(world|monde|welt|mundo|mondo|wereld)( total)?"
    r"|(total )?all (countries|partners|destinations|origins)( of the world)?|tous (les )?pays|ensemble"
    r"|(ins)?gesamt|alle lander|todos los paises|totale|totaal|total (mundo|mundial|general|exports|imports)"
)
_UNION = re.compile(
    r"(total )?(?P<side>int(ra)?|ext(ra)?|hors|non)? ?(eu[nu]?|ue|european union|union europe(enne|a)"
    r"|europaische union) ?(?P<size>\d\d)?\b.*"
)
_EURO = re.compile(r"(ea ?\d\d|emu|euro ?(area|zone|raum)|zon[ae] euro)\b.*")
_REGIONS = re.compile(
    r"(total )?((north|south|east|west|central|latin)(ern)? |sub saharan )?"
    r"(europ[ae]|asi[ae]|asien|afri(ca|que|ka)|ameri(cas?|que|ka)|oceani[ae])( total)?"
    r"|asean|oecd( members)?|ocde|efta|nafta|usmca|opec|mercosur|g7|g20|brics|(high|low|(lower |upper )?middle) income"
    r"|(east asia|europe|latin america|middle east) (and )?(pacific|central asia|(the )?caribbean|north africa).*"
)


def is_whole(label: str) -> bool:
    """Whether the label means all countries together."""
    return bool(_WHOLE.fullmatch(" ".join(words(label))))


def is_total(label: str) -> bool:
    """Whether the label means any sum of countries. Ask only of labels that are not countries."""
    return any(pattern.fullmatch(" ".join(words(label))) for pattern in (_WHOLE, _UNION, _EURO, _REGIONS))


def members(label: str) -> frozenset[str] | None:
    """The countries of the World, the EU, all outside it, or the euro area. None for any other label."""
    plain = " ".join(words(label))
    if union := _UNION.fullmatch(plain):
        inside = frozenset(_UNIONS.get(union["size"], _EU28.replace("GBR", "")).split())
        return inside if (union["side"] or "int").startswith("int") else _everyone() - inside
    return frozenset(_EURO_AREA.split()) if _EURO.fullmatch(plain) else _everyone() if is_whole(label) else None


@cache
def _everyone() -> frozenset[str]:
    import pycountry

    return frozenset({country.alpha_3 for country in pycountry.countries} | {REST_OF_WORLD})
